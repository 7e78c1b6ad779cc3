"""Small graphs whose vertices have a "worth", and their least loss by brute force."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

from tests.oracles import brute_subgraphs, random_connected_graphs


@st.composite
def valued_graphs(draw):
    """One component has at least four vertices. There may be a second, which may be tiny."""
    graph = draw(random_connected_graphs(least=4, most=8))
    if draw(st.booleans()):
        graph = nx.disjoint_union(graph, draw(random_connected_graphs(least=1, most=4)))
    worth = st.sampled_from([0, 1, 3, 4, 5, 6, 6, 6])
    drawn = draw(st.lists(worth, min_size=len(graph), max_size=len(graph)).filter(any))
    nx.set_node_attributes(graph, dict(enumerate(drawn)), "worth")
    return graph


def saved_by_subgraphs(graph, lam):
    """Each vertex's worth, and in a row for each vertex what each subgraph saves of it."""
    worth = np.array([worth for _, worth in graph.nodes(data="worth")], float)
    subgraphs = brute_subgraphs(graph, lam)
    return worth, np.array([[v in s for s in subgraphs] for v in graph]) * worth[:, None]


def least_loss(graph, lam):
    worth, saved = saved_by_subgraphs(graph, lam)
    is_chance = np.append(np.ones(saved.shape[1]), 0)
    return linprog(1 - is_chance, -np.c_[saved, np.ones(len(worth))], -worth, [is_chance], [1]).fun
