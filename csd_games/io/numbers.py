"""Numbers as people write them, read exactly."""

import re
from collections.abc import Sequence
from fractions import Fraction

__all__ = ["attribute_number", "decimal_marks", "exact_number", "is_number"]

_DIGITS = "[0-9]{1,1000}"
_EXPONENT = "(?:[eE][-+]?[0-9]{1,3})?"
PLAIN = re.compile(rf"[-+]?(?:{_DIGITS}\.?|(?:{_DIGITS})?\.{_DIGITS}){_EXPONENT}")
RATIO = re.compile(rf"[-+]?{_DIGITS}/(?!0+$){_DIGITS}")
CURRENCY = re.compile(r"^[$€£¥₹]\s?|\s?[$€£¥₹]$")
# The whole part in groups of three, or of two and then three as in India.
GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,'’\s])(?:[0-9]{2,3}\1)*[0-9]{3}")


def exact_number(text: str, mark: str = ".") -> Fraction | None:
    """The number that the text spells with this decimal mark, or None.

    >>> exact_number("1.234,5", ","), exact_number("12.5%"), exact_number("1,5")
    (Fraction(2469, 2), Fraction(1, 8), None)
    """
    text = CURRENCY.sub("", text.replace("−", "-"), count=1)
    if RATIO.fullmatch(text):
        return Fraction(text)
    whole, point, rest = text.removesuffix("%").rstrip().partition(mark)
    if groups := GROUPED.fullmatch(whole):
        whole = whole.replace(groups[1], "")
    plain = f"{whole}.{rest}" if point else whole
    if "." in whole or not PLAIN.fullmatch(plain):
        return None
    return Fraction(plain) / 100 if text.endswith("%") else Fraction(plain)


def is_number(text: str) -> bool:
    return exact_number(text, ".") is not None or exact_number(text, ",") is not None


def decimal_marks(cells: Sequence[str]) -> str:
    """The decimal marks under which the most cells are numbers: both if the cells do not tell."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    fits = {mark: sum(exact_number(cell, mark) is not None for cell in marked) for mark in ".,"}
    return "".join(mark for mark in fits if fits[mark] == max(fits.values()))


def attribute_number(text: str) -> int | float | Fraction | None:
    """A plain number as an int, or as the float that prints as it, or else as a fraction."""
    if not PLAIN.fullmatch(text):
        return None
    if text.lstrip("+-").isdecimal():
        return int(text)
    number = float(text)
    if len(text) <= 15 and "e" not in text.lower():
        return number
    is_exact = abs(number) < float("inf") and Fraction(repr(number)) == Fraction(text)
    return number if is_exact else Fraction(text)
