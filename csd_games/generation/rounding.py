"""Round the latest floats into proven bounds, for a run that may be stopped at any time."""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from csd_games.generation import settings
from csd_games.generation.demands import Demands
from csd_games.generation.incumbents import Incumbents
from csd_games.generation.pool import cover_of
from csd_games.response import Responder
from csd_games.response.heuristics.pricing import GRID, Pricing, on_grid
from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Rounding"]


@dataclass(frozen=True)
class _Floats:
    sets: Integers
    amounts: Floats
    demand: Floats
    prices: Floats

    @property
    def has_few_needy(self) -> bool:
        return bool(np.mean(self.demand > 0) <= settings.FEW_NEEDY)


class Rounding:
    """Keeps the latest float cover and prices, and now and then offers what they prove."""

    def __init__(
        self,
        responder: Responder,
        pricing: Pricing,
        demands: Demands,
        incumbents: Incumbents,
        gap: float,
    ) -> None:
        self._gap = Fraction(gap)
        self._responder, self._pricing = responder, pricing
        self._demands, self._incumbents = demands, incumbents
        self._latest: _Floats | None = None
        self._steps = 0
        self._next_rounding = settings.FIRST_ROUNDING * (1 if gap else settings.LATER_WITHOUT_GAP)
        self.exact_prices: list[int] | None = None
        """The latest prices as integers, if they have been solved for exactly."""

    def note(
        self, sets: Integers, amounts: Floats, demand: Floats, prices: Floats, work: int
    ) -> list[list[int]]:
        """Take the result of one more epoch or LP round, and round if enough work has passed."""
        played = amounts > 0
        self._latest = _Floats(sets[played], amounts[played], demand, prices)
        self.exact_prices = None
        self._steps += work
        if self._steps < self._next_rounding:
            return []
        self._next_rounding = int(settings.ROUNDING_INTERVALS[self._gap > 0] * self._steps)
        return self.offer_bounds()

    def offer_bounds(self, most_work: float | None = None) -> list[list[int]]:
        """Spend a share of all the work so far on proofs, and return any heavy sets met.

        If a gap will suffice, these proofs may end the run, so they can be given ``most_work``.
        """
        budget = settings.PROOF_SHARE * self._steps
        if self._gap:
            budget = most_work or budget
        elif self._latest is not None and self._latest.has_few_needy:
            budget = settings.FEW_NEEDY_PROOF_SHARE * self._steps
        return self._offer(self._pricing.deadline, budget)

    def offer_last_bounds(self) -> None:
        """Spend a moment past the deadline."""
        with suppress(OutOfTime):
            self._offer(Deadline(settings.LAST_SECONDS), settings.LAST_STEPS)

    def _offer(self, deadline: Deadline, most_work: float) -> list[list[int]]:
        if (latest := self._latest) is None:
            return []
        if not self._demands.scales:  # With values, a lack of cover may cost less than a patch.
            self._incumbents.offer_cover(latest.sets, on_grid(latest.amounts))
        if latest.demand.max() > 0:
            self._incumbents.offer_cover(*self._patched(latest, deadline))
        if self._demands.scales:
            self._offer_separator(latest.prices, deadline, most_work)
        weights = self.exact_prices or self._demands.rounded(
            self._repaired(latest, deadline, most_work)
        )
        return self._tighten(weights, latest.sets, deadline, most_work) if any(weights) else []

    def _patched(self, latest: _Floats, deadline: Deadline) -> tuple[Integers, Integers]:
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
        patches = Pricing(self._pricing.network, self._pricing.lam, deadline).grown(lack, roots)
        added = np.ceil(lack[roots]).astype(np.int64)
        return np.vstack([latest.sets, patches]), np.append(amounts, added)

    def _offer_separator(self, prices: Floats, deadline: Deadline, most_work: float) -> None:
        """Offer the bound of a vertex separator: here, the vertices that have next to no price.

        Without them, some components are too small for a scan. A scan that enters one spends a
        place on the separator, so their vertices can have the price 1/(λ − 1) where the others have
        1/λ. Around hubs that is nearly optimal, and far quicker to prove than the floats' prices.
        """
        network, lam = self._pricing.network, self._pricing.lam
        rest = np.flatnonzero(prices > 0.1 / lam).tolist()
        if len(rest) == len(prices) or lam == 1:
            return
        weights, ceiling = np.zeros(len(prices), np.int64), lam * (lam - 1)
        for piece in network.pieces(rest):
            weights[piece] = lam - (len(piece) >= lam)
        if rest and self._demands.bound(weights.tolist(), ceiling) < self._incumbents.packing.value:
            _, proof = self._responder.violations(weights.tolist(), ceiling, deadline, most_work)
            self._incumbents.offer_packing(weights.tolist(), proof)

    def _repaired(self, latest: _Floats, deadline: Deadline, most_work: float) -> Floats:
        """The prices, with those in each violated set that it finds divided by that set's weight.

        Otherwise one such set would raise the bound for the whole network.
        """
        prices, sets = latest.prices, latest.sets
        pricing = Pricing(self._pricing.network, self._pricing.lam, deadline)
        passes = min(settings.REPAIRS, most_work / pricing.work_of_a_pass / 2)
        if latest.has_few_needy:  # Walks then find next to nothing.
            passes = 0
        for turn in range(1 + int(passes)):
            sets = pricing.traced(prices, settings.TOLERANCE) if turn else sets
            divisor = np.ones(len(prices))
            np.maximum.at(divisor, sets, prices[sets].sum(axis=1)[:, np.newaxis])
            prices = prices / divisor
        return prices

    def _tighten(
        self, weights: list[int], known: Integers, deadline: Deadline, most_work: float
    ) -> list[list[int]]:
        """Prove ever lower ceilings for the weights, until one is false or takes too much work.

        A search just above the heaviest set is far quicker than one at it, where sets tie.
        """
        incumbents, counter = self._incumbents, self._pricing.decompositions
        incumbents.offer_packing(weights)
        at_zero = self._demands.bound(weights, 0)
        slope = self._demands.bound(weights, 1) - at_zero
        array = np.array(weights, np.int64 if sum(weights) < 2**62 else object)
        heaviest = int(array[known].sum(axis=1).max(initial=0))
        least = max(incumbents.cover.value, at_zero + slope * heaviest)
        bounds = {least * (1 + margin) for margin in settings.MARGINS}
        if self._gap < 1 and (enough := incumbents.cover.value / (1 - self._gap)) >= least:
            bounds = {bound for bound in bounds if bound > enough} | {enough}
        most_work += counter.work
        for bound in sorted(bounds, reverse=True):
            if bound < incumbents.packing.value and most_work > counter.work:
                floor, left = math.floor((bound - at_zero) / slope), most_work - counter.work
                found, proof = self._responder.violations(weights, floor, deadline, left)
                incumbents.offer_packing(weights, proof)
                if proof.ceiling > floor:
                    return found
        return []
