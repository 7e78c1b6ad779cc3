"""Exact distributions, and how what a user calls probabilities becomes one."""

import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, Generic, TypeVar

import numpy as np

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Vertex
from csd_games.support.numerals import as_written
from csd_games.support.text import beside, brief

__all__ = [
    "TOLERANCE",
    "Move",
    "Strategy",
    "check_vertices",
    "checked_probability",
    "common_denominator",
    "distribution",
    "entries_of",
    "labelled",
    "likeliest_first",
    "normalised",
    "over_vertices",
    "uniform",
    "vertex_entries",
]

TOLERANCE = 1e-9
"""How far a strategy given in floats may be from a distribution, unless the caller says."""

_FLOAT_GRID = 2**52

Move = TypeVar("Move")


@dataclass(frozen=True)
class Strategy(Generic[Move]):
    """Positive probabilities that sum to exactly 1, and whether they were given without floats."""

    probabilities: dict[Move, Fraction]
    exact: bool
    tolerance: float
    """How far its numbers may be off: 0 if it is exact."""


def uniform(moves: Collection[Move]) -> dict[Move, Fraction]:
    """The uniform distribution over distinct moves."""
    return dict.fromkeys(moves, Fraction(1, len(moves)))


def normalised(amounts: Mapping[Move, int]) -> dict[Move, Fraction]:
    """The distribution that plays moves in proportion to positive amounts."""
    total = sum(amounts.values())
    shares = {amount: Fraction(amount, total) for amount in set(amounts.values())}
    return {move: shares[amount] for move, amount in amounts.items()}


def likeliest_first(strategy: Mapping[Move, Fraction]) -> dict[Move, Fraction]:
    """The same strategy, by falling probability."""
    moves, (amounts, _) = list(strategy), common_denominator(strategy.values())
    order = sorted(range(len(moves)), key=amounts.__getitem__, reverse=True)
    return {moves[place]: strategy[moves[place]] for place in order}


def common_denominator(values: Collection[Fraction | int]) -> tuple[list[int], int]:
    """The values as integer numerators over one denominator."""
    denominators = {value.denominator for value in values}
    common = math.lcm(*denominators)
    factor = {denominator: common // denominator for denominator in denominators}
    return [value.numerator * factor[value.denominator] for value in values], common


def over_vertices(
    network: Network, attack: object, tolerance: float = TOLERANCE
) -> Strategy[Vertex]:
    """Check a mapping from vertices to probabilities."""
    return distribution("attack", vertex_entries(network, attack), tolerance)


def vertex_entries(network: Network, attack: object) -> list[tuple[Vertex, object]]:
    """The pairs of a checked vertex and its unchecked probability."""
    entries = entries_of("attack", "vertices", attack)
    check_vertices(network, "attack", (vertex for vertex, _ in entries))
    return entries


def entries_of(role: str, moves: str, strategy: object) -> list[tuple[Any, object]]:
    """The pairs of a move and its probability, still unchecked."""
    if (entries := labelled(strategy)) is None:
        raise InvalidTypeError(
            f"The {role} is of type {type(strategy).__name__}. "
            f"Use a mapping from {moves} to probabilities. "
            "csd_adapters.from_vectors makes one from a vector, and assess takes a list of scans."
        )
    return entries


def labelled(table: Any) -> list[tuple[Any, object]] | None:
    """The labels and entries of a mapping or a pandas Series, or None for anything else."""
    if isinstance(table, Mapping):
        return list(table.items())
    if getattr(table, "ndim", None) == 1 and hasattr(table, "items"):
        # Unlike its items, the array of a Series keeps a float32 as one.
        return list(zip(table.keys(), table.to_numpy(), strict=True))
    return None


def check_vertices(network: Network, role: str, vertices: Iterable[Vertex]) -> None:
    """Raise unless all these are vertices of the network."""
    for vertex in vertices:
        if vertex not in network.number:
            raise InvalidValueError(
                f"The {role} names {vertex!r}, which is not a vertex of the graph. "
                f"Its vertices look like {network.vertices[0]!r}."
            )


def distribution(role: str, entries: list[tuple[Move, object]], tolerance: float) -> Strategy[Move]:
    """Check the probabilities of these moves, and add up those of a repeated one."""
    if all(type(value) is Fraction for _, value in entries):  # As solvers give them: the quick way.
        given: dict[Move, Any] = {move: as_written(value) for move, value in entries}
        numerators, denominator = common_denominator(given.values())
        if len(given) == len(entries) and sum(numerators) == denominator and min(numerators) > 0:
            return Strategy(given, True, 0)
    is_usual = tolerance == TOLERANCE
    if is_usual:  # It is meant for float64, and a narrower float cannot meet it.
        widths = {type(value) for _, value in entries if isinstance(value, np.floating)}
        tolerance = max([tolerance, *(10.0 ** -np.finfo(width).precision for width in widths)])
    probabilities: dict[Move, Fraction] = {}
    has_floats = has_decimals = False
    for move, value in entries:
        number = checked_probability(role, move, value, tolerance)
        if isinstance(number, Decimal) and isinstance(value, Real):
            has_floats, number = True, Fraction(round(float(value) * _FLOAT_GRID), _FLOAT_GRID)
        elif isinstance(number, Decimal):
            has_decimals, number = True, Fraction(number)
        if number > 0:
            known = probabilities.get(move)
            probabilities[move] = number + known if known else number
    numerators, denominator = common_denominator(probabilities.values())
    total = Fraction(sum(numerators), denominator)
    # Decimals are exact numbers, unless their sum or the caller's tolerance says otherwise.
    exact = not has_floats and (not has_decimals or (total == 1 and tolerance <= TOLERANCE))
    if total != 1:
        if exact or total == 0:
            raise InvalidValueError(f"The {role}'s probabilities sum to {beside(total, 1)}.")
        if abs(total - 1) > tolerance:
            raise InvalidValueError(
                f"The {role}'s probabilities sum to {float(total):.12g}, not to 1. If they were "
                "rounded, use assess for what they prove or make_exact for the equilibrium behind "
                "them, or give verify a larger tolerance."
            )
        probabilities = {move: value / total for move, value in probabilities.items()}
    return Strategy(probabilities, exact, 0 if exact else tolerance)


def checked_probability(
    role: str, move: object, value: object, tolerance: float
) -> Fraction | Decimal:
    """A probability as it was written. One that is no fraction may be out by ``tolerance``."""
    number = as_written(value)
    if isinstance(number, Fraction) and 0 <= number.numerator <= number.denominator:
        return number
    if isinstance(number, Decimal) and -tolerance <= float(number) <= 1 + tolerance:
        return number
    shown = brief(number) if isinstance(number, Fraction) else reprlib.repr(value)
    cause = f"The {role} gives {reprlib.repr(move)} the probability {shown}."
    if number is None and (isinstance(value, bool) or not isinstance(value, Real | Decimal)):
        raise InvalidTypeError(f"{cause} Use a Fraction, a float, a Decimal or text like '1/3'.")
    raise InvalidValueError(f"{cause} Use values from 0 to 1.")
