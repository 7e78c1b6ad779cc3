"""The maximum coverage problem: choose d rows of a table whose union weighs the most.

It is solved by branch and bound, in integers. A scan adds no more to a larger union than to a
smaller one, so r more scans add at most the r largest gains that single scans offer now. Parts of
the table that share no vertex are searched apart, and a knapsack shares the teams among them.
The checker knows these rules. A search that need not be repeated there may use the LP bound too.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from csd_games.response.unions.coverage_lp import promising_rows
from csd_games.support.arrays import Floats, Integers, exact_array
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["SHORT_SEARCH", "MaxCoverage"]

SHORT_SEARCH = 5_000_000
"""The rows that a search looks at in half a second. The checker can repeat as many."""

_WORK_OF_A_NODE = 500  # What numpy's calls cost, in rows of the table.
_MOST_REMEMBERED = 1_000_000


@dataclass(frozen=True)
class _Node:
    """The rows chosen so far, what they weigh, the weights they leave, and the rows still open."""

    chosen: tuple[int, ...]
    weight: int
    left: Integers
    rows: Integers


class MaxCoverage:
    """One search. ``scans`` and ``weight`` are its best union, and none outweighs ``ceiling``."""

    def __init__(self, table: Integers, gains: list[int], teams: int, deadline: Deadline) -> None:
        weights = exact_array([*gains, 0], len(gains) * max(teams, 2))  # The last is the filler's.
        self._given, self._weights, self._teams, self._deadline = table, weights, teams, deadline
        self._table = np.sort(np.where((weights > 0)[table], table, len(weights) - 1), axis=1)
        distinct = np.unique(self._table, axis=0, return_index=True)[1]
        self._rows = np.sort(distinct[self._table[distinct, 0] < len(weights) - 1])
        self._work_left: float = math.inf
        self._uses_lp = False
        self.rows, self.weight = self._greedy(self._rows, teams)
        self.ceiling = self._ceilings(self._rows)[-1]

    @property
    def scans(self) -> Integers:
        return self._given[list(self.rows)]

    def settle(self, floor: int, may_take_long: Callable[[], bool]) -> bool:
        """Search for a short while, or to the end if it may. Say if no union passes both the floor
        and the weight.
        """
        self.run(floor, most_work=SHORT_SEARCH)
        if self.ceiling > max(floor, self.weight) and may_take_long():
            self.run(floor)
        return self.ceiling <= max(floor, self.weight)

    def run(
        self, floor: int, slack: int = 0, most_work: float = math.inf, uses_lp: bool = False
    ) -> None:
        """Lower the ceiling to ``floor`` or the weight plus ``slack``, if time and work allow."""
        if self.ceiling <= max(floor, self.weight + slack):
            return
        self._work_left, self._uses_lp = most_work, uses_lp
        parts = self._parts()
        ceilings = [self._ceilings(rows) for rows in parts]
        solved: dict[tuple[int, int], tuple[tuple[int, ...], int]] = {}
        with suppress(OutOfTime):
            if len(parts) == 1:
                bar = max(floor, self.weight + slack)
                for better in self._search(parts[0], self._teams, bar, slack):
                    self.rows, self.weight = better
                self.ceiling = max(floor, self.weight + slack)
            while self.ceiling > max(floor, self.weight + slack):
                # Share the teams as the ceilings suggest, and make those ceilings exact.
                self.ceiling, shares = _knapsack(ceilings, self._teams)
                if self.ceiling <= floor:
                    break
                for part, teams in shares:
                    if (part, teams) not in solved:
                        solved[part, teams] = self._best(parts[part], teams)
                        ceilings[part][teams] = solved[part, teams][1]
                if (weight := sum(solved[share][1] for share in shares)) > self.weight:
                    self.rows = tuple(row for share in shares for row in solved[share][0])
                    self.weight = weight
                self._spend(_WORK_OF_A_NODE * len(parts))

    def _parts(self) -> list[Integers]:
        """The rows, in groups that share no vertex with one another."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        table, size = self._table[self._rows], len(self._weights)
        row, place = np.nonzero(table < size - 1)
        links = coo_array((np.ones(len(row)), (table[row, 0], table[row, place])), (size, size))
        labels = connected_components(links, directed=False)[1][table[:, 0]]
        order = np.argsort(labels, kind="stable")
        return np.split(self._rows[order], 1 + np.flatnonzero(np.diff(labels[order])))

    def _ceilings(self, rows: Integers) -> list[int]:
        """For 0, 1, 2, … teams, a ceiling on what they cover with these rows."""
        table = self._table[rows]
        whole, ceilings = int(self._weights[np.unique(table)].sum()), [0]
        for gain in np.sort(self._weights[table].sum(axis=1))[::-1][: self._teams].tolist():
            ceilings.append(min(whole, ceilings[-1] + gain))
        return ceilings

    def _greedy(self, rows: Integers, teams: int) -> tuple[tuple[int, ...], int]:
        left, table, weight = self._weights.copy(), self._table[rows], 0
        chosen: list[int] = []
        while len(chosen) < teams and (gains := left[table].sum(axis=1)).any():
            best = gains.argmax()
            chosen.append(int(rows[best]))
            weight += int(gains[best])
            left[table[best]] = 0
            if not self._deadline.remaining:
                break
        return tuple(chosen), weight

    def _best(self, rows: Integers, teams: int) -> tuple[tuple[int, ...], int]:
        first = self._greedy(rows, teams)
        return [first, *self._search(rows, teams, first[1], 0)][-1]

    def _search(
        self, rows: Integers, teams: int, floor: int, slack: int
    ) -> Iterator[tuple[tuple[int, ...], int]]:
        """Yield ever heavier unions above the floor, until none is ``slack`` above the last."""
        seen: dict[bytes, int] = {}

        def children(node: _Node) -> Iterator[_Node]:
            """Take each scan through one vertex in turn. Then rule them all out, and go on."""
            rows, more = node.rows, teams - len(node.chosen)
            gains = node.left[self._table[rows]].sum(axis=1)
            order = np.argsort(-gains, kind="stable")
            rows, gains = rows[order], gains[order]
            while len(rows):
                self._spend(_WORK_OF_A_NODE + len(rows))
                lacking = floor - node.weight
                useful = gains > max(0, lacking - gains[: more - 1].sum())
                rows, gains = rows[useful], gains[useful]
                table = self._table[rows]
                visits = np.bincount(table.ravel(), minlength=len(node.left)) * (node.left > 0)
                if min(gains[:more].sum(), node.left[visits > 0].sum()) <= max(0, lacking):
                    return
                promise: Floats = -np.arange(len(rows), dtype=float)
                if self._uses_lp and more > 1:
                    useful, taken = promising_rows(table, node.left, more, lacking, self._deadline)
                    if not useful.any():
                        return
                    rows, gains, table = rows[useful], gains[useful], table[useful]
                    promise = taken[useful]
                # Of the best scan's vertices, the one in the fewest scans has the fewest branches.
                candidates = (best := table[promise.argmax()])[visits[best] > 0]
                through = (table == candidates[visits[candidates].argmin()]).any(axis=1)
                is_open = np.ones(len(rows), bool)
                for place in sorted(np.flatnonzero(through), key=lambda place: -promise[place]):
                    if gains[place] + gains[: more - 1].sum() <= floor - node.weight:
                        continue
                    is_open[place] = False
                    left = node.left.copy()
                    left[table[place]] = 0
                    chosen = (*node.chosen, int(rows[place]))
                    yield _Node(chosen, node.weight + int(gains[place]), left, rows[is_open])
                rows, gains = rows[~through], gains[~through]

        stack = [children(_Node((), 0, self._weights, rows))]
        while stack:
            if (node := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if node.weight > floor:
                floor = node.weight + slack
                yield node.chosen, node.weight
            # The same union by as many scans has been followed up already.
            union = np.packbits(node.left[self._weights > 0] > 0).tobytes()
            if len(node.chosen) < seen.get(union, teams):
                if len(seen) < _MOST_REMEMBERED:
                    seen[union] = len(node.chosen)
                stack.append(children(node))

    def _spend(self, work: int) -> None:
        self._work_left -= work
        if self._work_left < 0:
            raise OutOfTime
        self._deadline.check()


def _knapsack(weights: list[list[int]], teams: int) -> tuple[int, list[tuple[int, int]]]:
    """The most that the teams reach if k in part p reach ``weights[p][k]``, and the pairs p, k."""
    best, choices = np.zeros(teams + 1, object), []
    for part in weights:
        options = np.full((len(part), teams + 1), -1, object)
        for count, weight in enumerate(part):
            options[count, count:] = best[: teams + 1 - count] + weight
        choices.append(options.argmax(axis=0))
        best = options.max(axis=0)
    total, shares = int(best[teams]), []
    for number in reversed(range(len(weights))):
        if count := int(choices[number][teams]):
            shares.append((number, count))
            teams -= count
    return total, shares
