"""Kernels that guess heavy connected sets quickly. They prove nothing.

Around a root, grow a tree that is larger than the set, always by the most promising vertex. Then
find the heaviest subtree of the right size by dynamic programming. If the tree favours the members
of a good set, the subtree is a better set nearby.
"""

import numpy as np

from csd_games.support.arrays import Floats, Integers

_NARROW_BAND, _WIDE_BAND = 12, 150
_LOOKAHEAD = 8  # How many neighbors count towards a vertex's promise.
_HUB_DEGREE = 64  # A vertex with more neighbors offers the tree only some of them.
_LASTING_PULL = 0.15  # The share of the pull that also counts in the choice of the subtree.
_SCATTER = 2_654_435_761  # Knuth's multiplicative hash.


def heavy_sets(
    first: Integers,
    head: Integers,
    prices: Floats,
    roots: Integers,
    sets: Integers,
    loyalty: Floats,
    taken: Integers,
    pull: float,
    most: int,
) -> None:
    """Replace each row by a connected set that holds its root, whose component is large enough.

    While the tree grows, the row's members weigh more by its loyalty, and each step from the root
    costs `pull`, which keeps the set compact. The vertices in the same row of `taken` weigh
    nothing. A row may be padded with -1. No tree has more than `most` vertices. Empty rows and a
    few others get a wider look.
    """
    n, size, width, weight = len(prices), sets.shape[1], max(most, _HUB_DEGREE), prices.copy()
    vertex, parent = np.empty(most, np.int64), np.empty(most, np.int64)
    cost, gain = np.zeros(most), np.empty(most)
    seen, favoured = np.full(n, -1), np.full(n + 1, -1)
    keys, entries = np.empty(n), np.empty(n, np.int64)  # An entry is a vertex and its parent.
    best = np.empty((most + 1, min(size, 2 * _WIDE_BAND + 1)))
    for row in range(len(roots)):
        tree_size, band = most, _WIDE_BAND
        if sets[row, 0] >= 0 and row % 8:
            tree_size, band = min(most, size + size // 2 + 10), _NARROW_BAND
        for member in sets[row]:
            favoured[member] = row
        for other in taken[row]:
            weight[other] = 0
        vertex[0], seen[roots[row]], count, waiting = roots[row], row, 1, 0
        while count < tree_size:
            last = vertex[count - 1]
            degree, record = first[last + 1] - first[last], -np.inf
            # Of a hub's neighbors, a stretch that varies with the row stands for all. It can fill
            # the tree by itself. The row's members and the heaviest so far are added to it.
            start = (roots[row] + row) * _SCATTER % max(1, degree - width + 1) + first[last]
            for arc in range(first[last], first[last + 1]):
                other = head[arc]
                is_wanted = start <= arc < start + width or favoured[other] == row
                if (is_wanted or weight[other] > record) and seen[other] != row:
                    seen[other], record = row, max(record, weight[other])
                    if favoured[other] == row:
                        key = weight[other] + loyalty[row]
                    else:
                        key = _promise(first, head, weight, other, last)
                    _push(keys, entries, waiting, key - cost[count - 1], other << 32 | count - 1)
                    waiting += 1
            if not waiting:
                break
            vertex[count], parent[count] = entries[0] >> 32, entries[0] & 2**32 - 1
            cost[count] = cost[parent[count]] + pull
            gain[count] = weight[vertex[count]] - _LASTING_PULL * cost[count]
            count, waiting = count + 1, waiting - 1
            _pop(keys, entries, waiting)
        _heaviest_subtree(gain, vertex, parent, count, band, best, sets[row])
        for other in taken[row]:
            weight[other] = prices[other]


def _promise(first: Integers, head: Integers, weight: Floats, vertex: int, source: int) -> float:
    """A vertex's weight, or its mean with a next one: light hubs lead to heavy leaves."""
    beyond = weight[vertex]
    for arc in range(first[vertex], min(first[vertex + 1], first[vertex] + _LOOKAHEAD)):
        if head[arc] != source:
            beyond = max(beyond, weight[head[arc]])
    return float(weight[vertex] + beyond) / 2


def _push(keys: Floats, entries: Integers, place: int, key: float, entry: int) -> None:
    """Add to a binary heap that has `place` entries, with the largest key on top."""
    while place:
        here, above = np.uint64(place), np.uint64((place - 1) >> 1)
        if keys[above] >= key:
            break
        keys[here], entries[here], place = keys[above], entries[above], (place - 1) >> 1
    keys[place], entries[place] = key, entry


def _pop(keys: Floats, entries: Integers, last: int) -> None:
    """Drop the top of a binary heap whose last entry is at `last`.

    The gap sinks to the bottom first, which takes no branch that is hard to predict.
    """
    place = 0
    while 2 * place + 1 < last:
        left = 2 * place + 1
        below = left + int(keys[np.uint64(left + 1)] > keys[np.uint64(left)])
        here, there = np.uint64(place), np.uint64(below)
        keys[here], entries[here], place = keys[there], entries[there], below
    _push(keys, entries, place, keys[last], entries[last])


def _heaviest_subtree(
    gain: Floats,
    vertex: Integers,
    parent: Integers,
    count: int,
    band: int,
    best: Floats,
    chosen: Integers,
) -> None:
    """Fill `chosen` with a heavy subtree of its length that holds the tree's root.

    In depth-first order a vertex is either taken, or skipped with all that hangs below it.
    `best[place, k - low[place]]` is the most `gain` that k vertices from that place onwards hold.
    k stays within `band` of what the first vertices to be grown have there: the time is linear.
    """
    order, extent = _depth_first(parent, count)
    size, early = len(chosen), 0
    low, end = np.zeros(count + 1, np.int64), np.ones(count + 1, np.int64)
    best[count, 0] = 0.0
    for place in range(count - 1, 0, -1):
        early += order[place] < size
        start, stop = max(0, size - place, early - band), min(size - 1, count - place, early + band)
        low[place], end[place] = start, stop + 1
        for k in range(stop + 1 - start):
            best[place, k] = -np.inf
        for taken in range(2):
            after = place + (1 if taken else extent[order[place]])
            own, shift = taken * gain[order[place]], low[after] + taken
            least = max(start, shift)
            here, there = np.uint64(least - start), np.uint64(least - shift)
            for k in range(min(stop + 1, end[after] + taken) - least):
                step = np.uint64(k)  # Unsigned indices need no check, so the loop is vectorised.
                other = own + best[after, there + step]
                best[place, here + step] = max(best[place, here + step], other)
    chosen[0], place, wanted = vertex[0], 1, size - 1
    while wanted:
        after = place + extent[order[place]]
        within = low[after] <= wanted < end[after]
        if within and best[place, wanted - low[place]] == best[after, wanted - low[after]]:
            place = after
        else:
            chosen[wanted] = vertex[order[place]]
            place, wanted = place + 1, wanted - 1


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
