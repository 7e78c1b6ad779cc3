"""The search over terminals, against brute force and against the dynamic program."""

import math
import random

import networkx as nx
import numpy as np
import pytest

from csd_games.graphs.elimination import elimination_order
from csd_games.graphs.network import Network
from csd_games.response import Responder, branch_and_bound, responder
from csd_games.response.decomposition import program
from csd_games.response.decomposition.program import Program
from csd_games.response.decomposition.recurrence import Recurrence
from csd_games.response.steiner import bisection, search
from csd_games.response.steiner.reductions import ReducedGraph
from csd_games.response.steiner.search import SteinerSearch
from csd_games.support.deadline import Deadline, OutOfTime
from csd_games.support.threads import one_thread
from tests.response.cases import cases, each_kind


def new_search(graph, weights, lam, deadline):
    terminals = np.flatnonzero(weights)
    return SteinerSearch(ReducedGraph(Network(graph), terminals, lam), weights, lam, deadline)


def searched(graph, weights, lam, floor):
    """The weight of the heaviest set above the floor, with every set that was found checked."""
    steiner = new_search(graph, weights, lam, Deadline())
    assert steiner.advance(floor, math.inf)
    for members, weight in steiner.found:
        assert len(members) <= lam
        assert nx.is_connected(graph.subgraph(members))
        assert weights[members].sum() == weight > floor
    return steiner.found[0][1] if steiner.found else None


def sparse_cases(count):
    """Grids with holes, too large to list, on which few vertices have a weight."""
    for seed in range(count):
        draw, graph = random.Random(seed), nx.grid_2d_graph(5, 12)
        graph.remove_edges_from(draw.sample(list(graph.edges), draw.randrange(20)))
        graph = graph.subgraph(max(nx.connected_components(graph), key=len))
        graph = nx.convert_node_labels_to_integers(graph)
        network, lam, weights = Network(graph), draw.randrange(8, 30), np.zeros(len(graph), int)
        for vertex in draw.sample(list(graph), draw.randrange(3, 16)):
            weights[vertex] = draw.randint(1, draw.choice([1, 3, 10**9]))
        order = elimination_order(network, list(graph), 14, Deadline())
        exact = Program(Recurrence(network, order, lam, 10**7, Deadline()), lam)
        yield graph, lam, weights, next(exact.sets_above(weights, 0, Deadline()))[1]


@each_kind
def test_it_finds_the_heaviest_subgraph(kind):
    for graph, lam, weights, weighed in cases(kind, count=60, chords=12):
        best = max(weighed.values())
        for floor in 0, max(0, best - 1), best:
            assert searched(graph, weights, lam, floor) == (best if floor < best else None)


@pytest.mark.parametrize("turn", [1, 10**6])
def test_it_agrees_with_the_dynamic_program(turn, monkeypatch):
    monkeypatch.setattr(search, "_LONE_TURN", turn)  # A short one lets both threads take part.
    for graph, lam, weights, best in sparse_cases(80):
        assert searched(graph, weights, lam, 0) == searched(graph, weights, lam, best - 1) == best
        assert searched(graph, weights, lam, best) is None


@pytest.mark.parametrize("share", [1, 20])
def test_it_can_run_alongside_the_search(share, monkeypatch):
    monkeypatch.setattr(responder, "_MOST_LISTED_CELLS", 0)
    monkeypatch.setattr(program, "MOST_CELLS", 0)
    monkeypatch.setattr(branch_and_bound, "_SPARSE_START", 0)
    monkeypatch.setattr(branch_and_bound, "_STEPS_TO_REDUCE_A_VERTEX", 0)
    monkeypatch.setattr(branch_and_bound, "_SPARSE_SHARE", share)
    for graph, lam, weights, best in sparse_cases(20):
        asked, plain = Responder(Network(graph), lam), weights.tolist()
        assert asked.heaviest(plain).weight == best
        found, proof = asked.violations(plain, best - 1, Deadline())
        assert proof.ceiling >= best == max(weights[members].sum() for members in found)
        assert asked.violations(plain, best, Deadline())[1].ceiling == best


@pytest.mark.parametrize("power", [31, 53, 63, 64, 127])
def test_it_tells_near_ties_apart_while_it_branches(power):
    for graph, lam, weights, _ in sparse_cases(25):
        draw, network = random.Random(lam), Network(graph)
        small = np.array([(1000 + draw.randrange(3)) * (weight > 0) for weight in weights])
        order = elimination_order(network, list(graph), 14, Deadline())
        exact = Program(Recurrence(network, order, lam, 10**7, Deadline()), lam)
        count, rest = divmod(int(next(exact.sets_above(small, 0, Deadline()))[1]), 1000)
        wide = np.array([int(w) + 2**power - 1000 if w else 0 for w in small], object)
        best = count * 2**power + rest
        assert searched(graph, wide, lam, 0) == searched(graph, wide, lam, best - 1) == best
        assert searched(graph, wide, lam, best) is None


def test_one_thread_does_just_what_two_do(monkeypatch):
    monkeypatch.setattr(search, "_LONE_TURN", 1)
    for graph, lam, weights, _ in sparse_cases(20):
        one, two = (new_search(graph, weights, lam, Deadline()) for _ in range(2))
        with one_thread():
            one.advance(0, math.inf)
        two.advance(0, math.inf)
        assert (one.found, one.work) == (two.found, two.work)


def test_a_tree_may_need_a_fork_that_no_shortest_way_passes():
    graph = nx.empty_graph(16)  # The terminals are 3 apart, and each is 2 from the vertex 9.
    nx.add_cycle(graph, range(9))
    graph.add_edges_from([(0, 10), (3, 11), (6, 12), (9, 10), (9, 11), (9, 12)])
    graph.add_edges_from([(9, 13), (13, 14), (14, 15)])
    weights = np.zeros(16, int)
    weights[[0, 3, 6, 15]] = 1
    assert [searched(graph, weights, lam, 0) for lam in (6, 7, 9, 10)] == [2, 3, 3, 4]


def test_it_spans_long_distances():
    graph, weights = nx.cycle_graph(400), np.zeros(400, np.int64)
    weights[[0, 100, 250]] = 1, 2, 4
    heaviest = [searched(graph, weights, lam, 0) for lam in (127, 150, 151, 250, 251)]
    assert heaviest == [4, 4, 6, 6, 7]


def test_it_pauses_and_heeds_the_deadline():
    graph, lam, weights, best = next(sparse_cases(1))
    steiner, turns = new_search(graph, weights, lam, Deadline()), 1
    while not steiner.advance(0, 1):
        turns += 1
    assert (turns > 2, steiner.found[0][1]) == (True, best)
    with pytest.raises(OutOfTime):
        new_search(graph, weights, lam, Deadline(0)).advance(0, math.inf)


def test_every_ceiling_on_the_way_is_true(monkeypatch):
    monkeypatch.setattr(bisection, "_TURN", 1)
    monkeypatch.setattr(search, "_LONE_TURN", 1)
    for graph, lam, weights, best in sparse_cases(20):
        both = bisection.Bisection(Network(graph), weights, lam, Deadline())
        while not both.take_turn(0, math.inf):
            assert both.ceiling >= best
        assert both.ceiling == both.found[0][1] == best
