"""Turn float estimates into proven bounds, for a run that may be stopped at any time."""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np

from csd_games.generation.bracket import Bracket, Cover, cover_of, packing_of
from csd_games.generation.pricing import GRID, Pricing, on_grid
from csd_games.graphs.network import Floats, Integers
from csd_games.model.game import DefenseGame
from csd_games.response import Responder
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Estimates"]

_FIRST_LOOK = 200_000_000  # The steps of about a tenth of a second.
_STEPS_PER_CELL = 1000  # What an epoch or an LP round costs for each of the nλ cells, roughly.
_LAST_LOOK_SECONDS = 0.2
_MARGINS = (Fraction(1, 16), Fraction(1, 128), Fraction(1, 1024), Fraction(0))


class Estimates:
    """Keeps the latest float cover and prices. A *look* offers what they prove to the bracket."""

    def __init__(
        self, game: DefenseGame, demand: Integers, bracket: Bracket, deadline: Deadline
    ) -> None:
        self._game, self._demand, self._bracket, self._deadline = game, demand, bracket, deadline
        self._responder = Responder(game.network, game.lam)
        self._latest: tuple[Integers, Floats, Floats] | None = None
        self._steps, self._next_look = 0, _FIRST_LOOK
        self.exact_prices: list[int] | None = None
        """The latest prices as integers, if they have been solved for exactly."""

    def note(self, sets: Integers, amounts: Floats, prices: Floats) -> None:
        """Take the result of one more epoch or LP round, and look each time the work doubles."""
        self._latest, self.exact_prices = (sets, amounts, prices), None
        self._steps += _STEPS_PER_CELL * len(prices) * self._game.lam
        if self._steps >= self._next_look:
            self._next_look = 2 * self._steps
            self.look()

    def look(self) -> None:
        """Spend a small share of the work so far."""
        self._look(self._deadline, most_work=self._steps / 10)

    def last_look(self) -> None:
        """Spend a moment past the deadline."""
        with suppress(OutOfTime):
            self._look(Deadline(_LAST_LOOK_SECONDS), most_work=math.inf)

    def _look(self, deadline: Deadline, most_work: float) -> None:
        if self._latest is not None:
            sets, amounts, prices = self._latest
            self._bracket.offer_cover(self._patched(sets, on_grid(amounts), deadline))
            if prices.any():
                self._tighten(self.exact_prices or on_grid(prices).tolist(), deadline, most_work)

    def _patched(self, sets: Integers, amounts: Integers, deadline: Deadline) -> Cover:
        """A cover of everything, in which the least covered vertices get sets of their own."""
        n, lam, demand = len(self._demand), self._game.lam, self._demand / self._demand.min()
        covered = np.bincount(sets.ravel(), amounts.repeat(lam), n) / demand
        order = np.argsort(covered, kind="stable")
        levels = np.maximum(covered[order], GRID / n)
        # What it takes to raise all vertices to each level. The cheapest for its height is chosen.
        raised = levels * np.cumsum(demand[order]) - np.cumsum((covered * demand)[order])
        level = levels[np.argmin((amounts.sum() + raised) / levels)]
        lack = np.maximum(level - covered, 0) * demand
        roots = np.flatnonzero(lack)
        patches = Pricing(self._game.network, lam, deadline).grown(lack, roots)
        extra = np.ceil(lack[roots]).astype(np.int64)
        return cover_of(np.vstack([sets, patches]), np.append(amounts, extra), self._demand)

    def _tighten(self, weights: list[int], deadline: Deadline, most_work: float) -> None:
        """Prove ever lower ceilings for the weights, until one is false or takes too much work.

        A search just above the heaviest set is far quicker than one at it, where sets tie.
        """
        bracket = self._bracket
        known = packing_of(weights, self._game.lam * max(weights), self._demand)
        bracket.offer_packing(known)
        lowest = known.ceiling * known.value / bracket.cover.cost
        for margin in _MARGINS:
            if margin < bracket.gap:
                floor = math.ceil(lowest * (1 + margin))
                proof = self._responder.ceiling(weights, floor, deadline, most_work)
                bracket.offer_packing(packing_of(weights, proof, self._demand))
                if proof.ceiling > floor:
                    return
