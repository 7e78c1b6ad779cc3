"""Get close to the optimum without an LP solver, by the method of multipliers.

The covering LP is so degenerate that the simplex method spends most of its time on pivots that
change nothing. Here a round costs only a few passes over the sets in play. A vertex's *trial
price* is its price plus the stiffness times the cover that it lacks. Sets whose trial prices add
up to more than 1 are played more and the others less, new sets are grown where cover is lacking,
and the prices follow the trial prices. They converge to the middle of the optimal face.
"""

import numpy as np

from csd_games.compiled import compiled
from csd_games.generation import descent_kernels
from csd_games.generation.descent_kernels import Pool
from csd_games.generation.pricing import Pricing
from csd_games.network import Floats, Integers

__all__ = ["Descent"]

_ROUNDS_PER_EPOCH = 30
_MOST_EPOCHS = 100
_ROOT_SHARE = 0.03
_TOLERANCE = 1e-5


class Descent:
    """A float cover and float prices that improve with each epoch."""

    def __init__(self, pricing: Pricing, demand: Floats, seed: int) -> None:
        n, lam = len(demand), pricing.lam
        self._pricing, self._random = pricing, np.random.default_rng(seed)
        self._kernels = compiled(descent_kernels)
        self._stiffness = 10 / lam
        self._price = np.full(n, 1 / lam)
        self._trial: Floats = self._price + self._stiffness * demand
        self._guide = self._trial.copy()
        self._pool = Pool(np.empty((0, lam), np.int64), np.empty(0), np.empty(0, np.int64))
        self._count: int = 0
        self.epochs = 0
        self.settled = False

    @property
    def sets(self) -> Integers:
        return self._pool.members[: self._count]

    @property
    def amounts(self) -> Floats:
        return self._pool.amount[: self._count]

    @property
    def prices(self) -> Floats:
        return np.maximum(self._trial, 0)

    @property
    def wastes_no_cover(self) -> bool:
        """Whether every vertex has a price, as in a network that is defense-optimal."""
        return bool(self._trial.min() > 0)

    def run_epoch(self) -> None:
        n, pricing = len(self._price), self._pricing
        shape = (_ROUNDS_PER_EPOCH, 2, max(4, int(_ROOT_SHARE * n)))
        for one, other in self._random.integers(n, size=shape):
            lack = self._trial - self._price
            roots = np.where(lack[one] >= lack[other], one, other)
            self._admit(pricing.grown(self._guide, roots), patience=0)
            self._count = self._kernels.advance(
                self._pool, self._count, self._price, self._trial, self._guide, self._stiffness
            )
        self.epochs += 1
        if np.abs(self.prices - self._price).mean() < _TOLERANCE * self._stiffness:
            self.settled = self.wastes_no_cover or not self._admit(
                pricing.searched(self._guide, 10 * _TOLERANCE), patience=100
            )
        elif self.epochs % 2 == 0:
            self._admit(pricing.traced(self._guide, _TOLERANCE), patience=10)
        self.settled |= self.epochs >= _MOST_EPOCHS

    def _admit(self, sets: Integers, patience: int) -> int:
        """Put the sets that are worth playing into the pool, and return their number."""
        before = self._count
        if before + len(sets) > len(self._pool.amount):
            rows = 2 * (before + len(sets))
            self._pool = Pool._make(np.resize(part, (rows, *part.shape[1:])) for part in self._pool)
        self._count = self._kernels.admit(self._pool, before, self._trial, sets, patience)
        return self._count - before
