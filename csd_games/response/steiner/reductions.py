"""Steiner tree reductions: keep only what it takes to connect the *terminals* by few edges.

A vertex that is no terminal goes if it has at most two links. Those two become one longer link,
unless another way is as short. Every group of terminals keeps one of its smallest trees.

These are the degree tests and the least-cost test of Duin and Volgenant, "Reduction tests for the
Steiner problem in graphs", Networks 19 (1989).
"""

from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from csd_games.graphs.network import Network
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["OUTSIDE", "ROOT", "Arcs", "ReducedGraph"]

Links: TypeAlias = dict[int, dict[int, tuple[int, ...]]]
"""``links[u][v]`` holds the vertices of the network that lie between u and v."""

ROOT, OUTSIDE = -1, -2  # A tree holds one of these for each node, or else the arc into it.
_MOST_SETTLED = 60  # A look for another way stays local.

# One search after another has the same terminals, and reducing can take longer than searching.
_latest: WeakKeyDictionary[Network, tuple[set[int], Links]] = WeakKeyDictionary()


class Arcs(NamedTuple):
    """The arcs into v are those from ``first[v]`` up to ``first[v + 1]``."""

    first: Integers
    tail: Integers
    length: Integers
    back: Integers  # The reverse of each arc.


class ReducedGraph:
    """What is left, with its vertices numbered anew as *nodes*. The terminals come first."""

    def __init__(self, network: Network, terminals: list[int], deadline: Deadline) -> None:
        latest = _latest.get(network)
        if latest is None or latest[0] != set(terminals):
            latest = _latest[network] = set(terminals), _stripped(network, set(terminals), deadline)
        links = latest[1]
        self.network, self.terminals = network, terminals
        self.vertices = list(dict.fromkeys([*terminals, *links]))
        node = {vertex: node for node, vertex in enumerate(self.vertices)}
        ends = [(head, tail) for head in self.vertices for tail in links[head]]
        deadline.check()
        arc = {pair: arc for arc, pair in enumerate(ends)}
        self.arcs = Arcs(
            np.cumsum([0, *(len(links[vertex]) for vertex in self.vertices)], dtype=np.int64),
            np.array([node[tail] for _, tail in ends], np.int64),
            np.array([1 + len(links[head][tail]) for head, tail in ends], np.int64),
            np.array([arc[tail, head] for head, tail in ends], np.int64),
        )
        self._between = [links[head][tail] for head, tail in ends]

    def members(self, tree: Integers) -> list[int]:
        """The vertices of the network that a tree passes through."""
        nodes = [self.vertices[node] for node in np.flatnonzero(tree != OUTSIDE)]
        return sorted(set(nodes).union(*(self._between[arc] for arc in tree[tree >= 0])))


def _stripped(network: Network, terminals: set[int], deadline: Deadline) -> Links:
    links: Links = {u: dict.fromkeys(near, ()) for u, near in enumerate(network.neighbors)}
    waiting = dict.fromkeys(links)
    while waiting:
        deadline.check()
        vertex, _ = waiting.popitem()
        if vertex in terminals or len(links[vertex]) > 2:
            continue
        near = links.pop(vertex)
        for end in near:
            del links[end][vertex]
            waiting[end] = None
        if len(near) == 2:
            one, other = near
            between = (*near[one], vertex, *near[other])
            if not _has_way(links, one, other, 1 + len(between)):
                links[one][other] = links[other][one] = between
    return links


def _has_way(links: Links, start: int, end: int, most: int) -> bool:
    lengths, queue = {start: 0}, [(0, start)]
    for _ in range(_MOST_SETTLED):
        if end in lengths or not queue:
            break
        length, vertex = heappop(queue)
        if len(links[vertex]) > _MOST_SETTLED:  # Of a hub's links, only one is looked at.
            if end in links[vertex] and length + 1 + len(links[vertex][end]) <= most:
                return True
            continue
        for other, between in links[vertex].items():
            if (longer := length + 1 + len(between)) < lengths.get(other, most + 1):
                lengths[other] = longer
                heappush(queue, (longer, other))
    return end in lengths
