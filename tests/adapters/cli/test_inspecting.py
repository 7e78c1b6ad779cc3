from pathlib import Path

import networkx as nx
import pytest

from csd_adapters import write_agg, write_nfg
from csd_games import DefenseGame, Proposal, available_methods, read_graph
from csd_games.solvers import SympySolver
from tests.oracles import brute_subgraphs


def test_info_counts_what_was_read(cli):
    graph = nx.disjoint_union(nx.wheel_graph(6), nx.path_graph(2))
    found = cli("info - --json --lam 3", stdin=nx.to_graph6_bytes(graph)).json
    assert (found["vertices"], found["edges"], found["components"]) == (8, 11, 2)
    assert (found["largest_component"], found["smallest_component"]) == (6, 2)
    assert found["subgraphs"] == len(brute_subgraphs(graph, 3))


def test_methods_lists_each_one(cli):
    rows = [line.split()[:2] for line in cli("methods").out.splitlines()[1:]]
    assert [name for name, _ in rows] == available_methods()
    assert dict(rows).items() >= {("sympy", "yes"), ("tight-cover", "no")}


def test_cross_check_fails_when_a_method_is_wrong(cli, monkeypatch):
    line = "cross-check fork.txt --lam 2 -m nashpy -m sympy"
    assert cli(line).status == 0
    monkeypatch.setattr(SympySolver, "solve", lambda *_: Proposal({("a", "e"): 1}, {"a": 1}))
    run = cli(line)
    assert run.status == 1
    assert "No agreement: 1 of 2" in run.out


@pytest.mark.parametrize(("name", "write"), [("game.nfg", write_nfg), ("game.AGG", write_agg)])
def test_export_writes_the_format_that_the_name_asks_for(cli, name, write):
    assert cli("export fork.txt --lam 2 --attackers 2 --output", name).status == 0
    write(DefenseGame(read_graph("fork.txt"), 2, 2), "expected")
    assert Path(name).read_bytes() == Path("expected").read_bytes()
