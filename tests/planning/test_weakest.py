from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from csd_games import DefenseGame, solve
from csd_games.planning import weakest, weakest_vertices
from tests.oracles import brute_subgraphs, random_connected_graphs, shared_network
from tests.planning.valued import least_loss, saved_by_subgraphs, valued_graphs


def by_definition(graph, lam):
    """For each vertex, one LP finds the most cover that a best defense can give it."""
    matrix = np.array([[v in s for s in brute_subgraphs(graph, lam)] for v in graph], float)
    ones, demands = np.ones(matrix.shape[1]), -np.ones(len(graph))
    cost = linprog(ones, -matrix, demands).fun
    most = [-linprog(-row, -matrix, demands, [ones], [cost]).fun for row in matrix]
    return {v for v, cover in zip(graph, most, strict=True) if cover < 1 + 1e-6}


@pytest.mark.parametrize(("method", "base"), [("auto", 64), ("column-generation", 0.1)])
@given(random_connected_graphs(least=4, most=10), st.integers(2, 4))
def test_agrees_with_the_definition(method, base, graph, lam):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weakest, "solve", partial(solve, method=method))
        patch.setattr(weakest, "_FIRST_BASE", base)
        assert weakest_vertices(DefenseGame(graph, lam)) == by_definition(graph, lam)


@pytest.mark.parametrize("base", [64, 0.1])
@given(valued_graphs(), st.integers(1, 4))
def test_with_values_it_agrees_with_the_definition(base, graph, lam):
    """For each vertex, one LP finds the least that a best defense can expect to lose there."""
    (worth, saved), loss = saved_by_subgraphs(graph, lam), least_loss(graph, lam)
    ones = np.ones((1, saved.shape[1]))
    least = worth + [linprog(-row, -saved, loss - worth + 1e-10, ones, [1]).fun for row in saved]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(weakest, "_FIRST_BASE", base)
        found = weakest_vertices(DefenseGame(graph, lam, values="worth"))
    assert found == {v for v, lost in zip(graph, least, strict=True) if lost > loss - 1e-6}


def test_holds_more_than_one_attack_may_show():
    game = DefenseGame(nx.Graph([(0, 4), (1, 3), (2, 3), (3, 4)]), 2)
    assert weakest_vertices(game) == {0, 1, 2, 4}


def test_small_components_are_the_weak_ones():
    assert weakest_vertices(DefenseGame(nx.Graph([(0, 1), (1, 2), (3, 4)]), 3)) == {3, 4}


def test_lies_between_every_attack_and_every_least_covered_set_on_a_real_network():
    game = DefenseGame(shared_network("case300"), 10)
    weak = weakest_vertices(game)
    for solution in (solve(game, seed=seed) for seed in range(3)):
        least_covered = {v for v, p in solution.coverage.items() if p == solution.p_star}
        assert set(solution.attack) <= weak <= least_covered < set(game.vertices)
