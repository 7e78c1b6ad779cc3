"""The exact cover, on covers that are built to be right and then blurred."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csd_games.generation.atoms import Atoms
from csd_games.generation.balancing import balanced_by_elimination, balanced_by_lp
from csd_games.generation.exact_cover import exact_cover
from csd_games.generation.exchanges import Exchanges
from csd_games.graphs.network import Network
from csd_games.support.deadline import Deadline
from tests.oracles import brute_subgraphs, random_connected_graphs


def all_sets(graph, lam):
    return np.array([sorted(scan) for scan in brute_subgraphs(graph, lam)])


@given(random_connected_graphs(least=3, most=9), st.data())
def test_a_blurred_cover_becomes_exact(graph, data):
    n, draw = len(graph), np.random.default_rng(data.draw(st.integers(0, 99)))
    sets = all_sets(graph, data.draw(st.integers(1, n - 1)))
    true = draw.integers(500, 1000, len(sets))
    demand = np.bincount(sets.ravel(), true.repeat(sets.shape[1])).astype(int).astype(object)
    blurred = (true + draw.normal(0, 0.01, len(sets))) / demand.max()
    found, amounts = exact_cover(Network(graph), sets, blurred, demand, np.ones(n, int), Deadline())
    assert min(amounts) >= 0
    assert {frozenset(row) for row in found.tolist()} <= {frozenset(row) for row in sets.tolist()}
    covered = [sum(x for row, x in zip(found, amounts, strict=True) if v in row) for v in graph]
    assert [x * demand[0] for x in covered] == [x * covered[0] for x in demand]


def test_a_leaf_moves_with_its_neighbor():
    comb = nx.cycle_graph(12)
    comb.add_edges_from((v, 12 + v) for v in range(12))
    arcs = (np.arange(12)[:, np.newaxis] + np.arange(3)) % 12
    sets = np.hstack([arcs, 12 + arcs])
    blurred = 1 / 3 + np.random.default_rng(0).normal(0, 1e-8, 12)
    network, ones = Network(comb), np.ones(24, int)
    atoms = Atoms.of(network, sets, ones)
    assert atoms.leader.tolist() == 2 * list(range(12))
    assert atoms.exchanged(sets[:1], np.array([0]), np.array([3])).tolist() == [
        [3, 1, 2, 15, 13, 14]
    ]
    found, amounts = exact_cover(network, sets, blurred, ones.astype(object), ones, Deadline())
    assert all(nx.is_connected(comb.subgraph(row)) for row in found.tolist())
    assert len({sum(amounts[(found == v).any(axis=1)]) for v in comb}) == 1


def test_a_demand_that_the_sets_cannot_meet_gives_nothing():
    network, sets = Network(nx.path_graph(3)), np.array([[0, 1], [1, 2]])
    ones = np.ones(3, int)
    assert exact_cover(network, sets, np.ones(2) / 2, ones.astype(object), ones, Deadline()) is None


@pytest.mark.parametrize("seed", range(10))
def test_a_group_holds_only_vertices_that_exchanges_join(seed):
    graph = nx.connected_watts_strogatz_graph(12, 3, 0.5, seed=seed)
    sets, level = all_sets(graph, 4)[::3], np.arange(12) % 2
    legal = nx.empty_graph(12, nx.DiGraph)
    for members in map(set, sets.tolist()):
        for u, v in permutations(graph, 2):
            if u in members and v not in members and level[u] == level[v]:
                legal.add_edges_from([(u, v)] * nx.is_connected(graph.subgraph(members ^ {u, v})))
    atoms = Atoms(Network(graph), np.arange(12))
    group = Exchanges(atoms, sets, np.arange(len(sets)), level, Deadline()).group
    assert all(nx.has_path(legal, u, v) for u, v in permutations(graph, 2) if group[u] == group[v])


@pytest.mark.parametrize("balanced", [balanced_by_elimination, balanced_by_lp])
@pytest.mark.parametrize("seed", range(5))
def test_balancing_meets_totals_whose_rows_depend_on_each_other(balanced, seed):
    draw = np.random.default_rng(seed)
    matrix = draw.integers(2, size=(10, 40))
    matrix[8], matrix[9] = matrix[0], matrix[1] + matrix[2]
    columns = np.full((40, 11), -1)
    for column, counts in zip(columns, matrix.T, strict=True):
        column[11 - counts.sum() :] = np.arange(10).repeat(counts)
    totals = (matrix @ draw.integers(-9, 9, 40)).astype(object)
    room = np.where(np.arange(40) % 4, 10**6, 0)
    rest = np.ones(10, bool), room, 1, Deadline()
    changes, denominator = balanced(columns, totals, *rest)
    assert (matrix @ changes).tolist() == (totals * denominator).tolist()
    assert all(changes >= -room * denominator)
    assert balanced(columns, totals + (np.arange(10) == 9), *rest) is None
    assert balanced(columns, totals - 10**9 * matrix[:, 1], *rest) is None
