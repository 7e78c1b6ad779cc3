"""Look for the best roster: round the game's best defense, and mend what the rounding breaks."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, chain, pairwise

import networkx as nx
import numpy as np

from csd_games.graphs.covers import tight_cover
from csd_games.graphs.network import Subgraph
from csd_games.graphs.spanning import SpanningForest
from csd_games.model.distributions import common_denominator, normalised
from csd_games.model.solution import Solution
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.planning.demands import Demands, Task, prices_of
from csd_games.planning.repair import Repair
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["RosterSearch"]

# The share of the way to the ceiling that a task must gain. After a failure the next one applies.
_STRIDES = (Fraction(1, 2), Fraction(1, 8), Fraction(1, 32), *[Fraction(0)] * 5)
_PATIENCE = 10  # The steps for a task are this times n times the square of its visits,
_MOST_PATIENCE = 200_000_000  # up to about a second's worth.
_MOST_WORK = 1_500_000_000
_GROWTH = 4
_MOST_VISITS = 200_000  # Rounding alone does as well for a longer roster, unless n is as large.


class RosterSearch:
    """Keeps the best roster of at most ``most`` scans, as ``best``, beside the game's solution.

    No vertex of the largest value may lie where no scan reaches it.
    """

    def __init__(self, solution: Solution, most: int, seed: int, deadline: Deadline) -> None:
        self._solution, self._most, self._deadline = solution, most, deadline
        self._game = game = solution.game
        hidden = list(chain.from_iterable(game.small_components))
        worth = dict(zip(game.vertices, game.relative_values, strict=True))
        self._ceiling = min([solution.upper, *(1 - worth[vertex] for vertex in hidden)])
        self._is_top = np.array([value == 1 for value in game.relative_values], np.int64)
        values = np.array(list((worth | dict.fromkeys(hidden, 0)).values()), float)
        prices = np.array(prices_of(solution), float) * (values > 0)
        self._price_of_top = prices[self._is_top > 0].sum()
        self._demands = Demands(values, prices, game.lam)
        self._repair = Repair(game.network, game.lam, prices, seed, deadline)

        # With neighboring scans side by side, rounding gives each region its due.
        rank = {v: place for place, v in enumerate(SpanningForest(game.graph, 1).vertices)}
        self._scans = sorted(solution.defense, key=lambda s: sum(map(rank.__getitem__, s)))
        number = game.network.number
        self._rows = np.array([sorted(map(number.__getitem__, s)) for s in self._scans], np.int64)
        shares, self._total = common_denominator([solution.defense[s] for s in self._scans])
        self._steps = [0, *accumulate(shares)]

        cover = tight_cover(nx.restricted_view(game.graph, hidden, []), game.lam)
        self._cover = Counter(s for s in cover if any(worth[vertex] == 1 for vertex in s))
        self._lower, self._size = Fraction(0), 0
        self.best: Solution | None = None
        """None until a roster is found that guarantees anything."""
        self._offer(self._cover)
        rounded = self._rounded(self._total if self._total <= most else most)
        self._offer(Counter(dict(zip(self._scans, rounded, strict=True))))

    def run(self) -> None:
        """Improve ``best`` until nothing more is found, or the work or the time is used up."""
        with suppress(OutOfTime):
            if self.best is None and self._most * (1 + 1e-9) >= self._price_of_top:
                self._try(Task(self._most, self._is_top))
            longest = min(self._most, (_MOST_VISITS + 8 * len(self._is_top)) // self._game.lam)
            # A short roster is far quicker to find, and a long one may well be no better.
            sizes = [longest]
            while sizes[0] // _GROWTH * self._ceiling >= 1:
                sizes.insert(0, sizes[0] // _GROWTH)
            for stage, size in enumerate(sizes, start=1):
                self._improve(size, _MOST_WORK * stage**2 // len(sizes) ** 2)
            is_searched = self.best is not None and self._size <= longest
            if is_searched and (shorter := self._demands.to_match(self._lower, self._size)):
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

    def _improve(self, most: int, most_work: int) -> None:
        failed: list[Task] = []
        for stride in _STRIDES:
            while 0 < self._lower < self._ceiling and self._repair.work < most_work:
                goal = self._lower + stride * (self._ceiling - self._lower)
                if (task := self._demands.to_beat(goal, most, failed)) is None:
                    break
                if not self._try(task):
                    failed.append(task)
                    break

    def _try(self, task: Task) -> bool:
        return self._offer(self._mended(task))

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

    def _offer(self, turns: Counter[Subgraph]) -> bool:
        """Keep a roster that guarantees more than the best, or the same with fewer scans."""
        if not 0 < (size := turns.total()) <= self._most:
            return False
        defense = normalised(dict((+turns).most_common()))
        coverage = coverage_of(self._game, defense)
        lower = guarantee_of(self._game, coverage)
        if (lower, -size) <= (self._lower, -self._size):
            return False
        self._lower, self._size = lower, size
        self.best = replace(
            self._solution, defense=defense, coverage=coverage, lower=lower, method="roster"
        )
        return True
