"""Steiner tree reductions: keep only what it takes to connect the *terminals* by few edges.

A vertex that is no terminal goes if no path of λ vertices joins two terminals through it, or if it
has at most two links. Those two become one longer link, unless another way is as short. Every group
of terminals that λ vertices can connect keeps one of its smallest trees.

These are the degree tests and the least-cost test of Duin and Volgenant, "Reduction tests for the
Steiner problem in graphs", Networks 19 (1989).
"""

from typing import NamedTuple

import numpy as np

from csd_games.graphs.network import Network
from csd_games.response.steiner import reduction_kernels
from csd_games.response.steiner.reduction_kernels import Links
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled

__all__ = ["OUTSIDE", "ROOT", "Arcs", "ReducedGraph"]

ROOT, OUTSIDE = -1, -2  # A tree holds one of these for each node, or else the arc into it.


class Arcs(NamedTuple):
    """The arcs into v are those from ``first[v]`` up to ``first[v + 1]``."""

    first: Integers
    tail: Integers
    length: Integers
    back: Integers  # The reverse of each arc.


class ReducedGraph:
    """What is left, with its vertices numbered anew as *nodes*. The terminals come first."""

    def __init__(self, network: Network, terminals: Integers, lam: int) -> None:
        kernels, (first, head), n = compiled(reduction_kernels), network.arrays, len(network)
        back, is_terminal = np.argsort(head, kind="stable"), np.bincount(terminals, minlength=n) > 0
        links = Links(first, head.copy(), np.empty_like(head), back, np.full_like(head, -1))
        is_kept = kernels.within_reach(first, head, terminals, lam)
        kernels.strip(links, is_terminal, is_kept)
        self.network, self.terminals, self._links = network, terminals, links
        self.vertices = np.append(terminals, np.flatnonzero(is_kept & ~is_terminal))
        node, number = np.full(n, -1), np.empty_like(head)
        node[self.vertices] = np.arange(len(self.vertices))
        owner = node.repeat(np.diff(first))
        kept = np.flatnonzero((owner >= 0) & (links.length > 0))
        self._kept = kept = kept[np.argsort(owner[kept], kind="stable")]
        number[kept] = np.arange(len(kept))
        starts = np.searchsorted(owner[kept], np.arange(len(self.vertices) + 1))
        self.arcs = Arcs(starts, node[links.head[kept]], links.length[kept], number[back[kept]])

    def members(self, tree: Integers) -> list[int]:
        """The vertices of the network that a tree passes through."""
        first, _, length, _, middle = self._links
        members, arcs = self.vertices[tree != OUTSIDE].tolist(), list(self._kept[tree[tree >= 0]])
        for arc in arcs:
            if (vertex := int(middle[arc])) >= 0:
                members.append(vertex)
                arcs += [own for own in range(first[vertex], first[vertex + 1]) if length[own]]
        return sorted(set(members))
