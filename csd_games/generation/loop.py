"""The stages of column generation, from a rough cover to a proven optimum."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from csd_games.generation.bracket import Bracket, cover_of, packing_of
from csd_games.generation.descent import Descent
from csd_games.generation.estimates import Estimates
from csd_games.generation.pricing import Pricing
from csd_games.generation.recovery import ExactBasis, exact_optimum
from csd_games.generation.restricted import RestrictedLP
from csd_games.graphs.covers import tight_cover
from csd_games.graphs.network import Floats, Integers
from csd_games.model.game import DefenseGame
from csd_games.response import Responder
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Generation"]

# How close the descent gets, into how many steps the anchors then divide the price 1/λ, and how
# many rounds the LP gets. Coarse anchors come first: they give an attack in simple fractions.
_ATTEMPTS = ((1e-4, 60, 25), (1e-5, 2**10, 25), *[(1e-6, 2**14, 25)] * 6, (1e-6, 2**14, 10_000))
_TOLERANCE = 2e-7  # Just above that of HiGHS.
_PULL = 1e-5
_SHORT_PROOF = 200_000_000  # The steps of about a tenth of a second.


class _Finished(Exception):
    """The bracket is as narrow as the caller wants it."""


class Generation:
    """Minimise the amount of λ-subgraphs that covers each vertex as often as it demands.

    ``suffices`` sees the bracket after each improvement, and ends the run by returning True.
    Every decision depends on counted steps and none on the clock, so a seed fixes the result.
    """

    def __init__(
        self,
        game: DefenseGame,
        demand: Integers,
        seed: int,
        deadline: Deadline,
        suffices: Callable[[Bracket], bool],
    ) -> None:
        self._game, self._demand, self._seed = game, demand, seed
        self._deadline, self._suffices = deadline, suffices
        self._float_demand = demand / demand.min()
        self._responder = Responder(game.network, game.lam)
        number = game.network.number
        sets = np.array(
            [sorted(map(number.__getitem__, s)) for s in tight_cover(game.graph, game.lam)]
        )
        self.bracket = Bracket(
            cover_of(sets, np.ones(len(sets), np.int64), demand),
            packing_of([1] * len(demand), game.lam, demand),
            self._check,
        )
        self._estimates = Estimates(game, demand, self.bracket, deadline)

    def run(self) -> None:
        """Narrow the bracket until it is closed, it suffices, time is up or Ctrl-C is raised."""
        with self._deadline.ended_by_ctrl_c(), suppress(_Finished):
            try:
                self._check(self.bracket)
                self._deadline.check()
                self._solve()
            except OutOfTime:
                self._estimates.last_look()

    def _solve(self) -> None:
        """Each stage is reached only if the one before it fails to close the bracket."""
        self._pricing = Pricing(self._game.network, self._game.lam, self._deadline)
        descent = Descent(self._pricing, self._float_demand, self._seed)
        hints = self.bracket.cover.sets[:0]
        for tolerance, steps, rounds in _ATTEMPTS:
            for _ in descent.approach(tolerance, hints):
                self._estimates.note(descent.sets.copy(), descent.amounts.copy(), descent.prices)
            self._cross_over(descent)
            self._price_near(descent.prices, self._game.lam * steps, rounds)
            hints = self._lp.sets
        self._price_freely()

    def _cross_over(self, descent: Descent) -> None:
        """Start a new LP where the descent has got to."""
        self._lp = lp = RestrictedLP(self._float_demand, self._game.lam, self._deadline)
        positions = lp.add(descent.sets)
        lp.add(self.bracket.cover.sets)  # They make sure that the LP is feasible.
        amounts = np.bincount(positions, descent.amounts, len(lp.sets)).astype(float)
        lp.start_from(amounts, descent.prices)
        self._recover_cover()

    def _price_near(self, prices: Floats, unit: int, rounds: int) -> None:
        """Look for optimal prices close to these, rounded to multiples of 1/unit, or give up."""
        lp = self._lp
        anchors = np.rint(prices * unit).astype(np.int64)
        pull = _PULL * (1 + np.random.default_rng(self._seed).random(len(prices)))
        for _ in range(rounds):
            lp.anchor(anchors / unit, pull)
            if self._solve_and_add():
                continue
            weights, floor = _lowest_terms(*ExactBasis(lp, self._deadline).prices(anchors, unit))
            value = packing_of(weights, floor, self._demand).value
            if value != self.bracket.cover.cost:
                self._recover_cover()
            if value != self.bracket.cover.cost or not self._refute(weights, floor):
                return

    def _price_freely(self) -> None:
        """Plain column generation, with each basis made exactly optimal: slow, but sure."""
        self._lp.release()
        while True:
            if not self._solve_and_add():
                amounts, prices, unit = exact_optimum(self._lp, self._demand, self._deadline)
                self._offer_cover(amounts)
                self._refute(*_lowest_terms(prices, unit))

    def _solve_and_add(self) -> bool:
        """Solve the LP, add the violated sets that the quick ways find, and say if any did."""
        amounts, prices = self._lp.solve()
        self._estimates.note(self._lp.sets, amounts, prices)

        def add_violated(sets: Integers) -> bool:
            return self._add(sets[prices[sets].sum(axis=1) > 1 + _TOLERANCE])

        grown = self._pricing.grown(prices, np.flatnonzero(prices))
        return add_violated(grown) or add_violated(self._pricing.traced(prices, _TOLERANCE))

    def _refute(self, weights: list[int], floor: int) -> bool:
        """Prove that no set outweighs the floor, which ends the run, or add sets that do."""
        responder = self._responder
        self._estimates.exact_prices = weights
        prices = np.array([weight / floor for weight in weights])
        found, proof = responder.violations(weights, floor, self._deadline, _SHORT_PROOF)
        if not found and proof.ceiling > floor:
            # The proof is a long one. Try once more to spare it, and leave good bounds behind.
            if self._add(self._pricing.searched(prices, _TOLERANCE)):
                return True
            self._estimates.look()
            found, proof = responder.violations(weights, floor, self._deadline)
        if not found:
            self.bracket.offer_packing(packing_of(weights, proof, self._demand))
            self._deadline.check()
        return self._add(self._pricing.filled_up(prices, found))

    def _add(self, sets: Integers) -> bool:
        before = len(self._lp.sets)
        self._lp.add(sets)
        return len(self._lp.sets) > before

    def _recover_cover(self) -> None:
        self._lp.release()
        self._lp.solve()
        amounts, _ = ExactBasis(self._lp, self._deadline).amounts(self._demand)
        self._offer_cover(amounts)

    def _offer_cover(self, amounts: Integers) -> None:
        self.bracket.offer_cover(cover_of(self._lp.sets, amounts, self._demand))

    def _check(self, bracket: Bracket) -> None:
        if self._suffices(bracket) or not bracket.gap:
            raise _Finished


def _lowest_terms(numerators: Integers, denominator: int) -> tuple[list[int], int]:
    """Prices as weights without a common factor, and the most that a set may weigh."""
    weights = np.maximum(numerators, 0).tolist()
    factor = math.gcd(denominator, *weights)
    return [weight // factor for weight in weights], denominator // factor
