"""The rounds of the augmented Lagrangian method: generate sets, minimise, update the multipliers.

Two things make them quick on a large network, and neither depends on the number of threads.

- *A working set.* Late in a run nearly all of the error sits at a few places. Only the sets there
  are swept, and only the multipliers there move.
- *Domain decomposition.* The vertices are cut into two halves. The sets inside the one and those
  inside the other share no vertex, so they are swept at the same time. The rest are swept next.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from csd_games.generation import lagrangian_kernels
from csd_games.generation.pool import Pool, cover_of
from csd_games.response.pricing.connected import MOVES
from csd_games.response.pricing.pricer import Pricer
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled

__all__ = ["LARGE", "STEPS_TO_REROUTE", "WORKING_SHARE", "Rounds"]

IMPROVED_SHARE = 0.025  # For each needy vertex, how many played sets a round tries to improve,
GROWN_SHARE = 0.01  # and how many it grows from nothing.
# Sets that follow every ripple in the prices come out long and winding. Compact ones overlap less,
# which speeds the sweeps up and lets several teams keep apart. So a set's radius, about √λ steps,
# costs this many times the mean distance of a trial price from its multiplier.
PULL = 30
WORKING_ERROR = 0.9  # A working set holds this share of the error,
WORKING_SHARE = (0.1, 1 / 3)  # and costs at least and at most this share of a sweep over all sets.
LARGE = 30_000  # From so many vertices times λ, working sets and a second thread pay off.
SWEEPS_PER_SEARCH = 4  # Rerouted sets are dear, so the pool is then swept so many times as often.
REROUTED_LIFETIME = 200  # And such a set waits for so many of those sweeps to be played.
# The steps for a member of a set in a round's sweeps, and in growing; for a vertex of the network
# in a move of the local search on shortest paths; and for the Python of one round.
STEPS_TO_SWEEP, STEPS_TO_GROW, STEPS_TO_REROUTE, STEPS_PER_ROUND = 10, 250, 80, 50_000


class Rounds:
    """The state of the method: a pool of sets, a multiplier and a trial price for each vertex."""

    def __init__(self, pricer: Pricer, demand: Floats, multipliers: Floats, penalty: float) -> None:
        self._pricer, self._means = pricer, pricer.means
        self._kernels, self._played = compiled(lagrangian_kernels), 0
        self.demand, self.multipliers, self.penalty = demand, multipliers, penalty
        self.pool = Pool(pricer.no_columns, np.empty(0))
        self.work = 0
        """About how many steps the rounds have taken."""
        self.refresh()

    @property
    def is_local(self) -> bool:
        """Whether each set stays in one place, as working sets and halves need."""
        return self._pricer.is_local and not self._pricer.reroutes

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
        count = 1 + np.searchsorted(np.cumsum(errors[ranked]), WORKING_ERROR * errors.sum())
        if count > WORKING_SHARE[1] * np.count_nonzero(errors):
            return None
        is_near = np.zeros(len(errors), bool)
        is_near[ranked[:count]] = True
        is_near[sets[is_near[sets].any(axis=1)]] = True
        is_swept = np.asarray(is_near[sets].any(axis=1))
        if not 0 < is_swept.sum() <= WORKING_SHARE[1] * len(sets):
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
        side = self._sides(needy) if self.is_local else None
        pools = [pool] if side is None else [pool[rows] for rows in _by_side(pool.sets, side)]
        try:
            for _ in range(rounds):
                self._means.deadline.check()
                if generates:
                    self._generate(pools, needy if len(needy) else vertices, side)
                for _ in range(SWEEPS_PER_SEARCH if self._pricer.reroutes else 1):
                    self._minimise(pools, side)
                self._kernels.update_multipliers(vertices, self.multipliers, self.trial, self.guide)
                if after is not None and after(pools):
                    break
        finally:
            self.pool = Pool.joined(pools + resting)

    def _generate(self, pools: list[Pool], needy: Integers, side: Integers | None) -> None:
        """Improve some played sets, and grow some from vertices that lack cover."""
        improved, grown = (
            max(8, IMPROVED_SHARE * len(needy)),
            max(2, int(GROWN_SHARE * len(needy))),
        )
        lack, played, draws = self.trial - self.multipliers, sum(map(len, pools)), []
        for pool in pools:
            empty = grown * (pool is pools[0])
            chance = self._means.random.random(
                (3, empty + int(improved * len(pool) / max(1, played)))
            )
            draws.append((*pool.draw(needy, lack, empty, chance), chance[2]))
        if self._pricer.reroutes:
            sets, roots, _ = draws[0]
            sets[:, 0] = np.where(sets[:, 0] < 0, roots, sets[:, 0])
            found = self._pricer.rerouted(self.guide, sets, MOVES[0])
            pools[0].admit(found, self.trial, REROUTED_LIFETIME)
            self.work += len(sets) * MOVES[0] * STEPS_TO_REROUTE * len(lack)
            return
        self.work += int(improved + 3 * grown) * self._pricer.width * STEPS_TO_GROW
        unsettled = np.abs(self.guide - self.multipliers).sum() / len(lack)
        pull = PULL * unsettled / math.sqrt(self._pricer.width)
        improve = partial(self._pricer.improved, self.guide, pull=pull)
        if side is None:
            pools[0].admit(improve(*draws[0]), self.trial)
            return
        whole = [np.concatenate(part) for part in zip(*draws, strict=True)]
        even, odd = ([part[start::2].copy() for part in whole] for start in (0, 1))
        self._means.in_parallel(partial(improve, *even), partial(improve, *odd))
        sets = np.concatenate([even[0], odd[0]])
        for pool, rows in zip(pools, _by_side(sets, side), strict=True):
            pool.admit(sets[rows], self.trial)

    def _minimise(self, pools: list[Pool], side: Integers | None) -> None:
        self._played += 1
        self.work += STEPS_TO_SWEEP * sum(map(len, pools)) * self._pricer.width + STEPS_PER_ROUND
        step = self.penalty, self._played
        if side is not None:
            # With one array for both, the two cores would keep writing to the same cache lines.
            copy = self.trial.copy()
            self._means.in_parallel(
                partial(pools[0].minimise, self.trial, *step),
                partial(pools[1].minimise, copy, *step),
            )
            np.copyto(self.trial, copy, where=side > 0)
        pools[-1].minimise(self.trial, *step)

    def _sides(self, vertices: Integers) -> Integers | None:
        """0 or 1 for every vertex, so that these are cut into halves, if they are many."""
        if len(vertices) * self._pricer.width < LARGE:
            return None
        rank = self._pricer.rank
        return (rank > np.median(rank[vertices])).astype(np.int8)


def _by_side(sets: Integers, side: Integers) -> list[NDArray[np.bool_]]:
    """Which sets lie in the first half, which in the second, and which in both."""
    beyond = side[sets].sum(axis=1)
    return [beyond == 0, beyond == sets.shape[1], beyond % sets.shape[1] > 0]
