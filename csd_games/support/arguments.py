"""Checks on the arguments that many public functions share."""

from numbers import Integral, Real

from csd_games.errors import InvalidTypeError, InvalidValueError

__all__ = ["check_integer", "check_number"]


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
