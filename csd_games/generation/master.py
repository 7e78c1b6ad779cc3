"""Column generation by the simplex method: add violated sets, and make the basis exact."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from csd_games.errors import SolverError
from csd_games.exact.lp import Program, Variable
from csd_games.generation import settings
from csd_games.generation.demands import Demands
from csd_games.generation.incumbents import Incumbents
from csd_games.generation.restricted import RestrictedLP
from csd_games.generation.rounding import Rounding
from csd_games.generation.rounds import rerouted
from csd_games.model.distributions import common_denominator
from csd_games.response import Responder
from csd_games.response.heuristics.pricing import Pricing
from csd_games.support.arrays import Floats, Integers
from csd_games.support.threads import InParallel

__all__ = ["Master", "Run"]


@dataclass
class Run:
    """What all the LPs of one run share."""

    demands: Demands
    incumbents: Incumbents
    pricing: Pricing
    responder: Responder
    rounding: Rounding
    random: np.random.Generator
    in_parallel: InParallel
    reroutes: bool = False
    """Whether pricing includes the local search on shortest paths."""
    near_ties: int = 0
    """How often the simplex method has run to its end, and left a gap within its tolerance."""


class Master:
    """An LP that asks for a cover with a given guarantee. What it proves goes to the incumbents.

    Vertices of one class share a row. Those that need no cover at the upper bound have none.
    """

    def __init__(self, run: Run, value: Fraction, demand: Floats, classes: Integers) -> None:
        self._run, self._value, self._demand = run, value, demand
        self._deadline, self._work = run.pricing.deadline, 0
        is_needy, row = run.demands.is_needy(run.incumbents.packing.value), np.full(len(demand), -1)
        _, row[is_needy] = np.unique(classes[is_needy], return_inverse=True)
        self.lp = RestrictedLP(demand, row, run.pricing.lam, self._deadline)

    def offer_cover(self) -> None:
        """Solve the LP without stabilization, and offer the exact cover of its basis."""
        self.lp.release()
        self.lp.solve()
        amounts = self.lp.exact_amounts(self._run.demands.demand(self._value))
        self._run.incumbents.offer_cover(self.lp.sets, amounts)

    def prove(self, bound: float, prices: Floats, unit: int) -> bool:
        """Prove this bound with prices near these, unless the LP rules that out.

        It ends, as each turn adds a set and there are only so many.
        """
        center = self._center(prices, unit)
        self.lp.stabilize(center / unit, self._penalty())
        while True:
            amounts, prices = self.lp.solve()
            if self._run.demands.float_bound(prices) > bound:
                return False
            if not self._add_violated(amounts, prices):
                weights, floor = _reduced(*self.lp.exact_prices(center, unit))
                if not self._refute(weights, floor):
                    return True

    def price_near(self, prices: Floats, unit: int, pivots: float, most_work: float) -> None:
        """Look for optimal prices close to these, rounded to multiples of 1/unit, or give up.

        With values, each set of prices gives a new guarantee to aim at. Each turn adds a set or
        aims at a guarantee that was not tried since the last set was added, so it cannot cycle.
        """
        center, penalty = self._center(prices, unit), self._penalty()
        incumbents, tried = self._run.incumbents, set[Fraction]()
        searches = self._run.pricing.decompositions
        work_limit = searches.work + settings.EARLY_PROOFS * most_work
        while self.lp.pivots < pivots and self._work + searches.work < work_limit:
            self.lp.stabilize(center / unit, penalty)
            if self._solve_and_add():
                tried.clear()
                continue
            tried.add(self._value)
            weights, floor = _reduced(*self.lp.exact_prices(center, unit))
            value = self._run.demands.bound(weights, floor)
            self._aim_at(min(value, incumbents.packing.value))
            if value > incumbents.cover.value:
                self.offer_cover()
            if value > incumbents.cover.value:
                if self._value not in tried:
                    continue
            elif self._refute(weights, floor, most_work):
                tried.clear()
                continue
            self._run.near_ties += incumbents.gap < settings.TOLERANCE
            return

    def price_exactly(self) -> None:
        """Plain column generation in exact arithmetic: slow, but it settles any tie.

        It asks for the upper bound. If the exact LP cannot deliver that, its prices either show a
        new set or prove a lower bound. There are only so many sets and bases, so it ends.
        """
        demands, incumbents, lp = self._run.demands, self._run.incumbents, self.lp
        lp.release()
        while True:
            self._aim_at(incumbents.packing.value)
            if self._solve_and_add():
                continue
            demand, basis = demands.demand(incumbents.packing.value)[lp.row >= 0], lp.basis()
            program = Program([Fraction(x, demand.max()) for x in demand], self._deadline)
            columns = (dict.fromkeys(rows[rows >= 0].tolist(), 1) for rows in lp.row[lp.sets])
            program.add_variables([Variable(column, 0, 2, cost=1) for column in columns])
            program.start_at(basis.sets.tolist(), basis.loose.tolist())
            optimum, gap = program.minimise(), incumbents.gap
            assert optimum is not None  # The first sets cover every vertex.
            amounts, _ = common_denominator(optimum.values)
            incumbents.offer_cover(lp.sets, np.array(amounts, object))
            prices, unit = common_denominator(optimum.prices)
            weights, floor = _reduced(np.array([*prices, 0], object)[lp.row], unit)
            if not self._refute(weights, floor) and incumbents.gap == gap:
                raise SolverError("The exact LP made no progress. Try another seed.")

    def _aim_at(self, value: Fraction) -> None:
        """Ask for a cover that guarantees this value, if that asks for any cover."""
        if self._run.demands.scales or value == self._value:
            return
        if (demand := self._run.demands.demand(value)).max() > 0:
            self._value, self._demand = value, (demand / demand.max()).astype(float)
            self.lp.set_demand(self._demand)

    def _solve_and_add(self) -> bool:
        amounts, prices = self.lp.solve()
        work = settings.STEPS_PER_CELL * self.lp.rows * self._run.pricing.lam
        if self._run.reroutes:
            work += (
                settings.SEARCHES_PER_ROUND
                * settings.MOVES[0]
                * settings.STEPS_TO_REROUTE
                * len(prices)
            )
        self._run.rounding.note(self.lp.sets, amounts, self._demand, prices, work)
        return self._add_violated(amounts, prices)

    def _add_violated(self, amounts: Floats, prices: Floats) -> bool:
        """Add the violated sets that the heuristics find, and say if there were any."""
        pricing, random = self._run.pricing, self._run.random

        def add(sets: Integers) -> bool:
            return self._add(sets[prices[sets].sum(axis=1) > 1 + settings.TOLERANCE])

        most = 1 + settings.NEW_ENTRIES // pricing.lam
        parents = random.permutation(self.lp.sets[amounts > 0])[:most]
        roots = parents[np.arange(len(parents)), random.integers(pricing.lam, size=len(parents))]
        nearby = pricing.improved(prices, parents, roots, random.random(len(parents)))
        most = min(most, max(settings.LEAST_ROOTS, int(settings.ROOT_SHARE * len(prices))))
        roots = random.permutation(np.flatnonzero(prices))[:most]
        has_added = add(np.vstack([nearby, pricing.grown(prices, roots)]))
        for moves in settings.MOVES if self._run.reroutes else ():
            starts = nearby[: settings.SEARCHES_PER_ROUND]
            found = rerouted(pricing, prices, starts, moves, random, self._run.in_parallel)
            if has_added := add(found) or has_added:
                break
        if has_added:
            return True
        if pricing.work_of_a_pass > settings.SHORT_PROOF or self._run.reroutes:
            return False
        self._work += pricing.work_of_a_pass
        return add(pricing.traced(prices, settings.TOLERANCE))

    def _refute(self, weights: list[int], floor: int, most_work: float = math.inf) -> bool:
        """Add sets that outweigh the floor, or prove that there is none, if the work allows."""
        responder, pricing, rounding = self._run.responder, self._run.pricing, self._run.rounding
        rounding.exact_prices = weights
        prices = np.array([weight / floor for weight in weights])
        found, proof = responder.violations(weights, floor, self._deadline, settings.SHORT_PROOF)
        if not found and proof.ceiling > floor:
            # The proof is a long one. Try once more to spare it, and leave good bounds behind.
            self._run.incumbents.offer_packing(weights, proof)
            budget = min(settings.SEARCH_PASSES * pricing.work_of_a_pass, 10 * settings.SHORT_PROOF)
            if not self._run.reroutes and self._add(
                pricing.searched(prices, settings.TOLERANCE, budget)
            ):
                return True
            found = rounding.offer_bounds(most_work if self._run.reroutes else None)
            if not found:
                found, proof = responder.violations(weights, floor, self._deadline, most_work)
        self._run.incumbents.offer_packing(weights, proof)
        self._deadline.check()
        return self._add(pricing.filled_up(prices, found))

    def _add(self, sets: Integers) -> bool:
        before = len(self.lp.sets)
        self.lp.add(sets)
        return len(self.lp.sets) > before

    def _center(self, prices: Floats, unit: int) -> Integers:
        """For each row, its price in multiples of 1/unit."""
        lam, prices = self._run.pricing.lam, self.lp.mean_by_row(prices)
        is_even = np.abs(prices * lam - 1) < settings.NEARLY_EVEN
        return np.where(is_even, unit // lam, np.rint(prices * unit)).astype(np.int64)

    def _penalty(self) -> Floats:
        sizes = np.bincount(self.lp.row + 1)[1:]
        return settings.STABILITY_PENALTY * sizes * (1 + self._run.random.random(len(sizes)))


def _reduced(numerators: Integers, denominator: int) -> tuple[list[int], int]:
    """Prices as weights without a common factor, and the most that a set may weigh."""
    weights = np.maximum(numerators, 0).tolist()
    factor = math.gcd(denominator, *weights)
    return [weight // factor for weight in weights], denominator // factor
