"""Kernels for the rounds of :mod:`lagrangian`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from csd_games.support.arrays import Floats, Integers

OVER_RELAXATION = 1.3  # Each coordinate step goes this far, where 1 is the exact minimum.
SWEEPS = 3  # Over all sets, between two updates of the multipliers.
MULTIPLIER_STEP = 0.3  # Below 1, since a few sweeps minimise the Lagrangian only roughly.
BLOCKS = 256  # A sweep shuffles about so many runs of rows, as memory is slow to read at random.
LIFETIME = 3  # The rounds for which a set is kept after it was last played.


class Columns(NamedTuple):
    """Sets with their amounts, one a row. Only the first rows are in use."""

    members: NDArray[np.int32]  # Narrow, for quicker sweeps.
    amount: Floats
    lifetime: Integers


def draw(
    columns: Columns, count: int, needy: Integers, lack: Floats, grown: int, chance: Floats
) -> tuple[Integers, Integers]:
    """Sets to improve, with a root in each. The first are empty, with roots that lack cover.

    `chance` has two numbers from 0 to 1 for each. Of two needy vertices, the one that lacks more
    becomes the root.
    """
    size = columns.members.shape[1]
    sets, roots = np.full((chance.shape[1], size), -1), np.empty(chance.shape[1], np.int64)
    for row in range(len(sets)):
        if row < grown or not count:
            one = needy[int(chance[0, row] * len(needy))]
            other = needy[int(chance[1, row] * len(needy))]
            roots[row] = one if lack[one] >= lack[other] else other
        else:
            for place in range(size):
                sets[row, place] = columns.members[int(chance[0, row] * count), place]
            roots[row] = sets[row, int(chance[1, row] * size)]
    return sets, roots


def admit(columns: Columns, count: int, trial: Floats, sets: Integers, lifetime: int) -> int:
    """Append the sets whose trial prices add up to more than 1, and return the new count."""
    for row in range(len(sets)):
        weight = 0.0
        for place in range(sets.shape[1]):
            columns.members[count, place] = sets[row, place]
            weight += max(trial[sets[row, place]], 0.0)
        if weight > 1 + 1e-12:
            columns.amount[count], columns.lifetime[count] = 0.0, lifetime
            count += 1
    return count


def minimise(columns: Columns, count: int, trial: Floats, penalty: float, seed: int) -> int:
    """Sweep over the sets a few times, and return the number of those that stay."""
    run = 1 + count // BLOCKS
    order = np.empty((count + run - 1) // run, np.int64)
    for _ in range(SWEEPS):
        # Long sets overlap so much that sweeps in one fixed order would undo one another.
        for row in range(len(order)):
            seed = seed * 48271 % (2**31 - 1)  # Lehmer's generator, in a Fisher–Yates shuffle.
            other = seed * (row + 1) >> 31
            order[row] = order[other]
            order[other] = row
        for block in order:
            start = int(block) * run
            _sweep(columns, start, min(start + run, count), trial, penalty)
    return _retire(columns, count)


def update_multipliers(
    vertices: Integers, multiplier: Floats, trial: Floats, guide: Floats
) -> None:
    """Move each multiplier towards its trial price. New sets are grown under the `guide`."""
    for vertex in vertices:
        change = MULTIPLIER_STEP * (max(trial[vertex], 0.0) - multiplier[vertex])
        multiplier[vertex] += change
        trial[vertex] += change
        # Among vertices without a price, new sets prefer those with the least cover to spare.
        guide[vertex] = max(trial[vertex], 0.0) + 1e-9 * min(trial[vertex], 0.0)


def _sweep(columns: Columns, start: int, stop: int, trial: Floats, penalty: float) -> None:
    """Play each set more if its trial prices pass 1 and less if not, which moves those prices."""
    members, amount, _ = columns
    size = members.shape[1]
    for row in range(start, stop):
        # The step is safe for as many vertices as have a price, or would get one without this set.
        weight, other, priced, least = 0.0, 0.0, 0, -penalty * amount[row]
        for pair in range(size // 2):  # Two sums, so that neither waits for the other.
            one = trial[np.uint32(members[row, 2 * pair])]
            two = trial[np.uint32(members[row, 2 * pair + 1])]
            weight, other = weight + max(one, 0.0), other + max(two, 0.0)
            priced += (one > least) + (two > least)
        if size % 2:
            one = trial[np.uint32(members[row, size - 1])]
            weight, priced = weight + max(one, 0.0), priced + (one > least)
        weight += other
        change = max(-amount[row], OVER_RELAXATION * (weight - 1) / (penalty * max(priced, 1)))
        if change:
            amount[row] += change
            for place in range(size):
                trial[np.uint64(members[row, place])] -= penalty * change


def _retire(columns: Columns, count: int) -> int:
    """Drop the sets that have gone unplayed for too long, and return the new count."""
    members, amount, lifetime = columns
    row = 0
    while row < count:
        lifetime[row] = max(lifetime[row], LIFETIME) if amount[row] else lifetime[row] - 1
        if lifetime[row] > 0:
            row += 1
        else:
            count -= 1
            amount[row], lifetime[row] = amount[count], lifetime[count]
            for place in range(members.shape[1]):
                members[row, place] = members[count, place]
    return count
