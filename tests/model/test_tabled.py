"""A defense in arrays, against the same defense spelled out as sets."""

import pickle
from collections import Counter
from fractions import Fraction
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from csd_games import DefenseGame, SolverError, solve, verify
from csd_games.model import tabled
from csd_games.model.tabled import TabledDefense
from csd_games.solvers import Proposal
from csd_games.support.arrays import as_table


@pytest.mark.parametrize("teams", [1, 2, 4])
@pytest.mark.parametrize("unit", [1, 10**30])
def test_it_equals_the_sets_that_it_stands_for(teams, unit, monkeypatch):
    monkeypatch.setattr(tabled, "_ENTRIES_AT_ONCE", 50)
    draw, names = np.random.default_rng(teams), "abcdefg"
    scans = [draw.choice(7, draw.integers(1, 4), replace=False).tolist() for _ in range(12)]
    moves, amounts = draw.integers(12, size=(40, teams)), draw.integers(1, 9, 40).tolist()
    network = DefenseGame(nx.path_graph(names), 3).network
    defense = TabledDefense(network, as_table(scans, 7), [unit * x for x in amounts], moves)
    expected = Counter()
    for move, amount in zip(moves, amounts, strict=True):
        expected[frozenset(names[v] for scan in move for v in scans[scan])] += amount
    assert len(defense) == len(expected) < 40
    assert defense == {move: Fraction(x, sum(amounts)) for move, x in expected.items()}
    assert list(defense.values()) == sorted(map(defense.get, expected), reverse=True)
    assert defense.covered == [unit * sum(expected[m] for m in expected if v in m) for v in names]
    assert frozenset("xy") not in defense
    assert list(pickle.loads(pickle.dumps(defense)).items()) == list(defense.items())


@pytest.mark.parametrize(
    ("rows", "amounts", "cause"),
    [
        ([[0, 1], [1, 3]], [1, 1], "not connected"),
        ([[0, 1], [2, 2]], [1, 1], "different vertices"),
        ([[0, 1], [2, 4]], [1, 1], "different vertices"),
        ([[0, 1], [2, -1]], [1, 1], "negative vertex"),
        ([[0, 1], [2, 3]], [2, -1], "no amount"),
    ],
)
def test_an_illegal_table_proves_nothing(rows, amounts, cause):
    game = DefenseGame(nx.path_graph(4), 2)
    proposal = Proposal(TabledDefense(game.network, np.array(rows), amounts), {0: 1})
    solver = SimpleNamespace(
        name="t", exact=False, why_not=lambda _: None, solve=lambda *_: proposal
    )
    with pytest.raises(SolverError, match=cause):
        solve(game, solver)


def test_one_team_gets_a_dict_and_several_a_mapping_that_acts_like_one():
    graph = nx.grid_2d_graph(11, 13)
    assert type(solve(DefenseGame(graph, 6), "column-generation").defense) is dict
    game = DefenseGame(graph, 6, teams=5)
    solution = solve(game)
    assert isinstance(solution.defense, TabledDefense)
    assert repr(solution.defense) == repr(dict(solution.defense))
    assert verify(game, solution.defense, solution.attack)
    assert all(move in solution.defense and len(move.scans) == 5 for move in solution.sample(9))
