"""Local search for heavy connected sets when most vertices weigh nothing.

One move joins weighted vertices by shortest paths into a tree of more than λ vertices, and prunes
that to its heaviest subtree of λ. Paths through the present set are a little shorter, and all
lengths are a little random, so the result is a set nearby.

The tree is that of Takahashi and Matsuyama, "An approximate solution for the Steiner problem in
graphs", Mathematica Japonica 24 (1980).
"""

from typing import NamedTuple

import numpy as np

from csd_games.support.arrays import Floats, Integers

_LENGTH = 16  # Of the step to a vertex without weight. Weight makes a step shorter.
_NOISE = 0.15  # A length is stretched by up to this share.
_DISCOUNT = 0.8  # Steps to the present set are shorter by up to this share.
_LEAST_PATIENCE, _MOST_PATIENCE = 1, 5  # How much farther a tree looks for a better path.
_EXTRA, _MOST_EXTRA = 4, 600  # A tree has up to so many times λ, and so many, vertices to prune.
_KEYS = 4096  # The buckets of the queue. Longer paths share the last.
_ENTRIES_PER_ARC = 4  # The queue's capacity. A full queue ends the tree.
_MULTIPLIER, _MODULUS = 48271, 2**31 - 1  # Of the random numbers.


class Labels(NamedTuple):
    """For each vertex, what Dijkstra's method knows of its shortest path from the tree."""

    member: Integers  # The last move in which the vertex was in the present set.
    move: Integers  # The move that the other labels belong to.
    length: Integers  # Of the step to the vertex.
    distance: Integers
    previous: Integers
    steps: Integers
    depth: Integers  # The edges from the root.
    position: Integers  # In the tree, or -1.
    gain: Floats  # The weight on the path.


class Queue(NamedTuple):
    """A stack of entries for each key. An item is a vertex v to scan, or ~v to join to the tree."""

    top: Integers
    below: Integers
    item: Integers


class Tree(NamedTuple):
    """Its vertices, parents first, and the position of each one's parent."""

    vertex: Integers
    parent: Integers


def local_search(
    first: Integers, head: Integers, weight: Floats, sets: Integers, seeds: Integers, moves: int
) -> None:
    """Replace each row by the heaviest set that so many moves meet. No weight is negative.

    A row is a connected set, padded with -1. It stays short if no more weight is within reach.
    """
    first, head = _without_dead_ends(first, head, weight)
    n, size, entries = len(weight), sets.shape[1], _ENTRIES_PER_ARC * len(head) + 1
    rows = np.full((10, n), -1)
    labels = Labels(
        rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7], np.zeros(n)
    )
    queue = Queue(np.full(_KEYS, -1), np.empty(entries, np.int64), np.empty(entries, np.int64))
    tree, trial, random = Tree(rows[8], rows[9]), np.empty(size, np.int64), np.empty(1, np.int64)
    for row in range(len(sets)):
        random[0] = 1 + seeds[row] % _MODULUS * _MULTIPLIER**2 % (_MODULUS - 1)
        for move in range(row * moves, (row + 1) * moves):
            terminals, total = 0, 0.0
            for own in sets[row]:
                if own >= 0:
                    labels.member[own] = move
                if own >= 0 and weight[own] > 0:
                    terminals, total = terminals + 1, total + weight[own]
                    if _chance(random) * terminals < 1:  # So each is the root equally often.
                        tree.vertex[0] = own
            if not terminals:
                break
            count = _grow(
                first, head, weight, size, total, terminals, move, labels, queue, tree, random
            )
            if _prune(weight, tree.vertex, tree.parent, count, trial) >= total:
                for place in range(size):
                    sets[row, place] = trial[place]


def _without_dead_ends(
    first: Integers, head: Integers, weight: Floats
) -> tuple[Integers, Integers]:
    """The same graph, but with no arc into a hanging tree that has no weight."""
    degree = first[1:] - first[:-1]
    for start in range(len(weight)):
        leaf = start
        while degree[leaf] == 1 and weight[leaf] == 0:
            degree[leaf], arc = 0, first[leaf]
            while not degree[head[arc]]:
                arc += 1
            leaf = head[arc]
            degree[leaf] -= 1
    starts, heads, count = np.zeros_like(first), np.empty_like(head), 0
    for own in range(len(weight)):
        for arc in range(first[own], first[own + 1]):
            if degree[head[arc]]:
                heads[count], count = head[arc], count + 1
        starts[own + 1] = count
    return starts, heads


def _chance(random: Integers) -> float:
    """The next number from 0 to 1 of a linear congruential generator."""
    random[0] = random[0] * _MULTIPLIER % _MODULUS
    return float(random[0]) / _MODULUS


