"""The vertices that no best defense can protect better than p*."""

import math
from fractions import Fraction

from csd_games.errors import NotApplicableError
from csd_games.graphs.network import Vertex
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.solvers import solve
from csd_games.support.text import bounds

__all__ = ["weakest_vertices"]

_FIRST_BASE = 64


def weakest_vertices(game: DefenseGame) -> frozenset[Vertex]:
    """The set V* of vertices that *every* best defense covers with exactly p*.

    With values, they are those where every best defense expects exactly the least loss.
    They are also the vertices that some equilibrium attacks, so the set does not depend on which
    equilibrium a solver finds. It is exact, and costs a few solves. A crowded game of several teams
    that stays open is refused.

    >>> sorted(weakest_vertices(DefenseGame(nx.star_graph(3), lam=2)))
    [1, 2, 3]
    """
    best = _solved(game)
    worth = dict(game.relative_value_of)
    if best.lower == 0:
        blind = [v for v, chance in (game.detection or {}).items() if not chance]
        return frozenset(v for v in [*game.unreachable, *blind] if worth[v] == 1)
    if best.lower == 1:
        return frozenset(game.vertices)
    loss, weak = 1 - best.lower, set(best.attack)
    exposed = {
        v for v, paid in game.payoffs.protection(best.coverage).items() if paid == best.lower
    }
    base = math.ceil(_FIRST_BASE / best.lower)
    while suspects := exposed - weak:
        # Make the suspects slightly more valuable. If that costs nothing, none of them is weak.
        values = worth | {v: worth[v] * Fraction(base + 1, base) for v in suspects}
        raised = _solved(game.with_values(values))
        if raised.loss == loss:
            break
        # With the suspects' shares raised alike, that attack has this sum, and in the game itself
        # it proves that loss over its sum. If that is the least loss, all its vertices are weak.
        total = 1 + Fraction(sum(raised.attack.get(v, 0) for v in suspects), base)
        if raised.loss / total == loss:
            weak.update(raised.attack)
        else:
            base *= 8
    return frozenset(weak)


def _solved(game: DefenseGame) -> Solution:
    solution = solve(game, refine=None)
    if solution.p_star is None:
        raise NotApplicableError(
            f"The weakest vertices take exact solutions, but with teams={game.teams} only "
            f"{bounds(solution.lower, solution.upper)} is proven. Look at the solution's attack."
        )
    return solution
