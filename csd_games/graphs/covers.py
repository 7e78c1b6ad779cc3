"""Cover a graph with few λ-subgraphs in linear time. Played uniformly, a cover is a defense."""

from collections.abc import Callable, Iterator

import networkx as nx

from csd_games.errors import NotApplicableError
from csd_games.graphs.network import Subgraph
from csd_games.graphs.spanning import NO_PARENT, SpanningForest

__all__ = ["dfs_cover", "tight_cover"]


def dfs_cover(graph: nx.Graph, lam: int) -> list[Subgraph]:
    """The paper's cover: walk a spanning tree depth first, and start anew every λ vertices.

    A connected graph with n ≥ 2 gets at most (2n − 3)/λ + 1 distinct λ-subgraphs, so uniform
    play is within a factor 2 + (λ − 3)/n of p*. Each vertex is covered at least once and at most
    as often as its degree in the tree, except that λ − 1 vertices may be covered once more.

    Components are covered one by one, and each needs λ vertices. Takes linear time.

    >>> [sorted(subgraph) for subgraph in dfs_cover(nx.path_graph(5), 2)]
    [[0, 1], [2, 3], [3, 4]]
    """
    return _cover(SpanningForest(graph, lam), _walk)


def tight_cover(graph: nx.Graph, lam: int) -> list[Subgraph]:
    """Cover a connected graph with at most ``price_of_defense(n, lam)`` distinct λ-subgraphs.

    No smaller bound holds for all graphs, and uniform play is within a factor below 2 of p*.

    Components are covered one by one, and each needs λ vertices. Takes linear time.

    >>> len(tight_cover(nx.star_graph(6), 4))
    2
    """
    return _cover(SpanningForest(graph, lam), _prune)


def _cover(
    forest: SpanningForest, split: Callable[[SpanningForest, range], Iterator[list[int]]]
) -> list[Subgraph]:
    smallest = min(forest.trees, key=len)
    if len(smallest) < forest.lam:
        raise NotApplicableError(
            f"lam={forest.lam}, but the component of {forest.vertices[smallest.start]!r} is too "
            f"small for a subgraph, so no cover exists. Use lam <= {len(smallest)}, or remove it."
        )
    subgraphs = (
        forest.named(_padded(forest, tree, piece))
        for tree in forest.trees
        for piece in split(forest, tree)
    )
    return list(dict.fromkeys(subgraphs))


def _walk(forest: SpanningForest, tree: range) -> Iterator[list[int]]:
    """Cut the depth-first walk into pieces of λ vertices, each begun at a new vertex."""
    parent, lam = forest.parent, forest.lam
    top = tree.start  # The piece's highest vertex: the walk leaves it only by climbing past it.
    piece = [top]
    for vertex in tree[1:]:
        while top > parent[vertex] and len(piece) < lam:
            top = parent[top]
            piece.append(top)
        if len(piece) == lam:
            yield piece
            top, piece = vertex, []
        piece.append(vertex)
    yield piece


def _prune(forest: SpanningForest, tree: range) -> Iterator[list[int]]:
    """Cut pieces off from the leaves up. Each but the last removes at least ⌈λ/2⌉ vertices."""
    parent, lam = forest.parent, forest.lam
    hanging: list[int] = []  # The vertices not yet cut off. Every subtree is one stretch of it.
    below: dict[int, int] = {}  # How many of them hang below a vertex: always fewer than λ.
    for vertex in reversed(tree):
        hanging.append(vertex)
        size, above = below.pop(vertex, 0) + 1, parent[vertex]
        start, beside = len(hanging) - size, below.get(above, 0)
        if size == lam or above == NO_PARENT:
            yield hanging[start:]
            del hanging[start:]
        elif size + beside < lam:
            below[above] = size + beside
        else:
            # Together they have λ vertices or more, so the larger has at least half of that.
            larger = slice(start, None) if size >= beside else slice(start - beside, start)
            yield [*hanging[larger], above]
            del hanging[larger]
            below[above] = min(size, beside)


def _padded(forest: SpanningForest, tree: range, piece: list[int]) -> set[int]:
    """Grow a connected piece to λ vertices in O(λ) steps: up to the root, then down from it."""
    members, top = set(piece), min(piece)
    while len(members) < forest.lam and top != tree.start:
        top = forest.parent[top]
        members.add(top)
    downwards = iter(tree)
    while len(members) < forest.lam:
        members.add(next(downwards))
    return members
