"""--refine, --at-least, --max-loss and --latex, against a linear program over all scans."""

from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from csd_adapters.cli import options

GRAPH = nx.Graph(["ab", "bc", "cd", "de", "bf", "fg", "ce"])
VALUES = dict(zip("abcdefg", (9, 1, 2, 8, 3, 4, 1), strict=True))
GAME = "net.txt --lam 2 --values loads.csv"


@pytest.fixture(autouse=True)
def files(cli):
    nx.write_edgelist(GRAPH, "net.txt", data=False)
    Path("loads.csv").write_text("site,load\n" + "".join(f"{v},{x}\n" for v, x in VALUES.items()))


def by_lp(minimums=None):
    """The least worst loss for λ = 2, and the least total loss beside it."""
    covers = np.array([[v in edge for edge in GRAPH.edges] for v in VALUES], float)
    worth, count = np.array([*VALUES.values()], float), covers.shape[1]
    saved = worth[:, None] * covers
    floors = [(minimums or {}).get(v, 0) for v in VALUES]
    rows = np.block([[-saved, -np.ones((7, 1))], [-covers, np.zeros((7, 1))]])
    rules = rows, -np.array([*worth, *floors]), [[1] * count + [0]], [1]
    worst = linprog([0] * count + [1], *rules).fun
    limits = [(0, 1)] * count + [(0, worst + 1e-10)]
    return worst, worth.sum() + linprog([*-saved.sum(0), 0], *rules, bounds=limits).fun


def losses(record):
    return pytest.approx([float(Fraction(record[name])) for name in ("loss", "total_loss")])


@pytest.mark.parametrize("command", ["solve --json", "batch --jobs 1"])
def test_the_total_loss_is_least_and_said_to_be_proven(cli, command):
    record = cli(f"{command} {GAME} --refine total").json
    assert list(by_lp()) == losses(record)
    assert record["refinement"] == "total"


@pytest.mark.parametrize(
    ("flags", "words", "stored"),
    [
        ("--refine total", "total, proven", "total"),
        ("--refine leximin", "leximin, proven", "leximin"),
        ("--refine none", "none is proven", None),
        ("--refine leximin --time-limit 0", "leximin is not proven", None),
    ],
)
def test_the_summary_and_the_file_say_which_refinement_is_proven(cli, flags, words, stored):
    assert words in cli(f"solve {GAME} {flags}").out
    assert cli(f"solve {GAME} {flags} --json --output s.json").json["refinement"] == stored
    assert cli("verify s.json").status == 0


def test_the_paper_s_game_has_no_total_to_speak_of(cli):
    assert "Refinement" not in cli("solve fork.txt --lam 2").out


def test_leximin_shows_how_many_vertices_are_settled(cli, monkeypatch):
    shown, spelled = [], options._spelled
    monkeypatch.setattr(options, "_spelled", lambda *state: shown.append(spelled(*state)) or "")
    cli(f"solve {GAME} --refine leximin")
    assert any(line.endswith("leximin has settled 7 of 7 vertices") for line in shown)


def test_a_batch_with_another_refinement_is_no_repeat(cli):
    for flags in ("", "--refine auto", "--refine leximin"):
        cli(f"batch {GAME} --jobs 1 --output all.jsonl {flags}")
    assert len(Path("all.jsonl").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    ("flags", "table"),
    [
        ("g=25%,e=1/5", ""),
        ("g=0.25 --at-least e=0.2", ""),
        ("least.csv", "site,share\ng,25%\ne,20%\n"),
        ("least.csv", "site,load,minimum\na,9,\ne,3,0.2\nf,4,\ng,1,0.25\n"),
        ("least.csv --at-least-column q --at-least g=1/4", "site,p,q\ne,1,0.2\ng,1,0.9\n"),
    ],
)
def test_minimums_are_met_at_the_least_cost(cli, flags, table):
    Path("least.csv").write_text(table)
    record = cli(f"solve {GAME} --refine total --json --at-least {flags}").json
    worst, total = by_lp({"g": 0.25, "e": 0.2})
    assert [worst, total] == losses(record)
    assert record["upper_with_minimums"] == record["lower"] != record["upper"]
    summary = cli(f"solve {GAME} --at-least {flags}").out
    cost = summary.partition("Cost")[2].split()[0]
    assert float(cost) == pytest.approx(worst - by_lp()[0], rel=1e-5)


