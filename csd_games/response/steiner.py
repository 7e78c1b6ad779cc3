"""The exact best response when few vertices have any weight, as with very unequal values.

Call those vertices *terminals*. For a group of them, a row says for each vertex how many edges it
takes to connect it with the whole group. Such a tree either goes on to a neighbor, or splits into
trees for two halves of the group (the recurrence of Dreyfus and Wagner). A group gets a row only
if it could outweigh the floor together with all the terminals that it can still reach.
"""

from collections.abc import Iterator

import numpy as np

from csd_games.graphs.network import Integers, Network
from csd_games.response import steiner_kernels
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["MOST_TERMINALS", "Steiner"]

MOST_TERMINALS = 60
_MOST_BYTES = 400_000_000
_STEPS_PER_ROW, _STEPS_PER_ARC, _STEPS_PER_SPLIT = 60_000, 6, 400


class Steiner:
    """One search for groups of terminals that λ vertices can connect. A group is a set of bits."""

    def __init__(self, network: Network, weights: Integers, lam: int) -> None:
        self._network, self._lam = network, lam
        self._terminals = np.flatnonzero(weights)
        self._weights: list[int] = weights[self._terminals].tolist()
        self._table = np.empty((0, len(network)), np.uint8 if lam < 128 else np.int32)
        self._rows: dict[int, int] = {}
        self.work = 0

    def heaviest(
        self, floor: int, most_work: float, deadline: Deadline
    ) -> list[tuple[list[int], int]] | None:
        """Some connected sets above the floor, with their weights, the heaviest of all first.

        The result is None if work or memory runs out.
        """
        bits = [1 << place for place in range(len(self._weights))]
        found: list[tuple[int, int, int]] = []
        reach = dict.fromkeys(bits, sum(bits))  # For each group, what it can take in or has.
        for place, weight in enumerate(self._weights):
            if weight > floor:
                found.append((weight, 0, place))
        while reach:
            alive = {}
            for group in reach:
                deadline.check()
                if self.work > most_work or not self._add_row(group):
                    return None
                near = np.flatnonzero(
                    self._table[self._rows[group], self._terminals] < self._lam
                ).tolist()
                own = self._weight(group)
                for place in near:
                    if bits[place] > group and own + self._weights[place] > floor:
                        found.append((own + self._weights[place], group, place))
                alive[group] = sum(bits[place] for place in near)
            floor = max(floor, max(found, default=(0,))[0])
            reach = dict(self._larger(alive, floor))
        return [
            (self._trace(group, place), weight)
            for weight, group, place in sorted(found, reverse=True)[:20]
        ]

    def _larger(self, reach: dict[int, int], floor: int) -> Iterator[tuple[int, int]]:
        """The groups with one more terminal that may be part of one above the floor."""
        for group, near in reach.items():
            for bit in _bits(near >> group.bit_length() << group.bit_length()):
                larger, common = group | bit, near
                for member in _bits(group):
                    common &= reach.get(larger ^ member, 0)
                self.work += _STEPS_PER_ROW // 10
                if common & ~larger and self._weight(common) > floor:
                    yield larger, common

    def _weight(self, group: int) -> int:
        return sum(self._weights[bit.bit_length() - 1] for bit in _bits(group))

    def _add_row(self, group: int) -> bool:
        (first, head), row, n = self._network.arrays, len(self._rows), len(self._network)
        if row == len(self._table):
            if 3 * self._table.nbytes > 2 * _MOST_BYTES:
                return False
            more = np.full((64 + row // 2, n), self._lam, self._table.dtype)
            self._table = np.concatenate([self._table, more])
        self._rows[group] = row
        if group.bit_count() == 1:
            self._table[row, self._terminals[group.bit_length() - 1]] = 0
        halves = np.array([self._rows[half] for half in _halves(group)], np.int64)
        compiled(steiner_kernels).fill(first, head, self._table, row, halves, self._lam)
        self.work += (
            _STEPS_PER_ROW + _STEPS_PER_ARC * len(head) + len(halves) * (_STEPS_PER_SPLIT + n // 16)
        )
        return True

    def _trace(self, group: int, place: int) -> list[int]:
        """The vertices of the smallest tree that joins a terminal to a group."""
        members, waiting = [], [(int(self._terminals[place]), group)]
        for vertex, group in waiting:
            members.append(vertex)
            edges = self._table[self._rows[group]] if group else None
            if edges is None or not edges[vertex]:
                continue
            onward = [v for v in self._network.neighbors[vertex] if edges[v] < edges[vertex]]
            if onward:
                waiting.append((onward[0], group))
                continue
            half = min(
                _halves(group),
                key=lambda h: sum(self._table[self._rows[g], vertex] for g in (h, group ^ h)),
            )
            waiting += [(vertex, half), (vertex, group ^ half)]
        return list(dict.fromkeys(members))


def _bits(group: int) -> Iterator[int]:
    while group:
        yield group & -group
        group &= group - 1


def _halves(group: int) -> Iterator[int]:
    """Each way to split a group in two, as one half and then the other."""
    half = rest = group & group - 1
    while half:
        yield half
        yield group ^ half
        half = half - 1 & rest
