"""Kernels for :mod:`search`: the depth-first search over branches.

A *branch* stands for the trees from a root through all held nodes, by usable arcs. It is stored as
one array, with only the nodes and arcs that it has left, so a deep branch is quick to bound.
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

UNIT = 2**12
# A branch starts with these entries. Then come 4·node + state, and 2·arc + whether it is usable.
ROOT, MULTIPLIER, NODES, CHOICE, EXCESS, HEADER = 0, 1, 2, 3, 4, 5
_CLOSED, _SHRUNK, _TIGHT = 0, 1, 2  # How the bounding of a branch ends.


class Problem(NamedTuple):
    """The question: does a tree of at most λ vertices have a weight of ``least`` or more?"""

    arcs: Arcs
    lam: int
    scaled: Integers  # Each node's weight, scaled and rounded up to a multiple of UNIT.
    goal: int  # No such tree has less of those.
    dearest: int  # The largest multiplier with which no sum overflows.
    limbs: Integers  # Each node's exact weight, with LIMB_BITS in every limb.
    least: Integers
    tune: Floats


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
) -> tuple[list[Integers], int, int]:
    """Search the branches that end at these places, the last first, for about so many steps.

    Returns those that are left, and the steps. It stops at a tree that answers the question, and
    writes it to `tree`. `reached` gets the nodes that the latest dual has joined to the root.
    """
    waiting = [stored[: ends[1]]]
    for place in range(2, len(ends)):  # After a comprehension, numba drops stores that it needs.
        waiting.append(stored[ends[place - 1] : ends[place]])
    places, steps, count = np.empty((2, max(len(tree), len(problem.arcs.tail))), np.int64), 0, 0
    while waiting and steps < most_steps:
        entry = waiting.pop()
        count += 1
        branch = _unpacked(problem, entry, places)
        outcome, excess, far, taken = _tighten(problem, branch, entry, most_steps - steps)
        steps += taken
        if entry[CHOICE] >= 0 and (outcome != _SHRUNK):
            history[0, entry[CHOICE]] += min(1.0, max(0.0, 1 - excess / (1 + entry[EXCESS]))) if outcome else 1.0
            history[1, entry[CHOICE]] += 1
            entry[CHOICE] = -1
        if outcome == _CLOSED:
            continue
        if outcome == _SHRUNK:
            waiting.append(_packed(branch, entry))
            continue
        sides = 3
        if _outweighs(problem, branch, HELD):
            is_found, choice = _connected(problem, branch, tree)
            if is_found:
                waiting.append(_packed(branch, entry))
                break
        else:
            choice, sides, taken = _choice(problem, branch, far, entry[MULTIPLIER], excess, history)
            steps += taken
            reached[:] = 0
            for node in range(len(far)):
                reached[branch.node[node]] = far[node] == 0
        if choice >= 0:
            for side in range(2):
                if not sides >> side & 1:
                    continue
                branch.state[choice] = HELD if side else BARRED
                entry[CHOICE], entry[EXCESS] = 2 * branch.node[choice] + side, excess
                waiting.append(_packed(branch, entry))
    return waiting, steps, count


def _unpacked(problem: Problem, entry: Integers, places: Integers) -> Branch:
    """`places` is room for the new number of each node and each arc."""
    whole, n = problem.arcs, entry[NODES]
    m = len(entry) - HEADER - n
    by_node, by_arc, usable = np.empty((4, n + 1), np.int64), np.empty((4, m), np.int64), np.empty(m, np.bool_)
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


def _packed(branch: Branch, header: Integers) -> Integers:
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


def _tighten(
    problem: Problem, branch: Branch, header: Integers, most_steps: int
) -> tuple[int, int, Integers, int]:
    """Bound a branch and fix nodes and arcs by reduced costs, for several multipliers.

    Returns the outcome, the least excess of a bound over the goal, the reduced distances from the
    root that go with it, and the steps.
    """
    tune = problem.tune
    arcs, root, state, usable, weight, _, _ = branch
    multiplier, steps, least, best, left = header[MULTIPLIER], 0, ENDLESS, state, len(usable)
    lines = np.zeros((2, 3))  # The latest multiplier, gap and slope on each side of the best.
    for turn in range(int(tune[2])):
        if not _outweighs(problem, branch, OPEN):
            return _CLOSED, 0, best, steps + len(state)
        multiplier = (multiplier + UNIT // 2) // UNIT * UNIT + 1
        dual = unpaid(arcs, state, usable, weight, multiplier)
        paid, taken = ascend(arcs, root, dual)
        steps += taken + len(usable) + 100
        excess = multiplier * (problem.lam - 1) - paid - problem.goal
        for node in range(len(state)):
            excess += weight[node] * (state[node] != BARRED)
        if excess < 0:
            return _CLOSED, 0, best, steps
        far, fewer = fix(arcs, state, usable, weight, root, dual, excess)
        steps += 2 * len(usable)
        gap = excess - _farthest(problem, branch, far)
        if gap < 0:
            return _CLOSED, 0, best, steps
        if gap < least:
            least, best, header[MULTIPLIER] = gap, far, multiplier
        if fewer < tune[1] * len(usable):
            return _SHRUNK, least, best, steps
        slope = (gap + problem.goal + UNIT // 2) % UNIT - UNIT // 2
        if not slope:
            break
        side = int(slope > 0)
        lines[side, 0], lines[side, 1], lines[side, 2] = multiplier, gap, slope
        if lines[1 - side, 2]:
            shift = (lines[1 - side, 1] - gap + lines[1 - side, 2] * (multiplier - lines[1 - side, 0])) / (slope - lines[1 - side, 2])
            if gap + slope * shift > tune[5] * least:
                if tune[8]: header[MULTIPLIER] = max(1, min(multiplier + int(shift), problem.dearest))
                break
        else:
            shift = max(-tune[0] * multiplier, min(tune[0] * multiplier, -tune[9] * gap / slope))
        multiplier = max(1, min(multiplier + int(shift), problem.dearest))
    if not _outweighs(problem, branch, OPEN):
        return _CLOSED, 0, best, steps
    return _TIGHT, least, best, steps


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


def _outweighs(problem: Problem, branch: Branch, loosest: int) -> bool:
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


def _choice(
    problem: Problem, branch: Branch, far: Integers, multiplier: int, gap: int, history: Floats
) -> tuple[int, int, int]:
    """A node to branch on, the sides that are worth searching as two bits, and the steps."""
    tune = problem.tune
    arcs, root, state, usable, weight, number, _ = branch
    edges, effect = edges_from_held(arcs, state, problem.lam), np.full(len(far), -1.0)
    for node in range(len(far)):
        if state[node] == OPEN and (weight[node] or tune[10]):
            effect[node] = (weight[node] + tune[10] * multiplier) * edges[node] ** tune[4] * (1 if far[node] else tune[3])
            own = 2 * number[node]
            a = (history[0, own] + tune[7]) / (history[1, own] + 1)
            b = (history[0, own + 1] + tune[7]) / (history[1, own + 1] + 1)
            effect[node] *= (a * b) ** tune[6]
    choice, most, steps, idle = np.argmax(effect), -1.0, 0, 0
    while idle < tune[11] and most < tune[12] and effect.max() >= 0:
        node = np.argmax(effect)
        effect[node], score = -1.0, 1.0
        for side in range(2):
            trial = state.copy()
            trial[node] = HELD if side else BARRED
            dual = unpaid(arcs, trial, usable, weight, multiplier)
            paid, taken = ascend(arcs, root, dual)
            steps += taken + len(usable) + 100
            left = multiplier * (problem.lam - 1) - paid - problem.goal
            for other in range(len(state)):
                left += weight[other] * (trial[other] != BARRED)
            if left >= 0 and tune[13]:
                distance, _ = fix(arcs, trial, usable.copy(), weight, root, dual, left)
                left -= _farthest(problem, Branch(arcs, root, trial, usable, weight, number, number), distance)
                steps += 2 * len(usable)
            gain = min(1.0, max(0.0, 1 - left / (1 + gap)))
            for row in range(2):
                history[row, 2 * number[node] + side] *= tune[15]
            history[0, 2 * number[node] + side] += gain
            history[1, 2 * number[node] + side] += 1
            if left < 0:
                return node, 2 - side, steps
            score *= gain + tune[14]
        idle += 1
        if score > most:
            choice, most, idle = node, score, 0
    return choice, 3, steps


def _connected(problem: Problem, branch: Branch, tree: Integers) -> tuple[bool, int]:
    """Try to join the held nodes by at most λ vertices, and say if `tree` now does.

    If not, the second result is a node to branch on, or -1 if no tree can join them.
    """
    arcs, root, state, usable, weight, _, _ = branch
    dual = unpaid(arcs, state, usable, np.zeros_like(weight), 1)
    paid, _ = ascend(arcs, root, dual)
    if paid >= problem.lam:
        return False, -1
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
            tree[branch.node[node]] = branch.arc[entries[node]] if entries[node] >= 0 else entries[node]
        elif state[node] == OPEN and (choice < 0 or forks[node] > forks[choice]):
            choice = node
    return size <= problem.lam, choice
