"""Come close to the optimum of the covering LP by the augmented Lagrangian method.

The LP is so degenerate that the simplex method spends most of its time on pivots that change
nothing. Here a round costs only a few passes over the sets in play. A vertex's *trial price* is its
multiplier plus the penalty parameter times the cover that it lacks. Coordinate descent plays the
sets whose trial prices add up to more than 1 more often and the others less, and the multipliers
then move towards the trial prices. All of it is in floats, so it proves nothing.

New sets come from those in play. Each of them weighs about 1, so any gain at its edge makes a set
that is worth playing, whereas a long set that is grown from nothing rarely comes near.

References: M. R. Hestenes, "Multiplier and gradient methods", Journal of Optimization Theory and
Applications 4 (1969). I. E. H. Yen et al., "Sparse linear programming via primal and dual augmented
coordinate descent", NeurIPS 2015. D. Applegate et al., "Practical large-scale linear programming
using primal-dual hybrid gradient", NeurIPS 2021, for the choice of the penalty parameter.
"""

import math
from collections.abc import Iterator
from copy import copy

import numpy as np

from csd_games.generation.incumbents import Incumbents
from csd_games.generation.pool import Pool
from csd_games.generation.rounds import LARGE, WORKING_SHARE, Rounds
from csd_games.model.demands import Demands
from csd_games.response.pricing.pricer import Pricer
from csd_games.support.arrays import Floats, Integers

__all__ = [
    "RESTART_ERROR",
    "SEARCH_PASSES",
    "USABLE",
    "USABLE_PATIENCE",
    "AugmentedLagrangian",
]

# An error is the mean distance of a vertex's cover from its demand, as a share of a usual demand.
USABLE = 1e-5  # With a larger error, no exact stage has a chance.
RESTART_ERROR = 1e-4  # At this error the multipliers start anew from the plain prices.
LEAST_UNCERTAINTY = 1e-8  # However small the error, the cover's value may be off by this share.
USABLE_PATIENCE = 12  # Once the error is usable, the most epochs without progress.
ROUNDS_PER_EPOCH = 20
# The penalty parameter, times a set's needy vertices, starts at this. In longer sets than that,
# prices differ by as little as 1/λ, which the amounts are slow to follow, so it starts lower.
FIRST_PENALTY, LONG_SET = 1.5, 7
# A low one lets the amounts travel, and a high one the prices. Every so many epochs it goes halfway
# to this multiple of the ratio of the distances that they have gone, within these limits.
EPOCHS_PER_PENALTY, BALANCE, PENALTIES = 2, 6, (0.02, 200)
# After a restart it is at least this for so many epochs, or the cover would be lost meanwhile.
RESTART_PENALTY, RESTART_EPOCHS = 7, 3
NEWTON_DAMPING = 0.2  # The share of a Newton step that the guarantee takes each round.
SETS_PER_VERTEX = 5  # With fewer in the pool, the cover has too few ways to move.
SEARCH_SHARE = 0.25  # The exact searches for missed sets get this share of the work.
IDLE_SEARCH = 6  # One runs after so many epochs without progress, and else a single pass.
FRUITLESS_SEARCH = 4  # One that finds nothing is charged so many times its work.
SEARCH_PASSES = 40  # The most that one of them may take, in passes over the network.
THINNING_ROUNDS = 100  # The most that a thinned pool gets to make up for what it lost.
LONG_LIFETIME = 30  # The rounds for which a set that was dear to find waits to be played.


