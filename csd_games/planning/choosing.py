"""Choose λ: what each scan size buys, and the least that buys enough."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.model.values import PerVertex
from csd_games.planning.threshold import reaches, threshold_of
from csd_games.solvers import Solver, solve
from csd_games.solvers.refining import Refine
from csd_games.support.arguments import check_integer

__all__ = ["p_star_curve", "smallest_lam"]


def p_star_curve(
    graph: GraphLike,
    lams: Iterable[int],
    *,
    attackers: int = 1,
    values: Mapping[Any, Any] | str | None = None,
    teams: int = 1,
    detection: PerVertex | None = None,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    refine: Refine = "auto",
) -> dict[int, Solution]:
    """Solve the game for each λ, in the order given. The options apply to each solve.

    Every λ is checked before the first is solved, and each solve starts from the one before.
    The arguments are those of :class:`~csd_games.DefenseGame` and of :func:`~csd_games.solve`.

    >>> curve = p_star_curve(nx.path_graph(6), range(1, 5))
    >>> {lam: str(solution.p_star) for lam, solution in curve.items()}
    {1: '1/6', 2: '1/3', 3: '1/2', 4: '1/2'}
    """
    if not isinstance(lams, Iterable):
        raise InvalidTypeError(f"lams={lams!r}. Use several integers, such as range(1, 11).")
    graph = as_networkx(graph)
    games: dict[int, DefenseGame] = {}
    for lam in lams:
        game = DefenseGame(graph, lam, attackers, values, teams=teams, detection=detection)
        games[game.lam] = game
    curve, last = {}, None
    for lam, game in games.items():
        curve[lam] = last = solve(game, method, time_limit, gap, seed, start=last, refine=refine)
    return curve


def smallest_lam(
    graph: GraphLike,
    target: Fraction | float | None = None,
    *,
    max_loss: Fraction | float | None = None,
    values: Mapping[Any, Any] | str | None = None,
    teams: int = 1,
    detection: PerVertex | None = None,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> int:
    """The smallest λ with p* ≥ ``target``, or with a loss of at most ``max_loss``.

    A float such as ``0.1`` or ``5 / 6`` counts as the fraction that it was rounded from.

    It tries O(log n) values of λ, each until exact bounds settle it. If ``time_limit`` seconds
    or an inexact method leave one open, it raises :class:`~csd_games.SolverError`.

    >>> smallest_lam(nx.star_graph(10), 0.5)
    6
    >>> smallest_lam(nx.path_graph("abcd"), max_loss=0, values={"a": 0, "b": 5, "c": 2, "d": 0})
    2
    """
    graph, teams = as_networkx(graph), check_integer("teams", teams, least=1)
    first = DefenseGame(graph, 1, values=values, detection=detection)
    threshold = threshold_of(first, target, max_loss)
    wanted, needs = threshold.value, threshold.needs
    least = max(1, math.ceil(sum(needs) / teams))  # Each scan hands out λ of coverage in all.
    # A larger λ is never worse, as long as it fits every component that needs any.
    needy = (part for part in first.network.components if any(needs[v] for v in part))
    most = min(map(len, needy), default=1)

    @cache
    def is_enough(lam: int) -> bool:
        game = DefenseGame(graph, lam, values=values, teams=teams, detection=detection)
        return reaches(game, wanted, method, time_limit, seed)

    # The answer is usually near the low end, where games are also easier: double the steps.
    low = high = least
    while high <= most and not is_enough(high):
        low, high = high + 1, 2 * high - least + 1
    lam = bisect_left(range(most + 1), True, low, min(high, most + 1), key=is_enough)
    if lam > most:
        raise InvalidValueError(
            f"No lam reaches {threshold.words}: up to lam={most} it falls short, and beyond that a "
            "component is too small to scan. Lower the target, or plan each component alone."
        )
    return lam
