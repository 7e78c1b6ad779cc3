"""Exact distributions, and how what a user calls probabilities becomes one."""

import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, Generic, TypeVar

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Vertex

__all__ = [
    "TOLERANCE",
    "Strategy",
    "check_vertices",
    "common_denominator",
    "distribution",
    "entries_of",
    "labelled",
    "normalised",
    "over_vertices",
    "uniform",
    "weights_of",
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


def uniform(moves: Collection[Move]) -> dict[Move, Fraction]:
    """The uniform distribution over distinct moves."""
    return dict.fromkeys(moves, Fraction(1, len(moves)))


def normalised(amounts: Mapping[Move, int]) -> dict[Move, Fraction]:
    """The distribution that plays moves in proportion to positive amounts."""
    total = sum(amounts.values())
    shares = {amount: Fraction(amount, total) for amount in set(amounts.values())}
    return {move: shares[amount] for move, amount in amounts.items()}


def common_denominator(values: Collection[Fraction]) -> tuple[list[int], int]:
    """The values as integer numerators over one denominator."""
    denominators = {value.denominator for value in values}
    common = math.lcm(*denominators)
    factor = {denominator: common // denominator for denominator in denominators}
    return [value.numerator * factor[value.denominator] for value in values], common


def weights_of(network: Network, attack: Mapping[Vertex, Fraction]) -> tuple[list[int], int]:
    """A checked attack as one integer a vertex, and their sum."""
    nothing = Fraction(0)
    return common_denominator([attack.get(vertex, nothing) for vertex in network.vertices])


def over_vertices(
    network: Network, attack: object, tolerance: float = TOLERANCE
) -> Strategy[Vertex]:
    """Check a mapping from vertices to probabilities."""
    entries = entries_of("attack", "vertices", attack)
    check_vertices(network, "attack", (vertex for vertex, _ in entries))
    return distribution("attack", entries, tolerance)


def entries_of(role: str, moves: str, strategy: object) -> list[tuple[Any, object]]:
    """The pairs of a move and its probability, still unchecked."""
    if (entries := labelled(strategy)) is None:
        raise InvalidTypeError(
            f"The {role} is of type {type(strategy).__name__}. "
            f"Use a mapping from {moves} to probabilities."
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
    exact = all(isinstance(value, Rational) for _, value in entries)
    probabilities: dict[Move, Fraction] = {}
    for move, value in entries:
        probability = _probability(role, move, value, tolerance)
        if probability:
            known = probabilities.get(move)
            probabilities[move] = probability + known if known else probability
    numerators, denominator = common_denominator(probabilities.values())
    total = sum(numerators)
    if total != denominator:
        found = Fraction(total, denominator)
        if exact or total == 0 or abs(found - 1) > tolerance:
            shown = found if exact and found.denominator < 10**100 else float(found)
            raise InvalidValueError(f"The {role}'s probabilities sum to {shown}, not to 1.")
        probabilities = {move: value / found for move, value in probabilities.items()}
    return Strategy(probabilities, exact)


def _probability(role: str, move: object, value: object, tolerance: float) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InvalidTypeError(
            f"The {role} gives {reprlib.repr(move)} the probability {value!r}. "
            "Use a Fraction, an integer, a sympy rational or a float."
        )
    if isinstance(value, Rational):
        if not isinstance(value, Fraction):
            value = Fraction(int(value.numerator), int(value.denominator))
        if 0 <= value.numerator <= value.denominator:
            return value
    elif -tolerance <= float(value) <= 1 + tolerance:
        return Fraction(max(0, round(float(value) * _FLOAT_GRID)), _FLOAT_GRID)
    raise InvalidValueError(
        f"The {role} gives {reprlib.repr(move)} the probability {value}. Use values from 0 to 1."
    )
