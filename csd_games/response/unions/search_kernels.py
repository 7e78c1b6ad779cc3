"""Local search for d rows of a table whose union is heavy."""

from typing import NamedTuple

import numpy as np

from csd_games.support.arrays import Floats, Integers

_MOST_TRIED = 64  # The scans through one vertex that a step looks at.


class Pool(NamedTuple):
    """Scans as rows. Those through v are ``through[first[v]:first[v + 1]]``.

    The last vertex is the table's filler, and weighs nothing.
    """

    table: Integers
    first: Integers
    through: Integers


class Union(NamedTuple):
    """For each vertex, the teams that cover it and the sum of their numbers."""

    teams: Integers
    owners: Integers
    alone: Floats
    """For each team, the weight that no other covers."""


def improve(pool: Pool, weights: Floats, chosen: Integers, steps: int, seed: int) -> float:
    """Exchange rows of ``chosen`` so that their union never gets lighter. Returns its weight."""
    count, state = len(chosen), np.array([seed % 2147483646 + 1], np.int64)
    blank = np.zeros(len(weights), np.int64)
    union = Union(blank, blank.copy(), np.zeros(count + 1))
    weighty = np.flatnonzero(weights > 0)
    for team in range(count):
        _enter(pool, weights, union, chosen[team], team, 1)
    for step in range(steps if len(weighty) else 0):
        vertex = _open_vertex(weights, weighty, union, state)
        team = _random(state, count)
        if step % 2:  # Send a team to an open vertex, and call back the one that is missed least.
            row = _best_through(pool, weights, union, vertex, state, -1)
            if row < 0:
                continue
            _enter(pool, weights, union, row, count, 1)
            for other in range(count):
                if union.alone[other] < union.alone[team]:
                    team = other
            is_kept = union.alone[team] <= union.alone[count]
            _enter(pool, weights, union, row, count, -1)
            if not is_kept:
                continue
            _enter(pool, weights, union, chosen[team], team, -1)
        else:  # Call a team back, and send it to the best scan nearby or at the open vertex.
            row = chosen[team]
            _enter(pool, weights, union, row, team, -1)
            nearby = pool.table[row, _random(state, pool.table.shape[1])]
            row = _best_through(pool, weights, union, nearby if step % 4 else vertex, state, row)
        chosen[team] = row
        _enter(pool, weights, union, row, team, 1)
    return float(weights[union.teams > 0].sum())


def _enter(pool: Pool, weights: Floats, union: Union, row: int, team: int, sign: int) -> None:
    """Add a team's scan to the union, or with the sign −1 take it out."""
    for vertex in pool.table[row]:
        if vertex == len(weights) - 1:
            continue
        if union.teams[vertex] == 1:
            union.alone[union.owners[vertex]] -= weights[vertex]
        union.teams[vertex] += sign
        union.owners[vertex] += sign * team
        if union.teams[vertex] == 1:
            union.alone[union.owners[vertex]] += weights[vertex]
    if sign < 0:
        union.alone[team] = 0


def _open_vertex(weights: Floats, weighty: Integers, union: Union, state: Integers) -> int:
    """The heaviest uncovered vertex among a few random ones, or else a covered one."""
    best = weighty[_random(state, len(weighty))]
    for _ in range(1 + _random(state, 16)):
        vertex = weighty[_random(state, len(weighty))]
        if union.teams[vertex] == 0 and (union.teams[best] or weights[vertex] > weights[best]):
            best = vertex
    return int(best)


def _best_through(
    pool: Pool, weights: Floats, union: Union, vertex: int, state: Integers, best: int
) -> int:
    """The row through a vertex that adds the most, unless the row ``best`` adds more."""
    most = -np.inf if best < 0 else _gain(pool, weights, union, best)
    first, count = pool.first[vertex], pool.first[vertex + 1] - pool.first[vertex]
    offset = _random(state, count + 1)
    for place in range(min(count, _MOST_TRIED)):
        row = pool.through[first + (offset + place) % count]
        gain = _gain(pool, weights, union, row)
        if gain >= most:
            best, most = row, gain
    return best


def _gain(pool: Pool, weights: Floats, union: Union, row: int) -> float:
    gain = 0.0
    for vertex in pool.table[row]:
        if union.teams[vertex] == 0:
            gain += weights[vertex]
    return gain


def _random(state: Integers, below: int) -> int:
    """The minimal standard generator of Park and Miller."""
    state[0] = state[0] * 48271 % 2147483647
    return int(state[0] % below)
