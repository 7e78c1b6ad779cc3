"""Vertices that a cover plays together, such as a leaf and a neighbor that has no cover to spare.

None of them can leave a set alone, so exchanges move them as one, and they need only one row.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from csd_games.graphs.network import Network
from csd_games.support.arrays import Integers

__all__ = ["Atoms"]


class Atoms:
    """A partition into connected *atoms*. The first vertex of each, its *leader*, stands for it."""

    def __init__(self, network: Network, leader: Integers) -> None:
        self.leader, self.is_leader = leader, leader == np.arange(len(leader))
        self.size = np.bincount(leader, minlength=len(leader))
        self._order = np.argsort(leader, kind="stable")
        self._start = np.cumsum(self.size) - self.size
        self._place = np.argsort(self._order) - self._start[leader]
        (first, head), n = network.arrays, len(network)
        ends = leader[:n].repeat(np.diff(first)), leader[head]
        tail, head = np.divmod(np.unique((ends[0] * n + ends[1])[ends[0] != ends[1]]), n)
        self.arrays = np.searchsorted(tail, np.arange(n + 1)), head
        """As in a network, with the edges between leaders whose atoms touch."""

    @classmethod
    def of(cls, network: Network, sets: Integers, demand: Integers) -> "Atoms":
        """Neighbors join if they have the same demand and lie in the same sets."""
        (first, head), n = network.arrays, len(network)
        tail, fingerprints = np.arange(n).repeat(np.diff(first)), np.zeros(n, np.int64)
        marks = np.random.default_rng(0).integers(2**63, size=len(sets))
        np.add.at(fingerprints, sets.ravel(), marks.repeat(sets.shape[1]))
        is_joined = (fingerprints[tail] == fingerprints[head]) & (demand[tail] == demand[head])
        graph = csr_array((np.ones(is_joined.sum()), (tail[is_joined], head[is_joined])), (n, n))
        _, atom = connected_components(graph, directed=False)
        return cls(network, np.unique(atom, return_index=True)[1][atom].astype(np.int64))

    def totals(self, values: Integers) -> Integers:
        """Each atom's sum at its leader, and 0 elsewhere."""
        totals = np.zeros_like(values)
        np.add.at(totals, self.leader, values)
        return totals

    def exchanged(self, sets: Integers, leaving: Integers, entering: Integers) -> Integers:
        """Each set with one atom in the place of another of the same size."""
        rows, places = np.nonzero(self.leader[sets] == leaving[:, np.newaxis])
        changed, new = sets.copy(), self._start[entering[rows]] + self._place[sets[rows, places]]
        changed[rows, places] = self._order[new]
        return changed
