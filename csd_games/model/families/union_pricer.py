"""Pricing over the unions of d scans, by way of the pricer of one scan.

A column holds the teams' scans one after another. A second visit to the vertex v is written as
n + v, and a scan's filler as 2n, so that neither weighs anything.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csd_games.errors import TooLargeError
from csd_games.model.families.family import Family
from csd_games.model.families.local_search import LocalSearch
from csd_games.response import rescaled
from csd_games.response.pricing.pricer import Means, Pricer, Violations
from csd_games.response.unions.max_coverage import MaxCoverage
from csd_games.support.arrays import Floats, Integers, exact_array

__all__ = ["UnionPricer", "UnionProof", "as_columns", "scans_in"]

_REGROWN_SHARE = 0.25  # Of the scans in a guess. With fewer, the moves are too much alike.
_MOVED_SHARE = 0.2  # Of those scans, the ones that go to another place altogether,
_PLACES = 4  # which is the best of so many random ones.
_PARENTS = 40  # The played moves from which a proposal's new ones are sought.
_EFFORTS = (1, 8, 64)  # If the local search finds nothing, it tries again for longer.
_SWAPPED = 10  # A heavy scan is tried in so many unions, as it may overlap with some.


def as_columns(scans: Integers, n: int) -> Integers:
    """Moves as columns, from an array with a row of vertices for each move and team."""
    columns = scans.reshape(len(scans), math.prod(scans.shape[1:])).copy()
    places, last, is_filler = np.arange(columns.shape[1]), np.empty(n + 1, np.int64), columns == n
    for column in columns:
        last[column] = places
        column[last[column] != places] += n
    columns[is_filler] = 2 * n
    return columns


def scans_in(columns: Integers, n: int) -> Integers:
    """Columns with each visit written as its vertex, and each filler as n."""
    return np.where(columns < n, columns, columns - n).astype(np.int64)


@dataclass(frozen=True)
class UnionProof:
    """A search found that no move of this family has more of these weights than ``ceiling``."""

    family: Family
    weights: tuple[int, ...]
    ceiling: int

    def ceiling_for(self, family: Family, weights: list[int]) -> int | None:
        return rescaled(self.ceiling, self.weights, weights) if family is self.family else None


class UnionPricer(Pricer):
    proves = False

    def __init__(self, family: Family, means: Means) -> None:
        super().__init__(family.first_columns, family.slots, means)
        self._family, self._n = family, len(family.network)
        self._teams = self.width // family.scans.size
        self.good_scans = family.scans.first_columns
        """Scans that the local search should know, if it cannot know all."""

    @cached_property
    def _single(self) -> Pricer:
        return self._family.scans.quick_pricer(self.means)

    @cached_property
    def _grower(self) -> Pricer:
        return self._family.scans.pricer(self.means)

    @cached_property
    def _search(self) -> LocalSearch:
        return LocalSearch(self._family, map(self._family.scans.move, self.good_scans), self.means)

    def proposed(self, prices: Floats, bar: float, played: Integers) -> Integers:
        """Local search from the moves in play."""
        search, weights, found = self._search, prices[: self._n + 1], []
        for effort in _EFFORTS if len(played) else ():
            parents = list(map(self._family.move, self.means.random.permutation(played)[:_PARENTS]))
            search.renew(weights, parents)
            for rows in map(search.rows, parents):
                if search.improve(weights, rows, effort) > bar:
                    found.append(search.move(rows))
            if found:
                break
        return self._family.columns(found)

    def violations(self, weights: list[int], floor: int, most_work: float = math.inf) -> Violations:
        """The overlap-free bound, and then branch and bound if the scans can be listed."""
        gains = [max(0, weight) for weight in weights[: self._n]] + [0]
        single = self._single.violations(
            gains[: self._single.slots], floor // self._teams, most_work
        )
        ceiling = min(self._teams * single.ceiling, sum(gains))
        if ceiling <= floor:
            return Violations(self.no_columns, floor)
        found = self._best_union(weights[: self._n], floor, [])
        if found.ceiling > ceiling:
            return Violations(found.columns, ceiling)
        return Violations(
            found.columns,
            found.ceiling,
            UnionProof(self._family, tuple(weights[: self._n]), found.ceiling),
        )

    def _best_union(self, weights: list[int], floor: int, avoided: list[int]) -> Violations:
        """The search takes no negative weight. So a move either avoids that vertex, or holds it."""
        deadline, lowest = self.means.deadline, min(weights)
        if lowest < 0:
            vertex, bonus = weights.index(lowest), sum(map(abs, weights)) + abs(floor) + 1
            before, after, lift = weights[:vertex], weights[vertex + 1 :], bonus - lowest
            without = self._best_union([*before, 0, *after], floor, [*avoided, vertex])
            held = self._best_union([*before, bonus, *after], floor + lift, avoided)
            columns = np.vstack([without.columns, held.columns])
            return Violations(columns, max(without.ceiling, held.ceiling - lift))
        if (table := self._family.scans.dominating(avoided, deadline)) is None:
            return Violations(self.no_columns, max(floor, sum(weights)))
        if not len(table):
            return Violations(self.no_columns, floor)
        search = MaxCoverage(table, weights, self._teams, deadline)
        is_settled = search.settle(floor, lambda: self._family.is_tractable(deadline))
        scans = np.resize(search.scans if search.weight else table[0], (1, self.width))
        columns = as_columns(scans, self._n)[: int(search.weight > floor)]
        return Violations(columns, max(floor, search.weight if is_settled else sum(weights)))

    def more(
        self, weights: list[int], floor: int, near: Integers, sure: bool
    ) -> Iterator[Integers]:
        """The heaviest of the given moves, with a heavy scan in the place of their lightest."""
        exact, size = exact_array(weights, self.width), self._single.width
        near = near[np.argsort(-exact[near].sum(axis=1), kind="stable")[:_SWAPPED]]
        lightest = exact[near].reshape(len(near), self._teams, size).sum(axis=2).argmin(axis=1)
        moves = scans_in(near, self._n).reshape(len(near), self._teams, size)
        own = [*weights[: self._n], 0][: self._single.slots]
        for scan in self._single.violations(own, floor // self._teams).columns:
            moves[np.arange(len(moves)), lightest] = scan
            columns = as_columns(moves, self._n)
            yield from columns[exact[columns].sum(axis=1) > floor][:1]
        if sure:
            raise TooLargeError(
                f"With teams={self._family.teams} the defender has too many moves to list, and a "
                "search could not settle which of them matter. Use assess for what given "
                "strategies prove."
            )

    def improved(
        self,
        prices: Floats,
        columns: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        """Regrow some scans of each move, each under the prices that the others leave."""
        random, teams, count = self.means.random, self._teams, len(columns)
        is_empty = columns[:, 0] < 0
        columns[is_empty] = self.grown(prices, roots[is_empty])
        moves, rows = scans_in(columns, self._n).reshape(count, teams, -1), np.arange(count)
        prices, priced = prices[: self._grower.slots], np.flatnonzero(prices[: self._n] >= 0)
        for _ in range(math.ceil(_REGROWN_SHARE * teams) if len(priced) else 0):
            team = random.integers(teams, size=count)
            others = moves[np.arange(teams) != team[:, np.newaxis]].reshape(count, -1)
            own, places = moves[rows, team], random.choice(priced, (count, _PLACES))
            is_free = (others[:, np.newaxis] != places[:, :, np.newaxis]).all(axis=2)
            is_moved = random.random(count) < _MOVED_SHARE
            roots = np.where(
                is_moved,
                places[rows, (prices[places] * is_free).argmax(axis=1)],
                own[rows, random.integers(own.shape[1], size=count)],
            )
            own[is_moved] = -1
            moves[rows, team] = self._grower.improved(
                teams * prices, own, roots, random.random(count), taken=others
            )
        return as_columns(moves, self._n)
