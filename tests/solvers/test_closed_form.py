"""The closed forms, against brute force."""

import random
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import DefenseGame, NotApplicableError, Options, TooLargeError, solve, verify
from csd_games.solvers import ClosedFormSolver
from tests.oracles import brute_p_star, connected_graphs

FAMILIES = {"cycle": nx.cycle_graph, "path": nx.path_graph, "star": lambda n: nx.star_graph(n - 1)}


def shuffled(graph):
    """The same graph with its vertices in another order, so that no form leans on the order."""
    result = nx.empty_graph(random.Random(len(graph)).sample(list(graph), len(graph)))
    result.update(graph)
    return result


def check_closed_form(graph, lam, p_star):
    game = DefenseGame(graph, lam, attackers=2)
    solution = solve(game)
    assert (solution.method, solution.p_star) == ("closed-form", p_star)
    assert verify(game, solution.defense, solution.attack)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", range(3, 10))
def test_auto_gives_the_equilibrium_of_cycles_paths_and_stars(family, n):
    graph = shuffled(FAMILIES[family](n))
    for lam in range(1, n + 1):
        check_closed_form(graph, lam, brute_p_star(graph, lam))


def test_the_smallest_and_largest_lam_on_any_graph():
    for graph in connected_graphs(5):
        check_closed_form(graph, 1, Fraction(1, len(graph)))
        check_closed_form(graph, len(graph), 1)
    check_closed_form(nx.empty_graph(4), 1, Fraction(1, 4))


@pytest.mark.parametrize("leaves", [21, 34, 60])
def test_the_leaves_of_a_star_share_the_scans_evenly(leaves):
    for lam in range(2, leaves + 1):
        coverage = solve(DefenseGame(nx.star_graph(leaves), lam)).coverage
        assert coverage == {0: 1} | dict.fromkeys(range(1, leaves + 1), Fraction(lam - 1, leaves))


def test_a_large_star_needs_few_scans():
    solution = solve(DefenseGame(nx.star_graph(5000), 1238))
    assert solution.p_star == Fraction(1237, 5000)
    assert len(solution.defense) < 50


def test_a_defense_too_large_to_hold_is_refused_with_its_value():
    with pytest.raises(TooLargeError, match=r"p\* = 5000/10001.*'tight-cover'"):
        solve(DefenseGame(nx.cycle_graph(10_001), 5000))


def test_it_takes_no_other_graph():
    for graph in nx.graph_atlas_g()[8:209]:
        if max(map(len, nx.connected_components(graph))) >= 2:
            known = any(nx.is_isomorphic(graph, build(len(graph))) for build in FAMILIES.values())
            assert (ClosedFormSolver().why_not(DefenseGame(graph, 2)) is None) == known


def test_asked_directly_it_refuses_with_the_way_out():
    with pytest.raises(NotApplicableError, match="Use the method 'auto'"):
        ClosedFormSolver().solve(DefenseGame(nx.petersen_graph(), 3), Options())
