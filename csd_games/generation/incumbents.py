"""The incumbents: the best defense and the best attack so far, which hold p* between them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from csd_games.graphs.network import Vertex
from csd_games.model.demands import Demands
from csd_games.model.families.family import Family
from csd_games.model.tabled import TabledDefense
from csd_games.support.arrays import Integers

__all__ = ["Goal", "Incumbents", "Packing"]


@dataclass(frozen=True)
class Goal:
    """When a run may end before its bounds meet."""

    is_met_by: Callable[[Fraction, Fraction], bool] = lambda lower, upper: False
    gap: float = 0
    """A gap that will suffice. Knowing it spares proofs that are tighter than needed."""
    report: Callable[[Fraction, Fraction], object] = lambda lower, upper: None
    """Sees the bounds after each improvement."""


@dataclass(frozen=True)
class Packing:
    """Weights that no move has more of than ``ceiling``. So no defense passes ``value``."""

    weights: list[int]
    ceiling: int
    value: Fraction
    proof: object


class Incumbents:
    """Keeps the best of what it is offered. It starts from a defense that meets all floors."""

    def __init__(self, family: Family, demands: Demands, first: TabledDefense, goal: Goal) -> None:
        self._family, self._demands, self._goal = family, demands, goal
        self.first = self.defense = first
        self.lower = demands.guarantee(first.covered, first.total) or Fraction(0)
        self.packing = self._packing(demands.plain_weights(family.size), None, None)
        self.is_enough = False
        self.error: Exception | None = None
        """What the goal has raised. It ends the run, and is the caller's own to handle."""

    @property
    def upper(self) -> Fraction:
        return min(self.packing.value, self._demands.cap)

    @property
    def gap(self) -> Fraction:
        return 1 - self.lower / self.upper if self.upper else Fraction(0)

    @property
    def attack(self) -> dict[Vertex, Fraction]:
        """The attack that proves ``upper``."""
        weights = self.packing.weights[: len(self._family.network)]
        if self.packing.value > self._demands.cap or not any(weights):
            return self._demands.attack_at_cap()
        return self._demands.payoffs.attack_behind(weights)

    def offer_cover(self, columns: Integers, amounts: Integers) -> None:
        """Offer the defense that plays columns in proportion to those amounts that are positive."""
        if not self.is_enough and (amounts > 0).any():
            self.offer_defense(self._family.defense(columns, amounts))

    def offer_defense(self, defense: TabledDefense) -> None:
        lower = self._demands.guarantee(defense.covered, defense.total)
        if lower is not None and lower > self.lower:
            self.defense, self.lower = defense, lower
            self.ask_goal()

    def offer_packing(
        self, weights: list[int], ceiling: int | None = None, proof: object = None
    ) -> None:
        """Without a ceiling, the sum of the largest weights is one."""
        if (
            not self.is_enough
            and (new := self._packing(weights, ceiling, proof)).value < self.packing.value
        ):
            self.packing = new
            self.ask_goal()

    def ask_goal(self) -> None:
        try:
            self._goal.report(self.lower, self.upper)
            self.is_enough |= self._goal.is_met_by(self.lower, self.upper) or not self.gap
        except Exception as error:
            self.error, self.is_enough = error, True

    def _packing(self, weights: list[int], ceiling: int | None, proof: object) -> Packing:
        if ceiling is None:
            ceiling = sum(sorted(weights)[-self._family.size :])
        return Packing(weights, ceiling, self._demands.bound(weights, ceiling), proof)
