"""Kernels for the rounds of :mod:`descent`."""

import numpy as np

from csd_games.network import Floats, Integers


def sweep(
    members: Integers, amount: Floats, count: int, trial: Floats, stiffness: float, sweeps: int, omega: float
) -> None:
    """Play each set more if its trial weight passes 1 and less if not, which moves that weight."""
    size = members.shape[1]
    pace = omega / (stiffness * size)
    for _ in range(sweeps):
        for column in range(count):
            weight = 0.0
            for place in range(size):
                weight += max(trial[members[column, place]], 0.0)
            change = max(-amount[column], pace * (weight - 1))
            if change:
                amount[column] += change
                for place in range(size):
                    trial[members[column, place]] -= stiffness * change


def admit(
    members: Integers, amount: Floats, patience: Integers, count: int, trial: Floats, sets: Integers, rounds: int
) -> int:
    """Append the sets whose trial weight passes 1, and return the new count."""
    for row in range(len(sets)):
        weight = 0.0
        for place in range(sets.shape[1]):
            members[count, place] = sets[row, place]
            weight += max(trial[sets[row, place]], 0.0)
        if weight > 1 + 1e-12:
            amount[count], patience[count] = 0.0, rounds
            count += 1
    return count


def retire(members: Integers, amount: Floats, patience: Integers, count: int, rounds: int) -> int:
    """Drop the sets that have gone unplayed for too long, and return the new count."""
    column = 0
    while column < count:
        patience[column] = max(patience[column], rounds) if amount[column] else patience[column] - 1
        if patience[column] > 0:
            column += 1
        else:
            count -= 1
            amount[column], patience[column] = amount[count], patience[count]
            for place in range(members.shape[1]):
                members[column, place] = members[count, place]
    return count


def recenter(price: Floats, trial: Floats, guide: Floats, share: float) -> None:
    for vertex in range(len(price)):
        change = share * (max(trial[vertex], 0.0) - price[vertex])
        price[vertex] += change
        trial[vertex] += change
        guide[vertex] = max(trial[vertex], 0.0) + 1e-9 * min(trial[vertex], 0.0)
