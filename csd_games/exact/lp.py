"""Linear programs with exact answers, which may grow between solves.

HiGHS finds a basis in floats, and the simplex method in exact arithmetic proves it or moves on from
it. That suits up to a few thousand tight constraints. See D. Applegate, W. Cook, S. Dash and
D. Espinoza, "Exact solutions to linear programming problems", Oper. Res. Letters 35, 2007.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, TypeAlias

import highspy
import numpy as np

from csd_games.exact.highs import Highs
from csd_games.exact.matrix import Matrix
from csd_games.exact.simplex import Basis, Simplex
from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline

__all__ = ["Constraint", "Estimate", "Number", "Optimum", "Program", "Variable"]

Number: TypeAlias = Fraction | int

_LARGEST_FLOAT = 10**14  # HiGHS refuses larger coefficients.
# The least tolerance that HiGHS takes leaves few exact steps. If it stalls, it gets its usual one.
_TOLERANCES = 1e-10, 1e-7
_STALLED_PIVOTS = 20  # For each constraint and each variable.
_SETTLED = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible


@dataclass(frozen=True)
class Variable:
    """An unknown: its coefficients by the number of the constraint, its bounds and its cost."""

    entries: Mapping[int, Number]
    low: Number
    high: Number
    cost: Number = 0


@dataclass(frozen=True)
class Constraint:
    """A sum, with coefficients by the number of the variable, that must reach or equal a demand."""

    entries: Mapping[int, Number]
    demand: Number
    equal: bool = False


@dataclass(frozen=True)
class Optimum:
    """The value of each variable, and the price of each constraint that proves them optimal."""

    values: list[Fraction]
    prices: list[Fraction]


@dataclass(frozen=True)
class Estimate:
    """An optimum in floats. It proves nothing."""

    values: Floats
    prices: Floats


class Program:
    """A linear program. Variables and constraints are numbered from 0 in the order of their coming.

    Each solve starts from the last basis, and raises ``OutOfTime`` once the deadline has passed.
    The coefficients are brought to one denominator, which should be short.

    >>> program = Program([1, 1], Deadline())
    >>> program.add_variables([Variable({0: 3, 1: 1}, 0, 9, cost=1)])
    >>> program.minimise().values
    [Fraction(1, 1)]
    >>> program.add_variables([Variable({0: 1, 1: 3}, 0, 9, cost=1)])
    >>> program.minimise().values
    [Fraction(1, 4), Fraction(1, 4)]
    """

    def __init__(self, demands: Iterable[Number], deadline: Deadline) -> None:
        self._deadline = deadline
        self._costs, self._low, self._high = _Fractions(), _Fractions(), _Fractions()
        self._demands, self._entries = _Fractions(), _Fractions()
        self._rows, self._columns = np.zeros(0, np.int64), np.zeros(0, np.int64)
        self._equal: list[bool] = []
        self._highs = Highs(np.zeros(0), np.zeros(0), deadline)
        # The primal method if the last basis is still feasible, and otherwise the dual.
        self._highs.setOptionValue("simplex_strategy", 0)
        self._highs.heed_deadline(self._highs.cbIpmInterrupt)
        self.add_constraints([Constraint({}, demand) for demand in demands])

    def add_variables(self, variables: Sequence[Variable]) -> None:
        """Add variables, whose entries name constraints that exist."""
        columns, rows, sparse = self._add_entries(len(self._costs), variables)
        self._rows, self._columns = np.append(self._rows, rows), np.append(self._columns, columns)
        costs = self._costs.extend([variable.cost for variable in variables])
        low = self._low.extend([variable.low for variable in variables])
        high = self._high.extend([variable.high for variable in variables])
        self._highs.addCols(len(variables), costs, low, high, *sparse)

    def add_constraints(self, constraints: Sequence[Constraint]) -> None:
        """Add constraints, whose entries name variables that exist."""
        rows, columns, sparse = self._add_entries(len(self._demands), constraints)
        self._rows, self._columns = np.append(self._rows, rows), np.append(self._columns, columns)
        demands = self._demands.extend([constraint.demand for constraint in constraints])
        self._equal += (equal := [constraint.equal for constraint in constraints])
        self._highs.addRows(len(constraints), demands, np.where(equal, demands, np.inf), *sparse)

    def set_costs(self, costs: Mapping[int, Number]) -> None:
        """Give these variables these costs, and all others none."""
        count, self._costs = len(self._costs), _Fractions()
        floats = self._costs.extend([costs.get(variable, 0) for variable in range(count)])
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), floats)

    def fix(self, variable: int, value: Number) -> None:
        """Give a variable this value from now on."""
        for bounds in self._low, self._high:
            (as_float,) = bounds.extend([value])
            bounds.numerators[variable], bounds.numerators = (
                bounds.numerators[-1],
                bounds.numerators[:-1],
            )
        self._highs.changeColBounds(variable, as_float, as_float)

    def optima(self) -> Iterator[Estimate | Optimum]:
        """Yield optima, for as long as the caller adds variables or constraints in between.

        This is column or row generation. It stays in floats while they lead to additions, and the
        last optimum is exact. It also ends if no point meets the constraints.
        """
        while True:
            size = len(self._costs), len(self._demands)
            if estimate := self.estimate():
                yield estimate
            if size == (len(self._costs), len(self._demands)):
                if (optimum := self.minimise()) is None:
                    return
                yield optimum
                if size == (len(self._costs), len(self._demands)):
                    return

    def estimate(self, interior: bool = False) -> Estimate | None:
        """The optimum in floats, or None if they find none. It is a cheap guide to pricing.

        The ``interior`` point method suits the first solve of a large, degenerate program.
        """
        self._deadline.check()
        self._highs.setOptionValue("solver", "ipm" if interior else "simplex")
        size = len(self._demands) + len(self._costs)
        self._highs.setOptionValue("simplex_iteration_limit", _STALLED_PIVOTS * size)
        for tolerance in _TOLERANCES:
            self._highs.setOptionValue("primal_feasibility_tolerance", tolerance)
            self._highs.setOptionValue("dual_feasibility_tolerance", tolerance)
            self._highs.optimise()
            if self._highs.getModelStatus() in _SETTLED:
                break
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return Estimate(np.array(solution.col_value), np.array(solution.row_dual))

    def minimise(self) -> Optimum | None:
        """The cheapest point that meets every constraint, or None if there is none."""
        self.estimate()
        simplex, unit = self._in_integers()
        if self._is_refuted(simplex):
            return None
        count, size = len(self._costs), len(simplex.low)
        no_pivots = Basis(np.arange(size) >= count, np.zeros(size, bool))
        for basis in filter(None, [self._suggested_basis(), no_pivots]):
            with suppress(ZeroDivisionError):  # Only the suggestion can be singular.
                solved = simplex.run(basis)
                break
        if solved is None:
            return None
        (values, value_unit), (prices, price_unit) = solved
        return Optimum(
            _fractions(values, value_unit * unit),
            _fractions(prices * self._entries.unit, price_unit * self._costs.unit),
        )

    def _add_entries(
        self, first: int, lines: Sequence[Variable] | Sequence[Constraint]
    ) -> tuple[Integers, Integers, tuple[Any, ...]]:
        """Store the entries of new rows or columns. Returns their places, and HiGHS's form."""
        lengths = [sum(map(bool, line.entries.values())) for line in lines]
        across = np.array([at for line in lines for at, x in line.entries.items() if x], np.int64)
        floats = self._entries.extend([x for line in lines for x in line.entries.values() if x])
        starts = np.array([0, *accumulate(lengths)][:-1], np.int32)
        own = np.repeat(first + np.arange(len(lines)), np.array(lengths, int))
        return own, across, (len(floats), starts, across, floats)

    def _is_refuted(self, simplex: Simplex) -> bool:
        """Whether HiGHS finds the program infeasible, and its reason holds in exact arithmetic."""
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            return False
        _, _, ray = self._highs.in_its_thread(self._highs.getDualRay)  # type: ignore[attr-defined]
        scale = 2**52 / (np.abs(ray).max(initial=0) or 1)
        return simplex.is_refuted_by(np.array([int(x * scale) for x in ray], object))

    def _suggested_basis(self) -> Basis | None:
        basis, kind = self._highs.getBasis(), highspy.HighsBasisStatus
        statuses = np.array([status.value for status in [*basis.col_status, *basis.row_status]])
        basic, at_high = statuses == kind.kBasic.value, statuses == kind.kUpper.value
        return Basis(basic, at_high) if basis.valid and basic.sum() == len(self._demands) else None

    def _in_integers(self) -> tuple[Simplex, int]:
        """The program in integers, and the factor by which its variables are larger."""
        unit = math.lcm(self._low.unit, self._high.unit, self._demands.unit)
        low, high, entries = self._low.times(unit), self._high.times(unit), self._entries.numerators
        demands = self._demands.times(unit * self._entries.unit)
        matrix = Matrix(entries, self._rows, self._columns, (len(demands), len(low)))
        # The simplex method wants two bounds on each total, so it gets one that none can reach.
        largest_term = np.abs(entries).max(initial=0) * np.abs(np.append(low, high)).max(initial=0)
        most = np.where(self._equal, demands, np.abs(demands) + len(low) * largest_term + 1)
        bounds = np.append(low, demands), np.append(high, most)
        return Simplex(matrix, self._costs.numerators, *bounds, self._deadline), unit


class _Fractions:
    """A growing vector of fractions, as Python integers over one denominator, the ``unit``."""

    def __init__(self) -> None:
        self.numerators: Integers = np.zeros(0, object)
        self.unit = 1

    def __len__(self) -> int:
        return len(self.numerators)

    def times(self, factor: int) -> Integers:
        """The fractions times a multiple of their denominator."""
        return self.numerators if factor == self.unit else self.numerators * (factor // self.unit)

    def extend(self, numbers: Sequence[Number]) -> Floats:
        """Append these numbers, and return them as floats."""
        unit = math.lcm(self.unit, *{number.denominator for number in numbers})
        new = np.array([int(x.numerator) * (unit // x.denominator) for x in numbers], object)
        self.numerators, self.unit = np.append(self.times(unit), new), unit
        limit = np.array(_LARGEST_FLOAT * unit, object)
        floats: Floats = (np.clip(new, -limit, limit) / unit).astype(float)
        return floats


def _fractions(numerators: Integers, denominator: int) -> list[Fraction]:
    reduced = {numerator: Fraction(numerator, denominator) for numerator in set(numerators)}
    return [reduced[numerator] for numerator in numerators]
