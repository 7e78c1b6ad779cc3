"""The kernel of :mod:`balancing`. Unlike LAPACK it starts no threads, and its result is fixed."""

from csd_games.support.arrays import Floats, Integers

_NEGLIGIBLE = 1e-7  # The entries begin as small integers. Below this, one is a rounding error.


def choose_pivots(matrix: Floats, weight: Floats, pivots: Integers) -> None:
    """Eliminate in place, and note each row's pivot column, or −1 if the rows before it span it.

    The pivot is the entry that is largest when multiplied by its column's positive weight.
    """
    for row in range(len(matrix)):
        entries = matrix[row]
        for earlier in range(row):
            if pivots[earlier] >= 0 and entries[pivots[earlier]]:
                theirs = matrix[earlier]
                factor = entries[pivots[earlier]] / theirs[pivots[earlier]]
                for column in range(len(weight)):
                    entries[column] -= factor * theirs[column]
        pivots[row], largest = -1, 0.0
        for column in range(len(weight)):
            size = abs(entries[column])
            if size < _NEGLIGIBLE:
                entries[column] = 0
            elif size * weight[column] > largest:
                pivots[row], largest = column, size * weight[column]
