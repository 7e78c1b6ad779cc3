"""Checks on the arguments that many public functions share."""

from fractions import Fraction
from numbers import Integral, Real

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.support.numerals import as_written, simplest

__all__ = ["check_integer", "check_number", "check_target", "check_time_limit"]


def check_integer(name: str, value: object, *, least: int) -> int:
    """Return a Python or NumPy integer as an int. Booleans and whole floats are refused."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InvalidTypeError(
            f"{name}={value!r} is of type {type(value).__name__}. Use an integer >= {least}."
        )
    if int(value) < least:
        raise InvalidValueError(f"{name}={value} is too small. Use {name} >= {least}.")
    return int(value)


def check_number(name: str, value: object) -> float:
    """Return a real number that is not negative as a float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InvalidTypeError(
            f"{name}={value!r} is of type {type(value).__name__}. Use a number >= 0."
        )
    if not float(value) >= 0:
        raise InvalidValueError(f"{name}={value} is out of range. Use a number >= 0.")
    return float(value)


def check_time_limit(seconds: object) -> float | None:
    """Return a number of seconds, or None for no limit."""
    return None if seconds is None else check_number("time_limit", seconds)


def check_target(target: object) -> Fraction:
    """Return a probability as a fraction. A float counts as the fraction it was rounded from.

    >>> check_target(5 / 6), check_target(0.1)
    (Fraction(5, 6), Fraction(1, 10))
    """
    if check_number("target", target) > 1:
        raise InvalidValueError(f"target={target} is a probability. Use 0.25 for 25%.")
    number = as_written(target)
    return number if isinstance(number, Fraction) else simplest(Fraction(number or 0))
