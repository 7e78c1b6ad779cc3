"""The best cover and the best packing so far, which hold the optimum between them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from csd_games.graphs.network import Integers
from csd_games.response import Proof

__all__ = ["Bracket", "Cover", "Packing", "cover_of", "packing_of"]


@dataclass(frozen=True)
class Cover:
    """Sets with integer amounts. Scaled to meet every demand, they add up to ``cost``."""

    sets: Integers
    amounts: list[int]
    cost: Fraction


@dataclass(frozen=True)
class Packing:
    """Integer weights that no set has more of than ``ceiling``. They prove ``value`` <= cost."""

    weights: list[int]
    ceiling: int
    value: Fraction
    proof: Proof | None
    """The search behind the ceiling, unless that is just λ times the largest weight."""


def cover_of(sets: Integers, amounts: Integers, demand: Integers) -> Cover:
    """Work out the cost of amounts that leave no vertex uncovered."""
    sets, amounts = sets[amounts > 0], amounts[amounts > 0]
    covered = np.zeros(len(demand), amounts.dtype)
    np.add.at(covered, sets, amounts[:, np.newaxis])
    least = min(Fraction(int(covered[demand == d].min()), d) for d in np.unique(demand).tolist())
    return Cover(sets, amounts.tolist(), int(amounts.sum()) / least)


def packing_of(weights: list[int], ceiling: int | Proof, demand: Integers) -> Packing:
    most, proof = (ceiling.ceiling, ceiling) if isinstance(ceiling, Proof) else (ceiling, None)
    worth = sum(map(int.__mul__, weights, demand.tolist()))
    return Packing(weights, most, Fraction(worth, most), proof)


class Bracket:
    """Keeps the best of what it is offered, and calls ``on_change`` after each improvement."""

    def __init__(
        self, cover: Cover, packing: Packing, on_change: Callable[["Bracket"], object]
    ) -> None:
        self.cover, self.packing, self._on_change = cover, packing, on_change

    @property
    def gap(self) -> Fraction:
        return 1 - self.packing.value / self.cover.cost

    def offer_cover(self, cover: Cover) -> None:
        if cover.cost < self.cover.cost:
            self.cover = cover
            self._on_change(self)

    def offer_packing(self, packing: Packing) -> None:
        if packing.value > self.packing.value:
            self.packing = packing
            self._on_change(self)
