"""Kernels for :mod:`search`: dual ascent in integers, shortest paths, and short trees.

Direct a tree away from its root. If it holds a terminal, it enters every *moat*: a set with that
terminal and without the root. So a terminal may pay a sum to all the arcs into a moat at once, as
long as no arc gets more than it costs. The tree then costs at least what its terminals have paid,
plus the reduced costs of its arcs.

Wong, "A dual ascent approach for Steiner tree problems on a directed graph", Mathematical
Programming 28 (1984).
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from csd_games.response.steiner.reductions import OUTSIDE, ROOT, Arcs
from csd_games.support.arrays import Integers

OPEN, HELD, BARRED = 0, 1, 2  # Whether a tree may, must or must not hold a node.
ENDLESS = 2**61  # The prize of a held terminal, and the cost of an arc that no tree may use.
_MOST_STEPS = 50_000_000  # An ascent may stop at any point. This is within half a second.
_WIDER = 1.25  # A moat gives way once its rim is so many times as long as another's.
_IDLE, _REACHED = -1, -2  # In place of a leader: pays nothing, or is reached from the root.


class Dual(NamedTuple):
    """What is left of each arc's cost and each node's prize, and what each node's moats got."""

    reduced: Integers
    prize: Integers
    enclosed: Integers


class Payers(NamedTuple):
    """A terminal whose moat takes in another's follows that one, and waits while it pays."""

    leader: Integers
    follower: Integers  # The next in a list that starts at the leader, or -1.


class Moat(NamedTuple):
    """The nodes that reach a terminal by arcs without reduced cost, and the arcs into them."""

    turn: Integers  # For each node, the last turn in which it was in the moat.
    nodes: Integers
    rim: Integers
    sharers: Integers  # The terminals that have this same moat.


