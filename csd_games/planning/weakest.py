"""The vertices that no best defense can cover better than p*."""

import math
from fractions import Fraction
from itertools import compress

import numpy as np

from csd_games.graphs.network import Vertex
from csd_games.model.game import DefenseGame, check_game
from csd_games.solvers import solve

__all__ = ["weakest_vertices"]

_FIRST_BASE = 64


def weakest_vertices(game: DefenseGame) -> frozenset[Vertex]:
    """The set V* of vertices that *every* best defense covers with exactly p*.

    With values, they are those where every best defense expects exactly the least loss.
    They are also the vertices that some equilibrium attacks, so the set does not depend on which
    equilibrium a solver finds. It is exact, and costs a few solves.

    >>> sorted(weakest_vertices(DefenseGame(nx.star_graph(3), lam=2)))
    [1, 2, 3]
    """
    check_game(game)
    return _least_covered(game) if game.has_equal_values else _most_exposed(game)


def _least_covered(game: DefenseGame) -> frozenset[Vertex]:
    from csd_games.generation.optimum import optimum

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


def _most_exposed(game: DefenseGame) -> frozenset[Vertex]:
    worth = dict(zip(game.vertices, game.relative_values, strict=True))
    best = solve(game)
    loss, weak = 1 - best.lower, set(best.attack)
    exposed = {v for v, chance in best.coverage.items() if worth[v] * (1 - chance) == loss}
    if not loss:
        return frozenset(exposed)
    base = math.ceil(_FIRST_BASE / (best.lower or 1))
    while suspects := exposed - weak:
        # Make the suspects slightly more valuable. If that costs nothing, none of them is weak.
        values = worth | {v: worth[v] * Fraction(base + 1, base) for v in suspects}
        raised = solve(DefenseGame(game.graph, game.lam, values=values))
        if raised.loss == loss:
            break
        # With their shares raised alike and all scaled to 1, the attack proves this loss here.
        if raised.loss / (1 + sum(raised.attack.get(v, 0) for v in suspects) / base) == loss:
            weak.update(raised.attack)
        else:
            base *= 8
    return frozenset(weak)
