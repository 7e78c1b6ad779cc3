"""The cover that each vertex needs, if a defense is to give a guarantee."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from csd_games.graphs.network import Vertex
from csd_games.model.distributions import common_denominator, uniform
from csd_games.model.payoffs import Payoff, Payoffs
from csd_games.response.pricing.pricer import GRID, on_grid
from csd_games.support.arrays import Floats, Integers, dot

__all__ = ["Demands"]

_HUGE = 10**100  # Floats only guide the search, but they must not overflow.
_FLOAT_ERROR = 1e-9  # Far more than rounding does to a guarantee.
_COARSEST_STEP = GRID // 2**16  # Rounding a price of 1 to such steps costs 0.002%.
_ZERO = Fraction(0)
_NOTHING = Fraction(-1), _ZERO  # The base and the rate of a vertex whose cover changes nothing.


class Demands:
    """The guarantee t needs the coverage ``base + t·rate`` at each vertex, and at least its floor.

    That holds up to the ``cap``: no guarantee passes what a vertex pays when it is covered as often
    as it can be. ``floors`` and ``unreachable`` go by the vertices' numbers. With ``copies``, each
    visit counts so many times.
    """

    def __init__(
        self,
        payoffs: Payoffs,
        unreachable: Collection[int],
        floors: Mapping[int, Fraction] = {},
        copies: int = 1,
    ) -> None:
        self.payoffs, self.unreachable, self.copies = payoffs, unreachable, copies
        self.floors = {vertex: floor for vertex, floor in floors.items() if floor}
        self._terms = [*(_base_and_rate(payoff, copies) for payoff in payoffs.terms), _NOTHING]
        self._float_terms = np.array([list(map(_float, pair)) for pair in self._terms])
        self._kinds = payoffs.kinds.copy()
        self._kinds[list(unreachable)] = len(payoffs.terms)
        self._floors = {vertex: floor / copies for vertex, floor in self.floors.items()}
        self._set_floats()
        self.scales = not self.floors and not self._base[self._rate > 0].any()
        """Whether the demands for all t are multiples of one another."""

    def padded(self, slots: int) -> "Demands":
        """These demands, with entries for a pricer's further slots, which need nothing."""
        longer, more = copy(self), slots - len(self._kinds)
        longer._kinds = np.append(self._kinds, np.full(more, len(self._terms) - 1))
        longer._set_floats()
        return longer

    @cached_property
    def cap(self) -> Fraction:
        return self.payoffs.guarantee(self._most_covered, 1)

    def attack_at_cap(self) -> dict[Vertex, Fraction]:
        """An attack that proves the cap."""
        payoffs, vertices = self.payoffs, self.payoffs.network.vertices
        best = payoffs.protection(
            dict(zip(vertices, map(Fraction, self._most_covered), strict=True))
        )
        return uniform([vertex for vertex in vertices if best[vertex] == self.cap])

    def guarantee(self, covered: Sequence[int], total: int) -> Fraction | None:
        """What it guarantees to scan each vertex so often, or None if that misses a floor."""
        if self.copies > 1:
            covered = [min(total, self.copies * count) for count in covered]
        if any(covered[vertex] < floor * total for vertex, floor in self.floors.items()):
            return None
        return self.payoffs.guarantee(covered, total)

    def needs(self, value: Fraction) -> list[Fraction]:
        """The coverage that this guarantee needs at each vertex."""
        return self._by_vertex(self._by_kind(value), list(self._floors.values())).tolist()  # type: ignore[no-any-return]

    def is_needy(self, value: Fraction) -> NDArray[np.bool_]:
        """Which vertices need any cover for this guarantee."""
        needs = list(map(bool, self._by_kind(value)))
        return self._by_vertex(needs, [True] * len(self._floors)).astype(bool)

    def in_integers(self, value: Fraction) -> Integers:
        """Integers in proportion to the needs, but below 0 where there is none."""
        needs = self._by_kind(Fraction(1) if self.scales else value)
        amounts, _ = common_denominator([*needs, *self._floors.values()])
        nothing = -max(1, *amounts)
        return self._by_vertex([x or nothing for x in amounts[: len(needs)]], amounts[len(needs) :])

    def bound(self, weights: Sequence[int], ceiling: int) -> Fraction:
        """The most that a defense can guarantee, if no move outweighs the ceiling."""
        value = None
        while True:  # Each line lies below the needs, and one touches them at the answer.
            at_zero, slope = self.line(weights, value)
            if not slope or (ceiling - at_zero) / slope == value:
                return max(Fraction(1), self.cap) if value is None else value
            value = (ceiling - at_zero) / slope
            if not self.floors:
                return value

    def line(self, weights: Sequence[int], value: Fraction | None) -> tuple[Fraction, Fraction]:
        """The sum of weight times need, as a line in the guarantee: its value at 0, and its slope.

        The floors that bind at ``value`` take the place of their vertices' other needs.
        """
        sums, fixed = defaultdict[int, int](int), _ZERO
        for kind, weight in zip(self._kinds.tolist(), weights, strict=False):
            if weight:
                sums[kind] += weight
        for vertex, floor in self._floors.items():
            base, rate = self._terms[kind := int(self._kinds[vertex])]
            if not rate or (value is not None and floor > base + value * rate):
                sums[kind] -= weights[vertex]
                fixed += weights[vertex] * floor
        used = [(total, *self._terms[kind]) for kind, total in sums.items() if total]
        at_zero = _sum([fixed, *(total * base for total, base, _ in used)])
        return at_zero, _sum([_ZERO, *(total * rate for total, _, rate in used)])

    def float_needs(self, value: float) -> Floats:
        """Like :meth:`needs`. A vertex that needs nothing is below 0."""
        return np.asarray(np.maximum(self._base + value * self._rate, self._float_floors))

    def float_slope(self, prices: Floats, value: float) -> float:
        """How fast the sum of price times need grows with the guarantee, at this value."""
        if self.floors:
            prices = prices * (self._base + value * self._rate >= self._float_floors)
        return dot(prices, self._rate)

    def float_bound(self, prices: Floats, value: float) -> float:
        """Like :meth:`bound` with the ceiling 1, for a bound near this value."""
        slope = self.float_slope(prices, value)
        cost = dot(prices * self.matters, self.float_needs(value))
        return value + (1 - cost) / slope if slope else np.inf

    def rounded(self, prices: Floats) -> list[int]:
        """Integer weights in proportion to float prices.

        Where it can, it makes each a multiple of its vertex's gain. The attack is the weights over
        the gains, so its fractions are then short.
        """
        weights = on_grid(prices * self.matters)
        return (weights - weights % self._gain_steps[self._kinds]).tolist()  # type: ignore[no-any-return]

    def plain_weights(self, size: int) -> list[int]:
        """The weights 0 and 1 that give the best bound, if only the size of a move is known."""
        ranked = np.lexsort((-self._rate, -self._base, self._rate == 0))
        ranked = ranked[: np.count_nonzero(self._rate)]
        room = np.minimum(size, 1 + np.arange(len(ranked))) - np.cumsum(self._base[ranked])
        weights = np.zeros(len(self._rate), np.int64)
        if len(ranked):
            weights[ranked[: 1 + np.argmin(room / np.cumsum(self._rate[ranked]))]] = 1
        return weights.tolist()

    def _set_floats(self) -> None:
        self._base, self._rate = self._float_terms[self._kinds].T
        self._float_floors = np.full(len(self._kinds), -1.0)
        self._float_floors[list(self._floors)] = list(map(float, self._floors.values()))
        self.matters = (self._rate > 0) | (self._float_floors >= 0)
        """Which vertices may need any cover."""

    def _by_kind(self, value: Fraction) -> list[Fraction]:
        """What this value asks of each kind, or 0. Floats rule out those that clearly need none."""
        rough = self._float_terms[:, 0] + (float(value) + _FLOAT_ERROR) * self._float_terms[:, 1]
        pairs = zip(self._terms, (rough >= 0).tolist(), strict=True)
        return [max(base + value * rate, _ZERO) if may else _ZERO for (base, rate), may in pairs]

    def _by_vertex(self, by_kind: Sequence[object], floors: Sequence[object]) -> Integers:
        needs, floored = np.array(by_kind, object)[self._kinds], list(self._floors)
        needs[floored] = np.maximum(needs[floored], np.array(floors, object))
        return needs

    @cached_property
    def _most_covered(self) -> list[int]:
        covered = [1] * len(self.payoffs.kinds)
        for vertex in self.unreachable:
            covered[vertex] = 0
        return covered

    @cached_property
    def _gain_steps(self) -> Integers:
        gains, _ = common_denominator([gain for _, gain in self.payoffs.terms])
        steps = gains if max(gains) < _COARSEST_STEP else [1] * len(gains)
        return np.array([step or 1 for step in [*steps, 1]], np.int64)


def _base_and_rate(payoff: Payoff, copies: int) -> tuple[Fraction, Fraction]:
    """−missed/gain and 1/gain, worked out in integers for speed."""
    (a, b), (c, d) = payoff.missed.as_integer_ratio(), payoff.gain.as_integer_ratio()
    return (Fraction(-a * d, b * c * copies), Fraction(d, c * copies)) if c else _NOTHING


def _float(number: Fraction) -> float:
    if abs(number.numerator) < _HUGE * number.denominator:
        return number.numerator / number.denominator
    return float(_HUGE if number > 0 else -_HUGE)


def _sum(terms: list[Fraction]) -> Fraction:
    """Add in pairs. One at a time, a long denominator would be worked on for every term."""
    while len(terms) > 1:
        terms = [sum(terms[at + 1 : at + 2], terms[at]) for at in range(0, len(terms), 2)]
    return terms[0]