class AugmentedLagrangian:
    """A float cover and float prices that improve with each epoch."""

    def __init__(self, pricer: Pricer, demands: Demands, incumbents: Incumbents) -> None:
        self._pricer, self._demands, self._incumbents = pricer, demands, incumbents
        self.value = float(incumbents.packing.value)
        """The guarantee that it aims at."""
        demand, size = demands.float_needs(self.value), pricer.width
        self._scale = 1 / demand[demand > 0].mean() if demand.max() > 0 else 1.0
        self.error = math.inf
        """By how much the cover misses the demand, on average."""
        self._fingerprints = pricer.means.random.integers(2**62, size=pricer.slots)
        self._plain = np.array(demands.plain_weights(size)) / size
        self.penalty = FIRST_PENALTY * min(1, LONG_SET / size)
        self.balances = True
        """Whether the penalty parameter follows the run."""
        self._epochs = 0
        self._mark: tuple[Integers, Floats, Floats] | None = None
        """The sets' fingerprints and amounts, and the multipliers, at the last such change."""
        self._rounds = Rounds(pricer, self._scale * demand, self._plain.copy(), self.penalty / size)
        self._search_credit, self._has_restarted = 0.0, False

    @property
    def sets(self) -> Integers:
        return self._rounds.pool.sets

    @property
    def amounts(self) -> Floats:
        return self._rounds.pool.amounts

    @property
    def demand(self) -> Floats:
        """The cover that each vertex needs, scaled so that 1 is usual."""
        return self._rounds.demand

    @property
    def prices(self) -> Floats:
        return np.where(self._demands.matters, np.maximum(self._rounds.trial, 0), 0)

    @property
    def work(self) -> int:
        """About how many steps it has taken."""
        return self._rounds.work

    @property
    def uncertainty(self) -> float:
        """By what share the value of its cover may be off."""
        return 3 * self.error + LEAST_UNCERTAINTY

    @property
    def meets_bound(self) -> bool:
        """Whether its cover guarantees the proven upper bound, as far as the floats can tell."""
        total = self.amounts.sum() / self._scale if self._demands.scales else 1
        bound = float(self._incumbents.packing.value)
        return self.error < 1 and bool(self.value > total * bound * (1 - self.uncertainty))

    def start_from(self, sets: Integers, probabilities: Floats) -> None:
        """Begin with another defense."""
        self._rounds.pool = Pool(sets, self._scale * probabilities)
        self._rounds.refresh()

    def admit(self, sets: Integers) -> int:
        """Take in those of the sets that are worth playing, and return their number."""
        rounds = self._rounds
        return rounds.pool.admit(sets.astype(np.int64), rounds.trial, LONG_LIFETIME)

    def reroute(self) -> None:
        """From now on find new sets by shortest paths, which suits few and distant demands."""
        self._pricer.reroutes = self._has_restarted = True

    def adopt(self, prices: Floats) -> None:
        """Go on from these prices. If no set violates them, the cover settles undisturbed."""
        self._rounds.multipliers, self._has_restarted = prices.copy(), True
        self._mark, self._epochs = None, -RESTART_EPOCHS - 1
        self._rounds.refresh()

    def approach(self, tolerance: float, patience: float, hints: Integers) -> Iterator[None]:
        """Yield after each epoch, until the error is within the tolerance and no set is missed.

        ``hints`` are sets that may be worth playing. It ends, as it gives up after ``patience``
        epochs that fail to halve the least error, and that record starts anew at most twice.
        """
        pricer, least, idle, has_searched = self._pricer, math.inf, 0, False
        self.admit(hints)
        while idle < patience:
            self._run_epoch()
            least, idle = (self.error, 0) if self.error < least / 2 else (least, idle + 1)
            if least < USABLE:
                patience = min(patience, USABLE_PATIENCE)
            yield
            may_restart = not (self._has_restarted or self.meets_bound)
            if may_restart and max(tolerance, self.error) < RESTART_ERROR:
                # The first epochs have left their marks on the prices. Now that the cover is good,
                # they leave the plain ones only where they must, which makes the proof far shorter.
                self.adopt(self._plain)
                least = math.inf
            elif self.error < tolerance:
                # Only one search: prices can wander among the optimal ones, and keep missing sets.
                most_work = min(
                    SEARCH_PASSES * pricer.work_of_a_pass,
                    SEARCH_SHARE * self.work,
                )
                is_done = self.meets_bound or has_searched or tolerance > RESTART_ERROR
                if is_done or not self._search(10 * tolerance, most_work):
                    return
                least, has_searched = math.inf, True
            elif idle and not idle % IDLE_SEARCH:
                self._search(self.error, self._search_credit)
            elif self._search_credit > pricer.work_of_a_pass and not pricer.reroutes:
                self._search_credit -= pricer.work_of_a_pass
                self.admit(pricer.traced(self._rounds.guide, 1 + self.error))

    def polish(self, tolerance: float) -> None:
        """Go on to the tolerance, for as long as each epoch gains a digit."""
        before = math.inf
        while tolerance < self.error < before / 10:
            before = self.error
            self._run_epoch()

    def thinned(self, most: int, tolerance: float, rounds: int = THINNING_ROUNDS) -> list[Pool]:
        """Its pool, and then ever smaller ones down to ``most`` sets, all within the tolerance.

        Each time the least played quarter goes, and the rest get so many rounds to make up for it.
        """
        twin, pools = copy(self._rounds), [self._rounds.pool]
        rounds = min(rounds, THINNING_ROUNDS)
        twin.multipliers, everywhere = twin.multipliers.copy(), np.arange(len(self.demand))
        while (played := np.count_nonzero(twin.pool.amounts)) > most:
            ranked = np.argsort(-twin.pool.amounts, kind="stable")
            twin.pool = twin.pool[np.sort(ranked[: max(most, played * 3 // 4)])]
            twin.refresh()
            twin.play(rounds, everywhere, generates=False, after=lambda _: twin.error <= tolerance)
            if twin.error > tolerance:
                break
            pools.append(twin.pool)
        return pools

    def _run_epoch(self) -> None:
        """Play a fixed number of rounds with all sets, or as much work with working sets."""
        rounds, n, lam = self._rounds, len(self.demand), self._pricer.width
        rounds.pool = rounds.pool.most_played(int(SETS_PER_VERTEX * n), self._fingerprints)
        is_needy, before, size = self.demand > 0, self.work, float(lam)
        if self.amounts.any() and not is_needy.all():
            size = max(1.0, np.average(is_needy[self.sets].sum(axis=1), weights=self.amounts))
        self._epochs += 1
        if self.balances and self._epochs >= 0 and not self._epochs % EPOCHS_PER_PENALTY:
            self._balance(size)
        is_restarting = self.balances and self._epochs < 0
        rounds.penalty = max(self.penalty, RESTART_PENALTY * is_restarting) / size
        rounds.refresh()
        may_focus = is_needy.sum() * lam >= LARGE and rounds.is_local
        left = 1.0
        while left > 0:
            if may_focus and (focus := rounds.working_set()):
                share = max(focus[1].mean(), WORKING_SHARE[0])
                rounds.play(int(ROUNDS_PER_EPOCH / (2 * share)), *focus)
                left -= WORKING_SHARE[0] + focus[1].mean() / (2 * share)
            else:
                aim = None if self._demands.scales else self._aim
                rounds.play(ROUNDS_PER_EPOCH, np.arange(n), after=aim)
                left = 0
        self._search_credit += SEARCH_SHARE * (self.work - before)
        self.error = rounds.error
        if not self._demands.scales:
            self.error = max(self.error, abs(1 - self.amounts.sum() / self._scale))

    def _balance(self, size: float) -> None:
        """Move the penalty parameter as PDLP does its primal weight."""
        mark, multipliers = self._mark, self._rounds.multipliers.copy()
        self._mark = self._fingerprints[self.sets].sum(axis=1), self.amounts.copy(), multipliers
        if mark is not None:
            _, twins = np.unique(np.append(mark[0], self._mark[0]), return_inverse=True)
            by_amounts = np.square(np.bincount(twins, np.append(-mark[1], self.amounts))).sum()
            by_prices = np.square(multipliers - mark[2]).sum()
            if by_amounts and by_prices:
                aim = BALANCE * math.sqrt(size * by_prices / by_amounts)
                self.penalty = min(max(math.sqrt(self.penalty * aim), PENALTIES[0]), PENALTIES[1])

    def _aim(self, pools: list[Pool]) -> bool:
        """A damped Newton step towards the value whose cover has the total probability 1."""
        rounds, incumbents = self._rounds, self._incumbents
        total = sum(pool.amounts.sum() for pool in pools)
        spare = 1 - total / self._scale
        slope = self._demands.float_slope(rounds.multipliers, self.value)
        step = NEWTON_DAMPING * spare / slope if slope else 1
        self.value = min(
            float(incumbents.packing.value),
            max(self.value + step, (self.value + float(incumbents.lower)) / 2),
        )
        demand = self._scale * self._demands.float_needs(self.value)
        rounds.trial += rounds.penalty * (demand - rounds.demand)
        rounds.demand = demand
        return False

    def _search(self, tolerance: float, most_work: float) -> int:
        if self._pricer.reroutes:  # That would be as long as the proof, which the simplex needs.
            return 0
        before = self._pricer.work
        found = self._pricer.searched(self.prices, 1 + tolerance, most_work)
        work = self._pricer.work - before
        self._search_credit -= work if len(found) else FRUITLESS_SEARCH * work
        return self.admit(found)
