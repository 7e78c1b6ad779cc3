"""A linear program over the numbers within a radius of given ones, which grows as it is solved."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from csd_games.exact.lp import Constraint, Estimate, Number, Program, Variable
from csd_games.support.arrays import Floats
from csd_games.support.deadline import Deadline

__all__ = ["Neighborhood", "Point", "Row", "likely_error"]

_CENTER_GRID = 1000  # Parts of a unit. Finer digits of a given number would only confuse HiGHS.
_FLOAT_GRID = 10**9  # What HiGHS finds is trusted to this many parts of a unit.


class Row(NamedTuple):
    """A sum of unknowns, by their coefficients, that must reach or equal a demand."""

    entries: Mapping[Any, Number]
    demand: Number
    equal: bool = False


@dataclass(frozen=True)
class Point:
    """An optimum: the unknowns that are not zero, and the price of each row."""

    values: dict[Any, Fraction]
    prices: list[Fraction]
    error: Fraction
    """How far a value may be off, if it comes from floats. It is 0 if the point is exact."""


class Neighborhood:
    """Unknowns that are not negative, each within a radius of a given number, or of 0.

    The variables of the LP are the steps up and down from the given numbers, in a unit near the
    radius, so that floats see the same program however small the radius is.
    """

    def __init__(self, given: Mapping[Any, Fraction], radius: Fraction) -> None:
        self._given, self._radius = given, radius
        # The LP counts in units of 1/_units, the smallest power of ten that reaches the radius.
        self._units = next(10**k for k in count() if radius * 10 ** (k + 1) > 1)
        self._grid = self._units * _CENTER_GRID
        self._centers: dict[Hashable, int] = {}  # The given numbers, rounded to the grid.
        self._steps: list[tuple[Hashable, int]] = []  # Each variable's unknown and direction.
        self._variables: dict[Hashable, list[int]] = {}
        self._program = Program([], Deadline())

    def add_unknowns(
        self,
        columns: Mapping[Any, Mapping[int, Number]],
        cost: Callable[[Any], Number] = lambda _: 0,
        radius: Fraction | None = None,
    ) -> None:
        """Add unknowns with their coefficients in the rows. Given ones must precede all rows."""
        variables = []
        reach = (radius or self._radius) * self._units
        for key, entries in columns.items():
            rooms = {1: reach}
            if given := self._given.get(key):
                self._centers[key] = round(given * self._grid)
                center = Fraction(self._centers[key], _CENTER_GRID)
                above = given * self._units - center
                rooms = {1: reach + above, -1: min(center, reach - above)}
            for direction, room in rooms.items():
                self._variables.setdefault(key, []).append(len(self._steps))
                self._steps.append((key, direction))
                variables.append(Variable(entries, 0, room, direction * cost(key)))
        self._program.add_variables(variables)

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Add rows over the unknowns that exist. They are numbered from 0."""
        constraints = []
        for row in rows:
            entries = {
                variable: entry * self._steps[variable][1]
                for key, entry in row.entries.items()
                for variable in self._variables[key]
            }
            constraints.append(Constraint(entries, self.lack(row) * self._units, row.equal))
        self._program.add_constraints(constraints)

    def lack(self, row: Row) -> Fraction:
        """How far the given numbers fall short of a row's demand."""
        reached = sum(entry * self._centers.get(key, 0) for key, entry in row.entries.items())
        return row.demand - Fraction(reached, self._grid)

    def set_costs(self, costs: Mapping[Any, Number], moving: Mapping[Any, Number] = {}) -> None:
        """Set what each unknown costs, and what it costs to move it either way. Others are free."""
        self._program.set_costs(
            {
                variable: self._steps[variable][1] * costs.get(key, 0) + moving.get(key, 0)
                for key in {*costs, *moving}
                for variable in self._variables[key]
            }
        )

    def optimum(self, extend: Callable[[Point], bool]) -> Point | None:
        """The exact optimum, or None if no point meets the rows.

        ``extend`` sees each optimum on the way, and says whether it has added rows or unknowns.
        While floats give it something to add, exact arithmetic is spared.
        """
        error = Fraction(1, _FLOAT_GRID * self._units)
        for optimum in self._program.optima():
            if isinstance(optimum, Estimate):
                values = self._values(_on_grid(optimum.values))
                extend(Point(values, _on_grid(optimum.prices), error))
            elif not extend(
                point := Point(self._values(optimum.values), optimum.prices, Fraction(0))
            ):
                return point
        return None

    def _values(self, steps: list[Fraction]) -> dict[Any, Fraction]:
        values = {key: Fraction(center, self._grid) for key, center in self._centers.items()}
        for (key, direction), step in zip(self._steps, steps, strict=True):
            if step:
                values[key] = values.get(key, 0) + step / (direction * self._units)
        return {key: value for key, value in values.items() if value > 0}


def likely_error(terms: int, radius: Fraction) -> Fraction:
    """What rounding hardly ever adds to a sum: over three standard deviations."""
    return radius * math.ceil(2 * math.sqrt(terms))


def _on_grid(floats: Floats) -> list[Fraction]:
    rounded = np.rint(floats * _FLOAT_GRID).tolist()
    fractions = {number: Fraction(int(number), _FLOAT_GRID) for number in set(rounded)}
    return [fractions[number] for number in rounded]
