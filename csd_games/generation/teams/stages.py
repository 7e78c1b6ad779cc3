"""The stages that turn the overlap-free relaxation's answer into a defense of d teams.

A timetable nearly always reaches the relaxation's value, and then that is p*. If it fails, as it
may with long scans or in a crowded game, the augmented Lagrangian method makes new moves. If a gap
is still left, column generation over unions goes on, or where that LP is too large, local search on
a rota. Each stage ends after a counted amount of work, so a seed fixes the result.
Only a game whose moves can be listed is searched to the end.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from csd_games.generation.teams.bounds import Bounds
from csd_games.generation.teams.grouping import grouped
from csd_games.generation.teams.local_search import LocalSearch
from csd_games.generation.teams.rota import evenly_drawn, improved_rotas, wrapped_around
from csd_games.generation.teams.timetable import Timetable
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.attack_weights import attack_weights
from csd_games.model.moves import TeamMoves
from csd_games.model.tabled import TabledDefense
from csd_games.support.arrays import Floats
from csd_games.support.collector import collector_paused
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["UNCROWDED", "share_out"]

UNCROWDED = Fraction(1, 3)
"""Up to this bound, the teams can be expected to lose nothing by overlaps."""

_EXTRA_EFFORT = 10  # In an uncrowded game, the stages get so many times the work below.
# A timetable's tests for a conflict, of which 20 million take a second: at least, and for each
# vertex of each move. With more, it would take longer than the descent.
_TIMETABLE_WORK, _WORK_PER_ENTRY = 5_000_000, 4
_ENTRIES_PER_SECOND = 10_000_000  # How fast the moves of a timetable are made and checked.
_LARGEST_DESCENT = 20_000_000  # Its rows times the size of a move. So many take about 2 GB.
_IDLE_EPOCHS = 24  # Of the descent.
_LP_WORK = 4 * 10**9  # The sum over the rounds of the LP's rows times its entries.
_LEAST_ROUNDS = 50  # An LP that gets fewer rounds for that work is not begun.
_PARENTS = 40  # The played moves from which a round's new ones are sought.
_EFFORTS = (1, 8, 64)  # If the local search finds nothing, it tries again for longer.
_ROTA_ENTRIES, _LEAST_MOVES, _MOST_MOVES = 500_000, 20, 1000
_SWEEPS, _PATIENCE = 40, 6


def share_out(bounds: Bounds, relaxed: Bounds, seed: int, deadline: Deadline) -> None:
    """Narrow the bounds of a game with several teams. They get a defense even if time is up."""
    game, effort = bounds.game, _EXTRA_EFFORT if relaxed.upper <= UNCROWDED else 1
    bounds.attack, bounds.upper, bounds.proof = relaxed.attack, relaxed.upper, relaxed.proof
    slots = _seek_the_bound(bounds, relaxed, effort, seed, deadline)
    if bounds.lower >= relaxed.lower and not game.moves.is_tractable(deadline):
        return
    deadline.check()
    search, needy = LocalSearch(game, relaxed.defense, seed, deadline), _needy(bounds)
    work_of_a_round = len(needy) ** 2 * min(len(needy), game.moves.size)
    is_large = _LEAST_ROUNDS * work_of_a_round > effort * _LP_WORK
    if is_large and not game.moves.is_tractable(deadline):
        size = min(_MOST_MOVES, max(_LEAST_MOVES, _ROTA_ENTRIES // game.moves.size))
        rota = wrapped_around(game, evenly_drawn(relaxed.defense, size * game.teams))
        for better in improved_rotas(game, search, rota, _SWEEPS, _PATIENCE):
            bounds.offer_amounts(better)
        return

    from csd_games.generation.teams.restricted_game import RestrictedGame

    lp, oracle = RestrictedGame(bounds, needy, deadline), _UnionOracle(bounds, search, deadline)
    lp.add(islice(slots or (), 2 * len(needy)))
    lp.add(islice(bounds.defense, len(needy)))
    if not lp.generate(oracle, effort * _LP_WORK) and game.moves.is_tractable(deadline):
        lp.generate(oracle, math.inf)


def _seek_the_bound(
    bounds: Bounds, relaxed: Bounds, effort: int, seed: int, deadline: Deadline
) -> TabledDefense | None:
    """Try a timetable and then the descent. It returns the timetable's moves, if there are any."""
    game = bounds.game
    single, work = TabledDefense.of(game.moves.scans, relaxed.defense), _TIMETABLE_WORK
    may_descend = game.allowed is None and len(game.vertices) * game.moves.size <= _LARGEST_DESCENT
    if relaxed.upper <= UNCROWDED or not may_descend:
        work += _WORK_PER_ENTRY * len(single.amounts) * game.moves.size
    if slots := _timetable(relaxed, single, seed, work if may_descend else work * effort, deadline):
        bounds.offer_defense(slots)
    if not slots or bounds.lower < relaxed.lower:
        bounds.offer_defense(quick := grouped(game, single, seed))
        deadline.check()
        if may_descend and bounds.lower < relaxed.lower:
            from csd_games.generation.teams.descent import Descent

            Descent(bounds, relaxed, quick, seed, deadline).run(effort * _IDLE_EPOCHS)
    return slots


@collector_paused()
def _timetable(
    relaxed: Bounds, single: TabledDefense, seed: int, work: int, deadline: Deadline
) -> TabledDefense | None:
    """The moves of a timetable, or None if the time does not suffice to make and check them."""
    game = relaxed.game
    entries = len(single.amounts) * game.moves.size
    if len(single.amounts) > game.teams and entries < deadline.remaining * _ENTRIES_PER_SECOND:
        with suppress(OutOfTime):
            timetable = Timetable(game, single, relaxed.lower, seed, deadline)
            timetable.fill(work)
            return timetable.defense()
    return None


def _needy(bounds: Bounds) -> list[int]:
    """The vertices that the LP needs. The attack proves a loss that the others cannot pass."""
    worth = zip(bounds.game.vertices, bounds.game.relative_values, strict=True)
    return [
        number
        for number, (vertex, value) in enumerate(worth)
        if value > bounds.least_loss and (value > 1 - bounds.upper or vertex in bounds.attack)
    ]


class _UnionOracle:
    """Local search from the moves in play, and then branch and bound."""

    def __init__(self, bounds: Bounds, search: LocalSearch, deadline: Deadline) -> None:
        self._bounds, self._search, self._deadline = bounds, search, deadline

    def heavier(self, weights: Floats, bar: float, played: list[Subgraph]) -> list[Subgraph]:
        search, found = self._search, []
        for effort in _EFFORTS if played else ():
            parents = [played[k] for k in search.random.permutation(len(played))[:_PARENTS]]
            search.renew(weights, parents)
            for rows in map(search.rows, parents):
                if search.improve(weights, rows, effort) > bar:
                    found.append(search.move(rows))
            if found:
                break
        return found

    def refute(self, attack: Mapping[Vertex, Fraction], value: Fraction) -> list[Subgraph]:
        game, bounds = self._bounds.game, self._bounds
        assert isinstance(game.moves, TeamMoves)
        stakes = attack_weights(game.network, game.relative_values, attack)
        floor = stakes.floor(value)
        better, proof = game.moves.search(stakes.weights, floor, self._deadline)
        if proof is not None:
            bounds.offer_attack(attack, stakes.payoff(proof.ceiling), proof)
        self._deadline.check()
        return [] if better is None else [better]
