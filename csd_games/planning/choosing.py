"""Choose λ: what each scan size buys, and the least that buys enough."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from numbers import Rational

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.spanning import SpanningForest
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.planning.threshold import reaches
from csd_games.solvers import Solver, solve
from csd_games.support.arguments import check_number

__all__ = ["p_star_curve", "smallest_lam"]


def p_star_curve(
    graph: nx.Graph,
    lams: Iterable[int],
    *,
    attackers: int = 1,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
) -> dict[int, Solution]:
    """Solve the game for each λ, in the order given. The options apply to each solve.

    Every λ is checked before the first is solved.

    >>> curve = p_star_curve(nx.path_graph(6), range(1, 5))
    >>> {lam: str(solution.p_star) for lam, solution in curve.items()}
    {1: '1/6', 2: '1/3', 3: '1/2', 4: '1/2'}
    """
    if not isinstance(lams, Iterable):
        raise InvalidTypeError(f"lams={lams!r}. Use several integers, such as range(1, 11).")
    games: dict[int, DefenseGame] = {}
    for lam in lams:
        game = DefenseGame(graph, lam, attackers)
        games[game.lam] = game
    return {lam: solve(game, method, time_limit, gap, seed) for lam, game in games.items()}


def smallest_lam(
    graph: nx.Graph,
    target: Fraction | float,
    *,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> int:
    """The smallest λ with p* ≥ ``target``.

    A float such as ``0.1`` or ``5 / 6`` counts as the fraction that it was rounded from.

    It tries O(log n) values of λ, each until exact bounds settle it. If ``time_limit`` seconds
    or an inexact method leave one open, it raises :class:`~csd_games.SolverError`.

    >>> smallest_lam(nx.star_graph(10), 0.5)
    6
    """
    wanted = _checked_target(target)
    # p* grows with λ until some component is too small to scan, and it never passes λ/n.
    most = min(map(len, SpanningForest(graph, 1).trees))
    least = max(1, math.ceil(wanted * len(graph)))

    @cache
    def is_enough(lam: int) -> bool:
        return reaches(DefenseGame(graph, lam), wanted, method, time_limit, seed)

    # The answer is usually near the low end, where games are also easier: double the steps.
    low = high = least
    while high <= most and not is_enough(high):
        low, high = high + 1, 2 * high - least + 1
    lam = bisect_left(range(most + 1), True, low, min(high, most + 1), key=is_enough)
    if lam > most:
        raise InvalidValueError(
            f"No lam reaches p* >= {target}: up to lam={most} it stays lower, and beyond that the "
            "smallest component cannot be scanned. Lower the target, or plan each component alone."
        )
    return lam


def _checked_target(target: Fraction | float) -> Fraction:
    if check_number("target", target) > 1:
        raise InvalidValueError(f"target={target} is a probability. Use 0.25 for 25%.")
    if isinstance(target, Rational):
        return Fraction(int(target.numerator), int(target.denominator))
    written = Fraction(str(target))
    simple = written.limit_denominator()
    return simple if float(simple) == float(written) else written
