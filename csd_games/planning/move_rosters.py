"""Look for the best roster in a game with several teams or with allowed scans."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from csd_games.generation.teams.rota import evenly_drawn, improved_rotas
from csd_games.graphs.network import Subgraph
from csd_games.model.deployment import scans_of
from csd_games.model.distributions import common_denominator, normalised
from csd_games.model.families.local_search import LocalSearch
from csd_games.model.game import demands_of
from csd_games.model.solution import Solution
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.response.pricing.pricer import Means
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["MoveRosterSearch"]

_SIZES_TRIED = 6
_LONGEST_SEARCHED, _LONGEST_DRAWN = 1000, 100_000
_SCANS_IMPROVED = 200_000  # For each size, in some seconds. It sets the number of sweeps,
_LEAST_SWEEPS, _MOST_SWEEPS = 10, 200  # within these limits.


class MoveRosterSearch:
    """Keeps the best roster of at most ``most`` moves, as ``best``, beside the game's solution."""

    def __init__(self, solution: Solution, most: int, seed: int, deadline: Deadline) -> None:
        self._solution, self._most, self._seed, self._deadline = solution, most, seed, deadline
        self._game, self._score = solution.game, (Fraction(0), 0)
        self.best: Solution | None = None
        """None until a roster is found that guarantees anything."""
        amounts, total = common_denominator(solution.defense.values())
        if total <= most:
            self._offer(Counter(dict(zip(solution.defense, amounts, strict=True))))
        else:
            self._offer(Counter(evenly_drawn(solution.defense, min(most, _LONGEST_DRAWN))))

    def run(self) -> None:
        """Improve ``best`` at the most promising sizes, until work or time is used up."""
        longest, upper = min(self._most, _LONGEST_SEARCHED), self._solution.upper

        def promise(size: int) -> Fraction:
            """With equal values, the guarantee is a whole number of visits over the size."""
            equal = self._game.has_equal_values
            return Fraction(math.floor(upper * size), size) if equal else upper

        sizes = sorted(range(longest, 0, -1), key=promise, reverse=True)[: _SIZES_TRIED - 1]
        with suppress(OutOfTime):
            for size in dict.fromkeys([*sizes, longest]):
                for turns in self._rosters(size) if promise(size) > self._score[0] else ():
                    self._offer(turns)
                    if self._score[0] >= promise(size):
                        break

    def fewest(self, least: int) -> int:
        """A number of moves, from ``least`` up, with which this search finds a roster."""
        tops = self._game.relative_values.count(Fraction(1))  # A team for each would do.
        enough = max(least, min(-(-tops // self._game.teams), len(self._game.moves.first_columns)))
        size, step = least, 1
        with suppress(OutOfTime):
            while size < enough and not any(map(self._lower, self._rosters(size))):
                size, step = size + step, 2 * step
            return min(size, enough)
        return enough

    def _rosters(self, size: int) -> Iterator[Counter[Subgraph]]:
        sweeps = min(_MOST_SWEEPS, max(_LEAST_SWEEPS, _SCANS_IMPROVED // (size * self._game.teams)))
        scans = dict.fromkeys(scan for move in self._solution.defense for scan in scans_of(move))
        means = Means(self._deadline, np.random.default_rng(self._seed))
        search = LocalSearch(self._game.moves, scans, means)
        start = evenly_drawn(self._solution.defense, size)
        return improved_rotas(demands_of(self._game), search, start, sweeps, patience=sweeps // 3)

    def _lower(self, turns: Counter[Subgraph]) -> Fraction:
        return guarantee_of(self._game, coverage_of(self._game, normalised(turns)))

    def _offer(self, turns: Counter[Subgraph]) -> None:
        """Keep a roster that guarantees more than the best, or the same with fewer moves."""
        if (score := (self._lower(turns), -turns.total())) > self._score:
            self._score, defense = score, normalised(dict(turns.most_common()))
            coverage = coverage_of(self._game, defense)
            self.best = replace(
                self._solution, defense=defense, coverage=coverage, lower=score[0], method="roster"
            )
