"""Random games with values, and their payoffs straight from the rules."""

from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from csd_games import DefenseGame
from tests.oracles import brute_subgraphs, random_connected_graphs

EXAMPLE = DefenseGame(nx.path_graph("abcd"), 2, values={"a": 2.5, "b": 0, "c": 1, "d": 1.5})

ORDINARY = st.integers(0, 9)
EXTREME = st.sampled_from(
    [0, 1, 2, 10**15, 10**15 + 1, Fraction(1, 10**20), 1 + Fraction(1, 10**30)]
)


@st.composite
def valued_games(draw, worth=ORDINARY, most=7, attackers=1):
    """A connected graph, and at times a second component that may be too small to scan."""
    graph = draw(random_connected_graphs(most=most))
    lam = draw(st.integers(1, len(graph)))
    graph = nx.disjoint_union(graph, nx.path_graph(draw(st.sampled_from([0, 0, 1, 3]))))
    values = draw(st.lists(worth, min_size=len(graph), max_size=len(graph)).filter(any))
    return DefenseGame(graph, lam, attackers, dict(enumerate(values)))


def destroyed(game, defense, attack):
    pairs = ((p * a, v) for s, p in defense.items() for v, a in attack.items() if v not in s)
    return sum(chance * (game.values[v] if game.values else 1) for chance, v in pairs)


def brute_bounds(game, defense, attack):
    """What two strategies prove of p*, by trying every reply to each."""
    largest = max(game.values.values()) if game.values else Fraction(1)
    most = max(destroyed(game, defense, {v: 1}) for v in game.graph)
    least = min(destroyed(game, {s: 1}, attack) for s in brute_subgraphs(game.graph, game.lam))
    return 1 - most / largest, 1 - least / largest
