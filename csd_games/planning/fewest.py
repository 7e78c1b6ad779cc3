"""Choose the number of teams."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from csd_games.errors import InvalidValueError, SolverError
from csd_games.graphs.conversion import GraphLike
from csd_games.model.game import Allowed, DefenseGame
from csd_games.model.values import PerVertex
from csd_games.planning.threshold import threshold_of
from csd_games.solvers import Solver, solve
from csd_games.support.text import bounds, listing

__all__ = ["fewest_teams"]


def fewest_teams(
    graph: GraphLike,
    lam: int | None,
    target: Fraction | float | None = None,
    values: Mapping[Any, Any] | str | None = None,
    *,
    max_loss: Fraction | float | None = None,
    allowed: Allowed = None,
    detection: PerVertex | None = None,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> int:
    """The least number of teams with p* ≥ ``target``, or with a loss of at most ``max_loss``.

    It is proven both that so many are enough and that one fewer is not. If a crowded game, or
    ``time_limit`` seconds for each solve, leave that open, :class:`~csd_games.SolverError` names
    the range that is proven. ``target`` is read as in :func:`smallest_lam`, and the other arguments
    are those of :class:`~csd_games.DefenseGame`.

    >>> fewest_teams(nx.cycle_graph(20), 3, 0.5)
    4
    """
    one = DefenseGame(graph, lam, values=values, allowed=allowed, detection=detection)
    threshold = threshold_of(one, target, max_loss)
    wanted, words, needs = threshold.value, threshold.words, threshold.needs
    if lost := [vertex for vertex in one.unreachable if needs[one.network.number[vertex]]]:
        way_out = "Use a smaller lam" if allowed is None else "Allow more scans"
        raise InvalidValueError(
            f"No number of teams reaches {words}, since no scan reaches {listing(lost, 5)}. "
            f"{way_out}, or leave those vertices out."
        )
    # Fewer teams than `least` are proven too few, and fewer than `low` are not proven enough.
    least = low = max(1, math.ceil(sum(needs) / one.moves.size))
    enough, step, left_open = None, 0, {}
    while enough is None or low < enough:
        # The answer is usually near the low end: double the steps, and then halve the range.
        teams = min(low + step, len(one.vertices)) if enough is None else (low + enough) // 2
        game = DefenseGame(
            one.graph, one.lam, 1, one.values, teams=teams, allowed=one.allowed, detection=detection
        )
        solution = solve(game, method, time_limit, seed=seed, target=wanted, refine=None)
        if solution.lower >= wanted:
            enough = teams
            continue
        low, step = teams + 1, 2 * step + 1
        if solution.upper < wanted:
            least = low
        else:
            left_open[teams] = solution
        if teams == len(one.vertices):  # A team for each vertex is enough, whatever was found.
            enough = teams
    if least < enough:
        last = left_open[enough - 1]
        way_out = "" if time_limit is None else ", or a longer time_limit"
        raise SolverError(
            f"{words} takes at least {least} teams, and {enough} are enough. With "
            f"teams={enough - 1} only {bounds(last.lower, last.upper)} was proven. "
            f"Use teams={enough} to be sure, or a slightly different target{way_out}."
        )
    return enough
