"""The restricted master problem: the covering LP over the sets found so far, in one warm model."""

from dataclasses import dataclass
from functools import partial

import highspy
import numpy as np
from scipy.sparse import csr_array

from csd_games.errors import SolverError
from csd_games.exact.highs import Highs
from csd_games.exact.linear import solve_exactly
from csd_games.generation.pool import cover_of
from csd_games.support.arrays import Floats, Integers, row_keys
from csd_games.support.deadline import Deadline

__all__ = ["CROSSOVER_SETS", "Basis", "RestrictedLP", "incidence"]

CROSSOVER_SETS = 1.1  # For each row, how many sets a crossover is given. Each costs it a pivot.
SETS_PER_ROW = 20  # With more, those that are farthest from entering the basis are dropped.
SHARP_TOLERANCE = 1e-10  # The least that HiGHS takes.
QUICK_CROSSOVER = 10_000  # With fewer entries, looking at the deadline takes longer than the work.

_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


def incidence(lists: Integers, chosen: Integers, count: int) -> csr_array:
    """For each list of numbers below ``count``, how often it has each chosen one. −1 is none."""
    place = np.full(count + 1, -1)
    place[chosen] = np.arange(len(chosen))
    is_chosen = (places := place[lists]) >= 0
    starts = np.append(0, np.cumsum(is_chosen.sum(axis=1)))
    entries = np.ones(starts[-1], np.int64), places[is_chosen], starts
    matrix = csr_array(entries, (len(lists), len(chosen)))
    matrix.sum_duplicates()
    return matrix


@dataclass(frozen=True)
class Basis:
    """The basic columns. There are as many sets as there are rows that are not ``loose``."""

    sets: Integers
    """Their positions among :attr:`RestrictedLP.sets`."""
    loose: Integers
    """The rows whose cover may differ from their demand."""
    centered: Integers
    """Those of them whose price is at the stability center. The price of the others is 0."""


