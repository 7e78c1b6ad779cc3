"""Round the latest floats into proven bounds, for a run that may be stopped at any time."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from csd_games.generation.incumbents import Incumbents
from csd_games.generation.pool import cover_of
from csd_games.model.demands import Demands
from csd_games.response.pricing.pricer import GRID, Pricer, on_grid
from csd_games.support.arrays import Floats, Integers, exact_array
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["TOLERANCE", "Rounding", "has_few_needy"]

TOLERANCE = 2e-7  # A set is violated if it weighs so much over 1. HiGHS's own is just below.
FEW_NEEDY = 0.5  # Up to this share of the vertices, the demands count as few and distant.
FIRST_ROUNDING = 200_000_000  # The steps before the first,
LATER_WITHOUT_GAP = 4  # or so many times that if no gap will suffice: most runs end before then.
INTERVALS = (2, 1.4)  # The work grows so much between two: without a gap, and with one.
PROOF_SHARE = 0.25  # Of the work so far, a rounding may spend this share on proofs.
FEW_NEEDY_PROOF_SHARE = 0.1  # Or this, with no gap and few needy vertices, whose proofs are dear.
MARGINS = tuple(Fraction(1, 2**power) for power in (3, 5, 6, 7, 8, 9, 10, 12, 15))  # Gaps to try.
REPAIRS = 2  # The passes over the network that look for prices to lower before a proof.
LAST_SECONDS, LAST_STEPS = 0.3, 300_000_000  # What the last rounding may take once time is up.


def has_few_needy(demand: Floats) -> bool:
    return bool(np.mean(demand > 0) <= FEW_NEEDY)


@dataclass(frozen=True)
class _Floats:
    sets: Integers
    amounts: Floats
    demand: Floats
    prices: Floats


class Rounding:
    """Keeps the latest float cover and prices, and now and then offers what they prove."""

    def __init__(
        self, pricer: Pricer, demands: Demands, incumbents: Incumbents, gap: float
    ) -> None:
        self._pricer, self._demands, self._incumbents = pricer, demands, incumbents
        self._gap = Fraction(gap)
        self._latest: _Floats | None = None
        self._next_rounding = FIRST_ROUNDING * (1 if gap else LATER_WITHOUT_GAP)
        self.work = 0
        """The steps that all the floats have taken."""
        self.exact_prices: list[int] | None = None
        """The latest prices as integers, if they have been solved for exactly."""

    def note(
        self, sets: Integers, amounts: Floats, demand: Floats, prices: Floats, work: int
    ) -> Integers:
        """Take the result of one more epoch or LP round, and round if enough work has passed."""
        played = amounts > 0
        self._latest = _Floats(sets[played], amounts[played], demand, prices)
        self.exact_prices = None
        self.work += work
        if self.work < self._next_rounding:
            return self._pricer.no_columns
        self._next_rounding = int(INTERVALS[self._gap > 0] * self.work)
        return self.offer_bounds()

    def offer_bounds(self, most_work: float | None = None) -> Integers:
        """Spend a share of all the work so far on proofs, and return any heavy sets met.

        If a gap will suffice, these proofs may end the run, so they can be given ``most_work``.
        """
        budget = PROOF_SHARE * self.work
        if self._gap:
            budget = most_work or budget
        elif self._latest is not None and has_few_needy(self._latest.demand):
            budget = FEW_NEEDY_PROOF_SHARE * self.work
        return self._offer(budget)

    def offer_last_bounds(self) -> None:
        """Spend a moment past the deadline."""
        means = self._pricer.means
        passed, means.deadline = means.deadline, Deadline(LAST_SECONDS)
        with suppress(OutOfTime):
            self._offer(LAST_STEPS)
        means.deadline = passed

    def _offer(self, most_work: float) -> Integers:
        latest, incumbents, demands = self._latest, self._incumbents, self._demands
        if latest is not None and not demands.scales:  # A lack may then cost less than a patch.
            incumbents.offer_cover(latest.sets, on_grid(latest.amounts))
        if latest is not None and latest.demand.max() > 0 and not incumbents.is_enough:
            incumbents.offer_cover(*self._patched(latest))
        if latest is None or incumbents.is_enough or not self._pricer.proves:
            return self._pricer.no_columns
        hope = demands.float_bound(latest.prices, float(incumbents.lower)) * (1 + MARGINS[-1])
        if demands.scales and hope > incumbents.upper:
            return self._pricer.no_columns
        simple = self._pricer.separated(latest.prices) if demands.scales else None
        if simple and demands.bound(*simple) < incumbents.packing.value:
            found = self._pricer.violations(*simple, most_work)
            incumbents.offer_packing(simple[0], found.ceiling, found.proof)
        if incumbents.is_enough:
            return self._pricer.no_columns
        weights = self.exact_prices or demands.rounded(self._repaired(latest, most_work))
        return self._tighten(weights, latest.sets, most_work)

    def _patched(self, latest: _Floats) -> tuple[Integers, Integers]:
        """A cover of everything, in which the least covered vertices get sets of their own."""
        n, needy = len(latest.demand), np.flatnonzero(latest.demand > 0)
        amounts, demand = on_grid(latest.amounts), latest.demand[needy]
        covered = cover_of(latest.sets, amounts.astype(float), n)[needy] / demand
        order = np.argsort(covered, kind="stable")
        levels = np.clip(covered[order], GRID / n, GRID * 2)
        # What it takes to raise all vertices to each level. The cheapest for its height is chosen.
        raised = levels * np.cumsum(demand[order]) - np.cumsum((covered * demand)[order])
        level = levels[np.argmin((amounts.sum() + np.maximum(raised, 0)) / levels)]
        lack = np.zeros(n)
        lack[needy] = np.maximum(level - covered, 0) * demand
        roots = np.flatnonzero(lack)
        patches = self._pricer.grown(lack, roots)
        added = np.ceil(lack[roots]).astype(np.int64)
        return np.vstack([latest.sets, patches]), np.append(amounts, added)

    def _repaired(self, latest: _Floats, most_work: float) -> Floats:
        """The prices, with those in each violated set that it finds divided by that set's weight.

        Otherwise one such set would raise the bound for the whole network.
        """
        prices, sets = latest.prices, latest.sets
        passes = min(REPAIRS, most_work / self._pricer.work_of_a_pass / 2)
        if has_few_needy(latest.demand):  # Walks then find next to nothing.
            passes = 0
        for turn in range(1 + int(passes)):
            sets = self._pricer.traced(prices, 1 + TOLERANCE) if turn else sets
            divisor = np.ones(len(prices))
            np.maximum.at(divisor, sets, prices[sets].sum(axis=1)[:, np.newaxis])
            prices = prices / divisor
        return prices

    def _tighten(self, weights: list[int], known: Integers, most_work: float) -> Integers:
        """Prove ever lower ceilings for the weights, until one is false or takes too much work.

        A search just above the heaviest set is far quicker than one at it, where sets tie.
        """
        incumbents, pricer = self._incumbents, self._pricer
        at_zero, slope = self._demands.line(weights, incumbents.lower)
        if not slope:
            return pricer.no_columns
        incumbents.offer_packing(weights)
        heaviest = int(exact_array(weights, pricer.width)[known].sum(axis=1).max(initial=0))
        least = max(incumbents.lower, (heaviest - at_zero) / slope)
        bounds = {least * (1 + margin) for margin in MARGINS}
        if self._gap < 1 and (enough := incumbents.lower / (1 - self._gap)) >= least:
            bounds = {bound for bound in bounds if bound > enough} | {enough}
        most_work += pricer.work
        for bound in sorted(bounds, reverse=True):
            if bound < incumbents.upper and most_work > pricer.work and not incumbents.is_enough:
                floor = math.floor(at_zero + bound * slope)
                found = pricer.violations(weights, floor, most_work - pricer.work)
                incumbents.offer_packing(weights, found.ceiling, found.proof)
                if found.ceiling > floor:
                    return found.columns
        return pricer.no_columns
