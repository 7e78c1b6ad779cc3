"""The sets that the augmented Lagrangian method has in play, with their amounts."""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from csd_games.generation import lagrangian_kernels
from csd_games.generation.lagrangian_kernels import LIFETIME, Columns
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled

__all__ = ["Pool", "cover_of"]

_LEAST_ROWS = 256


def cover_of(sets: Integers, amounts: Floats, n: int) -> Floats:
    """For each of the n vertices, the total amount of the sets that hold it."""
    return np.bincount(sets.ravel(), amounts.repeat(sets.shape[1]), n).astype(float)


class Pool:
    """A list of sets that grows and shrinks in place."""

    def __init__(self, sets: Integers, amounts: Floats, lifetimes: Integers | None = None) -> None:
        lifetimes = np.zeros(len(sets), np.int64) if lifetimes is None else lifetimes
        self._columns = Columns(sets.astype(np.int32), amounts.copy(), lifetimes.copy())
        self._count: int = len(sets)
        self._kernels = compiled(lagrangian_kernels)

    @classmethod
    def joined(cls, pools: list["Pool"]) -> "Pool":
        if len(pools) == 1:
            return pools[0]
        parts = zip(*((pool.sets, pool.amounts, pool.lifetimes) for pool in pools), strict=True)
        return cls(*map(np.concatenate, parts))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, rows: Integers | NDArray[np.bool_]) -> "Pool":
        return Pool(self.sets[rows], self.amounts[rows], self.lifetimes[rows])

    @property
    def sets(self) -> Integers:
        return cast(Integers, self._columns.members[: self._count])

    @property
    def amounts(self) -> Floats:
        return self._columns.amount[: self._count]

    @property
    def lifetimes(self) -> Integers:
        return self._columns.lifetime[: self._count]

    def draw(
        self, needy: Integers, lack: Floats, grown: int, chance: Floats
    ) -> tuple[Integers, Integers]:
        """Sets to start a search from, and their roots: ``grown`` empty ones, then its own."""
        sets, roots = self._kernels.draw(self._columns, self._count, needy, lack, grown, chance)
        return sets, roots

    def admit(self, sets: Integers, trial: Floats, lifetime: int = LIFETIME) -> int:
        """Take in the sets that are worth playing at these prices, and return their number."""
        before = self._count
        if before + len(sets) > len(self._columns.amount):
            rows = max(_LEAST_ROWS, 3 * (before + len(sets)) // 2)
            grown = (np.resize(part, (rows, *part.shape[1:])) for part in self._columns)
            self._columns = Columns._make(grown)
        self._count = int(self._kernels.admit(self._columns, before, trial, sets, lifetime))
        return self._count - before

    def minimise(self, trial: Floats, penalty: float, seed: int) -> None:
        """Improve the amounts by coordinate descent. The trial prices follow."""
        self._count = self._kernels.minimise(self._columns, self._count, trial, penalty, seed)

    def most_played(self, most: int, fingerprints: Integers) -> "Pool":
        """At most so many sets, with repeats merged. Those that have just come in go first."""
        _, rows, twins = np.unique(
            fingerprints[self.sets].sum(axis=1), return_index=True, return_inverse=True
        )
        amounts, lifetimes = np.bincount(twins, self.amounts).astype(float), self.lifetimes[rows]
        kept = np.lexsort((-amounts, lifetimes <= LIFETIME))[:most]
        kept = kept[np.argsort(rows[kept])]
        return Pool(self.sets[rows[kept]], amounts[kept], lifetimes[kept])
