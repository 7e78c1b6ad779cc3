"""Look for heavy unions of d scans by local search. Finding none proves nothing."""

from collections.abc import Iterable, Sequence

import numpy as np

from csd_games.graphs.network import Subgraph
from csd_games.model.deployment import scans_of
from csd_games.model.families.family import Family
from csd_games.response.pricing.pricer import Means
from csd_games.response.unions import search_kernels
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled, numba_is_loaded

__all__ = ["LocalSearch"]

MOST_LISTED_ENTRIES = 200_000  # With more scans, a few are grown to suit the weights.
_STEPS_PER_TEAM, _LEAST_STEPS = 12, 40
_STEPS_BEFORE_COMPILING = 3_000  # About as long as it takes to load the compiled kernels.


class LocalSearch:
    """Improves moves, given as rows of a pool of scans. Weights end in a 0 for the filler."""

    def __init__(self, family: Family, scans: Iterable[Subgraph], means: Means) -> None:
        """The pool holds all scans if they are few, and otherwise starts with these."""
        self.family, self.means = family, means
        self._is_whole = family.scans.has_at_most(MOST_LISTED_ENTRIES // family.scans.size)
        self._lasting = list(family.scans if self._is_whole else scans)
        self._lasting_table = family.scans.columns(self._lasting)
        self._pricer, self._steps = family.scans.pricer(means), 0
        self._set_pool([])

    def rows(self, move: Subgraph) -> Integers:
        return np.array([self._row[scan] for scan in scans_of(move)], np.int64)

    def move(self, rows: Integers) -> Subgraph:
        return self.family.of([self._scans[row] for row in rows.tolist()])

    def members(self, rows: Integers) -> Integers:
        """The vertices that these rows cover, perhaps with the filler."""
        return np.unique(self._pool.table[rows])

    def improve(self, weights: Floats, rows: Integers, effort: int = 1) -> float:
        """Change these rows in place, and return the weight of their union."""
        self.means.deadline.check()
        steps = effort * (_LEAST_STEPS + _STEPS_PER_TEAM * len(rows))
        self._steps += steps
        compiles = self._steps > _STEPS_BEFORE_COMPILING or numba_is_loaded()
        kernels = compiled(search_kernels) if compiles else search_kernels
        seed = int(self.means.random.integers(2**31))
        return float(kernels.improve(self._pool, weights, rows, steps, seed))

    def renew(self, weights: Floats, moves: Sequence[Subgraph]) -> None:
        """Fill the pool with these moves' scans, and with new ones that suit the weights.

        Rows from before are no longer valid.
        """
        if self._is_whole:
            return
        single, pricer, random = self.family.scans, self._pricer, self.means.random
        prices = (np.maximum(weights, 0) / (np.abs(weights).max() or 1))[: pricer.slots]
        # Each move has one scan regrown around what the others leave, or several in turn.
        count = max(len(moves), pricer.guesses_at_once)
        parents = np.array([single.columns(scans_of(move)) for move in moves])
        parents = parents[np.arange(count) % len(moves)]
        is_own = np.arange(parents.shape[1]) == random.integers(parents.shape[1], size=(count, 1))
        own, others = parents[is_own], parents[~is_own].reshape(count, -1)
        roots = own[np.arange(count), random.integers(single.size, size=count)]
        regrown = pricer.improved(prices, own, roots, random.random(count), taken=others)
        grown = pricer.grown(prices, random.permutation(np.flatnonzero(prices))[:count])
        fresh = map(single.move, np.vstack([grown, regrown]))
        self._set_pool(list(dict.fromkeys([*(s for m in moves for s in scans_of(m)), *fresh])))

    def _set_pool(self, fresh: list[Subgraph]) -> None:
        self._scans = self._lasting + fresh
        self._row = {scan: row for row, scan in enumerate(self._scans)}
        table = np.vstack([self._lasting_table, self.family.scans.columns(fresh)])
        order, n = np.argsort(table.ravel(), kind="stable"), len(self.family.network)
        first = np.searchsorted(table.ravel()[order], np.minimum(np.arange(n + 2), n))
        self._pool = search_kernels.Pool(table, first, order // table.shape[1])
