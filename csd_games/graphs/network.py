"""A graph with its vertices numbered from 0, which is the form that the algorithms work on."""

from collections.abc import Container, Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import TypeAlias

import networkx as nx
import numpy as np

from csd_games.support.arrays import Integers

__all__ = ["Network", "Subgraph", "Vertex"]

Vertex: TypeAlias = Hashable
Subgraph: TypeAlias = frozenset[Vertex]


class Network:
    """The adjacency lists of a graph without loops.

    Numbers follow the graph's vertex order and every list is sorted, so nothing that is computed
    from a network depends on hashes or on the order of the edges.
    """

    def __init__(self, graph: nx.Graph) -> None:
        self.vertices: tuple[Vertex, ...] = tuple(graph)
        self.number = {vertex: number for number, vertex in enumerate(self.vertices)}
        self.neighbors = [
            sorted(map(self.number.__getitem__, adjacent)) for _, adjacent in graph.adjacency()
        ]

    def __len__(self) -> int:
        return len(self.vertices)

    @cached_property
    def components(self) -> list[list[int]]:
        """The connected components, each in breadth-first order."""
        return self.pieces(range(len(self)))

    @cached_property
    def is_forest(self) -> bool:
        return sum(map(len, self.neighbors)) == 2 * (len(self) - len(self.components))

    @cached_property
    def line(self) -> list[int] | None:
        """The vertices from end to end, if the network is a path."""
        if not self.is_forest or len(self.components) > 1 or max(map(len, self.neighbors)) > 2:
            return None
        return self.grow(self.components[0][-1:], len(self))  # A farthest vertex is an end.

    @cached_property
    def arrays(self) -> tuple[Integers, Integers]:
        """``(first, head)`` for kernels: v's neighbors are ``head[first[v]:first[v + 1]]``."""
        first = np.cumsum([0, *map(len, self.neighbors)], dtype=np.int64)
        return first, np.fromiter(chain.from_iterable(self.neighbors), np.int64)

    def named(self, members: Iterable[int]) -> Subgraph:
        """The vertices that have these numbers."""
        return frozenset(map(self.vertices.__getitem__, members))

    def grow(
        self, members: Sequence[int], size: int, within: Container[int] | None = None
    ) -> list[int]:
        """Extend a connected set breadth first, until it has this size or can reach no more."""
        grown, seen = list(members), set(members)
        for vertex in grown:
            if len(grown) >= size:
                break
            neighbors = iter(self.neighbors[vertex])
            if within is not None:
                neighbors = filter(within.__contains__, neighbors)
            for neighbor in islice(neighbors, size):
                if neighbor not in seen:
                    seen.add(neighbor)
                    grown.append(neighbor)
        return grown[:size]

    def pieces(self, vertices: Sequence[int]) -> list[list[int]]:
        """The components of the subgraph on these vertices, each in breadth-first order."""
        left, pieces = set(vertices), []
        for root in vertices:
            if root in left:
                pieces.append(
                    self.grow([root], len(self), None if len(vertices) == len(self) else left)
                )
                left.difference_update(pieces[-1])
        return pieces
