"""Two stages on the simplex method in floats, whose last basis is solved exactly.

Both generate columns with the prices stabilized at those of the augmented Lagrangian method.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from csd_games.generation.lagrangian import SEARCH_PASSES, USABLE
from csd_games.generation.restricted import CROSSOVER_SETS, RestrictedLP
from csd_games.generation.rounding import TOLERANCE
from csd_games.generation.rounds import STEPS_TO_REROUTE
from csd_games.generation.run import Run
from csd_games.support.arrays import Floats, Integers

__all__ = ["SHORT_PROOF", "aggregate", "cross_over_and_pivot", "has_many_prices"]

STABILITY_PENALTY = 1e-5  # For each vertex, up to doubled at random so that no two tie.
NEARLY_EVEN = 0.02  # A center within this share of 1/λ is put at 1/λ, for a shorter proof.
SHORT_PROOF = 200_000_000  # The steps that a proof gets before the heuristics have another turn.
MANY_PRICES = 0.4  # With more prices for each needy vertex, aggregation saves too little.
FREE_ROWS = 100  # A budget of pivots counts so many more rows, as a tiny LP's cost next to nothing.
STEPS_PER_CELL = 1000  # What a round costs for each row times λ.
MOVES_PER_ROUND = 200  # And the moves of the local search on shortest paths, if that runs.


def cross_over_and_pivot(run: Run, pivots: float, grid: int, most_work: float = math.inf) -> None:
    """Move from the floats to a basis, and try to finish within so many pivots for each row.

    Prices are rounded to 1/(λ·grid). A proof gets ``most_work``, and all searches twice that.
    """
    floats = run.floats
    value = run.incumbents.packing.value if floats.meets_bound else Fraction(floats.value)
    generation = _Generation(run, value, np.arange(run.pricer.slots))
    lp = generation.lp
    # A round of thinning costs about as much as eight of the pivots that it saves.
    pool = floats.thinned(int(CROSSOVER_SETS * lp.rows), floats.error, lp.rows // 8)[-1]
    lp.add(run.pricer.first_columns)  # They make sure that the LP is feasible.
    # The cover comes first if it may meet the bound, and with values, where it moves the demands.
    lacks_only_prices = run.demands.scales and not floats.meets_bound
    lp.cross_over(pool.sets, pool.amounts, floats.prices, generation.penalty * lacks_only_prices)
    lp.add(floats.sets)
    if not lacks_only_prices:
        generation.offer_cover()
    if not run.is_over:
        most_pivots = pivots * (lp.rows + FREE_ROWS)
        generation.price_near(floats.prices, lp.width * grid, most_pivots, most_work)
    run.hints = lp.sets


def aggregate(run: Run, pivots: float, grids: Sequence[int]) -> None:
    """Try to prove the floats' value by a small LP, in which close prices are one price.

    A grid that loses nothing leaves the floats optimal. So a coarse one is given up if, after the
    crossover, its LP takes more than so many pivots for each row.

    See D. Rogers, R. Plante, R. Wong and J. Evans, "Aggregation and disaggregation techniques and
    methodology in optimization", Operations Research 39 (1991).
    """
    floats, run.hints = run.floats, run.pricer.first_columns
    for grid in grids:
        if has_many_prices(run, grid):
            return
        # A coarse grid must lose nothing. The finest has no alternative, so it may lose a bit.
        is_finest, unit = grid == grids[-1], run.pricer.width * grid
        slack = USABLE if is_finest else floats.uncertainty
        bound = run.demands.float_bound(floats.prices, floats.value) * (1 + slack)
        classes = np.rint(floats.prices * unit)
        generation = _Generation(run, Fraction(floats.value), classes)
        lp = generation.lp
        lp.cross_over(floats.sets, floats.amounts, floats.prices, generation.penalty)
        lp.add(run.hints)
        most_pivots = math.inf if is_finest else pivots * (lp.rows + FREE_ROWS)
        if generation.prove(bound, classes / unit, unit, most_pivots):
            run.hints = lp.sets
            return
        run.hints = np.vstack([run.hints, lp.sets])


def has_many_prices(run: Run, grid: int) -> bool:
    """Whether the floats' prices, rounded to 1/(λ·grid), are too many for a small LP."""
    classes = np.rint(run.floats.prices * run.pricer.width * grid)
    needy = int(np.count_nonzero(run.floats.demand > 0))
    return len(np.unique(classes)) > FREE_ROWS + MANY_PRICES * needy


