"""What the tests share: the outside data, graph generators and brute-force oracles."""

import csv
import os
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.optimize import linprog

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(name):
    """The path of a shared data file. Without the data a test skips, or fails under CI."""
    if not SHARED.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the real data is read from ../shared, which is absent")
    return SHARED / name


def shared_rows(name):
    """The rows of a shared table, to parametrize with; one empty row where the data is absent."""
    if not SHARED.is_dir():
        return [{}]
    with (SHARED / name).open(encoding="utf-8") as table:
        return list(csv.DictReader(table, delimiter="\t"))


def shared_network(name):
    return nx.read_edgelist(shared(f"networks/{name}.edges"), nodetype=int)


def connected_graphs(most_vertices):
    """Every connected graph with up to seven vertices, once for each isomorphism class."""
    return [g for g in nx.graph_atlas_g() if 0 < len(g) <= most_vertices and nx.is_connected(g)]


@st.composite
def random_connected_graphs(draw, least=2, most=12):
    n = draw(st.integers(least, most))
    graph = nx.empty_graph(n)
    graph.add_edges_from((v, draw(st.integers(0, v - 1))) for v in range(1, n))
    vertex = st.integers(0, n - 1)
    chords = draw(st.lists(st.tuples(vertex, vertex), max_size=n))
    graph.add_edges_from((u, v) for u, v in chords if u != v)
    return graph


def brute_subgraphs(graph, lam):
    return [frozenset(s) for s in combinations(graph, lam) if nx.is_connected(graph.subgraph(s))]


def brute_p_star(graph, lam):
    """p* from every subset and one float LP, rounded to the small fraction that it must be."""
    subgraphs = brute_subgraphs(graph, lam)
    matrix = np.array([[v in s for s in subgraphs] for v in graph], float)
    cover = linprog(np.ones(matrix.shape[1]), A_ub=-matrix, b_ub=-np.ones(len(graph)))
    return Fraction(1 / cover.fun).limit_denominator(100_000) if cover.success else Fraction(0)


def random_weights(draw, n):
    pool = draw.choice([[0, 1], [0, 0, 5, 6], range(30), [2**70 + i for i in range(4)] + [0]])
    return [draw.choice(pool) for _ in range(n)]
