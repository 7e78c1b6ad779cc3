"""The exact price of defense, against the worst trees and the paper's bounds."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
from scipy import sparse
from scipy.optimize import linprog

from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, solve
from csd_games.theory import paper_price_bounds, price_of_defense, tight_cover, worst_case_graph


def defense_ratios(graphs, lam):
    """1/p* of graphs of one size, from rustworkx's subgraphs and one packing LP for them all."""
    forest = rx.networkx_converter(nx.disjoint_union_all(graphs))
    members = np.array(rx.connected_subgraphs(forest, lam))
    rows = np.repeat(np.arange(len(members)), lam)
    matrix = sparse.csr_array((np.ones(members.size), (rows, members.ravel())))
    packing = linprog(-np.ones(len(forest)), A_ub=matrix, b_ub=np.ones(len(members)))
    return packing.x.reshape(len(graphs), -1).sum(axis=1)


@pytest.mark.parametrize("n", range(2, 12))
def test_it_is_the_ratio_of_the_worst_tree(n):
    trees = list(nx.nonisomorphic_trees(n))
    for lam in range(1, n + 1):
        assert max(defense_ratios(trees, lam)) == pytest.approx(price_of_defense(n, lam))


@pytest.mark.parametrize("n", range(1, 14))
def test_the_spider_attains_it(n):
    for lam in range(1, n + 1):
        spider = worst_case_graph(n, lam)
        assert len(spider) == n
        assert nx.is_tree(spider)
        assert solve(DefenseGame(spider, lam)).p_star == Fraction(1, price_of_defense(n, lam))


@pytest.mark.parametrize("n", [29, 30, 40])
def test_larger_spiders_have_that_many_vertices_too_far_apart_to_share_a_scan(n):
    for lam in range(2, n):
        spider, price = worst_case_graph(n, lam), price_of_defense(n, lam)
        feet = sorted(v for v, degree in spider.degree if degree == 1 and v != 0)[:price]
        assert len(feet) == len(tight_cover(spider, lam)) == price
        assert nx.shortest_path_length(spider, feet[-2], feet[-1]) >= lam  # The shortest legs.


def test_it_lies_between_the_papers_bounds():
    for n in range(1, 60):
        for lam in range(1, n + 1):
            bounds = paper_price_bounds(n, lam)
            assert bounds.lower <= price_of_defense(n, lam) <= min(bounds.upper, bounds.lower + 1)


def test_its_forms_for_even_and_odd_lam():
    for n in range(3, 60):
        for lam in range(2, n):
            expected = 2 * n // (lam + 1) if lam % 2 else 2 * (n - 1) // lam
            assert price_of_defense(n, lam) == expected


def test_it_stays_exact_beyond_floats():
    assert price_of_defense(10**30 + 1, 2) == 10**30


@pytest.mark.parametrize("function", [price_of_defense, paper_price_bounds, worst_case_graph])
@pytest.mark.parametrize(
    ("n", "lam", "error", "message"),
    [
        (3, 4, InvalidValueError, "lam <= n"),
        (0, 1, InvalidValueError, "n >= 1"),
        (3, 0, InvalidValueError, "lam >= 1"),
        (3.0, 1, InvalidTypeError, "integer"),
    ],
)
def test_bad_sizes_are_named(function, n, lam, error, message):
    with pytest.raises(error, match=message):
        function(n, lam)
