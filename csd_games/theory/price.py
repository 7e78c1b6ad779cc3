"""The price of defense: the worst defense ratio of any connected graph with n vertices."""

import math
from dataclasses import dataclass
from fractions import Fraction

from csd_games.errors import InvalidValueError
from csd_games.support.arguments import check_integer

__all__ = ["PriceBounds", "checked_sizes", "paper_price_bounds", "price_of_defense"]


@dataclass(frozen=True)
class PriceBounds:
    """Two values between which the price of defense lies."""

    lower: int
    """Some connected graph has at least this defense ratio."""
    upper: Fraction
    """No connected graph has a larger one."""


def price_of_defense(n: int, lam: int) -> int:
    """The largest 1/p* among connected graphs with n vertices: ⌈(n − λ)/⌈λ/2⌉⌉ + 1.

    :func:`worst_case_graph` attains it, and :func:`tight_cover` never needs more subgraphs.

    >>> price_of_defense(20, 7)
    5
    """
    n, lam = checked_sizes(n, lam)
    return math.ceil(Fraction(n - lam, (lam + 1) // 2)) + 1


def paper_price_bounds(n: int, lam: int) -> PriceBounds:
    """The bounds that the paper proves on :func:`price_of_defense`.

    For 1 < λ < n the lower is ⌊2(n − 1)/λ⌋, with λ + 1 in place of an odd λ, and the upper is
    (2n − 3)/λ + 1. For λ = 1 and λ = n both are n/λ.

    >>> paper_price_bounds(20, 7)
    PriceBounds(lower=4, upper=Fraction(44, 7))
    """
    n, lam = checked_sizes(n, lam)
    if lam in (1, n):
        return PriceBounds(n // lam, Fraction(n, lam))
    return PriceBounds(2 * (n - 1) // (lam + lam % 2), Fraction(2 * n - 3, lam) + 1)


def checked_sizes(n: int, lam: int) -> tuple[int, int]:
    """Return n and λ as integers with 1 ≤ λ ≤ n."""
    n, lam = check_integer("n", n, least=1), check_integer("lam", lam, least=1)
    if lam > n:
        raise InvalidValueError(f"lam={lam}, but n={n}, so the defender has no move. Use lam <= n.")
    return n, lam
