"""Turn a nearly optimal float cover into an exactly optimal one, without a basis of the whole LP.

Given optimal prices, a cover is optimal if it plays only sets that weigh 1, gives each vertex with
a price just its demand, and gives the others at least theirs (complementary slackness). So:

1. Round the amounts of such sets to a fine grid. Each vertex now misses its demand slightly.
   Vertices that are played together become one of the :mod:`atoms`.
2. Find the groups of vertices within which :mod:`exchanges` can move cover at no cost.
3. Give each group its exact total, by small changes to the amounts (:mod:`balancing`).
4. Move the cover within each group to where it is lacking.

A basis of the whole LP has fractions with thousands of digits. These mostly have about twenty.
"""

from contextlib import suppress

import numpy as np

from csd_games.generation.atoms import Atoms
from csd_games.generation.balancing import balanced_by_elimination, balanced_by_lp
from csd_games.generation.exchanges import Exchanges
from csd_games.generation.run import Run
from csd_games.graphs.network import Network
from csd_games.support.arrays import Floats, Integers, exact_array
from csd_games.support.deadline import Deadline

__all__ = ["cover_exactly", "exact_cover"]

GRID = 2**42  # The steps into which the largest demand is divided. The floats are no better.
WELL_PLAYED = 0.1  # A set with this share of the mean amount has cover to exchange.
SPARE = GRID // 100  # A vertex without a price that passes its demand by this has cover to give.
# With more entries in a basis of step 3, its LP is the slower way, and then may take many seconds.
SPARSE_BASIS, QUICK_BASIS = 20_000, 60_000
NOISE = GRID // 10**9  # A smaller amount is taken for 0.
THINNED_ERROR = 1e-4  # The pool is thinned for as long as the error returns to this.
POLISHED = 1e-13  # If those pools fail, the floats go on to this error if it comes quickly.


def cover_exactly(run: Run, _: float) -> None:
    """Try to meet the upper bound exactly, with the fewest sets first."""
    floats, packing = run.floats, run.incumbents.packing
    network, teams = run.family.network, run.pricer.width // run.family.scans.size
    demand = run.demands.in_integers(packing.value)
    prices = exact_array(packing.weights, run.pricer.width)

    def offer(sets: Integers, amounts: Floats, may_take_long: bool) -> None:
        is_tight = prices[sets].sum(axis=1) == packing.ceiling
        tight = sets[is_tight].astype(np.int64), amounts[is_tight] / floats.demand.max()
        cover = exact_cover(network, *tight, demand, prices, run.deadline, may_take_long, teams)
        if cover is not None:
            run.incumbents.offer_cover(*cover)

    for pool in reversed(floats.thinned(int(np.count_nonzero(demand > 0)) // 2, THINNED_ERROR)[1:]):
        offer(pool.sets, pool.amounts, may_take_long=False)
        if run.is_over:
            return
    floats.polish(POLISHED)
    offer(floats.sets, floats.amounts, may_take_long=True)
    if not run.is_over:
        floats.adopt(np.array([weight / packing.ceiling for weight in packing.weights]))


def exact_cover(
    network: Network,
    sets: Integers,
    amounts: Floats,
    demand: Integers,
    prices: Integers,
    deadline: Deadline,
    may_take_long: bool = True,
    teams: int = 1,
) -> tuple[Integers, Integers] | None:
    """Sets with integer amounts, or None if the floats are too rough. The caller checks them.

    The ``prices`` are optimal up to a factor, and all the sets must be heaviest under them. The
    float amounts are in units of the largest demand. With several ``teams``, each set is a move as
    :mod:`union_pricer` writes it.
    """
    n, step = len(demand), demand.max()
    atoms = Atoms.of(network, sets, demand) if teams == 1 else Atoms(network, np.arange(n))
    is_priced = (prices := atoms.totals(prices)) > 0
    steps, covered = np.rint(amounts * GRID).astype(np.int64), np.zeros(n, np.int64)
    steps[steps < NOISE] = 0
    np.add.at(covered, sets.ravel(), steps.repeat(sets.shape[1]))
    lack = demand * GRID - covered.astype(object) * step

    least = int(WELL_PLAYED * steps.sum() / max(1, np.count_nonzero(steps)))
    usable = np.argsort(-steps, kind="stable")[: np.count_nonzero(steps > least)]
    level = np.unique(prices, return_inverse=True)[1] * (n + 1) + atoms.size
    exchanges = Exchanges(atoms, sets, usable, level, deadline, teams)

    # A group with cover to give needs no row. Each of the others gets a root for its balance.
    group, is_root = exchanges.group, ~atoms.is_leader | ~is_priced & (lack < -SPARE * step)
    firsts = np.unique(group, return_index=True)[1][np.bincount(group, is_root) == 0]
    row = np.full(n, -1)
    row[group[firsts]], is_root[firsts] = np.arange(len(firsts)), True
    row, totals = row[group], np.zeros(len(firsts) + 1, object)
    np.add.at(totals, row, lack)

    room = np.where(steps > least, steps - least // 2, steps)  # The rest is kept for exchanges.
    columns = np.sort(row[sets], axis=1)
    entries = len(firsts) * (1 + np.count_nonzero(np.diff(columns)) / max(1, len(columns)))
    system, found = (columns, totals[:-1], is_priced[firsts], room, step, deadline), None
    if entries > SPARSE_BASIS:
        with suppress(ZeroDivisionError):  # Floats have taken a singular matrix for a basis.
            found = balanced_by_elimination(*system)
    if found is None and (entries <= QUICK_BASIS or may_take_long):
        found = balanced_by_lp(*system)
    if found is None:
        return None
    changes, denominator = found
    exact = steps.astype(object) * (step * denominator) + changes
    lack, moved = lack * denominator, np.flatnonzero(changes)
    np.subtract.at(lack, sets[moved], changes[moved, np.newaxis])
    return exchanges.settled(exact, lack, is_root) if exact.min() >= 0 else None
