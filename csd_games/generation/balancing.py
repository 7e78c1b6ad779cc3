"""Change the amounts of some columns slightly, so that each row gets an exact total.

A column is a sorted list of rows, in which −1 is none. A row that is no equation may get more than
its total. A column can fall by at most its ``room``, which is counted in multiples of ``step``.
Floats choose a basis, and only that is solved exactly. The changes are integers over a denominator,
or None if that basis does not do.
"""

import numpy as np
from numpy.typing import NDArray

from csd_games.exact.highs import Highs
from csd_games.exact.linear import solve_exactly
from csd_games.generation import balancing_kernels
from csd_games.generation.restricted import incidence
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["balanced_by_elimination", "balanced_by_lp"]

PIVOTS_PER_GROUP = 4  # If the LP takes more, the floats are too rough.
ELIMINATION_STEPS = 3 * 10**9  # The columns times the square of the rows that take half a second.


def balanced_by_lp(
    columns: Integers,
    totals: Integers,
    is_equation: NDArray[np.bool_],
    room: Integers,
    step: int,
    deadline: Deadline,
) -> tuple[Integers, int] | None:
    """The least changes, by the simplex method. A sparse basis gives short fractions."""
    count, right = len(columns), (totals / step).astype(float)
    unit = max(1, np.abs(right).max()) ** 0.5  # HiGHS must resolve both that and a single step.
    lp = Highs(right / unit, np.where(is_equation, right / unit, np.inf), deadline)
    lp.add_columns(columns, entry=1, cost=1)
    lp.add_columns(columns, entry=-1, cost=1, most=room / unit)
    lp.setOptionValue("simplex_iteration_limit", PIVOTS_PER_GROUP * (len(right) + 100))
    if not lp.optimise():
        return None
    basic, loose = lp.basic()
    basic, tight = basic % count, np.setdiff1d(np.arange(len(right)), loose)
    emptied = np.setdiff1d(np.flatnonzero(lp.getSolution().col_value[count:]), basic)
    freed = incidence(columns[emptied], tight, len(right)).T @ room[emptied]
    square = incidence(columns[basic], tight, len(right)).T.tocsr()
    solved, denominator = solve_exactly(
        square, totals[tight] + freed.astype(object) * step, deadline
    )
    changes = np.zeros(count, object)
    changes[emptied], changes[basic] = -room[emptied].astype(object) * step * denominator, solved
    return changes, denominator


def balanced_by_elimination(
    columns: Integers,
    totals: Integers,
    is_equation: NDArray[np.bool_],
    room: Integers,
    step: int,
    deadline: Deadline,
) -> tuple[Integers, int] | None:
    """Changes to columns with much room, chosen by Gaussian elimination with partial pivoting.

    For long columns this is many times as quick as the simplex method, but it has only one try.
    """
    count, totals = len(totals), np.where(is_equation, totals, np.maximum(totals, 0))
    matrix = incidence(columns, np.arange(count), count)
    # Most rows repeat another, as a leaf's does that of its neighbor.
    fingerprints = matrix.T @ np.random.default_rng(0).integers(2**62, size=len(columns))
    rows = np.sort(np.unique(fingerprints, return_index=True)[1])
    roomy = np.argsort(-room, kind="stable")[: ELIMINATION_STEPS // len(rows) ** 2]
    if len(roomy) < min(len(columns), 2 * len(rows)):
        return None
    dense, pivots = matrix[roomy][:, rows].T.astype(float).toarray("C"), np.empty_like(rows)
    compiled(balancing_kernels).choose_pivots(dense, room[roomy] + 1.0, pivots)
    rows, basic = rows[pivots >= 0], roomy[pivots[pivots >= 0]]
    solved, denominator = solve_exactly(matrix[basic][:, rows].T.tocsr(), totals[rows], deadline)
    changes, lack = np.zeros(len(columns), object), np.append(totals * denominator, 0)
    changes[basic] = solved
    np.subtract.at(lack, columns[basic], solved[:, np.newaxis])
    is_met = np.where(is_equation, lack[:-1] == 0, lack[:-1] <= 0)
    has_room = -solved <= room[basic].astype(object) * step * denominator
    return (changes, denominator) if is_met.all() and has_room.all() else None
