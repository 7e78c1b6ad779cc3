"""Get close to the optimum without an LP solver, by the method of multipliers.

The covering LP is so degenerate that the simplex method spends most of its time on pivots that
change nothing. Here a round costs only a few passes over the sets in play. A vertex's *trial
price* is its price plus the stiffness times the cover that it lacks. Sets whose trial prices add
up to more than 1 are played more and the others less, new sets are grown where cover is lacking,
and the prices follow the trial prices. They converge to the middle of the optimal face.
"""

from collections.abc import Iterator

import numpy as np

from csd_games.generation import descent_kernels
from csd_games.generation.descent_kernels import Pool
from csd_games.generation.pricing import Pricing
from csd_games.graphs.network import Floats, Integers
from csd_games.support.compiled import compiled

__all__ = ["Descent"]

_ROUNDS_PER_EPOCH = 30
_MOST_EPOCHS = 200
_LEAST_ROOTS = 8
_ROOT_SHARE = 0.02
_STIFFNESS = 3


class Descent:
    """A float cover and float prices that improve with each epoch."""

    def __init__(self, pricing: Pricing, demand: Floats, seed: int) -> None:
        n, lam = len(demand), pricing.lam
        self._pricing, self._random = pricing, np.random.default_rng(seed)
        self._kernels = compiled(descent_kernels)
        self._stiffness, self._total_demand = _STIFFNESS / lam, demand.sum()
        self._price = np.full(n, 1 / lam)
        self._trial: Floats = self._price + self._stiffness * demand
        self._guide = self._trial.copy()
        self._pool = Pool(np.empty((0, lam), np.int64), np.empty(0), np.empty(0, np.int64))
        self._count: int = 0

    @property
    def sets(self) -> Integers:
        return self._pool.members[: self._count]

    @property
    def amounts(self) -> Floats:
        return self._pool.amount[: self._count]

    @property
    def prices(self) -> Floats:
        return np.maximum(self._trial, 0)

    def approach(self, tolerance: float, hints: Integers) -> Iterator[None]:
        """Yield after each epoch, until the cover is this close to the demand and no set is missed.

        ``hints`` are sets that may be worth playing.
        """
        pricing = self._pricing
        self._admit(hints, patience=10)
        for epoch in range(1, _MOST_EPOCHS + 1):
            self._run_epoch()
            yield
            if np.abs(self.prices - self._price).mean() < tolerance * self._stiffness:
                # The uniform prices show that no cover is cheaper than this.
                if self.amounts.sum() < self._total_demand / pricing.lam * (1 + tolerance):
                    return
                if not self._admit(pricing.searched(self._guide, 10 * tolerance), patience=100):
                    return
            elif epoch % 16 == 0:
                self._admit(pricing.searched(self._guide, tolerance), patience=100)
            elif epoch % 2 == 0:
                self._admit(pricing.traced(self._guide, tolerance), patience=10)

    def _run_epoch(self) -> None:
        n = len(self._price)
        shape = (_ROUNDS_PER_EPOCH, 2, max(_LEAST_ROOTS, int(_ROOT_SHARE * n)))
        for one, other in self._random.integers(n, size=shape):
            lack = self._trial - self._price
            roots = np.where(lack[one] >= lack[other], one, other)
            self._admit(self._pricing.grown(self._guide, roots), patience=0)
            self._count = self._kernels.advance(
                self._pool, self._count, self._price, self._trial, self._guide, self._stiffness
            )

    def _admit(self, sets: Integers, patience: int) -> int:
        """Put the sets that are worth playing into the pool, and return their number."""
        before = self._count
        if before + len(sets) > len(self._pool.amount):
            rows = 2 * (before + len(sets))
            self._pool = Pool._make(np.resize(part, (rows, *part.shape[1:])) for part in self._pool)
        self._count = int(self._kernels.admit(self._pool, before, self._trial, sets, patience))
        return self._count - before
