"""Imperfect detection, a few values of one's own, and security games."""

import csv
import io
import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

HEADER = "site,defender_covered,defender_uncovered,attacker_covered,attacker_uncovered\n"
# With one scan for a and b, the attacker is indifferent only if each is covered half of the time.
# It then hits a, where the defender loses 1/2, or for Nash a with 4/5, which evens the defender.
PAYOFFS = HEADER + "a,0,-1,-1,2\nb,0,-4,-1,2\n"


def lines(run):
    return [" ".join(line.split()) for line in run.out.splitlines()]


@pytest.fixture
def pair(cli):
    """Two vertices. If scans find 1/2 and 1/4 there, covering them 1/3 and 2/3 catches 1/6."""
    graph = nx.path_graph("ab")
    nx.set_node_attributes(graph, {"a": 0.5, "b": 0.25}, "sight")
    nx.write_graphml(graph, "pair.graphml")
    Path("sight.csv").write_text("site,load,detection\na,7,50%\nb,1,1/4\n")
    Path("pay.csv").write_text(PAYOFFS)
    return "pair.graphml --lam 1"


@pytest.mark.parametrize(
    ("given", "p_star"), [("sight", "1/6"), ("sight.csv", "1/6"), ("0.8", "2/5"), ("50%", "1/4")]
)
def test_detection_reaches_every_command(cli, pair, given, p_star):
    Path("even.csv").write_text("a\nb\n")
    game = f"{pair} --detection {given}"
    assert cli(f"solve {game} --json -o plan.json").json["p_star"] == p_star
    assert cli("verify plan.json").status == cli("verify plan.json --independent").status == 0
    assert cli(f"sweep {game} --json").json[0]["p_star"] == p_star
    assert cli(f"batch {game} -j 1").json["p_star"] == p_star
    assert cli(f"roster {game} -n 6 --json").json["lower"] == p_star
    assert cli(f"assess {game} --defense even.csv --json").json["best_upper"] == p_star
    assert f"p* = {p_star}" in cli(f"cross-check {game} -m nashpy -m sympy").out
    assert "least_detection" in cli(f"info {game} --json").json


def test_detection_changes_what_is_forced_and_what_is_lost(cli, pair):
    assert cli(f"ranges {pair} --detection sight --json").json[0]["most_coverage"] == "1/3"
    cli(f"solve {pair} --detection sight -o plan.json")
    rows = csv.DictReader(io.StringIO(cli("show plan.json --vertices --csv").out))
    assert [float(row["expected_loss"]) for row in rows] == [5 / 6, 5 / 6]


def test_a_batch_resumes_only_with_the_same_detection(cli, pair):
    def earlier(flags):
        return "earlier run" in cli(f"batch {pair} -j 1 -o all.jsonl {flags}").err

    given = ["", "--detection 0.8", "--detection 0.7", "--detection sight", "--value a=2"]
    assert not any(map(earlier, given))
    assert all(map(earlier, [*given, "--detection 80%"]))
    assert [earlier("--detection sight.csv") for _ in range(2)] == [False, True]
    Path("sight.csv").write_text("site,detection\na,0.5\nb,0.5\n")
    assert not earlier("--detection sight.csv")


def test_a_few_values_are_overridden(cli, pair):
    def values(flags):
        return cli(f"solve {pair} --json {flags}").json["graph"]["values"]

    assert values("--value b=3") == ["1", "3"]
    assert values("--value a=0,b=1/3") == values("--value a=0 --value b=1/3") == ["0", "1/3"]
    assert values("--values sight --value a=2") == ["2", "1/4"]
    assert values("--values sight.csv --values-column load --value B=2") == ["7", "2"]


def test_a_name_may_hold_the_marks_that_part_the_pairs(cli):
    Path("odd.json").write_text(json.dumps([["x=1,y", "z"]]))
    assert cli("solve odd.json -l 1 --json --value x=1,y=5").json["graph"]["values"] == ["5", "1"]


@pytest.mark.parametrize(
    ("flag", "first", "defender"),
    [("", "Nash", "-4/5 (-0.8)"), ("--stackelberg", "Strong Stackelberg", "-1/2 (-0.5)")],
)
def test_a_security_game_is_solved_stored_proven_and_shown(cli, pair, flag, first, defender):
    shown = lines(cli(f"solve {pair} --payoffs pay.csv -o plan.json {flag}"))
    assert shown[0] == f"{first} equilibrium, proven exactly"
    assert {f"Defender's payoff {defender}", "Attacker's payoff 1/2 (0.5)"} < set(shown)
    assert ("Target a, with coverage 1/2 (0.5)" in shown) == bool(flag)
    assert lines(cli("verify plan.json"))[:5] == shown[:5]
    assert cli("verify plan.json --independent").status == 0
    assert lines(cli("show plan.json --vertices"))[2].endswith("0.5 -2")
    assert len(lines(cli("show plan.json"))) == 3
    assert {tuple(scan) for scan in cli("sample plan.json -n 60 --json").json} == {("a",), ("b",)}
    assert "no security game" in cli("show plan.json --weakest").err
    false = json.loads(Path("plan.json").read_text()) | {"defender_payoff": "0", "upper": "0"}
    assert cli("verify -", stdin=json.dumps(false).encode()).status == 1


