"""The checker's searches for one heavy scan, against brute force and the solver."""

import random
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest

from csd_games import DefenseGame, checker
from tests.oracles import brute_subgraphs, random_weights

RULES = [checker.by_walks, checker.by_walks_and_elimination, checker.by_hubs, checker.by_terminals]


def case_of(graph, weights, lam, limit):
    """The case of a graph whose vertices are numbered from 0. The checker's start at 1."""
    neighbors = {v + 1: {u + 1 for u in graph[v]} for v in graph}
    return checker.Case(neighbors, dict(enumerate([0, *weights])), lam, limit)


def finds_heavy(case, rule):
    """What one search alone finds."""
    try:
        list(checker.search(case, rule))
    except checker.HeavySetFound:
        return True
    return False


def finished(steps):
    """What a generator returns."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def small_sets(graph, lam):
    """The connected sets of at most lam vertices."""
    return [s for size in range(1, lam + 1) for s in brute_subgraphs(graph, size)]


@pytest.mark.parametrize("widest", [0, 2, 6])
def test_each_search_finds_the_heaviest_set_of_brute_force(widest, monkeypatch):
    monkeypatch.setattr(checker, "WIDEST", widest)
    draw = random.Random(widest)
    for _ in range(150):
        n = draw.randint(1, 10)
        graph = nx.gnm_random_graph(n, draw.randint(n - 1, 2 * n), seed=draw)
        lam, weights = draw.randint(1, n), random_weights(draw, n)
        most = max(sum(weights[v] for v in s) for s in small_sets(graph, lam))
        for rule, limit in product(RULES, (most, most - 1, draw.randint(-1, most - 1))):
            assert finds_heavy(case_of(graph, weights, lam, limit), rule) == (limit < most)


def test_a_case_with_a_root_counts_only_the_sets_that_hold_it():
    draw = random.Random(0)
    for _ in range(150):
        graph = nx.barabasi_albert_graph(9, 1, seed=draw)
        lam, weights, v = draw.randint(2, 6), random_weights(draw, 9), draw.randrange(9)
        most = max(sum(weights[u] for u in s) for s in brute_subgraphs(graph, lam) if v in s)
        for rule, limit in product(RULES, (most, most - 1)):
            rooted = case_of(graph, weights, lam, limit).holding(v + 1)
            assert finds_heavy(rooted, rule) == (limit < most)


@pytest.mark.parametrize("most_stored", [1, 10**6])
def test_dual_ascent_deletes_no_vertex_of_a_heavy_set(most_stored, monkeypatch):
    monkeypatch.setattr(checker, "MOST_STORED", most_stored)
    draw, deleted = random.Random(0), 0
    for _ in range(200):
        graph = nx.gnm_random_graph(9, draw.randint(8, 14), seed=draw)
        lam, weights = draw.randint(2, 6), random_weights(draw, 9)
        weighed = {frozenset(s): sum(weights[v] for v in s) for s in small_sets(graph, lam)}
        limit = max(0, max(weighed.values()) - 1)
        needed = {v + 1 for s in weighed if weighed[s] > limit for v in s}
        multiplier = draw.randint(0, 2 * limit * checker.SCALE // lam)
        case = case_of(graph, weights, lam, limit)
        slack = finished(checker.slack_by_root(case, multiplier))
        hopeful = {v for v in slack if slack[v] >= 0}
        assert needed <= hopeful
        deleted += len(graph) - len(hopeful)
    assert deleted > 100


def test_deleting_dominated_vertices_keeps_the_heaviest_set_of_each_size():
    draw, deleted = random.Random(0), 0
    for _ in range(150):
        graph = nx.gnm_random_graph(8, draw.randint(7, 18), seed=draw)
        weights = draw.choices([0, 0, 0, 1, 2, 5], k=8)
        left = finished(checker.without_dominated(case_of(graph, weights, 8, 0))).graph
        rest = graph.subgraph(v - 1 for v in left)
        deleted += sum(graph.degree[v] > 1 for v in graph if v not in rest)
        for lam in 2, 3, 5:
            before, after = (
                max(sum(weights[v] for v in s) for s in small_sets(g, lam)) for g in (graph, rest)
            )
            assert before == after
    assert deleted > 100


def test_the_path_to_the_farthest_vertex_ends_more_cases_but_none_with_a_heavy_set():
    draw, ended = random.Random(0), 0
    for _ in range(400):
        graph = nx.connected_watts_strogatz_graph(10, 2, 0.3, seed=draw)
        graph.add_edge(*draw.sample(range(10), 2))
        lam, weights, held = draw.randint(3, 6), random_weights(draw, 10), draw.randrange(1, 10)
        sets = [s for s in small_sets(graph, lam) if 0 in s and held in s]
        most = max((sum(weights[v] for v in s) for s in sets), default=0)
        multiplier = draw.randint(0, 2 * most * checker.SCALE // lam)
        for limit in most - 1, most:
            case = case_of(graph, weights, lam, limit).holding(1).holding(held + 1)
            bound = finished(checker.bound_from_root(case, checker.Arcs(case.graph), multiplier))
            assert bound.gap >= 0 or limit == most or not sets
            ended += bound.gap < 0 <= bound.dual.slack
    assert ended > 10


def test_stakes_are_counted_in_units_of_their_common_factor(monkeypatch):
    asked = []
    monkeypatch.setattr(checker, "has_heavy_scan", lambda *question: asked.append(question))
    game = checker.Game({1: {2}, 2: {1, 3}, 3: {2}}, {}, 2, None, 1, None)
    stakes = {1: Fraction(10, 7), 3: Fraction(15, 7)}
    checker.has_move_above(stakes, Fraction(19, 7), frozenset({1, 2}), game, checker.Audit())
    assert [question[1:4] for question in asked] == [({0: 0, 1: 2, 2: 0, 3: 3}, 2, 3)]


def test_contracting_plateaus_neither_hides_a_heavy_set_nor_makes_one():
    draw, seen = random.Random(0), set()
    for _ in range(400):
        graph = nx.gnm_random_graph(11, draw.randint(9, 13), seed=draw)
        lam, weights = draw.randint(1, 4), draw.choices([0, 2, 3, 4, 5], [2, 1, 12, 1, 1], k=11)
        heavy = any(sum(weights[v] for v in s) > 3 * lam for s in brute_subgraphs(graph, lam))
        case = case_of(graph, weights, lam, 3 * lam)
        question = case.graph, case.weight, lam, case.limit
        assert checker.has_heavy_scan(*question, checker.Audit()) == heavy
        if any(checker.ROOT in part.graph for part in checker.contract_plateaus(case)):
            seen.add(heavy)
    assert seen == {True, False}


@pytest.mark.parametrize("widest", [2, 6])
def test_each_search_agrees_with_the_solver_on_larger_graphs(widest, monkeypatch):
    monkeypatch.setattr(checker, "WIDEST", widest)
    draw = random.Random(widest)
    for _ in range(15):
        graph = nx.connected_watts_strogatz_graph(18, 4, 0.3, seed=draw)
        graph.add_edges_from((v, draw.randrange(v)) for v in range(18, 26))
        lam, weights = draw.randint(3, 24), [1, *random_weights(draw, 25)]
        attack = {v: Fraction(weight, sum(weights)) for v, weight in enumerate(weights)}
        most = int(DefenseGame(graph, lam).best_response(attack)[1] * sum(weights))
        for rule, limit in product(RULES, (most, most - 1)):
            assert finds_heavy(case_of(graph, weights, lam, limit), rule) == (limit < most)


def test_a_long_scan_of_a_wide_graph_is_settled_without_listing():
    """A scan that leaves out ten vertices does best to leave out five leaves and their stems."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10))
    stems = range(11, 89, 7)
    graph.add_edges_from(zip(stems, range(100, 112), strict=True))
    weights = [int(v not in stems) for v in range(112)]
    assert not finds_heavy(case_of(graph, weights, 102, 95), checker.by_hubs)
    assert finds_heavy(case_of(graph, weights, 102, 94), checker.by_hubs)


def test_few_terminals_in_a_wide_graph_are_settled_without_listing():
    """The corners of a 20 × 20 grid: three take 39 vertices to connect, and four take 58."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
    weights = [int(v in (0, 19, 380, 399)) for v in graph]
    assert not finds_heavy(case_of(graph, weights, 38, 2), checker.by_terminals)
    assert finds_heavy(case_of(graph, weights, 39, 2), checker.by_terminals)
    assert not finds_heavy(case_of(graph, weights, 48, 3), checker.by_terminals)