class RestrictedLP:
    """Minimise the total amount of the sets, where each row has cover − surplus + shift = demand.

    ``row`` gives each vertex its row. Vertices that share one have one price, and only their total
    cover counts. Those with the row −1 have no price.

    The columns are the surpluses, the shifts and then the sets. The shifts are 0 unless the prices
    are stabilized.
    """

    def __init__(self, demand: Floats, row: Integers, lam: int, deadline: Deadline) -> None:
        self.sets, self.row, self.rows = np.empty((0, lam), np.int64), row, int(row.max()) + 1
        self.width, self.pivots = lam, 0
        self._demand, self._deadline = self._by_row(demand), deadline
        self._known: dict[bytes, int] = {}
        self._room = SETS_PER_ROW * self.rows
        self._highs = Highs(self._demand, self._demand, deadline)
        identity = np.arange(self.rows)[:, np.newaxis]
        self._highs.add_columns(identity, entry=-1, cost=0)
        self._highs.add_columns(identity, entry=1, cost=0, most=0)

    def add(self, sets: Integers) -> Integers:
        """Add the sets that make a new column, and return the position of each one's column."""
        columns, before, known = np.sort(self.row[sets], axis=1), len(self._known), self._known
        positions = np.array([known.setdefault(key, len(known)) for key in row_keys(columns)], int)
        distinct, firsts = np.unique(positions, return_index=True)
        if len(new := firsts[distinct >= before]):
            self.sets = np.concatenate([self.sets, sets[new]])
            self._highs.add_columns(columns[new], entry=1, cost=1)
        return positions

    def cross_over(self, sets: Integers, amounts: Floats, prices: Floats, penalty: Floats) -> None:
        """Move from a nearly optimal cover and prices to a basis of the LP stabilized at those.

        Where the played sets leave a price free, its shift becomes basic. A basis without shifts
        has extreme prices there, and it takes about a pivot for each row to bring them back.
        """
        amounts = np.bincount(self.add(sets), amounts, len(self.sets)).astype(float)
        cover, weights = cover_of(self.sets, amounts, len(prices)), prices[self.sets].sum(axis=1)
        prices = self.mean_by_row(prices)
        surplus = np.where(prices > 0, 0, np.maximum(self._by_row(cover) - self._demand, 0))
        if self.rows == np.count_nonzero(self.row >= 0):  # With shared rows, most would be lost.
            # The least played are dropped, and the simplex method mends what little that breaks.
            amounts[np.argsort(-amounts, kind="stable")[int(CROSSOVER_SETS * self.rows) :]] = 0
        reduced_costs = np.where(amounts > 0, 0, np.maximum(1 - weights, 0))
        center = np.where(penalty > 0, prices, 0)
        self.stabilize(center, penalty)
        point = highspy.HighsSolution()
        point.col_value = np.concatenate([surplus, np.zeros(self.rows), amounts])
        point.col_dual = np.concatenate([prices, center - prices, reduced_costs])
        point.row_value, point.row_dual = self._demand, prices
        point.value_valid = point.dual_valid = True
        if self.sets.size > QUICK_CROSSOVER:
            self._highs.heed_deadline(self._highs.cbIpmInterrupt)
        self._highs.in_its_thread(partial(self._highs.crossover, point))

    def set_demand(self, demand: Floats) -> None:
        self._demand = self._by_row(demand)
        for row, side in enumerate(self._demand.tolist()):
            self._highs.changeRowBounds(row, side, side)

    def stabilize(self, center: Floats, penalty: Floats) -> None:
        """Charge the dual ``penalty`` for each unit by which a row's price leaves the center.

        A small penalty only chooses among the optimal prices. Left alone, the simplex method picks
        extreme ones, which many sets outside the model violate. See O. du Merle, D. Villeneuve,
        J. Desrosiers and P. Hansen, "Stabilized column generation", Discrete Math. 194 (1999).
        """
        shifts = np.arange(self.rows, 2 * self.rows, dtype=np.int32)
        self._highs.changeColsCost(self.rows, shifts, center)
        self._highs.changeColsBounds(self.rows, shifts, -penalty, penalty)

    def sharpen(self) -> None:
        """Let no set pass that a fine center makes too heavy by less than the usual tolerance."""
        self._highs.setOptionValue("dual_feasibility_tolerance", SHARP_TOLERANCE)

    def release(self) -> None:
        """End the stabilization. A basic shift keeps its cost, so prices move only if they must."""
        shifts, none = np.arange(self.rows, 2 * self.rows, dtype=np.int32), np.zeros(self.rows)
        self._highs.changeColsBounds(self.rows, shifts, none, none)
        if self.pivots:  # The last basis is still dual feasible.
            self._pivot(_DUAL_SIMPLEX)

    def is_solved_within(self, pivots: int) -> bool:
        """Whether the primal simplex method reaches the optimum in so many pivots."""
        self._highs.setOptionValue("simplex_iteration_limit", pivots)
        is_optimal = self._pivot(_PRIMAL_SIMPLEX)
        self._highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
        return is_optimal

    def solve(self) -> tuple[Floats, Floats]:
        """The optimal amounts of the sets, and prices of the vertices. It may drop stale sets."""
        self._run()
        if len(self.sets) > self._room:
            self._drop_stale_sets()
            self._run()
        solution = self._highs.getSolution()
        amounts = np.array(solution.col_value)[2 * self.rows :]
        return np.maximum(amounts, 0), np.maximum([*solution.row_dual, 0], 0)[self.row]

    def basis(self) -> Basis:
        columns, slacks = self._highs.basic()
        others, sets = np.split(columns, [np.searchsorted(columns, 2 * self.rows)])
        centered = others[others >= self.rows] - self.rows
        return Basis(sets - 2 * self.rows, np.append(slacks, others % self.rows), centered)

    def exact_amounts(self, demand: Integers) -> Integers:
        """The basis's amount of each set, up to a factor, for this exact demand of each vertex."""
        basis, matrix, tight = self._basic_system()
        totals, amounts = np.zeros(self.rows + 1, object), np.zeros(len(self.sets), object)
        np.add.at(totals, self.row, demand)
        amounts[basis.sets], _ = solve_exactly(matrix.T.tocsr(), totals[tight], self._deadline)
        return amounts

    def exact_prices(self, center: Integers, unit: int) -> tuple[Integers, int]:
        """The basis's price of each vertex, over a denominator. The center is over ``unit``."""
        basis, matrix, tight = self._basic_system()
        given = np.zeros(self.rows + 1, np.int64)
        given[basis.centered] = center[basis.centered]
        rest = unit - given[self.row[self.sets[basis.sets]]].sum(axis=1)
        solved, denominator = solve_exactly(matrix, rest, self._deadline)
        prices = given.astype(object) * denominator
        prices[tight] = solved
        return prices[self.row], denominator * unit

    def mean_by_row(self, values: Floats) -> Floats:
        """The mean over the vertices of each row."""
        return self._by_row(values) / self._by_row(np.ones(len(values)))

    def _basic_system(self) -> tuple[Basis, csr_array, Integers]:
        """The basis, its sets' entries in the tight rows, and those rows."""
        basis = self.basis()
        tight = np.delete(np.arange(self.rows), basis.loose)
        return basis, incidence(self.row[self.sets[basis.sets]], tight, self.rows), tight

    def _by_row(self, values: Floats) -> Floats:
        return np.bincount(self.row + 1, values)[1:].astype(float)

    def _drop_stale_sets(self) -> None:
        reduced_costs = np.array(self._highs.getSolution().col_dual)[2 * self.rows :]
        reduced_costs[self.basis().sets] = -np.inf
        stale = np.sort(np.argsort(reduced_costs, kind="stable")[self.rows + self._room // 2 :])
        self._highs.deleteCols(len(stale), (2 * self.rows + stale).astype(np.int32))
        self.sets = np.delete(self.sets, stale, axis=0)
        columns = np.sort(self.row[self.sets], axis=1)
        self._known = {key: position for position, key in enumerate(row_keys(columns))}
        self._room += self.rows  # So the same sets cannot come and go for ever.

    def _run(self) -> None:
        """New columns leave the basis feasible, and the dual simplex method stalls on the ties.

        So the primal goes first. On rare occasions it ends just outside the tolerances.
        """
        highs = self._highs
        for attempt, strategy in enumerate((_PRIMAL_SIMPLEX, _DUAL_SIMPLEX, _DUAL_SIMPLEX)):
            if attempt == 2:
                highs.clearSolver()
            if self._pivot(strategy):
                return
        status = highs.modelStatusToString(highs.getModelStatus())
        raise SolverError(f"HiGHS stopped with the status {status!r}.")

    def _pivot(self, strategy: int) -> bool:
        """Run one of the simplex methods, and say whether it has ended at an optimum."""
        self._highs.setOptionValue("simplex_strategy", strategy)
        is_optimal = self._highs.optimise()
        self.pivots += 1 + self._highs.getInfo().simplex_iteration_count
        return is_optimal