class _Generation:
    """An LP that asks for a cover with a given guarantee. What it proves goes to the incumbents.

    Vertices of one class share a row. Those that need no cover at the upper bound have none.
    """

    def __init__(self, run: Run, value: Fraction, classes: Integers) -> None:
        self._run, self._value, self._demand = run, value, run.floats.demand
        is_needy, row = (
            run.demands.is_needy(run.incumbents.packing.value),
            np.full(len(classes), -1),
        )
        _, row[is_needy] = np.unique(classes[is_needy], return_inverse=True)
        self.lp = RestrictedLP(self._demand, row, run.pricer.width, run.deadline)
        self._has_bounded, sizes = False, np.bincount(row + 1)[1:]
        self.penalty = STABILITY_PENALTY * sizes * (1 + run.means.random.random(len(sizes)))

    def offer_cover(self) -> None:
        """Solve the LP without stabilization, and offer the exact cover of its basis."""
        self.lp.release()
        self.lp.solve()
        amounts = self.lp.exact_amounts(self._run.demands.in_integers(self._value))
        self._run.incumbents.offer_cover(self.lp.sets, amounts)

    def prove(self, bound: float, prices: Floats, unit: int, pivots: float) -> bool:
        """Prove this bound with prices near these, unless the LP rules that out or starts slowly.

        It ends, as each turn adds a set and there are only so many.
        """
        center, run = self._center(prices, unit), self._run
        self.lp.stabilize(center / unit, self.penalty)
        self.lp.sharpen()
        if pivots < math.inf and not self.lp.is_solved_within(int(pivots)):
            return False
        while not run.is_over:
            amounts, prices = self.lp.solve()
            if run.demands.float_bound(prices, float(self._value)) > bound:
                return False
            if self._add_violated(amounts, prices):
                continue
            if not self._refute(*_reduced(*self.lp.exact_prices(center, unit))):
                break
        return True

    def price_near(self, prices: Floats, unit: int, pivots: float, most_work: float) -> None:
        """Look for optimal prices close to these, rounded to multiples of 1/unit, or give up.

        With values, each set of prices gives a new guarantee to aim at. Each turn adds a set or
        aims at a guarantee that was not tried since the last set was added, so it cannot cycle.
        """
        center, penalty, run = self._center(prices, unit), self.penalty, self._run
        incumbents, tried = run.incumbents, set[Fraction]()
        work_limit = run.pricer.work + 2 * most_work
        while self.lp.pivots < pivots and run.pricer.work < work_limit and not run.is_over:
            self.lp.stabilize(center / unit, penalty)
            if self._solve_and_add() or run.is_over:
                tried.clear()
                continue
            tried.add(self._value)
            weights, floor = _reduced(*self.lp.exact_prices(center, unit))
            value = run.demands.bound(weights, floor)
            self._aim_at(min(value, incumbents.packing.value))
            if value > incumbents.lower:
                self.offer_cover()
            if value > incumbents.lower or run.is_over:
                if self._value not in tried:
                    continue
                if penalty.any():  # It may have kept the prices from the optimum.
                    penalty *= 0
                    continue
            elif self._refute(weights, floor, most_work):
                tried.clear()
                continue
            run.near_ties += incumbents.gap < TOLERANCE
            return

    def _aim_at(self, value: Fraction) -> None:
        """Ask for a cover that guarantees this value, if that asks for any cover."""
        if self._run.demands.scales or value == self._value:
            return
        if (demand := self._run.demands.in_integers(value)).max() > 0:
            self._value, self._demand = value, (demand / demand.max()).astype(float)
            self.lp.set_demand(self._demand)

    def _solve_and_add(self) -> bool:
        (amounts, prices), pricer = self.lp.solve(), self._run.pricer
        work = STEPS_PER_CELL * self.lp.rows * pricer.width
        work += pricer.reroutes * MOVES_PER_ROUND * STEPS_TO_REROUTE * len(prices)
        self._run.rounding.note(self.lp.sets, amounts, self._demand, prices, work)
        return not self._run.is_over and self._add_violated(amounts, prices)

    def _add_violated(self, amounts: Floats, prices: Floats) -> bool:
        return self._add(
            self._run.pricer.proposed(prices, 1 + TOLERANCE, self.lp.sets[amounts > 0])
        )

    def _refute(self, weights: list[int], floor: int, most_work: float = math.inf) -> bool:
        """Add sets that outweigh the floor, or prove that there is none, if the work allows."""
        run, pricer = self._run, self._run.pricer
        run.rounding.exact_prices = weights
        found = pricer.violations(weights, floor, SHORT_PROOF)
        run.incumbents.offer_packing(weights, found.ceiling, found.proof)
        if not len(found.columns) and found.ceiling > floor and not run.is_over:
            # The proof is a long one. Try once more to spare it, and leave good bounds behind.
            prices = np.array([weight / floor for weight in weights])
            budget = min(SEARCH_PASSES * pricer.work_of_a_pass, 10 * SHORT_PROOF)
            if not pricer.reroutes and self._add(pricer.searched(prices, 1 + TOLERANCE, budget)):
                return True
            if run.goal.gap or not self._has_bounded:  # Loose bounds cost about as much again.
                self._has_bounded = True
                columns = run.rounding.offer_bounds(most_work if pricer.reroutes else None)
                if len(columns) or run.is_over:
                    return self._add(columns)
            found = pricer.violations(weights, floor, most_work)
            run.incumbents.offer_packing(weights, found.ceiling, found.proof)
        run.deadline.check()
        return self._add(found.columns)

    def _add(self, sets: Integers) -> bool:
        before = len(self.lp.sets)
        self.lp.add(sets)
        return len(self.lp.sets) > before

    def _center(self, prices: Floats, unit: int) -> Integers:
        """For each row, its price in multiples of 1/unit."""
        lam, prices = self.lp.width, self.lp.mean_by_row(prices)
        is_even = np.abs(prices * lam - 1) < NEARLY_EVEN
        return np.where(is_even, unit // lam, np.rint(prices * unit)).astype(np.int64)


def _reduced(numerators: Integers, denominator: int) -> tuple[list[int], int]:
    """Prices as weights without a common factor, and the most that a set may weigh."""
    weights = np.maximum(numerators, 0).tolist()
    factor = math.gcd(denominator, *weights)
    return [weight // factor for weight in weights], denominator // factor
