"""The kernel of :mod:`exchanges`, which finds ways to swap one vertex of a set for another."""

import numpy as np

from csd_games.support.arrays import Integers

SEVERAL = -1  # In place of the one member that a vertex is next to.
ENTERING = 2  # A set offers at most this many times λ vertices a way in, as hubs have thousands.


def list_exchanges(
    first: Integers, head: Integers, sets: Integers, size: int, level: Integers, found: Integers
) -> int:
    """Fill `found` with rows (set, leaving, entering), and return their number.

    The two vertices have the same level, and the set stays connected. A leaf of a spanning tree may
    leave, and a vertex next to any other member may enter. Each of either kind gets one partner.
    `found` needs room for (1 + ENTERING)·λ rows a set. A row may repeat a vertex.

    A set may be several scans of `size` vertices, which may be written as n + v. Only one is
    changed then, and only at vertices that are in none of the others.
    """
    n, teams = len(first) - 1, sets.shape[1] // size
    is_taken = np.full(n, -1)
    is_member, is_seen, contact = np.full(n, -1), np.full(n, -1), np.empty(n, np.int64)
    queue, leaves, border = (
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(n, np.int64),
    )
    count, seed = 0, 1
    for row in range(len(sets)):
        own = row % teams * size
        for place in range(teams * size):
            (is_member if own <= place < own + size else is_taken)[sets[row, place] % n] = row
        queue[0] = sets[row, own + row % size] % n
        is_seen[queue[0]], reached, leaf_count, border_count = row, 1, 0, 0
        for place in range(size):
            if place == reached:
                break
            vertex, before = queue[place], reached
            for arc in range(first[vertex], first[vertex + 1]):
                other = head[arc]
                if is_seen[other] == row:
                    contact[other] = SEVERAL
                elif is_member[other] == row:
                    is_seen[other], queue[reached], reached = row, other, reached + 1
                else:
                    is_seen[other], contact[other] = row, vertex
                    border[border_count], border_count = other, border_count + 1
            if reached - before <= (place == 0):  # The root is a leaf too, if it has one child.
                leaves[leaf_count], leaf_count = vertex, leaf_count + 1
        for turn in range(leaf_count + min(border_count, ENTERING * size)):
            seed = seed * 48271 % (2**31 - 1)  # Lehmer's generator.
            for step in range(border_count if turn < leaf_count else leaf_count):
                if turn < leaf_count:
                    leaving, entering = leaves[turn], border[(seed + step) % border_count]
                else:
                    leaving = leaves[(seed + step) % leaf_count]
                    entering = border[(row * ENTERING * size + turn) % border_count]
                is_free = is_taken[leaving] != row and is_taken[entering] != row
                if is_free and level[leaving] == level[entering] and contact[entering] != leaving:
                    found[count, 0], found[count, 1], found[count, 2] = row, leaving, entering
                    count += 1
                    break
    return count
