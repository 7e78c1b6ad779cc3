"""Vertices, fractions and coordinates as JSON values, and checked ways to read them back."""

import json
import math
import re
import reprlib
from collections.abc import Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeVar, cast

from csd_games.errors import FileFormatError, InvalidTypeError
from csd_games.graphs.network import Vertex

__all__ = [
    "NUMBERED_FORMAT",
    "PLAIN_FORMAT",
    "TEAMS_FORMAT",
    "VALUED_FORMAT",
    "fraction_in",
    "position_of",
    "read_field",
    "read_fraction",
    "read_vertex",
    "stored_fraction",
    "stored_vertex",
    "unique",
]

# A release that knows no values, or no teams, must refuse such a game and not skip those fields.
PLAIN_FORMAT, VALUED_FORMAT, TEAMS_FORMAT, NUMBERED_FORMAT = 1, 2, 3, 4

_FRACTION = re.compile(r"(-?)([0-9]+)(?:/(0*[1-9][0-9]*))?")
_FEW_DIGITS = 600  # Python's own conversion is quadratic, and may be set to stop at 640 digits.
_KINDS = {dict: "an object", list: "a list", int: "an integer", str: "a string", bool: "a boolean"}

Kind = TypeVar("Kind")


def stored_vertex(vertex: Vertex) -> object:
    """A vertex in the types of JSON."""
    if vertex is None or isinstance(vertex, str | bool):
        return vertex
    if isinstance(vertex, Integral):
        return int(vertex)
    if isinstance(vertex, float) and math.isfinite(vertex):
        return vertex
    if isinstance(vertex, tuple):
        return [stored_vertex(part) for part in vertex]
    if isinstance(vertex, frozenset):
        return {"set": sorted(map(stored_vertex, vertex), key=json.dumps)}
    raise InvalidTypeError(
        f"The vertex {reprlib.repr(vertex)} cannot be stored. Use strings, integers, finite "
        "floats, or tuples or frozensets of these: networkx.relabel_nodes renames vertices."
    )


def read_vertex(stored: Any) -> Vertex:
    """The inverse of :func:`stored_vertex`."""
    if isinstance(stored, list):
        return tuple(map(read_vertex, stored))
    if isinstance(stored, dict):
        return frozenset(map(read_vertex, read_field(stored, "set", list)))
    return cast(Vertex, stored)


def stored_fraction(value: Fraction) -> str:
    """A fraction of any length as text, such as "3/7"."""
    if max(abs(value.numerator), value.denominator).bit_length() < 3 * _FEW_DIGITS:
        return str(value)
    from flint import fmpq

    return str(fmpq(value.numerator, value.denominator))


def read_fraction(record: object, name: str, signed: bool = False) -> Fraction:
    """The fraction in a field of a JSON object."""
    return fraction_in(read_field(record, name, str), f"The field {name!r}", signed)


def fraction_in(text: object, what: str, signed: bool = False) -> Fraction:
    """The inverse of :func:`stored_fraction`. Only a ``signed`` one may be negative."""
    match = _FRACTION.fullmatch(text) if isinstance(text, str) else None
    if not match or (match[1] and not signed):
        raise FileFormatError(f'{what} is {reprlib.repr(text)}, not like "3/7".')
    size = Fraction(*map(_integer, match.groups("1")[1:]))
    return -size if match[1] else size


def _integer(digits: str) -> int:
    if len(digits) < _FEW_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits))


def position_of(value: Any) -> tuple[float, float] | None:
    """An attribute ``pos`` as two finite floats, or None if it is anything else."""
    try:
        x, y = map(float, () if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) else None


def read_field(record: object, name: str, kind: type[Kind]) -> Kind:
    """A field of a JSON object, which must be there and have this type."""
    if not isinstance(record, dict) or name not in record:
        raise FileFormatError(f"It is not a whole stored solution: a field {name!r} is missing.")
    value = record[name]
    if not isinstance(value, kind) or (kind is int and isinstance(value, bool)):
        raise FileFormatError(f"The field {name!r} is {reprlib.repr(value)}, not {_KINDS[kind]}.")
    return value


def unique(what: str, pairs: Iterable[tuple[Any, Kind]]) -> dict[Any, Kind]:
    """The pairs as a mapping. No key may come twice."""
    mapping = {}
    for key, value in pairs:
        if key in mapping:
            raise FileFormatError(f"The {what} {reprlib.repr(key)} is listed twice.")
        mapping[key] = value
    return mapping
