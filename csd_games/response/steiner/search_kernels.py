"""Kernels for :mod:`search`: the depth-first search over branches.

A *branch* stands for the trees from a root through all held nodes, by usable arcs. It is stored as
one array, with only the nodes and arcs that it has left, so a deep branch is quick to bound.
Floats only choose multipliers and nodes to branch on. Every bound is in integers.

The branching is strong branching, with candidates in the order of their pseudocosts: Achterberg,
Koch and Martin, "Branching rules revisited", Operations Research Letters 33 (2005).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from csd_games.response.limbs import LIMB_BITS
from csd_games.response.steiner.ascent_kernels import (
    BARRED,
    ENDLESS,
    HELD,
    OPEN,
    ascend,
    connect,
    edges_from_held,
    fix,
    unpaid,
)
from csd_games.response.steiner.reductions import OUTSIDE, Arcs
from csd_games.support.arrays import Floats, Integers

# Weights are multiples of this, and a multiplier is 1 more than a multiple. So a bound's remainder
# counts how often the multiplier went into it, which is its slope.
UNIT = 2**12
# A branch starts with these entries. Then come 4·node + state, and 2·arc + whether it is usable.
ROOT, MULTIPLIER, NODES, CHOICE, GAP, HEADER = 0, 1, 2, 3, 4, 5
_CLOSED, _SHRUNK, _TIGHT = 0, 1, 2  # How the bounding of a branch ends.
_SHRINKING = 0.7  # A branch is stored anew once it has only this share of its arcs left.
_MOST_STEPS = 10_000_000  # After so many, a branch tries no more multipliers or candidates.
# The search for a multiplier follows tangents. It takes so many tries, goes so far past a tangent's
# zero, moves by at most this share, and ends if the gap cannot fall below this share of the least.
_TRIES, _OVERSHOOT, _FARTHEST_MOVE, _WORTHWHILE = 3, 1.2, 0.2, 0.7
# A gain is the share of its gap that a branch loses. Strong branching ends after so many candidates
# that are no better, or once the product of the two gains, each raised a little, is enough.
_LOOKAHEAD, _LEAST_GAIN, _ENOUGH = 1, 0.05, 0.3
_MEMORY = 0.9  # The weight of a node's earlier gains beside a new one.
_REACHED = 8  # A candidate that the dual has joined to the root counts so many times.


class Problem(NamedTuple):
    """The question: does a tree of at most λ vertices have a weight of ``least`` or more?"""

    arcs: Arcs
    lam: int
    scaled: Integers  # Each node's weight, scaled and rounded up to a multiple of UNIT.
    goal: int  # No such tree has less of those.
    dearest: int  # The largest multiplier with which no sum overflows.
    limbs: Integers  # Each node's exact weight, with LIMB_BITS in every limb.
    least: Integers


class Branch(NamedTuple):
    """A branch with its nodes and arcs numbered anew."""

    arcs: Arcs
    root: int
    state: Integers
    usable: NDArray[np.bool_]
    weight: Integers
    node: Integers  # Each one's number in the whole graph.
    arc: Integers


def explore(
    problem: Problem,
    stored: Integers,
    ends: Integers,
    most_steps: int,
    tree: Integers,
    reached: Integers,
    history: Floats,
) -> tuple[list[Integers], int]:
    """Search the branches that end at these places, the last first, for about so many steps.

    Returns those that are left, and the steps. It stops at a tree that answers the question, and
    writes it to `tree`. `reached` gets the nodes that the latest dual has joined to the root.
    `history` has the sum and the number of the gains from barring and from holding each node.
    """
    waiting = [stored[: ends[1]]]
    for place in range(2, len(ends)):  # After a comprehension, numba drops stores that it needs.
        waiting.append(stored[ends[place - 1] : ends[place]])
    places, steps = np.empty((2, max(len(tree), len(problem.arcs.tail))), np.int64), 0
    while waiting and steps < most_steps:
        entry = waiting.pop()
        branch = _unpacked(problem, entry, places)
        outcome, gap, far, taken = tighten(problem, branch, entry)
        steps += taken
        if entry[CHOICE] >= 0 and outcome != _SHRUNK:
            history[0, entry[CHOICE]] += _gain(entry[GAP], gap)
            history[1, entry[CHOICE]] += 1
            entry[CHOICE] = -1
        if outcome == _SHRUNK:
            waiting.append(packed(branch, entry))
        if outcome != _TIGHT:
            continue
        if outweighs(problem, branch, HELD):
            is_found, choice, taken = connected(problem, branch, tree)
            sides = 3
            if is_found:
                waiting.append(packed(branch, entry))
                break
        else:
            choice, sides, taken = choose(problem, branch, far, entry[MULTIPLIER], gap, history)
            reached[:] = 0
            for node in range(len(far)):
                reached[branch.node[node]] = far[node] == 0
        steps += taken
        for side in range(2):
            if choice >= 0 and sides >> side & 1:
                branch.state[choice] = HELD if side else BARRED
                entry[CHOICE], entry[GAP] = 2 * branch.node[choice] + side, gap
                waiting.append(packed(branch, entry))
    return waiting, steps


def _unpacked(problem: Problem, entry: Integers, places: Integers) -> Branch:
    """`places` is room for the new number of each node and each arc."""
    whole, n = problem.arcs, entry[NODES]
    m = len(entry) - HEADER - n
    by_node, by_arc = np.empty((4, n + 1), np.int64), np.empty((4, m), np.int64)
    usable = np.empty(m, np.bool_)
    node, state, weight, arc = by_node[0, :n], by_node[1, :n], by_node[2, :n], by_arc[0]
    arcs = Arcs(by_node[3], by_arc[1], by_arc[2], by_arc[3])
    for own in range(m):
        arc[own], usable[own] = entry[HEADER + n + own] >> 1, entry[HEADER + n + own] & 1
        places[1, arc[own]] = own
    count = 0
    for own in range(n):
        node[own], state[own] = entry[HEADER + own] >> 2, entry[HEADER + own] & 3
        weight[own], places[0, node[own]], arcs.first[own] = problem.scaled[node[own]], own, count
        while count < m and arc[count] < whole.first[node[own] + 1]:
            count += 1
    arcs.first[n] = m
    for own in range(m):
        arcs.tail[own], arcs.length[own] = places[0, whole.tail[arc[own]]], whole.length[arc[own]]
        arcs.back[own] = places[1, whole.back[arc[own]]]
    return Branch(arcs, places[0, entry[ROOT]], state, usable, weight, node, arc)


def packed(branch: Branch, header: Integers) -> Integers:
    """Without the barred nodes, and the edges that are usable in neither direction."""
    arcs, state, usable = branch.arcs, branch.state, branch.usable
    entry, count = np.empty(HEADER + len(state) + len(usable), np.int64), HEADER
    for place in range(HEADER):
        entry[place] = header[place]
    for node in range(len(state)):
        entry[count] = 4 * branch.node[node] + state[node]
        count += state[node] != BARRED
    entry[NODES] = count - HEADER
    for node in range(len(state)):
        if state[node] != BARRED:
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                entry[count] = 2 * branch.arc[arc] + usable[arc]
                count += (state[arcs.tail[arc]] != BARRED) & (usable[arc] | usable[arcs.back[arc]])
    return entry[:count]


def bound(problem: Problem, branch: Branch, multiplier: int) -> tuple[int, Integers, int, int]:
    """One ascent, after which reduced costs fix nodes and arcs.

    Returns the *gap*, by which the bound passes the goal, the reduced distances from the root, the
    arcs that are left, and the steps. A negative gap closes the branch.
    """
    arcs, root, state, usable, weight, _, _ = branch
    dual = unpaid(arcs, state, usable, weight, multiplier)
    paid, steps = ascend(arcs, root, dual)
    excess = multiplier * (problem.lam - 1) - paid - problem.goal
    for node in range(len(state)):
        excess += weight[node] * (state[node] != BARRED)
    if excess < 0:
        return -1, state, 0, steps + len(usable) + 100
    far, left = fix(arcs, state, usable, weight, root, dual, excess)
    return excess - _farthest(problem, branch, far), far, left, steps + 3 * len(usable) + 100


def tighten(problem: Problem, branch: Branch, header: Integers) -> tuple[int, int, Integers, int]:
    """Bound a branch with several multipliers, and note the best in the header.

    Returns the outcome, the least gap, the distances that go with it, and the steps.
    """
    multiplier, steps, least, best = header[MULTIPLIER], len(branch.state), ENDLESS, branch.state
    lines = np.zeros((2, 3))  # The latest multiplier, gap and slope on each side of the best.
    for _ in range(_TRIES):
        if (steps > _MOST_STEPS and least < ENDLESS) or not outweighs(problem, branch, OPEN):
            break
        multiplier = (multiplier + UNIT // 2) // UNIT * UNIT + 1
        gap, far, left, taken = bound(problem, branch, multiplier)
        steps += taken
        if gap < 0:
            return _CLOSED, 0, best, steps
        if gap < least:
            least, best, header[MULTIPLIER] = gap, far, multiplier
        if left < _SHRINKING * len(branch.usable):
            return _SHRUNK, least, best, steps
        slope = (gap + UNIT // 2) % UNIT - UNIT // 2
        if not slope:
            break
        side = int(slope > 0)
        lines[side, 0], lines[side, 1], lines[side, 2] = multiplier, gap, slope
        at, height, other = lines[1 - side, 0], lines[1 - side, 1], lines[1 - side, 2]
        if other:
            shift = (height - gap + other * (multiplier - at)) / (slope - other)
            if gap + slope * shift > _WORTHWHILE * least:
                break
        else:
            most = _FARTHEST_MOVE * multiplier
            shift = max(-most, min(most, -_OVERSHOOT * gap / slope))
        multiplier = int(max(1.0, min(multiplier + shift, problem.dearest)))
    if not outweighs(problem, branch, OPEN):
        return _CLOSED, 0, best, steps
    return _TIGHT, least, best, steps


def _gain(before: int, after: int) -> float:
    return min(1.0, max(0.0, 1 - after / (1 + before)))


def _farthest(problem: Problem, branch: Branch, far: Integers) -> int:
    """A reduced distance from the root that every tree with the goal's weight must reach."""
    least, lack, count, nodes = 0, problem.goal, 0, np.empty_like(far)
    for node in range(len(far)):
        if branch.state[node] == HELD:
            least = max(least, far[node])
    for node in range(len(far)):
        if branch.state[node] != BARRED and branch.weight[node]:
            if far[node] <= least:
                lack -= branch.weight[node]
            else:
                nodes[count], count = node, count + 1
    while lack > 0:  # Quickselect.
        if not count:
            return ENDLESS
        pivot, nearer, kept = far[nodes[count // 2]], 0, 0
        for node in nodes[:count]:
            nearer += branch.weight[node] * (far[node] < pivot)
        is_enough = nearer >= lack
        for node in nodes[:count]:
            if far[node] < pivot if is_enough else far[node] > pivot:
                nodes[kept], kept = node, kept + 1
            elif not is_enough:
                least, lack = pivot, lack - branch.weight[node]
        count = kept
    return least


def outweighs(problem: Problem, branch: Branch, loosest: int) -> bool:
    """Whether the held nodes have the least weight, exactly. With OPEN, the open ones count too."""
    state, total = branch.state, 0
    for node in range(len(state)):
        total += branch.weight[node] * ((state[node] == HELD) | (state[node] == loosest))
    if not problem.goal <= total < problem.goal + UNIT * len(state):
        return total >= problem.goal
    carry = 0
    for limb in range(len(problem.least) - 1, -1, -1):
        carry -= problem.least[limb]
        for node in range(len(state)):
            if state[node] == HELD or state[node] == loosest:
                carry += problem.limbs[branch.node[node], limb]
        carry >>= LIMB_BITS
    return carry >= 0


def choose(
    problem: Problem, branch: Branch, far: Integers, multiplier: int, gap: int, history: Floats
) -> tuple[int, int, int]:
    """An open node to branch on, the sides that are worth searching as two bits, and the steps.

    A heavy node far from the held ones changes the bound most, whether it is held or barred.
    """
    arcs, root, state, usable, weight, number, arc = branch
    edges, promise = edges_from_held(arcs, state, problem.lam), np.full(len(far), -1.0)
    for node in range(len(far)):
        if state[node] == OPEN:
            promise[node] = (weight[node] + multiplier / 2) * edges[node]
            promise[node] *= 1 if far[node] else _REACHED
            for own in range(2 * number[node], 2 * number[node] + 2):
                promise[node] *= ((history[0, own] + 0.5) / (history[1, own] + 1)) ** 2
    choice, most, steps, idle = int(np.argmax(promise)), -1.0, 0, 0
    while idle < _LOOKAHEAD and most < _ENOUGH and steps < _MOST_STEPS:
        node, score = int(np.argmax(promise)), 1.0
        if promise[node] < 0:
            break
        promise[node] = -1.0
        for side in range(2):
            trial = Branch(arcs, root, state.copy(), usable.copy(), weight, number, arc)
            trial.state[node], own = HELD if side else BARRED, 2 * number[node] + side
            left, _, _, taken = bound(problem, trial, multiplier)
            steps += taken
            history[0, own] = _MEMORY * history[0, own] + _gain(gap, left)
            history[1, own] = _MEMORY * history[1, own] + 1
            if left < 0:
                return node, 2 - side, steps
            score *= _gain(gap, left) + _LEAST_GAIN
        idle += 1
        if score > most:
            choice, most, idle = node, score, 0
    return choice, 3, steps


def connected(problem: Problem, branch: Branch, tree: Integers) -> tuple[bool, int, int]:
    """Try to join the held nodes by at most λ vertices, and say if `tree` now does.

    If not, the second result is a node to branch on, or -1 if no tree can join them. The third
    is the steps.
    """
    arcs, root, state, usable, weight, _, _ = branch
    dual = unpaid(arcs, state, usable, np.zeros_like(weight), 1)
    paid, steps = ascend(arcs, root, dual)
    if paid >= problem.lam:
        return False, -1, steps
    far, _ = fix(arcs, state, usable, weight, root, dual, problem.lam - 1 - paid)
    near, forks = state.copy(), np.zeros_like(state)
    for node in range(len(state)):
        if far[node] and state[node] == OPEN:
            near[node] = BARRED
    entries, size, choice = connect(arcs, near, root), 1, -1
    for node in range(len(state)):
        if entries[node] >= 0:
            size += arcs.length[entries[node]]
            forks[arcs.tail[entries[node]]] += 1
        elif entries[node] == OUTSIDE and state[node] == HELD:
            size += problem.lam
    for node in range(len(state)):
        if size <= problem.lam:
            entry = entries[node]
            tree[branch.node[node]] = branch.arc[entry] if entry >= 0 else entry
        elif state[node] == OPEN and (choice < 0 or forks[node] > forks[choice]):
            choice = node
    return size <= problem.lam, choice, steps + 5 * len(usable)
