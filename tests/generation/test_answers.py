"""Every route through the engine gives the value that an independent method gives."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csd_games import DefenseGame, InvalidValueError, solve
from csd_games.generation import restricted, rounding, rounds, stages
from csd_games.support.deadline import Deadline
from tests.oracles import brute_p_star, random_connected_graphs, shared

VALUES = {
    "none": None,
    "small": lambda draw: draw(0, 3),
    "spread": lambda draw: Fraction(draw(1, 10**6), 1000),
    "near ties": lambda draw: 10**20 + draw(0, 3),
    "far apart": lambda draw: 10 ** (draw(0, 3) * 150),
}
ROUTES = {
    "usual": {},
    "exchanges": {(stages, "SMALL_LP"): 0, (rounding, "FEW_NEEDY"): 0},
    "large": {(stages, "SMALL_LP"): 0, (rounding, "FEW_NEEDY"): 0, (rounds, "LARGE"): 0},
    "shortest paths": {(stages, "SMALL_LP"): 0, (rounding, "FEW_NEEDY"): 1},
    "last resort": {(stages, "SMALL_LP"): 0, (rounding, "FEW_NEEDY"): 0, (stages, "ATTEMPTS"): ()},
}


def random_games(kind, count=12):
    draw = random.Random(kind).randint
    for _ in range(count):
        n = draw(6, 11)
        graph = nx.random_labeled_tree(n, seed=draw(0, 10**6))
        graph.add_edges_from((draw(0, n - 1), draw(0, n - 1)) for _ in range(draw(0, 3)))
        graph = nx.disjoint_union(graph, nx.path_graph(draw(0, 3) * draw(0, 1)))
        values = VALUES[kind] and {vertex: VALUES[kind](draw) for vertex in graph} | {0: 1}
        yield DefenseGame(graph, draw(2, n - 1), values=values)


@pytest.mark.parametrize("kind", VALUES)
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_agrees_with_sympy(monkeypatch, kind, route):
    for setting, value in ROUTES[route].items():
        monkeypatch.setattr(*setting, value)
    for game in random_games(kind):
        assert solve(game, "column-generation").p_star == solve(game, "sympy").p_star


@given(random_connected_graphs(least=4, most=9), st.data())
def test_nearly_equal_values_end_in_the_exact_answer(graph, data):
    lam, places = data.draw(st.integers(2, len(graph) - 1)), data.draw(st.integers(6, 12))
    values = {v: 1 + Fraction(data.draw(st.integers(0, 3)), 10**places) for v in graph}
    game = DefenseGame(graph, lam, values=values)
    assert solve(game, "column-generation").p_star == solve(game, "sympy").p_star


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("lagrangian.ROUNDS_PER_EPOCH", 0),
        ("simplex.STABILITY_PENALTY", 0.3),
        ("simplex.TOLERANCE", 9),
        ("stages.GRIDS", (1, 1)),
        ("restricted.SETS_PER_ROW", 0),
    ],
)
def test_a_stage_that_is_badly_tuned_costs_only_time(monkeypatch, setting, value):
    monkeypatch.setattr("csd_games.generation.lagrangian.ROUNDS_PER_EPOCH", 1)
    monkeypatch.setattr(stages, "EARLY_PIVOTS", 0)
    monkeypatch.setattr(f"csd_games.generation.{setting}", value)
    for game in random_games("none"):
        assert solve(game, "column-generation").p_star == brute_p_star(game.graph, game.lam)


@pytest.mark.parametrize("kind", ["none", "small"])
def test_a_start_from_any_other_lam_changes_no_value(kind):
    for game in random_games(kind, count=8):
        for lam in 1, game.lam - 1, game.lam + 1:
            start = solve(DefenseGame(game.graph, lam, values=game.values))
            found = solve(game, "column-generation", start=start)
            assert found.p_star == solve(game, "nashpy").p_star


def test_a_start_keeps_its_guarantee_without_a_search():
    start = solve(DefenseGame(nx.karate_club_graph(), 24))
    game = DefenseGame(start.game.graph, 25)
    assert solve(game, "column-generation", gap=1).lower < start.lower
    found = solve(game, "column-generation", target=start.lower, start=start)
    assert (found.lower >= start.lower, found.stages[-2].name) == (True, "start")
    with pytest.raises(InvalidValueError, match="another graph"):
        solve(DefenseGame(nx.path_graph(34), 5), start=start)


@pytest.mark.parametrize(
    ("network", "lam", "p_star"),
    [("Net3", 75, "37/48"), ("Net3", 90, "83/90"), ("case118", 110, "109/117")],
)
def test_scans_of_nearly_a_whole_real_network(network, lam, p_star):
    graph = nx.read_edgelist(shared(f"networks/{network}.edges"))
    assert solve(DefenseGame(graph, lam)).p_star == Fraction(p_star)


def test_a_stabilized_crossover_keeps_the_prices_that_the_cover_leaves_free():
    """On an even cycle, any two prices that add up to 1 may alternate."""
    pairs, prices = np.array(nx.cycle_graph(40).edges), np.tile([0.3, 0.7], 20)
    lp = restricted.RestrictedLP(np.ones(40), np.arange(40), 2, Deadline())
    lp.cross_over(pairs, np.full(40, 0.5), prices, np.full(40, 1e-5))
    assert lp.solve()[1] == pytest.approx(prices)
    lp.release()
    amounts, after = lp.solve()
    assert (amounts.sum(), after) == (pytest.approx(20), pytest.approx(prices))


def test_an_lp_that_ran_out_of_pivots_can_still_be_solved():
    lp = restricted.RestrictedLP(np.ones(40), np.arange(40), 2, Deadline())
    lp.add(np.array(nx.cycle_graph(40).edges))
    assert not lp.is_solved_within(3)
    assert lp.solve()[0].sum() == pytest.approx(20)


def test_the_lp_drops_stale_sets_and_keeps_its_optimum():
    game = DefenseGame(nx.karate_club_graph(), 4)
    lp = restricted.RestrictedLP(np.ones(34), np.arange(34), 4, Deadline())
    lp.add(np.array([sorted(subgraph) for subgraph in game.subgraphs()]))
    amounts, _ = lp.solve()
    assert len(amounts) == len(lp.sets) < game.count_subgraphs() / 4
    assert amounts.sum() == pytest.approx(17 / 2)
    assert np.bincount(lp.sets.ravel(), amounts.repeat(4)).min() == pytest.approx(1)
