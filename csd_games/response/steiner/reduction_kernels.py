"""Kernels for :mod:`reductions`. A link is two arcs, and no vertex ever gains one."""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from csd_games.support.arrays import Integers

_MOST_SETTLED = 60  # A look for another way stays local.


class Links(NamedTuple):
    """The arcs of v are those from ``first[v]`` up to ``first[v + 1]``. A length of 0 is none."""

    first: Integers
    head: Integers
    length: Integers
    back: Integers
    middle: Integers  # The vertex whose removal made this link, or -1. It keeps its two arcs.


def within_reach(
    first: Integers, head: Integers, terminals: Integers, lam: int
) -> NDArray[np.bool_]:
    """The terminals, and the vertices whose two nearest ones are fewer than λ edges apart by them.

    It is a breadth-first search in which each vertex is reached from two different terminals.
    """
    n = len(first) - 1
    nearest, distance, visits = np.full(n, -1), np.zeros(n, np.int64), np.zeros(n, np.int64)
    queue, is_kept, count = np.empty((2 * n, 3), np.int64), np.zeros(n, np.bool_), 0
    for terminal in terminals:
        nearest[terminal], visits[terminal], is_kept[terminal] = terminal, 1, True
        queue[count, 0], queue[count, 1], queue[count, 2], count = terminal, terminal, 0, count + 1
    for place in range(2 * n):
        if place == count or queue[place, 2] + 1 >= lam:
            break
        vertex, source, steps = queue[place, 0], queue[place, 1], queue[place, 2] + 1
        for other in head[first[vertex] : first[vertex + 1]]:
            if visits[other] < 2 and nearest[other] != source:
                if visits[other]:
                    is_kept[other] |= distance[other] + steps < lam
                else:
                    nearest[other], distance[other] = source, steps
                visits[other] += 1
                queue[count, 0], queue[count, 1], queue[count, 2] = other, source, steps
                count += 1
    return is_kept


def strip(links: Links, is_terminal: NDArray[np.bool_], is_kept: NDArray[np.bool_]) -> None:
    """Take the vertices that are no terminals and have at most two links out of `is_kept`."""
    first, head, length, back, middle = links
    degree, waiting = np.zeros(len(is_kept), np.int64), [0][:0]  # The slice tells numba the type.
    lengths, ends = np.zeros((2, len(is_kept)), np.int64), np.empty(2, np.int64)
    for vertex in range(len(is_kept)):
        waiting.append(vertex)
        for arc in range(first[vertex], first[vertex + 1]):
            length[arc] = is_kept[vertex] and is_kept[head[arc]]
            degree[vertex] += length[arc]
    while waiting:
        vertex, count, total = waiting.pop(), 0, 0
        if is_terminal[vertex] or not is_kept[vertex] or degree[vertex] > 2:
            continue
        is_kept[vertex] = False
        for arc in range(first[vertex], first[vertex + 1]):
            if length[arc]:
                ends[count], count, total = back[arc], count + 1, total + length[arc]
                length[back[arc]] = 0
                degree[head[arc]] -= 1
                waiting.append(head[arc])
        if count < 2:
            continue
        one, other = head[back[ends[0]]], head[back[ends[1]]]
        if _has_way(links, one, other, total, vertex + 1, lengths):
            continue
        for arc in range(first[one], first[one + 1]):
            if length[arc] and head[arc] == other:
                length[arc] = length[back[arc]] = 0
                degree[one], degree[other] = degree[one] - 1, degree[other] - 1
        head[ends[0]], head[ends[1]], back[ends[0]], back[ends[1]] = other, one, ends[1], ends[0]
        length[ends[0]] = length[ends[1]] = total
        middle[ends[0]] = middle[ends[1]] = vertex
        degree[one], degree[other] = degree[one] + 1, degree[other] + 1


def _has_way(links: Links, start: int, end: int, most: int, stamp: int, labels: Integers) -> bool:
    """Whether it sees a way of at most this length. `labels` is room for stamps and distances."""
    first, head, length, _, _ = links
    if first[start + 1] - first[start] > first[end + 1] - first[end]:
        start, end = end, start
    queue = [(0, start)]
    for turn in range(_MOST_SETTLED):
        if not queue:
            break
        distance, vertex = heappop(queue)
        if turn and first[vertex + 1] - first[vertex] > _MOST_SETTLED:
            continue
        for arc in range(first[vertex], first[vertex + 1]):
            other, longer = head[arc], distance + length[arc]
            if length[arc] and longer <= most:
                if other == end:
                    return True
                if labels[0, other] != stamp or longer < labels[1, other]:
                    labels[0, other], labels[1, other] = stamp, longer
                    heappush(queue, (longer, other))
    return False
