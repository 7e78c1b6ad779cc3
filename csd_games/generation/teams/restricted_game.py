"""Column generation over any kind of move: solve the game on some moves, and add better ones.

The restricted LP minimises the loss L, where each vertex of value w has w·coverage + L ≥ w and the
probabilities sum to at most 1. Its prices are an attack. If no move does better against that than
the moves in the LP, the LP has solved the whole game.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Protocol

import numpy as np

from csd_games.exact.lp import Estimate, Program, Variable
from csd_games.generation.teams.bounds import Bounds
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import common_denominator, normalised
from csd_games.support.arrays import Floats
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Oracle", "RestrictedGame", "rounded"]

_GRID = 2**40  # Float probabilities are rounded to such parts of their sum.
_MARGIN = 1e-8  # A move must be heavier by this share, which is beyond the error of HiGHS.
_TINY = 10_000  # After less work, bounds along the way would only delay the exact ones.
_MANY_ROWS = 500  # From here on, an interior point method is the quicker way to a first basis.


class Oracle(Protocol):
    """The search for moves that the LP lacks."""

    def heavier(self, weights: Floats, bar: float, played: list[Subgraph]) -> list[Subgraph]:
        """Some moves that outweigh the bar. Finding none proves nothing."""

    def refute(self, attack: Mapping[Vertex, Fraction], value: Fraction) -> list[Subgraph]:
        """Offer the bound that this attack proves, and return moves that earn over ``value``."""


class RestrictedGame:
    """The LP over the moves so far. It has a row for each of the ``needy`` vertices."""

    def __init__(self, bounds: Bounds, needy: list[int], deadline: Deadline) -> None:
        self._bounds, self._game, self._needy = bounds, bounds.game, needy
        self._values = [self._game.relative_values[vertex] for vertex in needy]
        self._float_values = np.array(self._values, float)
        self._row = {self._game.vertices[vertex]: row for row, vertex in enumerate(needy)}
        self._moves: dict[Subgraph, None] = {}
        self._entries = 0
        self._program = Program([*self._values, -bounds.copies], deadline)
        loss = Variable(dict.fromkeys(range(len(needy)), 1), bounds.least_loss, 2, cost=1)
        self._program.add_variables([loss])

    def add(self, moves: Iterable[Subgraph]) -> bool:
        """Add the moves that are new, and say if there were any."""
        new = [move for move in dict.fromkeys(moves) if move not in self._moves]
        self._moves |= dict.fromkeys(new)
        columns = []
        for move in new:
            rows = sorted(self._row[vertex] for vertex in move if vertex in self._row)
            entries = {row: self._values[row] for row in rows} | {len(self._row): Fraction(-1)}
            columns.append(Variable(entries, 0, self._bounds.copies + 1))
            self._entries += len(entries)
        if columns:
            self._program.add_variables(columns)
        return bool(new)

    def generate(self, oracle: Oracle, most_work: float = math.inf) -> bool:
        """Add moves until none is found, or the rounds' rows times entries add up to ``most_work``.

        It says whether it ended because none was found. Each round adds a move, so it does end.
        """
        latest, work = None, 0
        try:
            if len(self._needy) >= _MANY_ROWS:
                self._program.estimate(interior=True)
            while True:
                latest = self._program.estimate()
                work += len(self._needy) * self._entries
                if work > _TINY and latest and self._bounds.is_progress(1 - latest.values[0]):
                    self._offer(latest)
                if work > most_work:
                    break
                if latest is None or not self.add(oracle.heavier(*self._pricing_problem(latest))):
                    latest = None
                    if not self.add(oracle.refute(*self._solve_exactly())):
                        return True
        except OutOfTime:
            self._offer(latest)
            raise
        self._offer(latest)
        return False

    def _solve_exactly(self) -> tuple[dict[Vertex, Fraction], Fraction]:
        """Offer the LP's best defense, and return its best attack and its value."""
        optimum = self._program.minimise()
        assert optimum is not None  # The loss 1 is always feasible.
        amounts, _ = common_denominator(optimum.values[1:])
        if any(amounts):
            self._bounds.offer_amounts(dict(zip(self._moves, amounts, strict=True)))
        shares, _ = common_denominator(optimum.prices[:-1])
        attack = {v: share for v, share in zip(self._row, shares, strict=True) if share}
        return normalised(attack), 1 - optimum.values[0]

    def _pricing_problem(self, estimate: Estimate) -> tuple[Floats, float, list[Subgraph]]:
        weights = np.zeros(len(self._game.vertices) + 1)
        weights[self._needy] = np.maximum(estimate.prices[:-1], 0) * self._float_values
        played = [move for move, x in zip(self._moves, estimate.values[1:], strict=True) if x > 0]
        return weights, estimate.prices[-1] * (1 + _MARGIN), played

    def _offer(self, estimate: Estimate | None) -> None:
        if estimate is not None and estimate.values[1:].sum() > 0:
            amounts = rounded(estimate.values[1:])
            self._bounds.offer_amounts(dict(zip(self._moves, amounts, strict=False)))


def rounded(amounts: Floats) -> list[int]:
    """Integers in proportion to floats, of which some are positive."""
    amounts = np.maximum(amounts, 0)
    integers: list[int] = np.rint(amounts * (_GRID / amounts.sum())).astype(np.int64).tolist()
    return integers
