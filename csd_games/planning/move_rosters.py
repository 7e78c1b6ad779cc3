"""Look for the best roster in a game with several teams or with allowed scans."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from csd_games.generation.teams.rota import evenly_drawn, improved_rotas
from csd_games.graphs.network import Subgraph
from csd_games.model.deployment import scans_of
from csd_games.model.distributions import common_denominator
from csd_games.model.families.local_search import LocalSearch
from csd_games.planning.best_roster import BestRoster
from csd_games.response.pricing.pricer import Means
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["MoveRosterSearch"]

_SIZES_TRIED = 6
_LONGEST_SEARCHED, _LONGEST_DRAWN = 1000, 100_000
_SCANS_IMPROVED = 200_000  # For each size, in some seconds. It sets the number of sweeps,
_LEAST_SWEEPS, _MOST_SWEEPS = 10, 200  # within these limits.


class MoveRosterSearch:
    """Improves the ``best`` roster."""

    def __init__(self, best: BestRoster, seed: int, deadline: Deadline) -> None:
        self._best, self._seed, self._deadline = best, seed, deadline
        self._game, self._defense = best.solution.game, best.solution.defense
        amounts, total = common_denominator(self._defense.values())
        if total <= best.most:
            best.offer(Counter(dict(zip(self._defense, amounts, strict=True))))
        else:
            best.offer(Counter(evenly_drawn(self._defense, min(best.most, _LONGEST_DRAWN))))

    def run(self) -> None:
        """Improve ``best`` at the most promising sizes, until work or time is used up."""
        best, longest = self._best, min(self._best.most, _LONGEST_SEARCHED)
        (_, gain), *others = self._game.payoffs.terms

        def promise(size: int) -> Fraction:
            """With equal payoffs, the guarantee comes from a whole number of visits."""
            if others:
                return best.ceiling
            return gain * Fraction(math.floor(best.ceiling / gain * size), size)

        def waste(size: int) -> Fraction:
            """The coverage that goes to rounding the floors up to whole visits."""
            floors = best.demands.floors.values()
            return Fraction(sum(-floor * size % 1 for floor in floors), size)

        sizes = sorted(range(longest, 0, -1), key=lambda size: waste(size) - promise(size))
        with suppress(OutOfTime):
            for size in dict.fromkeys([*sizes[: _SIZES_TRIED - 1], longest]):
                for turns in self._rosters(size) if promise(size) > best.lower else ():
                    best.offer(turns)
                    if best.lower >= promise(size):
                        break

    def fewest(self, least: int) -> int:
        """A number of moves, from ``least`` up, with which this search finds a roster."""
        tops = self._game.relative_values.count(Fraction(1))  # A team for each would do.
        enough = max(least, min(-(-tops // self._game.teams), len(self._game.moves.first_columns)))
        size, step = least, 1
        with suppress(OutOfTime):
            while size < enough and not any(map(self._best.guarantee, self._rosters(size))):
                size, step = size + step, 2 * step
            return min(size, enough)
        return enough

    def _rosters(self, size: int) -> Iterator[Counter[Subgraph]]:
        sweeps = min(_MOST_SWEEPS, max(_LEAST_SWEEPS, _SCANS_IMPROVED // (size * self._game.teams)))
        scans = dict.fromkeys(scan for move in self._defense for scan in scans_of(move))
        means = Means(self._deadline, np.random.default_rng(self._seed))
        search = LocalSearch(self._game.moves, scans, means)
        start = evenly_drawn(self._defense, size)
        return improved_rotas(self._best.demands, search, start, sweeps, patience=sweeps // 3)
