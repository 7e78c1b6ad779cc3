"""The moves of several teams: unions of one scan for each, which may overlap or repeat."""

import math
import reprlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from typing import cast

import numpy as np

from csd_games.errors import InvalidValueError, TooLargeError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.deployment import Deployment, scans_of
from csd_games.model.families.family import (
    MAX_CELLS,
    Family,
    Heaviest,
    Scans,
    collection,
    vertex_set,
)
from csd_games.model.families.union_pricer import UnionPricer, UnionProof, as_columns, scans_in
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.response.unions.max_coverage import SHORT_SEARCH, MaxCoverage
from csd_games.support.arrays import Integers, row_keys
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Unions"]

_MOST_COUNTED_CELLS = 4_000_000_000  # Distinct unions are counted by keeping them, at a bit a cell.
_MOST_COUNTED = 5_000_000
_MOST_SCANS_INSIDE = 100_000


class Unions(Family):
    def __init__(self, scans: Scans, teams: int) -> None:
        self.network, self.scans, self.teams = scans.network, scans, teams
        self._n = len(scans.network)
        self.size, self.slots = min(teams * scans.size, self._n), 2 * self._n + 1
        self.rules = f", {teams:,} teams{scans.rules}"
        self._busy = min(
            teams, self._n
        )  # Further teams add nothing, and have no place in a column.
        self._is_tractable: bool | None = None

    def of(self, scans: Sequence[Subgraph]) -> Subgraph:
        return Deployment((list(scans) * math.ceil(self.teams / len(scans)))[: self.teams])

    def checked(self, given: Iterable[object]) -> list[Subgraph]:
        """A move is given as a :class:`Deployment`, as its scans, or as all its vertices."""
        moves = list(map(self._deployment, given))
        self.scans.check(dict.fromkeys(chain.from_iterable(map(scans_of, moves))))
        return moves

    def __iter__(self) -> Iterator[Subgraph]:
        return map(self._of_rows, self._unions(self.scans.rows(), Deadline()))

    def count(self, limit: int | None = None) -> int:
        if limit is not None and self.scans.count(limit) == limit:
            return limit
        most = min(_MOST_COUNTED, _MOST_COUNTED_CELLS // self._n)
        unions = self._unions(self.scans.rows(), Deadline())
        count = sum(1 for _ in islice(unions, min(most + 1, limit or most + 1)))
        if count > most and count != limit:
            raise TooLargeError(
                f"With teams={self.teams} there are over {most:,} moves, which is too many to "
                f"count. Use limit <= {most}."
            )
        return count

    def heaviest(
        self, weights: list[int], deadline: Deadline, slack: int = 0, known: Iterable[Subgraph] = ()
    ) -> Heaviest:
        first = list(islice(known := iter(known), 1))
        single = self.scans.heaviest(weights, deadline, slack // self.teams, _scans(first, known))
        ceiling = min(self._reachable(weights), self.teams * single.ceiling)

        def weight(move: Subgraph) -> int:
            return sum(map(weights.__getitem__, self.numbered(move)))

        best = max([*first, self.of([single.move])], key=weight)
        if weight(best) + slack < ceiling and (search := self._search(weights, deadline)):
            search.run(weight(best) + slack, slack, SHORT_SEARCH // 5)
            search.run(weight(best) + slack, slack, uses_lp=True)
            found = self._of_rows(search.scans.tolist()) if search.weight else best
            best, ceiling = max(best, found, key=weight), min(ceiling, search.ceiling)
        elif weight(best) + slack < ceiling:
            best = max(best, self._greedy(weights, single.move, deadline), key=weight)
        return Heaviest(best, weight(best), ceiling)

    def ceiling(
        self,
        weights: list[int],
        floor: int,
        deadline: Deadline,
        proof: object = None,
        known: Iterable[Subgraph] = (),
    ) -> int:
        ceiling = self.proven(proof, weights)
        is_final = ceiling is not None and isinstance(proof, UnionProof)
        if ceiling is None:  # The overlap-free bound: no union outweighs d heaviest scans.
            single = self.scans.ceiling(weights, floor // self.teams, deadline, None, _scans(known))
            ceiling = self.teams * single
        ceiling = min(ceiling, self._reachable(weights))
        search = None if ceiling <= floor or is_final else self._search(weights, deadline)
        if search and search.settle(floor, lambda: self.is_tractable(deadline)):
            ceiling = min(ceiling, search.weight)
        return max(floor, ceiling)

    def proven(self, proof: object, weights: list[int]) -> int | None:
        if isinstance(proof, UnionProof):
            return proof.ceiling_for(self, weights)
        single = self.scans.proven(proof, weights)
        return None if single is None else self.teams * single

    def is_tractable(self, deadline: Deadline) -> bool:
        """Whether the unions that matter are few enough to list."""
        if self._is_tractable is None:
            most = min(MAX_CELLS // self._n, _MOST_COUNTED)
            with suppress(OutOfTime):
                is_few = self.scans.trusts_oracle or self.scans.has_at_most(most)
                table = self.scans.dominating((), deadline) if is_few else None
                self._is_tractable = table is not None and not any(
                    islice(self._unions(table.tolist(), deadline), most, None)
                )
        return bool(self._is_tractable)

    @cached_property
    def first_columns(self) -> Integers:
        """The first scans, dealt out like cards, so that neighbors in their list part."""
        scans = self.scans.first_columns
        count = -(-len(scans) // self._busy)
        dealt = np.arange(count * self._busy).reshape(self._busy, count).T % len(scans)
        return as_columns(scans[dealt], self._n)

    def columns(self, moves: Iterable[Subgraph]) -> Integers:
        busy = ((list(dict.fromkeys(scans_of(move))) * self._busy)[: self._busy] for move in moves)
        scans = self.scans.columns(chain.from_iterable(busy))
        return as_columns(scans.reshape(-1, self._busy, self.scans.size), self._n)

    def move(self, column: Integers) -> Subgraph:
        return self._of_rows(scans_in(column, self._n).reshape(self._busy, -1).tolist())

    def defense(self, columns: Integers, amounts: Integers) -> TabledDefense:
        scans = np.sort(
            scans_in(columns[amounts > 0], self._n).reshape(-1, self.scans.size), axis=1
        )
        known: dict[bytes, int] = {}
        numbers = np.array([known.setdefault(key, len(known)) for key in row_keys(scans)])
        table, moves = (
            scans[np.unique(numbers, return_index=True)[1]],
            numbers.reshape(-1, self._busy),
        )
        played = amounts[amounts > 0].tolist()
        return TabledDefense(
            self.network, table, played, moves[:, np.arange(self.teams) % self._busy]
        )

    def pricer(self, means: Means) -> Pricer:
        return UnionPricer(self, means)

    def _unions(
        self, rows: Iterable[Sequence[int]], deadline: Deadline
    ) -> Iterator[tuple[Sequence[int], ...]]:
        """Yield each distinct union once, as the fewest scans that make it."""
        singles: dict[int, Sequence[int]] = {}
        for scan in rows:
            singles[sum(1 << vertex for vertex in scan if vertex < self._n)] = scan
            yield (scan,)
        seen = set(singles)
        latest: dict[int, tuple[Sequence[int], ...]] = {m: (s,) for m, s in singles.items()}
        for _ in range(self._busy - 1):
            earlier, latest = latest, {}
            for mask, scans in earlier.items():
                deadline.check()
                for other, scan in singles.items():
                    if (union := mask | other) not in seen:
                        seen.add(union)
                        latest[union] = (*scans, scan)
                        yield latest[union]

    def _search(self, weights: list[int], deadline: Deadline) -> MaxCoverage | None:
        with suppress(OutOfTime):
            if (table := self.scans.dominating((), deadline)) is not None:
                return MaxCoverage(table, weights, self._busy, deadline)
        return None

    def _reachable(self, weights: list[int]) -> int:
        return sum(weights) - sum(weights[vertex] for vertex in self.scans.unreachable)

    def _greedy(self, weights: list[int], first: Subgraph, deadline: Deadline) -> Subgraph:
        scans, left = [first], list(weights)
        while len(scans) < self._busy and deadline.remaining:
            for vertex in self.numbered(scans[-1]):
                left[vertex] = 0
            scans.append(self.scans.heaviest(left, deadline).move)
        return self.of(scans)

    def _of_rows(self, rows: Iterable[Iterable[int]]) -> Subgraph:
        return self.of([self.network.named(v for v in row if v < self._n) for row in rows])

    def _deployment(self, given: object) -> Subgraph:
        if type(given) is Deployment and len(given.scans) == self.teams:
            return given
        parts = given.scans if isinstance(given, Deployment) else collection(given)
        if not all(map(self._is_scan, parts)):
            return self._shared_out(vertex_set(given))
        if not 0 < len(parts) <= self.teams:
            raise InvalidValueError(
                f"The defense plays {reprlib.repr(given)}, which has {len(parts)} scans, "
                f"but teams={self.teams}. Give each team one scan."
            )
        return self.of(list(map(vertex_set, parts)))

    def _is_scan(self, part: object) -> bool:
        """Whether this part of a move is a collection of vertices, and not a vertex itself."""
        if isinstance(part, str | bytes) or not isinstance(part, Collection):
            return False
        try:
            return cast(Vertex, part) not in self.network.number
        except TypeError:
            return True

    def _shared_out(self, union: Subgraph) -> Subgraph:
        """Find scans for the teams that make up just these vertices."""
        members = set(self.numbered(union))
        cause = f"The defense plays {reprlib.repr(set(union))}"
        is_refuted = len(members) > self.size
        inside = [] if is_refuted else list(islice(self.scans.inside(members), _MOST_SCANS_INSIDE))
        weights = [int(vertex in members) for vertex in range(self._n)]
        search = MaxCoverage(self.scans.padded(inside), weights, self._busy, Deadline())
        search.run(len(members) - 1, most_work=SHORT_SEARCH)
        if search.weight == len(members):
            return self._of_rows(search.scans.tolist())
        if search.ceiling < len(members) and len(inside) < _MOST_SCANS_INSIDE:
            raise InvalidValueError(f"{cause}, which is not a union of teams={self.teams} scans.")
        raise TooLargeError(
            f"{cause}, and a short search could not share that among teams={self.teams} scans. "
            "Give the move as a tuple of its scans."
        )


def _scans(*moves: Iterable[Subgraph]) -> Iterator[Subgraph]:
    return (scan for move in chain(*moves) for scan in scans_of(move))
