"""The right-hand side of the LP: how often each vertex must be scanned for a given guarantee."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from csd_games.model.distributions import common_denominator
from csd_games.model.game import DefenseGame
from csd_games.response.heuristics.pricing import GRID, on_grid
from csd_games.support.arrays import Floats, Integers

__all__ = ["Demands", "demands_of"]

_HUGE = 10**100  # Floats only guide the search, but they must not overflow.
_FLOAT_ERROR = 1e-9  # Far more than rounding does to a guarantee.
_NOTHING = Fraction(-1), Fraction(0)  # The terms of a vertex that does not matter.
_COARSEST_STEP = GRID // 2**16  # Rounding a price of 1 to such steps costs 0.002%.


class Demands:
    """A defense guarantees t if it scans each vertex with probability ``base + t·rate`` or more.

    Vertices of one kind share their two terms. One with the rate 0 does not matter.
    """

    def __init__(self, terms: Sequence[tuple[Fraction, Fraction]], kinds: Integers) -> None:
        self._terms, self._kinds = terms, kinds
        self._by_kind = np.argsort(kinds, kind="stable")
        self._firsts = np.searchsorted(kinds[self._by_kind], np.arange(len(terms)))
        self._float_terms = np.array(terms).clip(-_HUGE, _HUGE).astype(float)
        self._base, self.rate = self._float_terms[kinds].T
        self.matters = self.rate > 0
        self._kinds_that_matter = np.flatnonzero([rate > 0 for _, rate in terms])
        self.scales = not self._base.any()
        """Whether the demands for all t are multiples of one another."""

    @classmethod
    def in_proportion(cls, demand: Integers) -> "Demands":
        rates, kinds = np.unique(demand, return_inverse=True)
        return cls([(Fraction(0), Fraction(rate)) for rate in rates.tolist()], kinds)

    def guarantee(self, covered: Integers, total: int) -> Fraction:
        """What a defense guarantees that scans each vertex in so many of ``total`` cases."""
        least = np.minimum.reduceat(covered[self._by_kind], self._firsts).tolist()
        kinds = self._kinds_that_matter
        if not self.scales:  # There may be thousands, so floats rule out all but the nearly worst.
            bases, rates = self._float_terms[kinds].T
            values = ([least[kind] / total for kind in kinds] - bases) / rates
            kinds = kinds[values <= values.min() + _FLOAT_ERROR * max(1, abs(values.min()))]
        terms = ((least[kind], *self._terms[kind]) for kind in kinds.tolist())
        return Fraction(min((n - base * total) / rate for n, base, rate in terms), total)

    def bound(self, weights: list[int], ceiling: int) -> Fraction:
        """The most that a defense can guarantee, if no subgraph outweighs the ceiling."""
        sums = np.add.reduceat(np.array(weights, object)[self._by_kind], self._firsts)
        used = [(total, *terms) for total, terms in zip(sums, self._terms, strict=True) if total]
        spare = ceiling - _sum([total * base for total, base, _ in used])
        return spare / _sum([total * rate for total, _, rate in used])

    def is_needy(self, value: Fraction) -> NDArray[np.bool_]:
        """Which vertices need any cover for this value."""
        return np.array([bool(share) for share in self._shares(value)])[self._kinds]

    def demand(self, value: Fraction) -> Integers:
        """Integers in proportion to what this value asks of each vertex, below 0 for nothing."""
        amounts, _ = common_denominator(self._shares(Fraction(1) if self.scales else value))
        nothing = -max(1, *amounts)
        return np.array([amount or nothing for amount in amounts], object)[self._kinds]

    def _shares(self, value: Fraction) -> list[Fraction]:
        """What this value asks of each kind, or 0. Floats rule out those that clearly need none."""
        (bases, rates), none = self._float_terms.T, Fraction(0)
        rough = bases + (float(value) + _FLOAT_ERROR) * rates
        pairs = zip(self._terms, (rough >= 0).tolist(), strict=True)
        return [max(base + value * rate, none) if may else none for (base, rate), may in pairs]

    def rounded(self, prices: Floats) -> list[int]:
        """Integer weights in proportion to float prices.

        Where it can, it makes each a multiple of its vertex's value. The attack is the weights over
        the values, so its fractions are then short.
        """
        weights = on_grid(prices * self.matters)
        return (weights - weights % self._value_steps).tolist()  # type: ignore[no-any-return]

    @cached_property
    def _value_steps(self) -> Integers:
        values, _ = common_denominator(
            [1 / rate if rate else Fraction(1) for _, rate in self._terms]
        )
        steps = np.array(values if max(values) < _COARSEST_STEP else [1] * len(values), np.int64)
        return steps[self._kinds]

    def float_demand(self, value: float) -> Floats:
        """The probability that this value asks of each vertex. Below 0 it asks nothing."""
        demand: Floats = np.maximum(self._base + value * self.rate, -1)
        return demand

    def float_bound(self, prices: Floats) -> float:
        """Like :meth:`bound`, with the ceiling 1."""
        slope = prices @ self.rate
        return float((1 - prices * self.matters @ self._base) / slope) if slope else np.inf

    def plain_weights(self, lam: int) -> list[int]:
        """The weights 0 and 1 that give the best bound, if no more is known than λ."""
        ranked = np.lexsort((-self._base, ~self.matters))[: self.matters.sum()]
        room = np.minimum(lam, 1 + np.arange(len(ranked))) - np.cumsum(self._base[ranked])
        count = 1 + np.argmin(room / np.cumsum(self.rate[ranked]))
        chosen = set(ranked[:count].tolist())
        return [int(vertex in chosen) for vertex in range(len(self.rate))]


def demands_of(game: DefenseGame) -> Demands:
    """The game's demands, but for the components that are too small to scan."""
    n = len(game.vertices)
    if game.values is None:
        return Demands.in_proportion(np.ones(n, np.int64))
    hidden = frozenset().union(*game.small_components)
    shares = [
        share * (v not in hidden)
        for v, share in zip(game.vertices, game.relative_values, strict=True)
    ]
    if not any(shares):  # Nothing of value can be scanned, so any defense is a best one.
        shares = [Fraction(vertex not in hidden) for vertex in game.vertices]
    kinds = {share: kind for kind, share in enumerate(sorted(set(shares)))}
    terms = [(1 - 1 / share, 1 / share) if share else _NOTHING for share in kinds]
    return Demands(terms, np.array([kinds[share] for share in shares]))


def _sum(terms: list[Fraction]) -> Fraction:
    """Add in pairs. One at a time, a long denominator would be worked on for every term."""
    while len(terms) > 1:
        terms = [sum(terms[at : at + 2], Fraction(0)) for at in range(0, len(terms), 2)]
    return terms[0]
