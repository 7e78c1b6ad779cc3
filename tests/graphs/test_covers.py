"""Every promise of the paper's cover and of the tight cover."""

from collections import Counter
from fractions import Fraction
from itertools import chain

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csd_games import NotApplicableError
from csd_games.theory import dfs_cover, price_of_defense, tight_cover
from tests.oracles import brute_p_star, random_connected_graphs, shared_network, shared_rows


def rooted_trees(n):
    """Every tree with each vertex in turn as the root, which is the graph's first vertex."""
    for tree in nx.nonisomorphic_trees(n):
        for root in tree:
            rooted = nx.empty_graph([root])
            rooted.update(tree)
            yield rooted


def checked_counts(graph, lam, cover):
    """How often each vertex is covered, once the cover has proved to be one."""
    assert len(set(cover)) == len(cover)
    for subgraph in cover:
        assert len(subgraph) == lam
        assert nx.is_connected(nx.Graph({v: subgraph & graph[v].keys() for v in subgraph}))
    counts = Counter(chain.from_iterable(cover))
    assert counts.keys() == set(graph)
    return counts


def check_dfs_cover(graph, lam):
    cover = dfs_cover(graph, lam)
    counts = checked_counts(graph, lam, cover)
    excess = [counts[v] - degree for v, degree in graph.degree if counts[v] > degree]
    assert set(excess) <= {1}
    assert len(excess) <= lam - 1
    assert len(cover) <= Fraction(2 * len(graph) - 3, lam) + 1
    return Fraction(min(counts.values()), len(cover))


def check_tight_cover(graph, lam):
    cover = tight_cover(graph, lam)
    counts = checked_counts(graph, lam, cover)
    assert len(cover) <= price_of_defense(len(graph), lam)
    return Fraction(min(counts.values()), len(cover))


def check_factors(graph, lam, p_star):
    assert 1 <= p_star / check_dfs_cover(graph, lam) <= 2 + Fraction(lam - 3, len(graph))
    assert 1 <= p_star / check_tight_cover(graph, lam) < 2


@pytest.mark.parametrize("check", [check_dfs_cover, check_tight_cover])
@pytest.mark.parametrize("n", range(2, 10))
def test_the_promises_hold_on_every_tree_from_every_root(check, n):
    for tree in rooted_trees(n):
        for lam in range(1, n + 1):
            check(tree, lam)


@given(random_connected_graphs(most=60), st.data())
def test_the_promises_hold_on_larger_graphs(graph, data):
    lam = data.draw(st.integers(1, len(graph)))
    check_dfs_cover(graph, lam)
    check_tight_cover(graph, lam)


@given(random_connected_graphs(most=9), st.data())
def test_uniform_play_is_within_the_factor_of_brute_force(graph, data):
    lam = data.draw(st.integers(1, len(graph)))
    check_factors(graph, lam, brute_p_star(graph, lam))


@pytest.mark.parametrize("name", ["karate", "Forthnet", "case300", "as7018", "tree1000"])
def test_uniform_play_is_within_the_factor_on_real_networks(name):
    graph = shared_network(name)
    rows = [row for row in shared_rows("networks/values.tsv") if row["network"] == name]
    values = {int(row["lam"]): Fraction(row["p_star"]) for row in rows if row["p_star"]}
    assert values
    for lam, p_star in values.items():
        check_factors(graph, lam, p_star)


@pytest.mark.parametrize("cover", [dfs_cover, tight_cover])
def test_components_are_covered_one_by_one(cover):
    graph = nx.disjoint_union_all([nx.star_graph(4), nx.cycle_graph(3), nx.path_graph(4)])
    subgraphs = cover(graph, 3)
    checked_counts(graph, 3, subgraphs)
    assert len(subgraphs) == 2 + 1 + 2


@pytest.mark.parametrize("cover", [dfs_cover, tight_cover])
def test_a_component_too_small_to_scan_is_named(cover):
    with pytest.raises(NotApplicableError, match=r"component of 'x' is too small.*lam <= 2"):
        cover(nx.Graph(["ab", "bc", "xy"]), 3)


@pytest.mark.parametrize("cover", [dfs_cover, tight_cover])
def test_one_vertex_is_its_own_cover(cover):
    assert cover(nx.empty_graph(["only"]), 1) == [{"only"}]
