"""The curve of p* and the smallest λ that reaches a target."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import sympy
from hypothesis import given, settings

from csd_games import InvalidTypeError, InvalidValueError, Proposal, SolverError, solve
from csd_games.theory import p_star_curve, smallest_lam
from tests.oracles import brute_p_star, shared_network, shared_rows
from tests.planning.valued import least_loss, valued_graphs

GRAPHS = {
    "lollipop": nx.lollipop_graph(4, 4),
    "tree": nx.random_labeled_tree(9, seed=1),
    "bipartite": nx.complete_bipartite_graph(2, 6),
    "path": nx.path_graph(9),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_curve_and_every_step_of_it_match_brute_force(name):
    graph = GRAPHS[name]
    values = {lam: brute_p_star(graph, lam) for lam in range(1, len(graph) + 1)}
    curve = p_star_curve(graph, values)
    assert {lam: solution.p_star for lam, solution in curve.items()} == values
    steps = {0, *values.values()}
    for target in steps | {step + Fraction(1, 10**30) for step in steps - {1}}:
        assert smallest_lam(graph, target) == min(lam for lam in values if values[lam] >= target)


@pytest.mark.parametrize("name", ["Forthnet", "case118"])
def test_planning_finds_the_known_values_of_a_real_network(name):
    graph = shared_network(name)
    rows = [row for row in shared_rows("networks/values.tsv") if row["network"] == name]
    values = {int(row["lam"]): Fraction(row["p_star"]) for row in rows}
    assert values
    assert {lam: each.p_star for lam, each in p_star_curve(graph, values).items()} == values
    for lam, p_star in values.items():
        assert smallest_lam(graph, p_star) == lam
        assert smallest_lam(graph, p_star + Fraction(1, 10**30)) == lam + 1


@settings(max_examples=12)
@given(valued_graphs())
def test_with_values_the_curve_and_its_steps_match_brute_force(graph):
    largest = max(nx.get_node_attributes(graph, "worth").values())
    lams = range(1, max(map(len, nx.connected_components(graph))) + 1)
    curve = p_star_curve(graph, lams, values="worth")
    for lam in lams:
        assert curve[lam].loss == largest * (1 - curve[lam].p_star)
        assert curve[lam].loss == pytest.approx(least_loss(graph, lam))
    steps = {0, *(solution.p_star for solution in curve.values())}
    for target in steps | {step + Fraction(1, 10**30) for step in steps - {1}}:
        if enough := [lam for lam in lams if curve[lam].p_star >= target]:
            assert smallest_lam(graph, target, values="worth") == enough[0]
        else:
            with pytest.raises(InvalidValueError, match="No lam reaches"):
                smallest_lam(graph, target, values="worth")


def test_each_solve_of_the_curve_is_handed_the_one_before():
    starts = []

    class Watcher:
        name, exact = "watcher", False

        def why_not(self, game):
            return None

        def solve(self, game, options):
            starts.append(options.start)
            solution = solve(game)
            return Proposal(solution.defense, solution.attack)

    curve = p_star_curve(GRAPHS["tree"], [4, 2, 3], method=Watcher())
    assert starts == [None, curve[4], curve[2]]


def test_the_curve_keeps_the_order_and_passes_the_options_on():
    curve = p_star_curve(GRAPHS["tree"], np.array([3, 2, 3]), attackers=4, method="tight-cover")
    assert list(curve) == [3, 2]
    assert {(each.method, each.game.attackers) for each in curve.values()} == {("tight-cover", 4)}


def test_a_bad_lam_is_found_before_anything_is_solved():
    with pytest.raises(InvalidValueError, match="lam=99"):
        p_star_curve(nx.petersen_graph(), [3, 99], method="tree")  # Which would refuse lam=3.
    with pytest.raises(InvalidTypeError, match="range"):
        p_star_curve(nx.petersen_graph(), 3)


@pytest.mark.parametrize(
    ("n", "target", "lam"),
    [
        (10, 0.1, 1),
        (10, np.float32(0.1), 1),
        (10, 0.1000001, 2),
        (6, 5 / 6, 5),
        (6, sympy.Rational(5, 6), 5),
    ],
)
def test_a_float_counts_as_the_fraction_that_it_was_rounded_from(n, target, lam):
    assert smallest_lam(nx.cycle_graph(n), target) == lam


def test_a_disconnected_graph_is_planned_up_to_its_smallest_component():
    graph = nx.disjoint_union(nx.path_graph(3), nx.path_graph(6))
    assert smallest_lam(graph, Fraction(1, 3)) == 3
    for target in (0.34, 1):
        with pytest.raises(InvalidValueError, match=r"No lam reaches.*up to lam=3"):
            smallest_lam(graph, target)


def test_bounds_that_leave_the_answer_open_are_an_error_and_not_a_guess():
    with pytest.raises(SolverError, match=r"lam=2.*leaves open"):
        smallest_lam(nx.cycle_graph(5), 0.4, method="tight-cover")


@pytest.mark.parametrize(
    ("target", "error"),
    [
        (25, InvalidValueError),
        (-0.1, InvalidValueError),
        (float("nan"), InvalidValueError),
        ("1/2", InvalidTypeError),
    ],
)
def test_a_bad_target_is_named(target, error):
    with pytest.raises(error, match="target="):
        smallest_lam(nx.path_graph(4), target)
