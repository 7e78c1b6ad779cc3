"""The LP relaxation of maximum coverage, as a bound that holds in exact arithmetic.

Give each vertex a price between 0 and its weight. A union then weighs at most the sum of all
weights less their prices, plus the prices of its scans. That is Lagrangian relaxation, and holds
for any prices. So the LP, in floats, only has to suggest good ones.
"""

import numpy as np
from numpy.typing import NDArray

from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline

__all__ = ["promising_rows"]

_GRID = 2**40  # A price is a whole number of such parts of its vertex's weight.


def promising_rows(
    table: Integers, weights: Integers, teams: int, floor: int, deadline: Deadline
) -> tuple[NDArray[np.bool_], Floats]:
    """Which rows may be in a union that outweighs the floor, and how much of each the LP takes."""
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, eye_array, hstack, vstack

    row, place = np.nonzero((weights > 0)[table])
    vertices, vertex = np.unique(table[row, place], return_inverse=True)
    count, own = len(vertices), weights[vertices].astype(object)
    relative = np.maximum((own / own.max()).astype(float), 1e-12)
    # A vertex is covered at most once, and at most as much as its rows are taken.
    holds = coo_array((np.ones(len(row)), (vertex, row)), (count, len(table)))
    budget = np.concatenate([np.ones(len(table)), np.zeros(count)])
    result = linprog(
        np.concatenate([np.zeros(len(table)), -relative]),
        A_ub=vstack([hstack([-holds, eye_array(count)]), coo_array([budget])]),
        b_ub=np.append(np.zeros(count), teams),
        bounds=(0, 1),
        options={"time_limit": min(deadline.remaining, 1e9)},
    )
    if not result.success:
        return np.ones(len(table), bool), np.zeros(len(table))
    shares = np.clip(-result.ineqlin.marginals[:-1] / relative, 0, 1)
    prices = np.zeros(len(weights), object)
    prices[vertices] = own * np.rint(shares * _GRID).astype(np.int64).astype(object)
    totals = prices[table].sum(axis=1)
    best = np.sort(totals)[::-1][:teams]
    # A row that is not among the dearest takes the place of the last of those.
    bounds = own.sum() * _GRID - prices.sum() + best[:-1].sum() + np.minimum(totals, best[-1])
    return bounds >= (floor + 1) * _GRID, result.x[: len(table)]
