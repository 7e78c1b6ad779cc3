"""The stages of column generation, from a rough cover to a proven optimum."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import cycle

import numpy as np

from csd_games.generation import settings
from csd_games.generation.demands import Demands
from csd_games.generation.exact_cover import exact_cover
from csd_games.generation.incumbents import Incumbents
from csd_games.generation.lagrangian import AugmentedLagrangian
from csd_games.generation.master import Master, Run
from csd_games.generation.rounding import Rounding
from csd_games.graphs.covers import tight_cover
from csd_games.model.distributions import common_denominator
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.response import Responder
from csd_games.response.heuristics.pricing import Pricing
from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline, OutOfTime
from csd_games.support.threads import two_threads

__all__ = ["Generation"]


class _Finished(Exception):
    """The incumbents are as close as the caller wants them."""


class Generation:
    """Find the λ-subgraphs and the amounts that guarantee the most, given the vertices' demands.

    ``suffices`` sees the incumbents after each improvement, and ends the run by returning True. If
    a ``gap`` will suffice, saying so spares proofs that are tighter than needed. Every decision
    depends on counted steps and none on the clock, so a seed fixes the result.
    """

    def __init__(
        self,
        game: DefenseGame,
        demands: Demands,
        seed: int,
        deadline: Deadline,
        suffices: Callable[[Incumbents], bool],
        gap: float = 0,
    ) -> None:
        self._network, self._lam, self._demands = game.network, game.lam, demands
        self._seed, self._deadline, self._suffices, self._gap = seed, deadline, suffices, gap
        graph, number = game.graph, game.network.number
        if game.small_components:
            graph = graph.copy()
            graph.remove_nodes_from(v for component in game.small_components for v in component)
        scans = tight_cover(graph, game.lam)
        self._first_sets = np.array([sorted(map(number.__getitem__, scan)) for scan in scans])
        self.incumbents = Incumbents(demands, self._first_sets, self._check)

    def run(self, start: Solution | None = None) -> None:
        """Improve the incumbents until they meet or suffice, time is up or Ctrl-C is raised."""
        demands, incumbents, deadline = self._demands, self.incumbents, self._deadline
        with deadline.ended_by_ctrl_c(), suppress(_Finished, OutOfTime), two_threads() as both:
            self._check(incumbents)
            deadline.check()
            pricing = Pricing(self._network, self._lam, deadline)
            responder = Responder(self._network, self._lam, pricing.decompositions)
            rounding = Rounding(responder, pricing, demands, incumbents, self._gap)
            random = np.random.default_rng(self._seed)
            self._run = Run(demands, incumbents, pricing, responder, rounding, random, both)
            self._floats = AugmentedLagrangian(pricing, demands, incumbents, random, both)
            try:
                if start is not None:
                    self._take_over(start)
                self._solve()
            except OutOfTime:
                rounding.offer_last_bounds()

    def _take_over(self, start: Solution) -> None:
        """Grow or trim the scans of another solution. If they grow, its guarantee still holds."""
        network, chances = self._network, []
        scans: list[list[int]] = []
        playable = {vertex for row in self._first_sets.tolist() for vertex in row}
        for scan, chance in start.defense.items():
            members = sorted(map(network.number.__getitem__, scan))
            if members[0] in playable:
                root = members[len(scans) % len(members)]
                scans.append(network.grow([root], self._lam, set(members)))
                chances.append(chance)
        if scans:
            sets = self._run.pricing.filled_up(self._run.random.random(len(network)), scans)
            self.incumbents.offer_cover(sets, np.array(common_denominator(chances)[0], object))
            self._floats.start_from(sets, np.array(chances, float))

    def _solve(self) -> None:
        """Each stage is reached only if those before it have failed to close the gap."""
        n, lam, floats, hints = len(self._network), self._lam, self._floats, self._first_sets
        hasty, usual, most = settings.PATIENCE
        self._approach(max(settings.ROUGH, settings.SMALL_ROUGH / (n * lam)), hasty, hints)
        rows = int(np.count_nonzero(floats.demand > 0))
        has_few_needy = rows <= settings.FEW_NEEDY * n
        # Long scans and wide networks fill up the factors of a basis.
        edges = rows * len(self._network.arrays[1]) // (2 * n)
        crossover = settings.STEPS_TO_CROSS_OVER * edges**2 * min(lam, 8 * (n - lam))
        if crossover > settings.LARGE_CROSSOVER:
            floats.penalties = cycle(settings.HIGH_PENALTIES)
        if rows * lam**2 <= settings.SMALL_LP and crossover <= settings.QUICK_CROSSOVER:
            is_easy = lam <= settings.SHORT_SCAN or floats.meets_bound or self._network.is_forest
            if self._demands.scales and not is_easy and rows * lam**2 > settings.TINY_LP:
                self._approach(settings.FAIR, hasty, hints)  # Uneven prices make the proof long.
            proof = settings.SHORT_PROOF if has_few_needy else settings.EARLY_PROOF
            hints = self._by_simplex(settings.GRIDS[0], settings.EARLY_PIVOTS, proof)
        if has_few_needy:
            floats.reroute()
            self._run.reroutes = True
            for _ in range(settings.REROUTED_TRIES):
                self._approach(settings.RESTART_ERROR, usual, hints)
                if floats.error < settings.ROUGH:
                    break
            hints = self._by_simplex(settings.GRIDS[1], math.inf)
        # The dearer pivots are, the longer the floats may go without progress.
        patience = min(most, usual // 2 + crossover // settings.STEPS_PER_IDLE_EPOCH)
        for attempt, tolerance in enumerate(settings.ATTEMPTS):
            grids = settings.GRIDS[attempt:] or settings.GRIDS[-1:]
            self._approach(tolerance, patience, hints)
            if floats.error <= settings.USABLE:
                hints = self._prove_by_aggregation(grids)
                if floats.meets_bound:
                    self._cover_by_exchanges()
                    packing = self.incumbents.packing
                    floats.adopt(np.array([weight / packing.ceiling for weight in packing.weights]))
            left = len(settings.ATTEMPTS) - 1 - attempt
            has_just_got_prices = floats.meets_bound and not attempt  # They often settle the cover.
            if (floats.work > crossover and not has_just_got_prices) or left < attempt:
                hints = self._by_simplex(grids[0], settings.LATER_PIVOTS if left else math.inf)
                if self._run.near_ties >= settings.NEAR_TIES:
                    break
        master = self._cross_over()
        master.lp.add(hints)
        master.price_exactly()

    def _approach(self, tolerance: float, patience: int, hints: Integers) -> None:
        floats, work = self._floats, self._floats.work
        for _ in floats.approach(tolerance, patience, hints):
            latest = floats.sets, floats.amounts, floats.demand, floats.prices
            if found := self._run.rounding.note(*latest, floats.work - work):
                floats.admit(self._run.pricing.filled_up(floats.prices, found))
            work = floats.work

    def _by_simplex(self, grid: int, pivots: float, most_work: float = math.inf) -> Integers:
        """Try to finish with so many pivots a row. If that fails, return the sets it has met."""
        master = self._cross_over()
        most_pivots = pivots * (master.lp.rows + 100)  # A tiny LP's pivots cost next to nothing.
        master.price_near(self._floats.prices, self._lam * grid, most_pivots, most_work)
        return master.lp.sets

    def _cross_over(self) -> Master:
        """Start a new LP where the floats have got to, and offer the cover of its first basis."""
        floats = self._floats
        value = self.incumbents.packing.value if floats.meets_bound else Fraction(floats.value)
        master = Master(self._run, value, floats.demand, np.arange(len(self._network)))
        lp = master.lp
        # A round costs about as much as eight of the pivots that thinning saves.
        pool = floats.thinned(
            int(settings.CROSSOVER_SETS * lp.rows),
            floats.error,
            min(lp.rows // 8, settings.THINNING_ROUNDS),
        )[-1]
        positions = lp.add(pool.sets)
        lp.add(self._first_sets)  # They make sure that the LP is feasible.
        amounts = np.bincount(positions, pool.amounts, len(lp.sets)).astype(float)
        lp.cross_over(amounts, floats.prices)
        lp.add(floats.sets)
        master.offer_cover()
        return master

    def _prove_by_aggregation(self, grids: Sequence[int]) -> Integers:
        """Try to prove the floats' value by a small LP, in which close prices are one price.

        It returns the sets that the LP has met, some of which the floats may have missed. See
        D. Rogers, R. Plante, R. Wong and J. Evans, "Aggregation and disaggregation techniques and
        methodology in optimization", Operations Research 39 (1991).
        """
        floats, sets = self._floats, self._first_sets
        if floats.meets_bound:
            return sets[:0]
        for grid in grids:
            # A coarse grid must lose nothing. The finest has no alternative, so it may lose a bit.
            slack = settings.USABLE if grid == grids[-1] else floats.uncertainty
            unit, bound = self._lam * grid, self._demands.float_bound(floats.prices) * (1 + slack)
            classes = np.rint(floats.prices * unit)
            master = Master(self._run, Fraction(floats.value), floats.demand, classes)
            master.lp.add(np.vstack([floats.sets, sets]))
            if master.prove(bound, classes / unit, unit):
                return master.lp.sets
            sets = np.vstack([sets, master.lp.sets])
        return sets

    def _cover_by_exchanges(self) -> None:
        """Try to meet the upper bound exactly, with the fewest sets first."""
        floats, packing = self._floats, self.incumbents.packing
        demand = self._demands.demand(packing.value)
        prices = np.array(packing.weights, np.int64 if packing.ceiling < 2**62 else object)
        fewest = int(np.count_nonzero(demand > 0)) // 2

        def offer(sets: Integers, amounts: Floats, may_take_long: bool) -> None:
            is_tight = prices[sets].sum(axis=1) == packing.ceiling
            tight = sets[is_tight].astype(np.int64), amounts[is_tight] / floats.demand.max()
            cover = exact_cover(
                self._network, *tight, demand, prices, self._deadline, may_take_long
            )
            if cover is not None:
                self.incumbents.offer_cover(*cover)

        pools = floats.thinned(fewest, settings.THINNED_ERROR, settings.THINNING_ROUNDS)
        for pool in reversed(pools[1:]):
            offer(pool.sets, pool.amounts, may_take_long=False)
        floats.polish(settings.POLISHED)
        offer(floats.sets, floats.amounts, may_take_long=True)

    def _check(self, incumbents: Incumbents) -> None:
        if self._suffices(incumbents) or not incumbents.gap:
            raise _Finished
