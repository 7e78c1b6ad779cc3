"""Turn what a user or a solver calls a strategy into an exact distribution over legal moves."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational, Real
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.network import Subgraph, Vertex

if TYPE_CHECKING:
    from csd_games.game import DefenseGame

__all__ = [
    "TOLERANCE",
    "Strategy",
    "chance_caught",
    "checked_attack",
    "checked_defense",
    "common_denominator",
    "coverage_of",
    "normalised",
    "uniform",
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


def coverage_of(game: DefenseGame, defense: Mapping[Subgraph, Fraction]) -> dict[Vertex, Fraction]:
    """For every vertex, the probability that a checked defense scans it."""
    numerators, denominator = common_denominator(defense.values())
    totals = dict.fromkeys(game.vertices, 0)
    for subgraph, numerator in zip(defense, numerators, strict=True):
        for vertex in subgraph:
            totals[vertex] += numerator
    reduced = {total: Fraction(total, denominator) for total in set(totals.values())}
    return {vertex: reduced[total] for vertex, total in totals.items()}


def chance_caught(
    coverage: Mapping[Vertex, Fraction], attack: Mapping[Vertex, Fraction]
) -> Fraction:
    """The probability that a defense with this coverage catches one attacker."""
    return sum((coverage[vertex] * share for vertex, share in attack.items()), Fraction(0))


def checked_defense(
    game: DefenseGame, defense: object, tolerance: float = TOLERANCE
) -> Strategy[Subgraph]:
    """Check a mapping from λ-subgraphs, each any collection of vertices, to probabilities."""
    entries = _entries("defense", "subgraphs", defense)
    return _distribution("defense", [(_subgraph(game, s), p) for s, p in entries], tolerance)


def checked_attack(
    game: DefenseGame, attack: object, tolerance: float = TOLERANCE
) -> Strategy[Vertex]:
    """Check a mapping from vertices to probabilities."""
    entries = _entries("attack", "vertices", attack)
    _check_vertices(game, "attack", (vertex for vertex, _ in entries))
    return _distribution("attack", entries, tolerance)


def _entries(role: str, moves: str, strategy: object) -> list[tuple[Any, object]]:
    if not isinstance(strategy, Mapping):
        raise InvalidTypeError(
            f"The {role} is of type {type(strategy).__name__}. "
            f"Use a mapping from {moves} to probabilities."
        )
    return list(strategy.items())


def _check_vertices(game: DefenseGame, role: str, vertices: Iterable[Vertex]) -> None:
    known = game.network.number
    for vertex in vertices:
        if vertex not in known:
            raise InvalidValueError(
                f"The {role} names {vertex!r}, which is not a vertex of the graph. "
                f"Its vertices look like {game.vertices[0]!r}."
            )


def _subgraph(game: DefenseGame, move: object) -> Subgraph:
    if isinstance(move, str | bytes) or not isinstance(move, Collection):
        raise InvalidTypeError(f"The defense plays {move!r}. Use a frozenset of vertices.")
    subgraph = frozenset(move)
    _check_vertices(game, "defense", subgraph)
    if not len(move) == len(subgraph) == game.lam:
        raise InvalidValueError(
            f"The defense plays {reprlib.repr(move)}, "
            f"but a move has exactly lam={game.lam} different vertices."
        )
    unreached = {game.network.number[vertex] for vertex in subgraph}
    reached = [unreached.pop()]
    for number in reached:
        adjacent = unreached.intersection(game.network.neighbors[number])
        unreached -= adjacent
        reached += adjacent
    if unreached:
        raise InvalidValueError(
            f"The defense plays {reprlib.repr(move)}, which is not connected in the graph."
        )
    return subgraph


def _distribution(
    role: str, entries: list[tuple[Move, object]], tolerance: float
) -> Strategy[Move]:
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