def test_payoffs_are_found_by_their_headings_alone(cli, pair):
    table = (
        "Attacker uncovered;Attacker covered;Rank;Site;Defender uncovered;Defender covered\n"
        "2;−1;1;b;-0,4;0\n2;-1;2;a;-0,1;0\n"
    )
    found = cli(f"solve {pair} --payoffs - --json", stdin=table.encode()).json
    assert Fraction(found["defender_payoff"]) == Fraction(-2, 25)
    assert "Set aside the column 'Rank'" in found["read"][0]
    assert (
        cli("info pair.graphml --payoffs pay.csv --json").json["least_defender_uncovered"] == "-4"
    )


def test_an_early_stop_claims_no_equilibrium(cli):
    graph = nx.grid_2d_graph(6, 6)
    nx.write_edgelist(nx.convert_node_labels_to_integers(graph), "grid.txt", data=False)
    rows = (f"{v},1,-{v % 7 + 1},-{v % 3},{v % 5 + 1}\n" for v in range(36))
    Path("pay.csv").write_text(HEADER + "".join(rows))
    for flag in ("", "--stackelberg"):
        out = cli(f"solve grid.txt -l 6 --payoffs pay.csv --time-limit 0 -o plan.json {flag}").out
        assert "not proven" in out.lower()
        assert "earns more than" in out
        assert "no equilibrium is claimed" in cli("verify plan.json").out


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (HEADER + "a,0,-1,-1,2\n", "payoff for 1 vertex: b"),
        (HEADER + "a,0,-1,-1,2\nb,0,,-1,2\n", "line 3: 'b' has no defender_uncovered payoff"),
        (HEADER + "a,0,-1,-1,2\nb,0,-1,many,2\n", "attacker_covered payoff of 'b' is 'many'"),
        (HEADER + "a,0,-1,-1,2\nb,0,1,-1,2\n", "hurts the defender at the vertex 'b'"),
        (HEADER + "a,0,-1,3,2\nb,0,-1,-1,2\n", "helps the attacker at the vertex 'a'"),
        (HEADER + "a,0,0,-1,2\nb,0,-1,-1,2\n", "or use --stackelberg"),
        ("site,w,x,y,z\na,0,-1,-1,2\nb,0,-4,-1,2\n", "no column 'defender_covered'"),
        ("a,0,-1,-1,2\nb,0,-4,-1,2\n", "no column 'defender_covered'"),
    ],
)
def test_bad_payoffs_are_refused_with_their_vertex(cli, pair, table, message):
    run = cli(f"solve {pair} --payoffs -", stdin=table.encode())
    assert (run.status, run.out) == (1, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--detection 80", "not from 0 to 1"),
        ("--detection 0,8", "neither a number such as 0.8"),
        ("--detection sight.csv --detection-column load", "detection of 'a' is not from 0 to 1"),
        ("--detection 0.8 --detection-sheet 2", "describes a table"),
        ("--payoffs pay.csv --detection 0.8", "exclude each other"),
        ("--payoffs pay.csv --value a=1", "exclude each other"),
        ("--payoffs pay.csv --gap 1%", "exclude each other"),
        ("--payoffs pay.csv --stackelberg --method nashpy", "exclude each other"),
        ("--payoffs pay.csv --output pay.csv", "which is JSON"),
        ("--stackelberg", "needs --payoffs"),
        ("--value c=1", "'c' is no vertex"),
        ("--value a", "NAME=NUMBER"),
        ("--value a=1,250", "without commas"),
        ("--value a=-1", "negative at a"),
        ("--value a=1 --value a=2", "two numbers"),
    ],
)
def test_bad_options_are_refused(cli, pair, flags, message):
    run = cli(f"solve {pair} {flags}")
    assert (run.status, run.out) == (1, "")
    assert message in run.err


@pytest.mark.parametrize(
    "command", ["sweep", "fewest-teams", "roster", "assess", "ranges", "batch", "cross-check"]
)
def test_other_commands_refuse_a_security_game_by_name(cli, pair, command):
    run = cli(f"{command} {pair} --payoffs pay.csv")
    assert (run.status, f"`csd-games {command}` takes no security game" in run.err) == (1, True)