def test_minimums_that_every_best_defense_meets_cost_nothing(cli):
    assert "nothing" in cli("solve fork.txt --lam 2 --at-least 1/3").out


def test_a_roster_meets_its_minimums(cli):
    rows = cli("roster fork.txt --lam 2 --scans 6 --at-least a=50% --csv").out.splitlines()[1:]
    assert 2 * sum("a" in row for row in rows) >= len(rows)
    assert "50% at a" in cli("roster fork.txt --lam 2 --scans 6 --at-least a=50%").out


@pytest.mark.parametrize("detection", ["1", "0.9"])
def test_a_largest_loss_gives_the_first_row_of_the_curve_that_meets_it(cli, detection):
    game = f"net.txt --values loads.csv --detection {detection} --json"

    def first(name, flags):
        return next(r[name] for r in cli(f"sweep {game} {flags}").json if Fraction(r["loss"]) <= 1)

    assert cli(f"sweep {game} --max-loss 1").json[0]["lam"] == first("lam", "")
    found = cli(f"fewest-teams {game} --lam 2 --max-loss 1").json
    assert found["teams"] == first("teams", "--lam 2 --teams 1-5")
    assert (found["max_loss"], found["target"]) == ("1", "8/9")


def test_a_sweep_and_a_solution_are_tables_for_latex(cli):
    table = cli("sweep fork.txt --lam 1-3 --latex --digits 2").out
    assert table.count("\\begin{tabular}") == 1
    assert "2 & 0.33" in table
    cli("solve fork.txt --lam 2 --output s.json")
    assert "and 3 more" in cli("show s.json --latex --top 2").out
    assert "Use --top >= 1" in cli("show s.json --latex --top 0").err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve {} --at-least a=1,b=1", "minimums of a, b cannot be met together"),
        ("solve {} --at-least a=30", "--at-least is not from 0 to 1 at a"),
        ("solve {} --at-least z=0.1", "--at-least: 'z' is no vertex"),
        ("solve {} --at-least a", "neither of the form NAME=SHARE"),
        ("solve {} --at-least 0.1 --at-least loads.csv", "Give one table"),
        ("solve {} --at-least loads.csv", "line 2: The minimum of 'a' is not from 0 to 1"),
        ("solve {} --at-least a=0.1 --at-least-sheet 1", "--at-least-sheet describes a table"),
        ("solve {} --at-least a=0.1 --gap 1%", "--at-least and --gap"),
        ("solve {} --payoffs loads.csv --refine total", "--payoffs and --refine"),
        ("roster {} --scans 3 --at-least a=1/2", "--scans 3"),
        ("fewest-teams {} --max-loss 5%", "--max-loss 5% is not a loss"),
        ("fewest-teams {} --max-loss 0 --detection 0.5", "detection"),
        ("fewest-teams {} --max-loss 0 --target 1", "exclude each other"),
        ("sweep {} --max-loss 1", "--max-loss looks for λ"),
        ("sweep {} --digits 3", "Add --latex"),
        ("sweep {} --latex --csv", "--latex and --csv"),
        ("sample s.json --refine total", "has its own defense"),
    ],
)
def test_errors_name_the_flags(cli, line, words):
    done = cli(line.format("net.txt --lam 2" if "loads.csv" in line else "fork.txt --lam 2"))
    assert done.status == 1
    assert words in done.err


def test_fewest_teams_needs_a_goal(cli):
    assert cli("fewest-teams fork.txt --lam 2").status == 2
