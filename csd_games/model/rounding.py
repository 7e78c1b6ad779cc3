"""Probabilities as people hand them over: rounded, so that they need not sum to 1."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic

import numpy as np

from csd_games.errors import InvalidValueError
from csd_games.model.distributions import Move, checked_probability, common_denominator
from csd_games.support.text import beside, rounded

__all__ = ["FLOAT64_PLACES", "FLOAT_PLACES", "Rounded", "read_rounded"]

FLOAT_PLACES = 6
"""The places that an unrounded float is trusted to. It may have been a float32 on its way."""

FLOAT64_PLACES, _FLOAT32_PLACES = 12, 7
"""The places that a good solver gets right in each width."""

_FLOAT_ERROR = Fraction(1, 10**FLOAT_PLACES)
_FLOAT_DIGITS = 15  # Beyond these, the digits of a float are the noise of its arithmetic.
_MOST_PLACES = 20  # A solver's 1e-300 would only lengthen every fraction.
_MOST_ROUNDED_AWAY = Fraction(2, 100)  # A larger shortfall is more likely a lost row.


@dataclass(frozen=True)
class Rounded(Generic[Move]):
    """The positive probabilities of a strategy as they were written."""

    role: str
    given: dict[Move, Fraction]
    places: int | None
    """The most decimal places that any of them shows, or None if all are fractions."""
    terms: int
    """How many positive numbers were written. A move may have had several."""
    moves: int
    """How many moves may have had a probability, counting those that were rounded to zero."""

    def rescaled(self) -> dict[Move, Fraction]:
        """The distribution with these proportions, if rounding explains their sum."""
        numerators, denominator = common_denominator(self.given.values())
        total = Fraction(sum(numerators), denominator)
        if self.places is None and total != 1:
            raise InvalidValueError(
                f"The {self.role}'s probabilities sum to {beside(total, 1)}. Fractions are "
                "taken as exact: give rounded numbers as floats or decimals."
            )
        if not total or abs(total - 1) >= self._rounding_error(short=total < 1):
            raise InvalidValueError(
                f"The {self.role}'s probabilities sum to {rounded(total)}, which is further from 1 "
                "than rounding explains. Look for a missing or repeated move, or divide by the sum."
            )
        return {move: probability / total for move, probability in self.given.items()}

    def _rounding_error(self, short: bool) -> Fraction:
        each = Fraction(1, 2 * 10 ** (self.places or 1))
        vanished = min(self.moves * each, _MOST_ROUNDED_AWAY) if short else Fraction(0)
        # Six significant digits, as many programs print, cost a sum up to five millionths.
        return max(self.terms * each, vanished, 5 * _FLOAT_ERROR)


def read_rounded(role: str, entries: list[tuple[Move, object]], vertices: int) -> Rounded[Move]:
    """Check the probabilities of these moves, but not yet their sum."""
    given: dict[Move, Fraction] = {}
    shown, terms = [], 0
    for move, value in entries:
        number = checked_probability(role, move, value, float(_FLOAT_ERROR))
        if isinstance(number, Decimal):
            number, places = _decimal(value, number)
            shown.append(places)
        if number > 0:
            given[move], terms = given.get(move, 0) + Fraction(number), terms + 1
    # A basic equilibrium plays no more moves than there are vertices.
    return Rounded(role, given, max(shown, default=None), terms, max(vertices, len(entries)))


def _decimal(value: Any, number: Decimal) -> tuple[Decimal, int]:
    """The decimal that was meant, and its places. Only text can show zeros at its end."""
    if isinstance(value, str | Decimal):
        return number, _places(number)
    if _places(number) > _MOST_PLACES:
        number = Decimal(f"{number:.{_MOST_PLACES}f}")
    if float(value) == float(narrow := np.float32(value)):
        short = Decimal(np.format_float_positional(narrow))
        if _places(short) <= FLOAT_PLACES:  # 0.3330000042915344 is what float32 makes of 0.333.
            return short, _places(short)
        return number, _FLOAT32_PLACES
    places = _places(Decimal(repr(float(f"{number:.{_FLOAT_DIGITS}g}"))))
    return number, places if places < _FLOAT_DIGITS else FLOAT64_PLACES


def _places(number: Decimal) -> int:
    return max(1, -int(number.as_tuple().exponent))
