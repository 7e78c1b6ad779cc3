import csv
import io
from collections import Counter
from fractions import Fraction
from itertools import combinations_with_replacement
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters.cli import options
from csd_games import load_solution, read_graph, solve
from tests.oracles import brute_p_star


def test_sweep_agrees_with_brute_force(cli):
    curve = {point["lam"]: Fraction(point["p_star"]) for point in cli("sweep fork.txt --json").json}
    assert curve == {lam: brute_p_star(read_graph("fork.txt"), lam) for lam in range(1, 6)}


def test_sweep_gives_spreadsheets_decimals(cli):
    rows = list(csv.reader(io.StringIO(cli("sweep fork.txt --lam 3,5 --csv").out)))
    assert rows == [
        ["lam", "lower", "upper", "ceiling"],
        ["3", "0.5", "0.5", "0.6"],
        ["5", "1.0", "1.0", "1.0"],
    ]


@pytest.mark.parametrize(("target", "lam"), [("1/3", 2), ("0.34", 3), ("50%", 3), ("1", 5)])
def test_sweep_finds_the_smallest_lam_for_a_target(cli, target, lam):
    assert cli(f"sweep fork.txt --target {target}").out.endswith(f" is {lam}.\n")
    (point,) = cli(f"sweep fork.txt --target {target} --json").json
    assert Fraction(point["p_star"]) == brute_p_star(read_graph("fork.txt"), lam)


def test_an_interrupted_sweep_keeps_its_rows(cli, monkeypatch):
    def solve_until_three(game, *rest, **more):
        if game.lam == 3:
            raise KeyboardInterrupt
        return solve(game, *rest, **more)

    monkeypatch.setattr(options, "solve", solve_until_three)
    run = cli("sweep fork.txt --json")
    assert (run.status, [point["lam"] for point in run.json]) == (130, [1, 2])


def test_a_schedule_covers_every_vertex_as_often_as_promised(cli):
    cli("solve fork.txt --lam 2 --output saved.json")
    scans = cli("sample saved.json --count 3000 --seed 1 --json").json
    assert all(nx.is_path(read_graph("fork.txt"), scan) for scan in scans[:20])
    visits = Counter(vertex for scan in scans for vertex in scan)
    assert min(visits[vertex] for vertex in "abcde") == pytest.approx(1000, rel=0.1)


def test_a_schedule_repeats_only_with_a_seed(cli):
    line = "sample fork.txt --lam 2 --count 100"
    assert cli(line).out != cli(line).out
    assert cli(line, "--seed", 7).out == cli(line, "--seed", 7).out


def test_names_are_not_formulas_in_csv(cli):
    Path("names.csv").write_text('source,target\n=1+1,"x, y"\n"x, y",@Zürich\n', encoding="utf-8")
    rows = list(csv.reader(io.StringIO(cli("sample names.csv --lam 3 --count 1 --csv").out)))
    assert rows[1] == ["1", "'=1+1", "x, y", "'@Zürich"]


def test_a_sweep_hands_on_its_target_and_its_last_solution(cli, monkeypatch):
    calls = []

    def recorded(game, *rest, target, start, refine):
        calls.append((game.lam, target, start and start.game.lam))
        return solve(game, *rest, target=target, start=start)

    monkeypatch.setattr(options, "solve", recorded)
    cli("sweep fork.txt --lam 1,2,4")
    cli("sweep fork.txt --target 40%")
    assert calls == [(1, None, None), (2, None, 1), (4, None, 2), (3, Fraction(2, 5), None)]


def test_no_guarantee_is_rounded_up(cli):
    Path("star.txt").write_text("h a\nh b\nh c\n")
    assert cli("sweep star.txt --lam 3").out.split()[-5:] == [
        "3",
        "2/3",
        "0.666666",
        "0.75",
        "88.8%",
    ]
    assert cli("solve star.txt --lam 3").out.startswith("p* = 2/3 (0.666666),")


@pytest.fixture
def valued(cli):
    """The path a–b–c–d, whose least loss with λ = 2 is 1/(2/5 + 2/3) = 15/16."""
    Path("path.txt").write_text("a b\nb c\nc d\n")
    Path("worth.csv").write_text("Site;Load\na;2,5\nb;0\nc;1\nd;1,5\n")
    return "path.txt --values worth.csv"


def test_with_values_each_form_gives_the_loss(cli, valued):
    assert cli(f"solve {valued} --lam 2 --json").json["loss"] == "15/16"
    assert "15/16 (0.9375)" in cli(f"solve {valued} --lam 2").out
    assert cli(f"sweep {valued} --lam 2 --json").json[0]["loss"] == "15/16"
    assert cli(f"sweep {valued} --lam 2 --csv").out.split()[1] == "2,0.625,0.625,0.9375"
    assert cli(f"sweep {valued} --target 62%").out.split()[4:8] == ["2", "5/8", "0.625", "0.9375"]
    assert "λ/n" not in cli(f"solve {valued} --lam 2").out + cli(f"sweep {valued}").out


def test_values_reach_a_schedule_and_an_export(cli, valued):
    scans = cli(f"sample {valued} --lam 2 --count 2000 --seed 1 --json").json
    assert scans.count(["a", "b"]) == pytest.approx(1250, rel=0.08)
    cli(f"export {valued} --lam 2 --output game.nfg")
    assert "3/5" in Path("game.nfg").read_text()


def test_the_table_of_values_is_never_overwritten(cli, valued):
    Path("worth.csv").rename("worth.txt")
    assert "it is the input" in cli("solve path.txt -l 2 --values worth.txt -o worth.txt").err


@pytest.mark.parametrize("scans", [3, 5])
def test_a_roster_is_as_good_as_the_best_of_all_rosters(cli, scans):
    ring = nx.cycle_graph(5)
    nx.write_edgelist(ring, "ring.txt", data=False)
    best = max(
        Fraction(min(sum(v in scan for scan in chosen) for v in ring), size)
        for size in range(1, scans + 1)
        for chosen in combinations_with_replacement(ring.edges, size)
    )
    run = cli(f"roster ring.txt --lam 2 --scans {scans} --output plan.json")
    assert load_solution("plan.json").lower == best
    assert f"keeps {'83.3' if scans == 3 else '100'}% of p*" in run.out
    assert "secret" in run.err


def test_a_roster_as_csv_has_a_row_for_each_turn(cli, valued):
    rows = cli(f"roster {valued} --lam 2 --scans 8 --csv").out.split()[1:]
    assert Counter(row.partition(",")[2] for row in rows) == {"a,b": 5, "c,d": 3}
