"""A quick defense of d teams, for when there is no time for a better one or as a start for one."""

import numpy as np

from csd_games.model.families.family import Family
from csd_games.model.tabled import TabledDefense

__all__ = ["grouped"]

_STEPS = 2**20  # The longest turn is counted in so many.
TRADES = 8  # The rounds in which scans that overlap are parted.


def grouped(family: Family, single: TabledDefense, random: np.random.Generator) -> TabledDefense:
    """Cut one team's scans into turns, and run turns of like length together.

    A group lasts as long as its longest turn. A scan that overlaps another of its group trades
    places with the next such scan in the list, a few times over. What overlaps then is lost.
    """
    teams, n, table = family.teams, len(family.network), single.table
    if len(table) <= teams:
        return TabledDefense(family.network, table, [1], np.arange(teams)[np.newaxis] % len(table))
    shares = np.array([amount / single.total for amount in single.amounts])
    whole, rest = np.divmod(np.ceil(shares * len(table) * _STEPS).astype(np.int64), _STEPS)
    # Neighbors in the table are likely to overlap, so turns of equal length are shuffled.
    scans = np.append(np.arange(len(table)).repeat(whole), np.flatnonzero(rest))
    lengths = np.append(np.full(whole.sum(), _STEPS), rest[rest > 0])
    order = random.permutation(len(scans))
    order = order[np.argsort(-lengths[order], kind="stable")]
    groups = np.pad(order, (0, -len(order) % teams), "reflect").reshape(-1, teams)
    rows, marks = np.arange(len(groups)), table.astype(np.min_scalar_type((n + 1) * teams)) * teams
    for trade in range(TRADES):
        # Sorted, a group's visits to one vertex stand side by side, each with its team.
        visits = marks[scans[groups[rows]]] + np.arange(teams, dtype=marks.dtype)[:, np.newaxis]
        visits = np.sort(visits.reshape(len(rows), -1), axis=1)
        vertex = visits // teams
        row, place = np.nonzero((vertex[:, 1:] == vertex[:, :-1]) & (vertex[:, 1:] < n))
        if not len(seats := np.unique(rows[row] * teams + visits[row, place].astype(int) % teams)):
            break
        groups.flat[seats] = np.roll(groups.flat[seats], (-1) ** trade)
        rows = np.unique(seats // teams)
    return TabledDefense(family.network, table, lengths[groups].max(axis=1).tolist(), scans[groups])
