"""Move small amounts of cover between vertices, by exchanging one vertex of a set for another.

If a played set stays connected with v in place of u, then playing a little of the changed set, and
as much less of the old one, moves that much cover from u to v and changes nothing else. These
exchanges are the arcs of a directed graph. Within one of its strongly connected components, here a
*group*, cover can be sent from any vertex to any other, along a path of exchanges.

The vertices here are the leaders of :mod:`atoms`, and each takes its atom along.
"""

from collections import Counter, defaultdict

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from csd_games.generation import exchange_kernels
from csd_games.generation.atoms import Atoms
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["Exchanges"]

ENTRIES_PER_CALL = 100_000  # Between two looks at the deadline.


class Exchanges:
    """The exchanges in some of these sets, between vertices of one level, which fixes a size.

    ``usable`` holds the rows of those sets, the preferred ones first. A row holds a scan for each
    of the ``teams``.
    """

    def __init__(
        self,
        atoms: Atoms,
        sets: Integers,
        usable: Integers,
        level: Integers,
        deadline: Deadline,
        teams: int = 1,
    ) -> None:
        n, lam, found = len(level), sets.shape[1] // teams, [np.empty((0, 3), np.int64)]
        stride = 1 + ENTRIES_PER_CALL // sets.shape[1]
        for at in range(0, len(usable), stride):
            deadline.check()
            rows = usable[at : at + stride]
            room = np.empty((len(rows) * lam * (1 + exchange_kernels.ENTERING), 3), np.int64)
            count = compiled(exchange_kernels).list_exchanges(
                *atoms.arrays, atoms.leader[sets[rows]], lam, level, room
            )
            room[:count, 0] = rows[room[:count, 0]]
            found.append(room[:count])
        row, tail, head = np.concatenate(found).T
        graph = csr_array((np.ones(len(tail)), (tail, head)), (n, n))
        _, self.group = connected_components(graph, connection="strong")
        """The group of each vertex, numbered from 0."""
        inside = self.group[tail] == self.group[head]
        self._row, self._tail, self._head = row[inside], tail[inside], head[inside]
        self._atoms, self._sets, self._deadline = atoms, sets, deadline

    def settled(
        self, amounts: Integers, lack: Integers, is_root: NDArray[np.bool_]
    ) -> tuple[Integers, Integers] | None:
        """Sets and amounts in which every vertex but the roots has gained just what it lacks.

        A negative lack is cover to give away. Each group needs a root, which bears the balance.
        The vertices are settled in turn, the farthest from a root first, each with a vertex that is
        still to come. That mostly costs one new set. The result is None if the sets run out.
        """
        flow = _Flow(self._row, self._tail, self._head, amounts, lack)
        for count, vertex in enumerate(self._towards(is_root)):
            if not count % 1000:
                self._deadline.check()
            if not flow.settle(vertex):
                return None
        arcs = np.array(list(flow.sent), np.int64)
        changed = self._sets[self._row[arcs]]
        changed = self._atoms.exchanged(changed, self._tail[arcs], self._head[arcs])
        return np.vstack([self._sets, changed]), np.array([*flow.left, *flow.sent.values()], object)

    def _towards(self, is_root: NDArray[np.bool_]) -> list[int]:
        """The other vertices, in the reverse of a breadth-first search from the roots."""
        n, roots = len(is_root), np.flatnonzero(is_root)
        ends = np.append(self._tail, np.full(len(roots), n)), np.append(self._head, roots)
        graph = csr_array((np.ones(len(ends[0])), ends), (n + 1, n + 1))
        order, _ = breadth_first_order(graph, n, directed=False)
        return order[~np.append(is_root, True)[order]][::-1].tolist()  # type: ignore[no-any-return]


class _Flow:
    """Cover on its way along exchanges. Those of one set share its amount as their capacity."""

    def __init__(
        self, row: Integers, tail: Integers, head: Integers, amounts: Integers, lack: Integers
    ) -> None:
        self.left: list[int] = amounts.tolist()
        self.sent: dict[int, int] = defaultdict(int)
        self._row, self._lack, self._is_settled = row, lack.tolist(), [False] * len(lack)
        # A vertex that has too much looks along its arcs, and one that lacks cover against them.
        self._sides = {-1: _Adjacency(tail, head, len(lack)), 1: _Adjacency(head, tail, len(lack))}

    def settle(self, vertex: int) -> bool:
        lack, left = self._lack, self.left
        self._is_settled[vertex] = True
        while lack[vertex]:
            sign = 1 if lack[vertex] > 0 else -1
            if (found := self._path(vertex, sign)) is None:
                return False
            partner, arcs = found
            uses = Counter(self._row[arcs].tolist())
            amount = min(abs(lack[vertex]), *(left[row] // count for row, count in uses.items()))
            if not amount:
                return False
            for row, count in uses.items():
                left[row] -= amount * count
            for arc in arcs:
                self.sent[arc] += amount
            lack[vertex] -= sign * amount
            lack[partner] += sign * amount
        return True

    def _path(self, start: int, sign: int) -> tuple[int, list[int]] | None:
        """A nearest vertex that is not settled, and the arcs of the way there.

        Of several it takes the one that is most in need of the trade, so errors do not pile up.
        """
        side, ways, queue = self._sides[sign], {start: list[int]()}, [start]
        for vertex in queue:
            arcs, others = side.at(vertex)
            reached = []
            for arc, other, row in zip(
                arcs.tolist(), others, self._row[arcs].tolist(), strict=True
            ):
                if other not in ways and self.left[row]:
                    ways[other] = [*ways[vertex], arc]
                    reached.append(other)
            if partners := [other for other in reached if not self._is_settled[other]]:
                partner = min(partners, key=lambda other: sign * self._lack[other])
                return partner, ways[partner]
            queue += reached
        return None


class _Adjacency:
    """Arcs by one of their ends."""

    def __init__(self, ends: Integers, others: Integers, n: int) -> None:
        self._arcs = np.argsort(ends, kind="stable")
        self._others = others[self._arcs]
        self._first = np.searchsorted(ends[self._arcs], np.arange(n + 1)).tolist()

    def at(self, vertex: int) -> tuple[Integers, list[int]]:
        """The arcs at this vertex, and their other ends."""
        stretch = slice(self._first[vertex], self._first[vertex + 1])
        return self._arcs[stretch], self._others[stretch].tolist()
