"""Kernels that guess heavy connected sets quickly. They prove nothing.

Around a root, grow a tree that is a few times larger than the set, always by the most promising
vertex. Then find the heaviest subtree of the right size by dynamic programming.
"""

import numpy as np

from csd_games.graphs.network import Floats, Integers

_TREE_FACTOR = 3
_LOOKAHEAD = 8  # How many neighbors count towards a vertex's promise.


def heavy_sets(
    first: Integers, head: Integers, weight: Floats, roots: Integers, size: int
) -> Integers:
    """For each root, a row with a connected set that holds it. Its component must be that large."""
    sets = np.empty((len(roots), size), np.int64)
    vertex, parent = (
        np.empty(_TREE_FACTOR * size, np.int64),
        np.empty(_TREE_FACTOR * size, np.int64),
    )
    seen = np.full(len(weight), -1)
    keys, entries = np.empty(len(weight)), np.empty((len(weight), 2), np.int64)
    best = np.empty((len(vertex) + 1, size + 1))
    for row in range(len(roots)):
        vertex[0] = roots[row]
        count = _grow(first, head, weight, 1, vertex, parent, seen, row, keys, entries)
        _heaviest_subtree(weight, vertex, parent, count, best, sets[row])
    return sets


def fill_up(first: Integers, head: Integers, weight: Floats, sets: Integers) -> None:
    """Replace the -1s at the end of each row by vertices that keep its set connected."""
    parent, seen = np.empty(sets.shape[1], np.int64), np.full(len(weight), -1)
    keys, entries = np.empty(len(weight)), np.empty((len(weight), 2), np.int64)
    for row in range(len(sets)):
        given = sets.shape[1]
        while sets[row, given - 1] < 0:
            given -= 1
        if given < sets.shape[1]:
            _grow(first, head, weight, given, sets[row], parent, seen, row, keys, entries)


def _grow(
    first: Integers,
    head: Integers,
    weight: Floats,
    given: int,
    vertex: Integers,
    parent: Integers,
    seen: Integers,
    mark: int,
    keys: Floats,
    entries: Integers,
) -> int:
    """Extend the first `given` vertices until the array or the component is used up."""
    for position in range(given):
        seen[vertex[position]] = mark
    waiting = 0
    for position in range(len(vertex)):
        if position >= given:
            if not waiting:
                return position
            vertex[position], parent[position] = entries[0, 0], entries[0, 1]
            waiting -= 1
            _pop(keys, entries, waiting)
        for arc in range(first[vertex[position]], first[vertex[position] + 1]):
            if seen[head[arc]] != mark:
                seen[head[arc]] = mark
                promise = _promise(first, head, weight, head[arc], vertex[position])
                _push(keys, entries, waiting, promise, head[arc], position)
                waiting += 1
    return len(vertex)


def _promise(first: Integers, head: Integers, weight: Floats, vertex: int, source: int) -> float:
    """A vertex's weight, or its mean with a next one: light hubs lead to heavy leaves."""
    beyond = weight[vertex]
    for arc in range(first[vertex], min(first[vertex + 1], first[vertex] + _LOOKAHEAD)):
        if head[arc] != source:
            beyond = max(beyond, weight[head[arc]])
    return float(weight[vertex] + beyond) / 2


def _push(keys: Floats, entries: Integers, place: int, key: float, vertex: int, tag: int) -> None:
    """Add to a binary heap that has `place` entries, with the largest key on top."""
    while place and keys[(place - 1) // 2] < key:
        above = (place - 1) // 2
        keys[place] = keys[above]
        entries[place, 0], entries[place, 1] = entries[above, 0], entries[above, 1]
        place = above
    keys[place], entries[place, 0], entries[place, 1] = key, vertex, tag


def _pop(keys: Floats, entries: Integers, last: int) -> None:
    """Drop the top of a binary heap whose last entry is at `last`."""
    place = 0
    while 2 * place + 1 < last:
        below = 2 * place + 1
        if keys[below + 1] > keys[below]:
            below += 1
        if keys[below] <= keys[last]:
            break
        keys[place] = keys[below]
        entries[place, 0], entries[place, 1] = entries[below, 0], entries[below, 1]
        place = below
    keys[place], entries[place, 0], entries[place, 1] = (
        keys[last],
        entries[last, 0],
        entries[last, 1],
    )


def _heaviest_subtree(
    weight: Floats, vertex: Integers, parent: Integers, count: int, best: Floats, chosen: Integers
) -> None:
    """Fill `chosen` with the heaviest subtree of its length that holds the tree's root.

    In depth-first order a vertex is either taken, or skipped with all that hangs below it.
    `best[place, k]` is the most weight that k vertices from that place onwards hold.
    """
    order, extent = _depth_first(parent, count)
    size = len(chosen)
    for wanted in range(size + 1):
        best[count, wanted] = -np.inf if wanted else 0.0
    for place in range(count - 1, 0, -1):
        skipped, own = place + extent[order[place]], weight[vertex[order[place]]]
        best[place, 0] = 0.0
        for wanted in range(1, size):
            best[place, wanted] = max(best[skipped, wanted], own + best[place + 1, wanted - 1])
    chosen[0], place = vertex[0], 1
    for wanted in range(size - 1, 0, -1):
        while best[place, wanted] == best[place + extent[order[place]], wanted]:
            place += extent[order[place]]
        chosen[wanted] = vertex[order[place]]
        place += 1


def _depth_first(parent: Integers, count: int) -> tuple[Integers, Integers]:
    """The positions in depth-first order, and the size of the subtree at each position."""
    scratch = np.ones((3, count), np.int64)
    order, extent, free = scratch[0], scratch[1], scratch[2]
    for position in range(count - 1, 0, -1):
        extent[parent[position]] += extent[position]
    order[0] = 0
    for position in range(1, count):
        place = free[parent[position]]
        free[parent[position]] += extent[position]
        order[place], free[position] = position, place + 1
    return order, extent
