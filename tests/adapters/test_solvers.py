"""Every registered solver conforms, and the methods that this package adds are right."""

from fractions import Fraction
from importlib.metadata import entry_points

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csd_adapters import check_conformance
from csd_games import DefenseGame, NotApplicableError, available_methods, solve
from csd_games.theory import dfs_cover, tight_cover
from tests.model.valued import EXTREME, ORDINARY, brute_bounds, valued_games
from tests.oracles import brute_p_star, random_connected_graphs, shared_network


@pytest.mark.parametrize("method", available_methods())
def test_every_registered_solver_conforms(method):
    taken = check_conformance(method)
    assert "path" in taken
    assert ("values" in taken) == (method not in ("closed-form", "approximation", "tight-cover"))


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
@settings(max_examples=20)
@given(valued_games(ORDINARY | EXTREME))
def test_the_views_solve_games_with_values(method, game):
    solution = solve(game, method)
    assert brute_bounds(game, solution.defense, solution.attack) == (solution.p_star,) * 2


def test_ours_are_registered_like_anyone_elses():
    ours = {"tree", "approximation", "tight-cover", "polymatrix", "stackelberg"}
    assert ours <= entry_points(group="csd_games.solvers").names


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
@settings(max_examples=30)
@given(random_connected_graphs(most=9), st.data())
def test_the_views_solve_random_games(method, graph, data):
    lam = data.draw(st.integers(1, len(graph)))
    solution = solve(DefenseGame(graph, lam, attackers=3), method)
    assert (solution.method, solution.p_star) == (method, brute_p_star(graph, lam))


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
def test_the_views_solve_a_power_grid(method):
    assert solve(DefenseGame(shared_network("case118"), 3), method).p_star == Fraction(12, 479)


@pytest.mark.parametrize("seed", range(4))
def test_tree_is_exact_on_forests(seed):
    forest = nx.disjoint_union(*(nx.random_labeled_tree(n, seed=seed) for n in (4, 8)))
    for lam in range(1, 6):
        solution = solve(DefenseGame(forest, lam), "tree")
        assert (solution.method, solution.p_star) == ("tree", brute_p_star(forest, lam))


@pytest.mark.parametrize(
    ("name", "lam", "p_star"), [("Forthnet", 30, "29/59"), ("tree1000", 10, "45760/4860183")]
)
def test_tree_solves_large_trees(name, lam, p_star):
    assert solve(DefenseGame(shared_network(name), lam), "tree").p_star == Fraction(p_star)


def test_tree_refuses_a_cycle():
    with pytest.raises(NotApplicableError, match="not a forest"):
        solve(DefenseGame(nx.cycle_graph(4), 2), "tree")


@pytest.mark.parametrize(
    ("method", "cover"), [("approximation", dfs_cover), ("tight-cover", tight_cover)]
)
def test_a_cover_is_played_uniformly_under_the_ceiling_lam_over_n(method, cover):
    game = DefenseGame(nx.grid_2d_graph(20, 20), 37)
    solution, subgraphs = solve(game, method), cover(game.graph, 37)
    assert solution.defense == dict.fromkeys(subgraphs, Fraction(1, len(subgraphs)))
    assert solution.upper == Fraction(37, 400)
