"""The bound of :mod:`relaxation_kernels`, for one set of weights."""

from dataclasses import dataclass

import numpy as np

from csd_games.compiled import compiled
from csd_games.deadline import Deadline
from csd_games.network import Integers, Network
from csd_games.response import relaxation_kernels
from csd_games.response.relaxation_kernels import Region, Table

__all__ = ["Relaxation", "Subtree"]

_STEPS_PER_CALL = 20_000_000
_UNCOMPILED_SLOWDOWN = 200


@dataclass(frozen=True)
class Subtree:
    """A subtree of the unfolded graph: its vertices, perhaps with repeats, parents first."""

    vertices: list[int]
    parents: list[int]

    def first_repeat(self) -> int | None:
        """The earliest position of a vertex that occurs again, or None."""
        if len(set(self.vertices)) == len(self.vertices):
            return None
        return next(i for i, v in enumerate(self.vertices) if v in self.vertices[i + 1 :])

    def branch_of(self, position: int) -> int:
        """The child of the root under which this position lies."""
        while self.parents[position] > 0:
            position = self.parents[position]
        return self.vertices[position]


class Relaxation:
    """The filled table over the allowed vertices, or over those around a connected set."""

    def __init__(
        self,
        network: Network,
        weights: Integers,
        lam: int,
        allowed: Integers,
        deadline: Deadline,
        members: list[int] | None = None,
    ) -> None:
        fast = compiled(relaxation_kernels)
        if members is None:
            self._size = lam
            self._region: Region = fast.whole_region(*network.arrays, allowed, lam)
            weight = weights[self._region.vertex]
        else:
            self._size = lam - len(members) + 1
            inside = np.array(members, np.int64)
            self._region = fast.region_around(*network.arrays, allowed, inside, self._size - 1)
            weight = weights[self._region.vertex]
            weight[0] = weights[inside].sum()
        wide = weights.dtype == object
        self._kernels = relaxation_kernels if wide else fast
        rows = 3 * len(self._region.head) + len(weight)
        self._table = Table(
            np.zeros((rows, self._size + 1), weights.dtype), np.zeros(rows, np.int64)
        )
        self.work = rows * self._size**2
        """About how many steps the table took."""
        steps_per_entry = max(1, rows) * self._size * (_UNCOMPILED_SLOWDOWN if wide else 1)
        stride = max(1, _STEPS_PER_CALL // steps_per_entry)
        for start in range(1, self._size + 1, stride):
            deadline.check()
            stop = min(start + stride, self._size + 1)
            self._kernels.fill(self._region, weight, self._table, start, stop)

    @property
    def vertices(self) -> Integers:
        """The vertex of each node. Around a set, node 0 stands for the set."""
        return self._region.vertex

    @property
    def bounds(self) -> Integers:
        """For each node, a weight that no connected set holding it exceeds.

        Around a set, this holds for node 0 alone.
        """
        return self._table.best[3 * len(self._region.head) :, self._size]

    def subtree(self, node: int) -> Subtree:
        """The subtree that attains a node's bound."""
        nodes, parents = self._kernels.trace(self._region, self._table, node)
        return Subtree(self.vertices[nodes].tolist(), parents.tolist())

    def sets(self, nodes: Integers) -> Integers:
        """For each node, a row with the distinct vertices of its subtree, filled up with -1."""
        sets: Integers = self._kernels.trace_sets(self._region, self._table, nodes, self._size)
        return sets
