"""The vertices that no best defense can cover better than p*."""

from itertools import compress

import numpy as np

from csd_games.graphs.network import Vertex
from csd_games.model.game import DefenseGame, check_game

__all__ = ["weakest_vertices"]

_FIRST_BASE = 64


def weakest_vertices(game: DefenseGame) -> frozenset[Vertex]:
    """The set V* of vertices that *every* best defense covers with exactly p*.

    They are also the vertices that some equilibrium attacks, so the set does not depend on which
    equilibrium a solver finds. It is exact, and costs a few solves.

    >>> sorted(weakest_vertices(DefenseGame(nx.star_graph(3), lam=2)))
    [1, 2, 3]
    """
    from csd_games.generation.optimum import optimum

    check_game(game)
    if game.small_components:
        return frozenset().union(*game.small_components)
    cost, prices = optimum(game, np.ones(len(game.vertices), np.int64))
    weak = np.array([price > 0 for price in prices])
    base = _FIRST_BASE
    while not weak.all():
        # Ask for slightly more cover on the other vertices. If that is free, none of them is weak.
        raised_cost, prices = optimum(game, np.where(weak, base, base + 1))
        if raised_cost == base * cost:
            break
        if sum(prices) == cost:  # These prices are an equilibrium attack, on some of the others.
            weak |= [price > 0 for price in prices]
        else:
            base *= 8
    return frozenset(compress(game.vertices, weak))
