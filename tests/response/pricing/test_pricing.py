"""The heuristics return legal moves, and good ones."""

import networkx as nx
import numpy as np

from csd_games import DefenseGame
from csd_games.response.pricing.pricer import Means
from tests.response.cases import cases


def pricer_of(graph, lam):
    return DefenseGame(graph, lam).moves.pricer(Means())


def test_guesses_are_legal_moves():
    for graph, lam, weights, weighed in cases("spread"):
        pricing, prices = pricer_of(graph, lam), weights / 1000
        grown = pricing.grown(prices, np.arange(len(graph)))
        assert grown[:, 0].tolist() == list(graph)
        nearby = pricing.improved(
            prices, grown.copy(), grown[:, -1].copy(), np.linspace(0, 1, len(grown))
        )
        for row in [
            *grown,
            *nearby,
            *pricing.rerouted(prices * (weights % 2), grown, 3),
            *pricing.traced(prices, 1),
            *pricing.searched(prices, 1, 10**9),
        ]:
            assert frozenset(row.tolist()) in weighed


def test_rerouting_finds_far_priced_vertices_that_growth_misses():
    pricing, prices = pricer_of(nx.grid_2d_graph(30, 30), 41), np.zeros(900)
    prices[[155, 165, 175, 465, 765]] = 1  # A T with a bar of 21 vertices and a stem of 20.
    grown = pricing.grown(prices, np.flatnonzero(prices))
    rerouted = pricing.rerouted(prices, grown, 20)
    assert prices[grown].sum(axis=1).max() < prices[rerouted].sum(axis=1).max() == 5


def test_a_pull_keeps_a_set_near_its_root():
    pricing = pricer_of(nx.path_graph(20), 5)
    prices = np.where(np.arange(20) > 10, 1 + np.arange(20) / 100, 1)

    def around_ten(pull):
        sets = pricing.improved(prices, np.full((1, 5), -1), np.array([10]), np.zeros(1), pull)
        return sorted(sets[0])

    assert around_ten(0.0) == [10, 11, 12, 13, 14]
    assert around_ten(10.0) == [8, 9, 10, 11, 12]


def test_each_set_avoids_the_vertices_that_are_taken_in_its_row():
    pricing, prices = pricer_of(nx.path_graph(9), 3), np.ones(9)
    empty, taken = np.full((2, 3), -1), np.array([[2, 3], [5, 6]])
    sets = pricing.improved(prices, empty, np.array([4, 4]), np.zeros(2), taken=taken)
    assert np.sort(sets).tolist() == [[4, 5, 6], [2, 3, 4]]
    assert prices.all()
