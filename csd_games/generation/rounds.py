"""The rounds of the augmented Lagrangian method: generate sets, minimise, update the multipliers.

Two things make them quick on a large network, and neither depends on the number of threads.

- *A working set.* Late in a run nearly all of the error sits at a few places. Only the sets there
  are swept, and only the multipliers there move.
- *Domain decomposition.* The vertices are cut into two halves. The sets inside the one and those
  inside the other share no vertex, so they are swept at the same time. The rest are swept next.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from csd_games.generation import lagrangian_kernels, settings
from csd_games.generation.pool import Pool, cover_of
from csd_games.response.heuristics.pricing import Pricing
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled
from csd_games.support.threads import InParallel

__all__ = ["Rounds", "rerouted"]


class Rounds:
    """The state of the method: a pool of sets, a multiplier and a trial price for each vertex."""

    def __init__(
        self,
        pricing: Pricing,
        demand: Floats,
        multipliers: Floats,
        penalty: float,
        random: np.random.Generator,
        in_parallel: InParallel,
    ) -> None:
        self._pricing, self._random, self._in_parallel = pricing, random, in_parallel
        self._kernels, self._played = compiled(lagrangian_kernels), 0
        self.demand, self.multipliers, self.penalty = demand, multipliers, penalty
        self.pool = Pool(np.empty((0, pricing.lam), np.int64), np.empty(0))
        self.reroutes = False
        """Whether new sets come from local search on shortest paths, which is slow but thorough."""
        self.work = 0
        """About how many steps the rounds have taken."""
        self.refresh()

    @property
    def errors(self) -> Floats:
        """For each vertex, by how much its cover misses the demand, or passes it at a price."""
        return np.abs(np.maximum(self.trial, 0) - self.multipliers) / self.penalty

    @property
    def error(self) -> float:
        """The mean error of the vertices that need cover."""
        return float(self.errors.sum() / max(1, np.count_nonzero(self.demand > 0)))

    def refresh(self) -> None:
        """Work out the trial prices anew, after anything but a round has changed the state."""
        cover = cover_of(self.pool.sets, self.pool.amounts, len(self.demand))
        self.trial = self.multipliers + self.penalty * (self.demand - cover)
        self.guide = np.maximum(self.trial, 0)

    def working_set(self) -> tuple[Integers, NDArray[np.bool_]] | None:
        """The vertices around most of the error and the sets that meet them, if those are few."""
        errors, sets = self.errors, self.pool.sets
        ranked = np.argsort(-errors, kind="stable")
        count = 1 + np.searchsorted(
            np.cumsum(errors[ranked]), settings.WORKING_ERROR * errors.sum()
        )
        if count > settings.WORKING_SHARE[1] * np.count_nonzero(errors):
            return None
        is_near = np.zeros(len(errors), bool)
        is_near[ranked[:count]] = True
        is_near[sets[is_near[sets].any(axis=1)]] = True
        is_swept = np.asarray(is_near[sets].any(axis=1))
        if not 0 < is_swept.sum() <= settings.WORKING_SHARE[1] * len(sets):
            return None
        return np.flatnonzero(is_near), is_swept

    def play(
        self,
        rounds: int,
        vertices: Integers,
        is_swept: NDArray[np.bool_] | None = None,
        generates: bool = True,
        after: Callable[[list[Pool]], bool] | None = None,
    ) -> None:
        """Play so many rounds on these vertices, with all sets or with some of them.

        ``after`` sees the swept sets after each round, and ends the rounds by returning True.
        """
        pool, resting = self.pool, []
        if is_swept is not None:
            pool, resting = pool[is_swept], [pool[~is_swept]]
        needy = vertices[self.demand[vertices] > 0]
        side = None if self.reroutes else self._sides(needy)
        pools = [pool] if side is None else [pool[rows] for rows in _by_side(pool.sets, side)]
        try:
            for _ in range(rounds):
                self._pricing.deadline.check()
                if generates:
                    self._generate(pools, needy if len(needy) else vertices, side)
                for _ in range(settings.SWEEPS_PER_SEARCH if self.reroutes else 1):
                    self._minimise(pools, side)
                self._kernels.update_multipliers(vertices, self.multipliers, self.trial, self.guide)
                if after is not None and after(pools):
                    break
        finally:
            self.pool = Pool.joined(pools + resting)

    def _generate(self, pools: list[Pool], needy: Integers, side: Integers | None) -> None:
        """Improve some played sets, and grow some from vertices that lack cover."""
        improved, grown = (
            max(8, settings.IMPROVED_SHARE * len(needy)),
            max(2, int(settings.GROWN_SHARE * len(needy))),
        )
        lack, played, draws = self.trial - self.multipliers, sum(map(len, pools)), []
        for pool in pools:
            empty = grown * (pool is pools[0])
            chance = self._random.random((3, empty + int(improved * len(pool) / max(1, played))))
            draws.append((*pool.draw(needy, lack, empty, chance), chance[2]))
        if self.reroutes:
            sets, roots, _ = draws[0]
            sets[:, 0] = np.where(sets[:, 0] < 0, roots, sets[:, 0])
            found = rerouted(
                self._pricing, self.guide, sets, settings.MOVES[0], self._random, self._in_parallel
            )
            pools[0].admit(found, self.trial, settings.REROUTED_LIFETIME)
            self.work += len(sets) * settings.MOVES[0] * settings.STEPS_TO_REROUTE * len(lack)
            return
        self.work += int(improved + 3 * grown) * self._pricing.lam * settings.STEPS_TO_GROW
        unsettled = np.abs(self.guide - self.multipliers).sum() / len(lack)
        pull = settings.PULL * unsettled / math.sqrt(self._pricing.lam)
        improve = partial(self._pricing.improved, self.guide, pull=pull)
        if side is None:
            pools[0].admit(improve(*draws[0]), self.trial)
            return
        whole = [np.concatenate(part) for part in zip(*draws, strict=True)]
        even, odd = ([part[start::2].copy() for part in whole] for start in (0, 1))
        self._in_parallel(partial(improve, *even), partial(improve, *odd))
        sets = np.concatenate([even[0], odd[0]])
        for pool, rows in zip(pools, _by_side(sets, side), strict=True):
            pool.admit(sets[rows], self.trial)

    def _minimise(self, pools: list[Pool], side: Integers | None) -> None:
        self._played += 1
        self.work += (
            settings.STEPS_TO_SWEEP * sum(map(len, pools)) * self._pricing.lam
            + settings.STEPS_PER_ROUND
        )
        step = self.penalty, self._played
        if side is not None:
            # With one array for both, the two cores would keep writing to the same cache lines.
            copy = self.trial.copy()
            self._in_parallel(
                partial(pools[0].minimise, self.trial, *step),
                partial(pools[1].minimise, copy, *step),
            )
            np.copyto(self.trial, copy, where=side > 0)
        pools[-1].minimise(self.trial, *step)

    def _sides(self, vertices: Integers) -> Integers | None:
        """0 or 1 for every vertex, so that these are cut into halves, if they are many."""
        if len(vertices) * self._pricing.lam < settings.LARGE:
            return None
        return (self._rank > np.median(self._rank[vertices])).astype(np.int8)

    @cached_property
    def _rank(self) -> Integers:
        """Each vertex's place in an order that keeps neighbors close."""
        first, head = self._pricing.network.arrays
        matrix = csr_array((np.ones(len(head), bool), head, first), (len(first) - 1,) * 2)
        return np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True))


def rerouted(
    pricing: Pricing,
    prices: Floats,
    sets: Integers,
    moves: int,
    random: np.random.Generator,
    in_parallel: InParallel,
) -> Integers:
    """Those of the sets that hold a price, each after a local search on shortest paths."""
    sets = sets[((prices[sets] > 0) & (sets >= 0)).any(axis=1)].astype(np.int64)
    seeds = random.integers(2**31, size=len(sets))

    def search(half: slice) -> None:
        sets[half] = pricing.rerouted(prices, sets[half], seeds[half].copy(), moves)

    in_parallel(partial(search, slice(0, None, 2)), partial(search, slice(1, None, 2)))
    return sets


def _by_side(sets: Integers, side: Integers) -> list[NDArray[np.bool_]]:
    """Which sets lie in the first half, which in the second, and which in both."""
    beyond = side[sets].sum(axis=1)
    return [beyond == 0, beyond == sets.shape[1], beyond % sets.shape[1] > 0]
