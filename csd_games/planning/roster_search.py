"""Look for the best roster: round the game's best defense, and mend what the rounding breaks."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, chain, pairwise

import networkx as nx
import numpy as np

from csd_games.graphs.covers import tight_cover
from csd_games.graphs.network import Subgraph
from csd_games.graphs.spanning import SpanningForest
from csd_games.model.distributions import common_denominator
from csd_games.planning.best_roster import BestRoster
from csd_games.planning.repair import Repair
from csd_games.planning.tasks import Task, Tasks, prices_of
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["RosterSearch"]

# The share of the way to the ceiling that a task must gain. After a failure the next one applies.
_STRIDES = (Fraction(1, 2), Fraction(1, 8), Fraction(1, 32), *[Fraction(0)] * 5)
_PATIENCE = 10  # The steps for a task are this times n times the square of its visits,
_MOST_PATIENCE = 200_000_000  # up to about a second's worth.
_MOST_WORK = 1_500_000_000
_GROWTH = 4
_FIRST_TRIES = 6  # Minimums may fit only some sizes.
_MOST_VISITS = 200_000  # Rounding alone does as well for a longer roster, unless n is as large.


class RosterSearch:
    """Improves the ``best`` roster, for one team whose scans are connected.

    No vertex of the largest value may lie where no scan reaches it.
    """

    def __init__(self, best: BestRoster, seed: int, deadline: Deadline) -> None:
        self._best, self._deadline, solution = best, deadline, best.solution
        self._game = game = solution.game
        self._is_top = np.array([value == 1 for value in game.relative_values], np.int64)
        prices = np.array(prices_of(solution), float) * best.demands.matters
        self._tasks = Tasks(best.demands, prices, game.lam)
        self._repair = Repair(game.network, game.lam, prices, seed, deadline)

        # With neighboring scans side by side, rounding gives each region its due.
        rank = {v: place for place, v in enumerate(SpanningForest(game.graph, 1).vertices)}
        self._scans = sorted(solution.defense, key=lambda s: sum(map(rank.__getitem__, s)))
        number = game.network.number
        self._rows = np.array([sorted(map(number.__getitem__, s)) for s in self._scans], np.int64)
        shares, self._total = common_denominator([solution.defense[s] for s in self._scans])
        self._steps = [0, *accumulate(shares)]

        hidden = list(chain.from_iterable(game.small_components))
        cover = tight_cover(nx.restricted_view(game.graph, hidden, []), game.lam)
        self._cover = Counter(s for s in cover if self._is_top[game.moves.numbered(s)].any())
        best.offer(self._cover)
        rounded = self._rounded(min(self._total, best.most))
        best.offer(Counter(dict(zip(self._scans, rounded, strict=True))))

    def run(self) -> None:
        """Improve ``best`` until nothing more is found, or the work or the time is used up."""
        best = self._best
        longest = min(best.most, (_MOST_VISITS + 8 * len(self._is_top)) // self._game.lam)
        with suppress(OutOfTime):
            self._find_any(longest if best.demands.floors else best.most)
            # A short roster is far quicker to find, and a long one may well be no better.
            sizes = [longest]
            while sizes[0] // _GROWTH * best.ceiling >= 1:
                sizes.insert(0, sizes[0] // _GROWTH)
            for stage, size in enumerate(sizes, start=1):
                self._improve(size, _MOST_WORK * stage**2 // len(sizes) ** 2)
            size = best.turns.total()
            if 0 < size <= longest and (shorter := self._tasks.to_match(best.lower, size)):
                self._try(shorter)

    def fewest(self, least: int) -> int:
        """A number of scans, from ``least`` up, with which this search finds a roster."""
        enough = len(self._cover)
        with suppress(OutOfTime):
            while least < enough and self._repair.work < _MOST_WORK:
                size = (least + enough) // 2
                if self._mended(Task(size, self._is_top)):
                    enough = size
                else:
                    least = size + 1
        return enough

    def _find_any(self, most: int) -> None:
        failed: list[Task] = []
        while not self._best.turns and len(failed) < _FIRST_TRIES:
            if (task := self._tasks.to_beat(Fraction(0), most, failed)) is None:
                return
            self._try(task)
            failed.append(task)

    def _improve(self, most: int, most_work: int) -> None:
        best, failed = self._best, list[Task]()
        for stride in _STRIDES:
            while 0 < best.lower < best.ceiling and self._repair.work < most_work:
                goal = best.lower + stride * (best.ceiling - best.lower)
                if (task := self._tasks.to_beat(goal, most, failed)) is None:
                    break
                if not self._try(task):
                    failed.append(task)
                    break

    def _try(self, task: Task) -> bool:
        return self._best.offer(self._mended(task))

    def _mended(self, task: Task) -> Counter[Subgraph]:
        self._deadline.check()
        rough = np.repeat(self._rows, self._rounded(task.size), axis=0)
        patience = min(_PATIENCE * len(task.demand) * rough.size**2, _MOST_PATIENCE)
        scans = self._repair.mended(rough, task.demand, patience)
        return Counter(() if scans is None else map(self._game.network.named, scans.tolist()))

    def _rounded(self, size: int) -> list[int]:
        """How often each scan of the best defense is met by this many evenly spaced draws."""
        drawn = ((2 * step * size + self._total) // (2 * self._total) for step in self._steps)
        return [after - before for before, after in pairwise(drawn)]
