"""Read a number exactly as it is written, whatever type it comes in."""

import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real

import numpy as np

__all__ = ["as_written"]

_RATIO = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*(0*[1-9][0-9]*))?")
_LARGEST_EXPONENT = 100_000  # 1e999999999 is short, and its digits would fill the memory.


def as_written(value: object) -> Fraction | Decimal | None:
    """A fraction or an integer as a Fraction, and a decimal or a float as the digits it shows.

    Text may hold either. Whatever is not a finite number gives None, and so does a boolean.

    >>> as_written("1/3"), as_written(0.1), as_written(np.float32(0.1)), as_written("many")
    (Fraction(1, 3), Decimal('0.1'), Decimal('0.1'), None)
    """
    if isinstance(value, Fraction):
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal | str):
        return None
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str) and (ratio := _RATIO.fullmatch(value.strip())):
        # Decimal has no limit on the number of digits, as int has.
        return Fraction(*(int(Decimal(digits)) for digits in ratio.groups("1")))
    try:
        number = Decimal(_digits(value) if isinstance(value, Real) else value)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) <= _LARGEST_EXPONENT else None


def _digits(value: Real) -> str:
    """The shortest decimal that gives this float back, in the float's own width."""
    own: object = value
    return np.format_float_scientific(own if isinstance(own, np.floating) else float(value))
