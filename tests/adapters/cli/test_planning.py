import csv
import io
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters.cli import options
from csd_games import read_graph, solve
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
