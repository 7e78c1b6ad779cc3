"""Pricing over moves that are listed, each as a row of a table. It needs no compiled code."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from csd_games.response.pricing.pricer import Means, Pricer, Violations
from csd_games.support.arrays import Floats, Integers, exact_array

__all__ = ["TablePricer", "heaviest_rows"]

_TRIED = 12  # The random rows through a root, of which a guess is the heaviest.
_FEW_ROWS = 300
_STEPS_PER_ENTRY = 8


def heaviest_rows(table: Integers, weights: Sequence[int]) -> tuple[Integers, int]:
    """The rows of a table that weigh the most, and their weight."""
    rough, shift = _leading_sums(table, weights)
    rows = np.flatnonzero(rough >= rough.max() - (table.shape[1] if shift else 0))
    exact = exact_array(weights, table.shape[1])[table[rows]].sum(axis=1)
    return rows[exact == exact.max()], int(exact.max())


class TablePricer(Pricer):
    """Every answer is a pass over the table, whose entries from n up are no vertices."""

    is_quick = True

    def __init__(
        self, table: Integers, n: int, first_columns: Integers, slots: int, means: Means
    ) -> None:
        super().__init__(first_columns, slots, means)
        self._table, self._n, self.work_of_a_pass = table, n, _STEPS_PER_ENTRY * table.size

    def proposed(self, prices: Floats, bar: float, played: Integers) -> Integers:
        return self.traced(prices, bar)

    def needs_floats(self, rows: int) -> bool:
        return rows > _FEW_ROWS

    def traced(self, prices: Floats, bar: float) -> Integers:
        self._work += self.work_of_a_pass
        totals = prices[self._table].sum(axis=1)
        rows = np.flatnonzero(totals > bar)
        return self._spread(rows[np.argsort(-totals[rows], kind="stable")])

    def violations(self, weights: list[int], floor: int, most_work: float = math.inf) -> Violations:
        self._work += self.work_of_a_pass
        rows = self._rows_above(weights, floor)
        ceiling = heaviest_rows(self._table[rows], weights)[1] if len(rows) else floor
        return Violations(self._spread(rows), ceiling)

    def more(
        self, weights: list[int], floor: int, near: Integers, sure: bool
    ) -> Iterator[Integers]:
        return (self._table[row] for row in self._rows_above(weights, floor))

    def narrowed(self, weights: list[int], most: int) -> Pricer:
        table = self._table[self._rows_above(weights, most - 1)]
        return TablePricer(table, self._n, self.first_columns, self.slots, self.means)

    def improved(
        self,
        prices: Floats,
        columns: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        first, through = self._rows_by_slot
        counts = (first[roots + 1] - first[roots])[:, np.newaxis]
        draws = (self.means.random.random((len(roots), _TRIED)) * counts).astype(np.int64)
        tried = self._table[through[np.minimum(first[roots, np.newaxis] + draws, len(through) - 1)]]
        gains = prices[tried]
        for row, others in enumerate(() if taken is None else taken):
            gains[row][np.isin(tried[row], others)] = 0
        return np.asarray(tried[np.arange(len(roots)), gains.sum(axis=2).argmax(axis=1)])

    def _spread(self, rows: Integers) -> Integers:
        """Of these rows, the first through each vertex. The heaviest would all lie in one place."""
        first = np.full(self.slots, len(rows))
        np.minimum.at(first, self._table[rows], np.arange(len(rows))[:, np.newaxis])
        chosen = np.unique([*first[: self._n], 0])
        return np.asarray(self._table[rows[chosen[chosen < len(rows)]]])

    def _rows_above(self, weights: list[int], floor: int) -> Integers:
        """The rows that outweigh the floor, about the heaviest first."""
        (rough, shift), width = _leading_sums(self._table, weights), self.width
        is_above = rough > floor >> shift
        if shift:
            close = np.flatnonzero(~is_above & (rough > (floor >> shift) - width))
            is_above[close] = np.array(weights, object)[self._table[close]].sum(axis=1) > floor
        rows = np.flatnonzero(is_above)
        return rows[np.argsort(-rough[rows], kind="stable")]

    @cached_property
    def _rows_by_slot(self) -> tuple[Integers, Integers]:
        """``(first, through)``: the rows through v are ``through[first[v]:first[v + 1]]``."""
        order = np.argsort(entries := self._table.ravel(), kind="stable")
        return np.searchsorted(entries[order], np.arange(self.slots + 1)), order // self.width


def _leading_sums(table: Integers, weights: Sequence[int]) -> tuple[Integers, int]:
    """Each row's sum of the weights' leading bits, which settle most, and the bits left out."""
    shift = max(0, (table.shape[1] * max(map(abs, weights))).bit_length() - 62)
    return np.array([weight >> shift for weight in weights], np.int64)[table].sum(axis=1), shift
