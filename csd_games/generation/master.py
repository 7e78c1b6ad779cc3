"""The master: one exact linear program over the coverages that a family of moves allows.

Its unknowns are the probabilities of the moves found so far, and a *level* t. Each vertex's payoff
must reach the level, and its coverage its floor. It maximises the level, or a linear objective in
the coverage. Floats lead the search for new moves, and exact prices end it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from csd_games.errors import TooLargeError
from csd_games.exact.lp import Constraint, Estimate, Number, Optimum, Program, Variable
from csd_games.model.demands import Demands
from csd_games.model.distributions import common_denominator
from csd_games.model.families.family import Family
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Pricer, Violations
from csd_games.support.arrays import Floats, Integers, row_keys

__all__ = ["Guess", "Master", "Point"]

MARGIN = 1e-8  # A move must be heavier by this share, which is beyond the error of HiGHS.
MANY_ROWS = 500  # From here on, an interior point method is the quicker way to a first basis.
STEPS_PER_ENTRY, STEPS_PER_ROUND = 500, 2_000_000

_SHORTFALL = 1  # The number of that variable. The first level is 0.


@dataclass(frozen=True)
class Guess:
    """An optimum over the moves so far, in floats. A move that outweighs the bar would help."""

    amounts: Floats
    level: float
    prices: Floats
    bar: float


@dataclass(frozen=True)
class Point:
    """An exact optimum over the moves so far. It is one over all if none outweighs the floor."""

    defense: TabledDefense
    level: Fraction
    value: Fraction
    """What was maximised."""
    shares: dict[int, Fraction]
    """For each vertex whose payoff holds the level back, the price of that."""
    weights: list[int]
    floor: int
    search: Violations | None = None
    """The search for heavier moves, once it has been made."""

    @property
    def is_proven(self) -> bool:
        return self.search is not None and self.search.ceiling <= self.floor


class Master:
    """It has a row for each floor, and for each vertex that pays at most ``highest`` uncovered.

    The level is at least ``least``. A ``target`` is a vertex whose payoff must equal the level.
    The first columns that are added must meet the floors and the least level.
    """

    def __init__(
        self,
        family: Family,
        pricer: Pricer,
        demands: Demands,
        highest: Fraction,
        least: Fraction = Fraction(-1),
        target: int | None = None,
    ) -> None:
        self._family, self._pricer, payoffs = family, pricer, demands.payoffs
        matters = np.array([missed <= highest and missed < 1 for missed, _ in payoffs.terms])
        vertices = np.flatnonzero(matters[payoffs.kinds]).tolist()
        # A row is a vertex, the factor of its coverage, that of the level, and the least sum.
        rows = [(v, *_row(payoffs.each[v], demands.copies)) for v in vertices]
        rows += [(v, Fraction(demands.copies), 0, floor) for v, floor in demands.floors.items()]
        if target is not None:
            slope, _, least_sum = _row(payoffs.each[target], demands.copies)
            rows.append((target, -slope, 1, -least_sum))
        self._rows, self._has_target = rows, target is not None
        self._vertices = np.array([row[0] for row in rows], np.int64)
        self._slopes = np.array([row[1] for row in rows], float)
        self._entries: list[dict[int, Number]] = [{} for _ in range(pricer.slots)]
        for number, (vertex, slope, _, _) in enumerate(rows):
            self._entries[vertex][number] = slope
        self._program = Program([row[3] for row in rows], pricer.means.deadline)
        self._program.add_constraints([Constraint({}, 1, equal=True)])
        level = Variable({number: row[2] for number, row in enumerate(rows)}, least, 2)
        shortfall = Variable({len(rows) - 1: 1} if self._has_target else {}, 0, 3)
        self._program.add_variables([level, shortfall])
        self.columns = pricer.no_columns
        self._moves: list[int] = []  # The variable of each column.
        self._variables, self._level, self._fixed_level = 2, 0, Fraction(0)
        self.rising = set(vertices)
        """The vertices whose payoff must still follow the level."""
        self._known: set[bytes] = set()
        self._objective, self._unit = np.zeros(pricer.slots, object), 1  # In integers over a unit.
        self._costs: dict[int, Number] = {}
        self._is_new, self.work = True, 0

    def add(self, columns: Integers) -> None:
        """Add those of the columns that are new."""
        n, columns = len(self._family.network), columns.astype(np.int64)
        keys = dict(
            zip(row_keys(np.sort(np.minimum(columns, n))), range(len(columns)), strict=True)
        )
        new = columns[[row for key, row in keys.items() if key not in self._known]]
        self._known.update(keys)
        variables = []
        for column, cost in zip(new.tolist(), self._costs_of(new), strict=True):
            entries = {row: x for slot in column for row, x in self._entries[slot].items()}
            variables.append(Variable(entries | {len(self._rows): 1}, 0, 2, cost))
        if variables:
            self.columns = np.vstack([self.columns, new])
            self._program.add_variables(variables)
            self._moves += range(self._variables, self._variables + len(variables))
            self._variables += len(variables)

    def rounds(
        self,
        objective: Mapping[int, Number] = {},
        level: Number = 1,
        shortfall: Number = 0,
        most_work: float = math.inf,
    ) -> Iterator[Guess | Point]:
        """Maximise the sum of the objective times the coverage, and of ``level`` times the level.

        It yields after each solve, and once more after each exact search. Each round adds a move,
        so it ends: with a proven point, unless the family's search has left the question open.
        One search takes about ``most_work`` steps at the most.
        """
        program, pricer = self._program, self._pricer
        amounts, self._unit = common_denominator(objective.values())
        self._objective = np.zeros(pricer.slots, object)
        self._objective[list(objective)] = amounts
        self._costs = {self._level: -level, _SHORTFALL: shortfall}
        program.set_costs(
            self._costs | dict(zip(self._moves, self._costs_of(self.columns), strict=True))
        )
        if self._is_new and len(self._rows) >= MANY_ROWS:
            program.estimate(interior=True)
        self._is_new, own = False, (self._objective / self._unit).astype(float)
        for optimum in program.optima():
            self.work += STEPS_PER_ROUND + STEPS_PER_ENTRY * self.columns.size
            if isinstance(optimum, Estimate):
                prices = own + np.bincount(
                    self._vertices, optimum.prices[:-1] * self._slopes, len(own)
                )
                played, bar = np.maximum(optimum.values[self._moves], 0), -optimum.prices[-1]
                reached = float(self._fixed_level) + optimum.values[self._level]
                yield Guess(played, reached, prices, bar)
                bar += MARGIN * max(abs(bar), np.abs(prices).max())
                self.add(pricer.proposed(prices, bar, self.columns[played > 0]))
            else:
                yield (point := self._point(optimum))
                search = pricer.violations(point.weights, point.floor, most_work)
                yield replace(point, search=search)
                pricer.means.deadline.check()
                self.add(search.columns)

    def exact_point(self) -> Point:
        """The exact optimum in the place of the latest guess."""
        optimum = self._program.minimise()
        assert optimum is not None
        return self._point(optimum)

    def maximise(
        self, objective: Mapping[int, Number] = {}, enough: Fraction | None = None
    ) -> Point:
        """The proven optimum of the objective, or else of the level.

        A point whose value is ``enough`` is returned without a proof.
        """
        return _last(self.rounds(objective, level=0 if objective else 1), enough)

    def reach_target(self) -> Point:
        """Phase one: minimise by how much the target's payoff passes the level.

        If the value is 0, later solves keep it so. If not, the point proves that none can.
        """
        point = _last(self.rounds(level=0, shortfall=1), enough=Fraction(0))
        self._program.fix(_SHORTFALL, -point.value)
        return point

    def settle(self, point: Point) -> None:
        """The vertices that hold this optimal level back stay at it, and the others rise on.

        A new variable holds by how much, so that the program keeps its basis.
        """
        self._program.fix(self._level, point.level - self._fixed_level)
        self.rising -= point.shares.keys()
        rows = (at for at, (v, _, level, _) in enumerate(self._rows) if level and v in self.rising)
        self._program.add_variables([Variable(dict.fromkeys(rows, -1), 0, 2)])
        self._level, self._fixed_level = self._variables, point.level
        self._variables += 1

    def _costs_of(self, columns: Integers) -> list[Number]:
        gains = self._objective[columns].sum(axis=1).tolist()
        return [Fraction(-gain, self._unit) if gain else 0 for gain in gains]

    def _point(self, optimum: Optimum) -> Point:
        amounts, total = common_denominator([optimum.values[move] for move in self._moves])
        defense = self._family.defense(self.columns, played := np.array(amounts, object))
        gained = played[played > 0] @ self._objective[self.columns[played > 0]].sum(axis=1)
        value = Fraction(gained, total * self._unit)
        value -= sum(cost * optimum.values[variable] for variable, cost in self._costs.items())
        priced = [(*row, y) for row, y in zip(self._rows, optimum.prices, strict=False) if y]
        shares = {vertex: price for vertex, _, level, _, price in priced if level < 0}
        terms = [price * slope for _, slope, _, _, price in priced]
        (*added, floor, scale), _ = common_denominator(
            [*terms, -optimum.prices[-1], Fraction(1, self._unit)]
        )
        weights = self._objective * scale
        np.add.at(weights, np.array([row[0] for row in priced], int), np.array(added, object))
        factor = math.gcd(floor, *weights) or 1
        level = self._fixed_level + optimum.values[self._level]
        return Point(defense, level, value, shares, (weights // factor).tolist(), floor // factor)


def _row(payoff: tuple[Fraction, Fraction], copies: int) -> tuple[Fraction, int, Fraction]:
    """missed + gain·coverage ≥ level."""
    missed, gain = payoff
    return gain * copies, -1, -missed


def _last(rounds: Iterator[Guess | Point], enough: Fraction | None) -> Point:
    for point in rounds:
        if isinstance(point, Point) and (point.is_proven or point.value == enough):
            return point
    raise TooLargeError(
        "The teams have too many moves to list, and a search could not settle which of them "
        "matter. Use fewer teams, or assess for what given strategies prove."
    )
