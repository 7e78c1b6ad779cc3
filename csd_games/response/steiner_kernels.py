"""The kernel for :mod:`steiner`."""

import numpy as np

from csd_games.graphs.network import Integers


def fill(
    first: Integers, head: Integers, table: Integers, row: int, halves: Integers, far: int
) -> None:
    """Lower a row to the sum of any two halves, and then to 1 more than any neighbor.

    An entry of `far` stands for all that are as large or larger.
    """
    edges = table[row]
    for half in range(0, len(halves), 2):
        one, other = table[halves[half]], table[halves[half + 1]]
        for vertex in range(len(edges)):
            edges[vertex] = min(edges[vertex], one[vertex] + other[vertex])
    # A list of vertices for each number of edges. A vertex joins at most two: it falls only once.
    latest, before = np.full(far + 1, -1), np.empty(2 * len(edges), np.int64)
    for vertex in range(len(edges)):
        if edges[vertex] < far - 1:
            before[vertex], latest[edges[vertex]] = latest[edges[vertex]], vertex
    for count in range(far - 1):
        entry = latest[count]
        while entry >= 0:
            vertex = entry if entry < len(edges) else entry - len(edges)
            if edges[vertex] == count:
                for arc in range(first[vertex], first[vertex + 1]):
                    if edges[head[arc]] > count + 1:
                        edges[head[arc]], again = count + 1, head[arc] + len(edges)
                        before[again], latest[count + 1] = latest[count + 1], again
            entry = before[entry]
