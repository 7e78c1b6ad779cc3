"""The one parser of numbers: as Python holds them, as programs and as people write them."""

import math
import re
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Rational, Real

import numpy as np

__all__ = ["PLAIN", "as_written", "is_number", "read_number", "simplest", "to_float"]

_DIGITS = "[0-9]{1,1000}"
PLAIN = re.compile(rf"[-+]?(?:{_DIGITS}\.?|(?:{_DIGITS})?\.{_DIGITS})(?:[eE][-+]?[0-9]{{1,3}})?")
# The whole part in groups of three, or of two and then three as in India.
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,'’\s])(?:[0-9]{2,3}\1)*[0-9]{3}")
_RATIO = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*(0*[1-9][0-9]*))?")
_LARGEST_EXPONENT = 100_000  # 1e999999999 is short, and its digits would fill the memory.


def as_written(value: object) -> Fraction | Decimal | None:
    """A fraction or an integer as a Fraction, and a decimal or a float as the digits it shows.

    Every exact number from outside enters here. The terms of the result are Python's integers,
    even if NumPy's went in, which would overflow. Text may hold either kind of number. Whatever is
    not a finite number gives None, and so does a boolean.

    >>> as_written("1/3"), as_written(0.1), as_written(np.float32(0.1)), as_written("many")
    (Fraction(1, 3), Decimal('0.1'), Decimal('0.1'), None)
    """
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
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


def read_number(text: str, mark: str = ".") -> Fraction | Decimal | None:
    """A number as people type it, with this decimal mark. A decimal keeps its places.

    >>> read_number("1.234,5", ","), read_number("12.5%"), read_number("1/3"), read_number("1,5")
    (Decimal('1234.5'), Decimal('0.125'), Fraction(1, 3), None)
    """
    digits = text.replace("−", "-").removesuffix("%").strip()
    if not _RATIO.fullmatch(digits):
        whole, point, rest = digits.partition(mark)
        if groups := _GROUPED.fullmatch(whole):
            whole = whole.replace(groups[1], "")
        digits = f"{whole}.{rest}" if point else whole
        if "." in whole or not PLAIN.fullmatch(digits):
            return None
    number = as_written(digits)
    if number is None or not text.endswith("%"):
        return number
    if "/" in digits:
        return number / 100
    sign, places, exponent = Decimal(digits).as_tuple()  # Dividing would round to 28 digits.
    return Decimal((sign, places, int(exponent) - 2))


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return bool(PLAIN.fullmatch(text)) or any(read_number(text, m) is not None for m in ".,")


def to_float(text: str) -> float | None:
    """A quick reading of a finite number, for a coordinate or a guess. It is not exact."""
    if text[:1].isalpha():  # Far quicker than an exception.
        return None
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _digits(value: Real) -> str:
    """The shortest decimal that gives this float back, in the float's own width."""
    own: object = value
    return np.format_float_scientific(own if isinstance(own, np.floating) else float(value))


def simplest(written: Fraction) -> Fraction:
    """The short fraction that a float was rounded from, given its decimal, or else the number.

    >>> simplest(Fraction("0.8333333333333334")), simplest(Fraction("0.8333"))
    (Fraction(5, 6), Fraction(8333, 10000))
    """
    simple = written.limit_denominator()
    is_from_a_float = written == Fraction(repr(float(simple)))
    return simple if is_from_a_float else written