def ascend(arcs: Arcs, root: int, dual: Dual) -> tuple[int, int]:
    """Let the terminals pay, the one with the shortest rim first. The root may be -1, for none.

    The result is the sum paid, which is endless if a held node is cut off, and the steps taken.
    """
    n, paid, steps, turn = len(dual.prize), 0, len(arcs.tail), 0
    rows = np.full((5, n), -1)
    payers = Payers(rows[0], rows[1])
    moat = Moat(rows[2], rows[3], np.empty_like(arcs.tail), rows[4])
    # An entry is a rim's length times n, plus the terminal. The slice tells numba their type.
    queue = [0][:0]
    for node in range(n):
        if node == root:
            payers.leader[node] = _REACHED
        elif dual.prize[node]:
            amount = _pay_own_arcs(arcs, node, dual)
            if amount > ENDLESS // 2:
                return ENDLESS, steps
            paid += amount
            if dual.prize[node]:
                payers.leader[node] = node
                heappush(queue, (arcs.first[node + 1] - arcs.first[node]) * n + node)
    while queue and steps < _MOST_STEPS:
        terminal, turn = heappop(queue) % n, turn + 1
        longest = int(_WIDER * (queue[0] // n)) if queue else ENDLESS
        amount, taken, met, rim = _take_turn(arcs, terminal, turn, longest, dual, payers, moat)
        if amount > ENDLESS // 2:
            return ENDLESS, steps
        paid, steps = paid + amount, steps + taken
        if met == terminal:
            heappush(queue, rim * n + terminal)
            continue
        node = terminal
        while node >= 0:  # Its followers share its fate, unless it has run out of prize.
            following, steps = payers.follower[node], steps + 1
            payers.leader[node], payers.follower[node] = met, -1
            if met >= 0:
                payers.follower[node], payers.follower[met] = payers.follower[met], node
            elif met == _IDLE and dual.prize[node]:
                payers.leader[node] = node
                heappush(queue, rim * n + node)
            node = following
    return paid, steps


def _pay_own_arcs(arcs: Arcs, node: int, dual: Dual) -> int:
    """Pay for the moat that is the node alone."""
    amount = dual.prize[node]
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        amount = min(amount, dual.reduced[arc])
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        dual.reduced[arc] -= amount
    dual.prize[node] -= amount
    dual.enclosed[node] += amount
    return int(amount)


def _take_turn(
    arcs: Arcs,
    terminal: int,
    turn: int,
    longest: int,
    dual: Dual,
    payers: Payers,
    moat: Moat,
) -> tuple[int, int, int, int]:
    """Grow a terminal's moat and pay for it, until something ends the turn.

    Returns the sum paid, the steps, the terminal's new leader and the length of its rim.
    """
    reduced, prize, enclosed = dual
    moat.turn[terminal], moat.nodes[0] = turn, terminal
    size, scanned, rim, sharers, paid, steps, met = 1, 0, 0, 0, 0, 20, terminal
    while met == terminal:
        while scanned < size and met == terminal:
            node, scanned = moat.nodes[scanned], scanned + 1
            enclosed[node] -= paid  # It gets what is paid from now on.
            if payers.leader[node] == terminal:
                if prize[node]:
                    moat.sharers[sharers], sharers = node, sharers + 1
            elif payers.leader[node] != _IDLE:
                met = payers.leader[node]
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                tail, steps = arcs.tail[arc], steps + 1
                if moat.turn[tail] != turn and reduced[arc] < ENDLESS // 2:
                    if reduced[arc]:
                        moat.rim[rim], rim = arc, rim + 1
                    else:
                        moat.turn[tail], moat.nodes[size], size = turn, tail, size + 1
        if met != terminal:
            break
        kept, least = 0, ENDLESS
        for place in range(rim):
            arc = moat.rim[place]
            if moat.turn[arcs.tail[arc]] != turn:
                moat.rim[kept], kept, least = arc, kept + 1, min(least, reduced[arc])
        rim, steps = kept, steps + rim
        if sharers and rim > longest:
            break
        amount = 0
        while sharers and amount < least:
            payer = moat.sharers[sharers - 1]
            part = min(prize[payer], least - amount)
            prize[payer], amount = prize[payer] - part, amount + part
            sharers -= prize[payer] == 0
        paid += amount
        if paid > ENDLESS // 2 or amount < least:
            met = _IDLE
        for place in range(rim):
            arc = moat.rim[place]
            reduced[arc] -= amount
            if not reduced[arc] and moat.turn[arcs.tail[arc]] != turn:
                moat.turn[arcs.tail[arc]], moat.nodes[size], size = turn, arcs.tail[arc], size + 1
    for place in range(scanned):
        enclosed[moat.nodes[place]] += paid
    return paid, steps, met, rim


def unpaid(
    arcs: Arcs, state: Integers, usable: NDArray[np.bool_], weight: Integers, multiplier: int
) -> Dual:
    """The dual in which nothing is paid."""
    reduced, prize = np.empty_like(arcs.tail), np.zeros_like(state)
    for node in range(len(state)):
        if state[node] != BARRED:
            prize[node] = ENDLESS if state[node] == HELD else weight[node]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            is_usable = usable[arc] and state[node] != BARRED and state[arcs.tail[arc]] != BARRED
            reduced[arc] = multiplier * arcs.length[arc] if is_usable else ENDLESS
    return Dual(reduced, prize, np.zeros_like(state))


def fix(
    arcs: Arcs,
    state: Integers,
    usable: NDArray[np.bool_],
    weight: Integers,
    root: int,
    dual: Dual,
    excess: int,
) -> tuple[Integers, int]:
    """Rule out what would cost a tree more than `excess` in reduced costs and unspent prizes.

    A tree through an arc has a path from the root to it, and one from it to a leaf, which may be
    taken to be a terminal or held. Returns the distances from the root, and twice the edges left.
    """
    n, left = len(state), 0
    far, onward, entry = np.full(n, excess + 1), np.full(n, excess + 1), np.empty(n, np.int64)
    ends, count, backwards = np.empty(n, np.int64), 0, np.empty_like(dual.reduced)
    for arc in range(len(backwards)):
        backwards[arc] = dual.reduced[arcs.back[arc]]
    ends[0] = root
    spread(arcs, state, dual.reduced, ends[:1], far, entry)
    for node in range(n):
        if node != root and far[node] <= excess and (weight[node] or state[node] == HELD):
            ends[count], count = node, count + 1
    spread(arcs, state, backwards, ends[:count], onward, entry)
    for node in range(n):
        if state[node] == OPEN and far[node] + onward[node] > excess:
            state[node] = BARRED
        elif state[node] == OPEN and dual.prize[node] > excess:
            state[node] = HELD
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if node == root or far[arcs.tail[arc]] + dual.reduced[arc] + onward[node] > excess:
                usable[arc] = False
    for arc in range(len(usable)):
        left += usable[arc] | usable[arcs.back[arc]]
    return far, left


def spread(
    arcs: Arcs,
    state: Integers,
    cost: Integers,
    starts: Integers,
    distance: Integers,
    entry: Integers,
) -> None:
    """Lower the distances by the ways from more starts, and note the arc that enters each node."""
    n, front, end = len(state), 0, 0
    queue, is_queued = np.empty(n + 1, np.int64), np.zeros(n, np.bool_)
    for start in starts:
        queue[end], distance[start], end = start, 0, end + 1
    while front != end:
        node, front = queue[front], front + 1 if front < n else 0
        is_queued[node] = False
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other, farther = arcs.tail[arc], distance[node] + cost[arcs.back[arc]]
            if farther < distance[other] and state[other] != BARRED:
                distance[other], entry[other] = farther, arcs.back[arc]
                if not is_queued[other]:
                    is_queued[other], queue[end], end = True, other, end + 1 if end < n else 0


def component_weights(arcs: Arcs, state: Integers, weight: Integers) -> Integers:
    """For each node, the weight of all that it reaches without a barred node. Those get 0."""
    totals, is_seen, nodes = np.zeros_like(weight), state == BARRED, np.empty_like(state)
    for start in range(len(state)):
        if is_seen[start]:
            continue
        is_seen[start], nodes[0], size, scanned, total = True, start, 1, 0, 0
        while scanned < size:
            node, scanned = nodes[scanned], scanned + 1
            total += weight[node]
            for other in arcs.tail[arcs.first[node] : arcs.first[node + 1]]:
                if not is_seen[other]:
                    is_seen[other], nodes[size], size = True, other, size + 1
        for node in nodes[:size]:
            totals[node] = total
    return totals


def edges_from_held(arcs: Arcs, state: Integers, most: int) -> Integers:
    """For each node, the length of a shortest path from a held one, or `most` if that is less."""
    distance = np.full(len(state), most)
    spread(arcs, state, arcs.length, np.nonzero(state == HELD)[0], distance, np.empty_like(state))
    return distance


def connect(arcs: Arcs, state: Integers, root: int) -> Integers:
    """Join the held nodes that the root can reach, the nearest first.

    If no node is open this is Prim's method, so no tree is shorter.
    """
    n, held = len(state), np.nonzero(state == HELD)[0]
    tree, distance, entry = np.full(n, OUTSIDE), np.full(n, ENDLESS), np.empty(n, np.int64)
    joined, count = np.empty(n, np.int64), 1
    tree[root], joined[0] = ROOT, root
    while count:
        spread(arcs, state, arcs.length, joined[:count], distance, entry)
        node, least, count = root, ENDLESS, 0
        for other in held:
            if 0 < distance[other] < least:
                node, least = int(other), distance[other]
        while distance[node]:
            tree[node], joined[count], count = entry[node], node, count + 1
            node = arcs.tail[entry[node]]
    return tree