def _grow(
    first: Integers,
    head: Integers,
    weight: Floats,
    size: int,
    total: float,
    terminals: int,
    move: int,
    labels: Labels,
    queue: Queue,
    tree: Tree,
    random: Integers,
) -> int:
    """Grow the tree from its first vertex, and return its size.

    Dijkstra's method runs from the tree. The path to a weighted vertex joins the tree once the
    search has got as far as its steps per weight say, so the paths of the best ratio come first.
    """
    member, stamp, length, distance, previous, steps, depth, position, gain = labels
    wanted = size + 1 + int(min(_EXTRA * size, _MOST_EXTRA) * _chance(random))
    discount, root = 1 - _DISCOUNT * _chance(random), tree.vertex[0]
    patience = _LEAST_PATIENCE + (_MOST_PATIENCE - _LEAST_PATIENCE) * _chance(random) ** 2
    scale = _LENGTH * patience * total / terminals
    stamp[root], distance[root], position[root], steps[root], gain[root] = move, 0, 0, 0, 0.0
    length[root], depth[root] = 1, 0
    used, count, key, highest = _push(queue, 0, 0, root), 1, 0, 0
    while count < wanted and key <= highest:
        entry = queue.top[key]
        if entry < 0:
            key += 1
            continue
        queue.top[key], own = queue.below[entry], queue.item[entry]
        if own < 0:
            own = ~own
            added, last = 0, own
            while position[last] < 0:
                added, last = added + 1, previous[last]
            if used + added > len(queue.item):
                break
            for place in range(count + added - 1, count - 1, -1):
                tree.vertex[place] = own
                tree.parent[place] = place - 1 if place > count else position[last]
                position[own], distance[own], steps[own], gain[own] = place, 0, 0, 0.0
                used, key, own = _push(queue, used, 0, own), 0, previous[own]
            count += added
        elif min(distance[own], _KEYS - 1) == key:
            if used + first[own + 1] - first[own] >= len(queue.item):
                break
            if weight[own] > 0 and position[own] < 0:
                due = int(min(max(key, scale * steps[own] / gain[own]), _KEYS - 1))
                used, highest = _push(queue, used, due, ~own), max(highest, due)
            if depth[own] + 1 >= size:  # No set holds both the root and a vertex farther on.
                continue
            for arc in range(first[own], first[own + 1]):
                other = head[arc]
                if stamp[other] != move:
                    stamp[other], distance[other], position[other] = move, 2**60, -1
                    lack = max(0.0, 1 - weight[other] * size / total)
                    stretch = 1 + _NOISE * _chance(random)
                    if member[other] == move:
                        stretch *= discount
                    length[other] = 1 + int(_LENGTH * lack * stretch + _chance(random))
                farther = distance[own] + length[other]
                if farther < distance[other]:
                    distance[other], previous[other], depth[other] = farther, own, depth[own] + 1
                    steps[other], gain[other] = steps[own] + 1, gain[own] + weight[other]
                    due = min(farther, _KEYS - 1)
                    used, highest = _push(queue, used, due, other), max(highest, due)
    for key in range(highest + 1):
        queue.top[key] = -1
    return count


def _push(queue: Queue, used: int, key: int, item: int) -> int:
    queue.item[used], queue.below[used], queue.top[key] = item, queue.top[key], used
    return used + 1


def _prune(weight: Floats, vertex: Integers, parent: Integers, count: int, kept: Integers) -> float:
    """Fill `kept` with the heaviest subtree that holds the root, and return its weight.

    In depth-first order a vertex is either kept, or dropped with all that hangs below it.
    `best[place, k]` is the most weight from that place onwards if k vertices are dropped there.
    """
    scratch = np.ones((3, count), np.int64)
    order, extent, free = scratch[0], scratch[1], scratch[2]
    for position in range(count - 1, 0, -1):
        extent[parent[position]] += extent[position]
    order[0] = 0
    for position in range(1, count):
        place = free[parent[position]]
        free[parent[position]] += extent[position]
        order[place], free[position] = position, place + 1
    extra = max(0, count - len(kept))
    best = np.empty((count + 1, extra + 1))
    best[count, 0] = 0.0
    for place in range(count - 1, -1, -1):
        own, skip = weight[vertex[order[place]]], extent[order[place]]
        least, most = max(0, extra - place), min(extra, count - place)
        if most == count - place:
            best[place + 1, most] = -np.inf  # There are not so many vertices to drop.
        for k in range(least, most + 1):
            here = np.uint64(k)  # Unsigned indices need no check, so the loops are vectorised.
            best[place, here] = own + best[place + 1, here]
        for k in range(max(least, skip), most + 1):
            here, there = np.uint64(k), np.uint64(k - skip)
            best[place, here] = max(best[place, here], best[place + skip, there])
    total, place = best[0, extra], 0
    for slot in range(len(kept)):
        while place < count:
            skip = extent[order[place]]
            if skip > extra or best[place, extra] != best[place + skip, extra - skip]:
                break
            place, extra = place + skip, extra - skip
        kept[slot], place = vertex[order[place]] if place < count else -1, place + 1
    return float(total)
