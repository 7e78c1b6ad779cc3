"""Pricing by a function that gives one heaviest scan a call, and may be slow."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from csd_games.errors import NotApplicableError
from csd_games.response.pricing.pricer import GRID, Means, Pricer, Violations
from csd_games.response.pricing.table import heaviest_rows
from csd_games.support.arrays import Floats, Integers, as_table

__all__ = ["OraclePricer"]

_STEPS_PER_SLOT = 5000  # A guess at what a call takes. Timing it would let the clock decide.
_LATEST = 100  # A guess is held against so many earlier answers, and a proof against all.
_MOST_PROPOSED, _SHORT_SCAN = 50, 25


class OraclePricer(Pricer):
    """``ask`` takes weights, and scans that its answer must not be lighter than."""

    is_quick, guesses_at_once = True, 1

    def __init__(
        self,
        ask: Callable[[list[int], list[Sequence[int]]], list[int]],
        first_columns: Integers,
        slots: int,
        means: Means,
    ) -> None:
        super().__init__(first_columns, slots, means)
        self._ask, self.work_of_a_pass = ask, _STEPS_PER_SLOT * slots
        self._known = {column.tobytes(): column for column in first_columns}
        self._latest: tuple[list[int], Integers] = [], self.no_columns

    def needs_floats(self, rows: int) -> bool:
        """The floats ask more often than the LP does. They pay only if the LP is dense."""
        return self.width > _SHORT_SCAN

    def proposed(self, prices: Floats, bar: float, played: Integers) -> Integers:
        return self._disjoint(prices, bar, _MOST_PROPOSED)

    def improved(
        self,
        prices: Floats,
        columns: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        prices = np.maximum(prices, 0)
        if taken is None:
            return self._disjoint(prices, 1, len(roots))
        slots = np.arange(self.slots)
        return np.array([self._guess(prices * ~np.isin(slots, others)) for others in taken])

    def violations(self, weights: list[int], floor: int, most_work: float = math.inf) -> Violations:
        column = self._heaviest(weights, len(self._known))
        weight = sum(weights[slot] for slot in column.tolist())
        return Violations(column[np.newaxis][: int(weight > floor)], max(floor, weight))

    def more(
        self, weights: list[int], floor: int, near: Integers, sure: bool
    ) -> Iterator[Integers]:
        known = list(self._known.values())
        yield from (row for row in known if sum(weights[slot] for slot in row.tolist()) > floor)
        if sure:
            raise NotApplicableError(
                "This needs a list of the scans that tie with the heaviest, and an oracle gives "
                "none. Use assess, or pass the scans themselves as allowed."
            )

    def _disjoint(self, prices: Floats, bar: float, most: int) -> Integers:
        """The heaviest scan, then the heaviest on what that leaves, while they pass the bar."""
        found, left = [self.no_columns], prices.copy()
        while len(found) <= most and np.sort(np.maximum(left, 0))[-self.width :].sum() > bar:
            if left[column := self._guess(left)].sum() <= bar:
                break
            found.append(column[np.newaxis])
            if not (left[column] > 0).any():
                break
            left[column] = np.minimum(left[column], 0)
        return np.vstack(found)

    def _guess(self, prices: Floats) -> Integers:
        weights = (prices * (GRID / (np.abs(prices).max() or 1))).astype(np.int64)
        return self._heaviest(weights.tolist(), _LATEST)

    def _heaviest(self, weights: list[int], compared: int) -> Integers:
        if weights != self._latest[0]:
            self.means.deadline.check()
            self._work += self.work_of_a_pass
            known = np.array(list(self._known.values())[-compared:])
            rival = known[heaviest_rows(known, weights)[0][0]].tolist()
            column = as_table([self._ask(weights, [rival])], self.slots - 1, self.width)[0]
            self._latest, self._known[column.tobytes()] = (weights, column), column
        return self._latest[1]
