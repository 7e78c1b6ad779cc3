"""What the defender earns from an attack on each vertex. It is affine in that vertex's coverage."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from csd_games.graphs.network import Network, Vertex
from csd_games.model.distributions import common_denominator, normalised
from csd_games.support.arrays import Floats, Integers, exact_array

__all__ = ["Payoff", "Payoffs", "Stakes"]

_FLOAT_ERROR = 1e-14  # Far more than rounding does to a payoff, which lies between 0 and 1.


class Payoff(NamedTuple):
    """An attack on a vertex with the coverage p pays the defender ``missed + gain·p``."""

    missed: Fraction
    gain: Fraction


@dataclass(frozen=True)
class Stakes:
    """An attack as integer weights: what a scan of each vertex gains against it, times ``unit``.

    So the heaviest move is the best response.
    """

    weights: list[int]
    unit: int
    missed: Fraction
    """What the defender would earn without any scan."""

    def payoff(self, weight: int) -> Fraction:
        """What the defender earns against the attack by a move of this weight."""
        return self.missed + Fraction(weight, self.unit)

    def weight(self, payoff: Fraction) -> Fraction:
        """The weight of a move that earns this payoff."""
        return (payoff - self.missed) * self.unit

    def floor(self, lower: Fraction) -> int:
        """A weight that some move reaches, given a defense that guarantees ``lower``."""
        return max(0, math.ceil(self.weight(lower)))


class Payoffs:
    """A payoff for each vertex. Vertices of one *kind* share theirs, so it is worked on once."""

    def __init__(self, network: Network, terms: Sequence[Payoff], kinds: Iterable[int]) -> None:
        self.network, self.terms = network, terms
        self.kinds: Integers = np.fromiter(kinds, np.int64)
        self.is_plain = all(not missed and gain == 1 for missed, gain in terms)
        """Whether each payoff is the coverage itself, as in the paper's game."""

    @classmethod
    def of(
        cls,
        network: Network,
        values: Mapping[Vertex, Fraction] | None,
        detection: Mapping[Vertex, Fraction] | None = None,
    ) -> "Payoffs":
        """An attacker who is not found destroys the vertex's value, as a share of the largest."""
        if values is None and detection is None:
            return cls(network, [Payoff(Fraction(0), Fraction(1))], [0] * len(network))
        worth, found = (
            map(Fraction.as_integer_ratio, given.values()) if given else [(1, 1)] * len(network)
            for given in (values, detection)
        )
        known: dict[tuple[tuple[int, int], tuple[int, int]], int] = {}
        kinds = [known.setdefault(pair, len(known)) for pair in zip(worth, found, strict=True)]
        top, unit = max(values.values()).as_integer_ratio() if values else (1, 1)
        # In integers, since each step with fractions would cost a gcd. The share is a/b.
        shares = ((value * unit, per * top, *chance) for (value, per), chance in known)
        terms = [Payoff(Fraction(b - a, b), Fraction(a * c, b * d)) for a, b, c, d in shares]
        return cls(network, terms, kinds)

    @cached_property
    def each(self) -> list[Payoff]:
        """Those of the vertices, in their order."""
        return list(map(self.terms.__getitem__, self.kinds.tolist()))

    @cached_property
    def floats(self) -> Floats:
        """A row for each kind, with its two terms."""
        return np.array([[x.numerator / x.denominator for x in pair] for pair in self.terms])

    def protection(self, coverage: Mapping[Vertex, Fraction]) -> Mapping[Vertex, Fraction]:
        """For every vertex, the defender's payoff if it is attacked."""
        if self.is_plain:
            return coverage
        pairs = zip(self.network.vertices, self.each, strict=True)
        return {vertex: missed + gain * coverage[vertex] for vertex, (missed, gain) in pairs}

    def guarantee(self, covered: Sequence[int], total: int) -> Fraction:
        """The least payoff of a defense that scans each vertex in so many of ``total`` cases."""
        if self.is_plain:
            return Fraction(min(covered), total)
        order, firsts = self._by_kind
        least = np.minimum.reduceat(exact_array(covered, 1)[order], firsts).tolist()
        # Long fractions are slow, so floats rule out all but the nearly worst kinds.
        rough = self.floats[:, 0] + self.floats[:, 1] * [count / total for count in least]
        worst = np.flatnonzero(rough <= rough.min() + _FLOAT_ERROR).tolist()
        pairs = ((self.terms[kind], least[kind]) for kind in worst)
        return Fraction(
            min(missed * total + gain * count for (missed, gain), count in pairs), total
        )

    def stakes(self, attack: Mapping[Vertex, Fraction]) -> Stakes:
        """The weights of a checked attack."""
        shares, share_unit = common_denominator(attack.values())
        numbers = list(map(self.network.number.__getitem__, attack))
        kinds = self.kinds[numbers].tolist()
        attacked = dict.fromkeys(kinds)
        terms, unit = common_denominator([x for kind in attacked for x in self.terms[kind]])
        missed_of, gain_of = (dict(zip(attacked, terms[at::2], strict=True)) for at in (0, 1))
        weights, missed, unit = [0] * len(self.kinds), 0, unit * share_unit
        for number, kind, share in zip(numbers, kinds, shares, strict=True):
            weights[number] = share * gain_of[kind]
            missed += share * missed_of[kind]
        factor = math.gcd(unit, *weights)
        return Stakes([w // factor for w in weights], unit // factor, Fraction(missed, unit))

    def attack_behind(self, weights: Sequence[int]) -> dict[Vertex, Fraction]:
        """The attack whose stakes are in proportion to these weights."""
        triples = zip(self.network.vertices, weights, self.each, strict=True)
        shares = {v: w if self.is_plain else w / gain for v, w, (_, gain) in triples if w and gain}
        return normalised(dict(zip(shares, common_denominator(shares.values())[0], strict=True)))

    @cached_property
    def _by_kind(self) -> tuple[Integers, Integers]:
        order = np.argsort(self.kinds, kind="stable")
        return order, np.searchsorted(self.kinds[order], np.arange(len(self.terms)))
