"""A defense that people can carry out: a few scans, each as likely as the others."""

import math
from fractions import Fraction

from csd_games.errors import InvalidValueError
from csd_games.model.game import DefenseGame, check_game, demands_of
from csd_games.model.solution import Interrupted, Solution
from csd_games.model.strategies import checked_defense
from csd_games.model.values import PerVertex
from csd_games.planning.best_roster import BestRoster
from csd_games.planning.finishing import keep_teams_in_areas, use_spare_cover
from csd_games.planning.minimums import checked_floors, solve_with_minimums
from csd_games.planning.move_rosters import MoveRosterSearch
from csd_games.planning.roster_search import RosterSearch
from csd_games.planning.tasks import prices_of
from csd_games.solvers import solve
from csd_games.support.arguments import check_integer, check_time_limit
from csd_games.support.deadline import Deadline
from csd_games.support.text import counted

__all__ = ["roster"]

_Search = RosterSearch | MoveRosterSearch
_GRACE = 0.3  # The seconds for handing scans to teams, once time has run out.


def roster(
    game: DefenseGame,
    scans: int,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    minimums: PerVertex | None = None,
) -> Solution:
    """At most ``scans`` equally likely scans, with the best guarantee that a search finds.

    A scan may come up more than once. ``lower`` is the roster's exact guarantee, while ``attack``
    and ``upper`` are those of :func:`~csd_games.solve`. So ``lower / upper`` is the share of p*
    that the roster keeps. The guarantee holds only while attackers cannot tell which scan is next.

    >>> plan = roster(DefenseGame(nx.cycle_graph(7), lam=3), scans=6)
    >>> len(plan.defense), str(plan.lower), str(plan.upper)
    (5, '2/5', '3/7')

    With several teams, ``scans`` counts the turns, and in each turn every team runs a scan. Each
    team keeps to its own area as far as it can. Cover that the guarantee does not need goes where
    the most value is. ``minimums`` are those of :func:`solve_with_minimums`.

    A roster guarantees nothing unless it reaches every vertex, or with values every vertex of the
    largest value. If none is found that does, the error says how many scans it takes.

    The search ends after a fixed amount of work, so the same ``seed`` gives the same roster. With
    a ``time_limit`` it may end sooner, and solving the game gets half of those seconds. On Ctrl-C
    it raises :class:`~csd_games.Interrupted` with the best roster so far, if it has one.
    """
    check_game(game)
    scans = check_integer("scans", scans, least=1)
    seed = check_integer("seed", seed, least=0)
    deadline = Deadline(check_time_limit(time_limit))
    floors = checked_floors(game, minimums := {} if minimums is None else minimums)
    _check_reachable(game)
    begin = RosterSearch if game.has_standard_moves else MoveRosterSearch
    try:
        solution = solve_with_minimums(game, minimums, time_limit=deadline.share(1 / 2), seed=seed)
    except Interrupted as stop:
        begin(best := BestRoster(stop.solution, demands_of(game, floors), scans), seed, Deadline(0))
        raise _interruption(best) from None
    search = begin(best := BestRoster(solution, demands_of(game, floors), scans), seed, deadline)
    try:
        with deadline.ended_by_ctrl_c():
            if best.ceiling:
                search.run()
            if best.turns:
                use_spare_cover(best, seed, deadline)
                keep_teams_in_areas(best, Deadline(max(deadline.remaining, _GRACE)))
    except KeyboardInterrupt:
        raise _interruption(best) from None
    if not best.turns and floors:
        raise _misses_minimums(best, deadline)
    if not best.turns:
        raise _too_few(search, solution, scans, deadline)
    checked_defense(game, (found := best.as_solution()).defense)
    return found


def _interruption(best: BestRoster) -> KeyboardInterrupt:
    return Interrupted(best.as_solution()) if best.turns else KeyboardInterrupt()


def _check_reachable(game: DefenseGame) -> None:
    for component in sorted(game.small_components, key=len):
        for vertex in component:
            if game.relative_values[game.network.number[vertex]] == 1:
                size = counted(len(component), "vertex", "vertices")
                raise InvalidValueError(
                    f"lam={game.lam}, but the component of {vertex!r} has {size}, so no number of "
                    f"scans reaches it. Use lam <= {len(component)}, or remove that component."
                )
    for vertex in game.unreachable:
        if game.relative_values[game.network.number[vertex]] == 1:
            raise InvalidValueError(
                f"No allowed scan holds {vertex!r}, so no roster guarantees anything. "
                "Allow a scan that does, or remove that vertex."
            )
    for vertex, chance in (game.detection or {}).items():
        if not chance and game.relative_value_of[vertex] == 1:
            raise InvalidValueError(
                f"The detection at {vertex!r} is 0, so no roster guarantees anything. "
                "Give that vertex a smaller value, or remove it."
            )


def _misses_minimums(best: BestRoster, deadline: Deadline) -> InvalidValueError:
    if not best.ceiling:
        return InvalidValueError(
            "The minimums leave no scan for some vertex of the largest value, so no roster "
            "guarantees anything. Lower them."
        )
    when = "" if deadline.remaining else " within the time limit"
    return InvalidValueError(
        f"scans={best.most}, but no such roster was found{when} that meets the minimums and "
        f"reaches {_whom(best.solution.game)}. Use more scans, or lower the minimums."
    )


def _whom(game: DefenseGame) -> str:
    return "every vertex" + ("" if game.has_equal_values else " of the largest value")


def _too_few(
    search: _Search, solution: Solution, scans: int, deadline: Deadline
) -> InvalidValueError:
    least = _least_scans(solution, deadline)
    with deadline.ended_by_ctrl_c():
        enough = search.fewest(max(least, scans + 1))
    whom = _whom(solution.game)
    if least > scans:
        cause = f"scans={scans} is too few to reach {whom}"
    else:
        when = "" if deadline.remaining else " within the time limit"
        cause = f"scans={scans}, but no such roster was found{when} that reaches {whom}"
    needed = f"{least}" if least == enough else f"at least {least}, and {enough} are enough"
    other = "a larger lam" if solution.game.has_standard_moves else "more teams"
    return InvalidValueError(f"{cause}. It takes {needed}. Use scans >= {enough}, or {other}.")


def _least_scans(solution: Solution, deadline: Deadline) -> int:
    """Fewer scans cannot pay for a visit to each vertex of the largest value."""
    game = solution.game
    is_top = [int(value == 1) for value in game.relative_values]
    if not game.payoffs.is_plain:  # An attack on those vertices alone proves more.
        only_top = game.with_values(dict(zip(game.vertices, is_top, strict=True)))
        try:
            only_top = only_top.with_detection(None)
            solution = solve(only_top, time_limit=deadline.share(1 / 2), refine=None)
        except Interrupted:
            raise KeyboardInterrupt from None
    prices = prices_of(solution)
    # Only one connected scan is sure to stay within a component.
    parts = game.network.components if game.has_standard_moves else [list(range(len(is_top)))]
    tops, size = ([v for v in part if is_top[v]] for part in parts), game.moves.size
    return sum(
        math.ceil(max(Fraction(len(top), size), sum(prices[v] for v in top))) for top in tops
    )
