"""How often a roster must visit each vertex to pass a guarantee, and at which size that is easiest.

Floats decide here what is tried. What a roster guarantees is worked out exactly elsewhere.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from csd_games.model.demands import Demands
from csd_games.model.solution import Solution
from csd_games.support.arrays import Floats, Integers

__all__ = ["Task", "Tasks", "prices_of", "visits"]

_MOST_CELLS = 500_000  # Sizes times distinct demands. Beyond that, only some sizes are looked at.
_NUDGE = Fraction(1, 10**12)  # A share of the loss, and more than rounding errors add up to.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Task:
    """A number of scans, and the visits that they owe to each vertex."""

    size: int
    demand: Integers


def prices_of(solution: Solution) -> list[Fraction]:
    """A price for a visit to each vertex, such that no scan's visits cost more than 1."""
    stakes = solution.game.payoffs.stakes(solution.attack)
    weights, most = map(Fraction, stakes.weights), stakes.weight(solution.upper)
    # Only where no scan reaches can a weight pass that, and there the price is of no account.
    return [min(weight, most) / (most or 1) for weight in weights]


def visits(needs: Floats, sizes: Integers | int) -> Integers:
    """How many scans of a roster give these coverages. With several sizes, each has a row."""
    return np.ceil(np.multiply.outer(sizes, needs * (1 - _ROUNDING))).astype(np.int64)


class Tasks:
    """Chooses tasks. Vertices with like demands are handled once."""

    def __init__(self, demands: Demands, prices: Floats, lam: int) -> None:
        self._demands, kinds = demands, np.where(demands.matters, demands.payoffs.kinds, -1)
        kinds[list(demands.floors)] = -2 - np.arange(len(demands.floors))
        _, self._example, self._kind = np.unique(kinds, return_index=True, return_inverse=True)
        # Under the attack's prices, and under equal ones, a roster supplies at most its size.
        self._prices = np.stack([np.bincount(self._kind, prices), np.bincount(self._kind) / lam])

    def to_beat(self, guarantee: Fraction, most: int, failed: list[Task]) -> Task | None:
        """The task with the most room to spare, or None if each is hopeless or like a failed one.

        Half of ``most`` scans or fewer need no look, since they could be played twice.
        """
        goal = guarantee + (1 - guarantee) * _NUDGE
        sizes, demands, loads = self._tasks(goal, most, most // 2 + 1)
        for task in failed:
            loads[(sizes <= task.size) & (demands >= task.demand[self._example]).all(axis=1)] = 2
        best = loads.argmin()
        return Task(int(sizes[best]), demands[best][self._kind]) if loads[best] <= 1 else None

    def to_match(self, guarantee: Fraction, size: int) -> Task | None:
        """The shortest task that gives this guarantee with as much room as this size has."""
        sizes, demands, loads = self._tasks(guarantee, size, 1)
        best = np.flatnonzero(loads <= loads[0])[-1]
        return Task(int(sizes[best]), demands[best][self._kind]) if best else None

    def _tasks(self, goal: Fraction, most: int, least: int) -> tuple[Integers, Integers, Floats]:
        """Falling sizes, the demands for this guarantee, and the share of scans they use up."""
        stride = 1 + (most - least) * len(self._example) // _MOST_CELLS
        sizes, needs = np.arange(most, least - 1, -stride), self._demands.needs(goal)
        demands = visits(np.array([min(needs[v], 2) for v in self._example], float), sizes)
        loads = np.einsum("sv,pv->sp", demands, self._prices).max(axis=1) / sizes
        return sizes, demands, np.where(demands.max(axis=1) > sizes, 2, loads.round(10))
