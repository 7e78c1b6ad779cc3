"""The two kinds of array that the algorithms pass around, and tables of sets."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

__all__ = ["Floats", "Integers", "as_table", "dot", "exact_array", "row_keys"]

Integers: TypeAlias = NDArray[np.int64]
"""Where 64 bits are too few, such an array holds Python integers instead."""
Floats: TypeAlias = NDArray[np.float64]


def exact_array(numbers: Sequence[int], terms: int) -> Integers:
    """Integers in a type in which no sum of so many terms overflows.

    Left to choose the type, NumPy would make floats of those between 2**63 and 2**64.
    """
    largest = max(max(numbers, default=0), -min(numbers, default=0))
    return np.array(numbers, np.int64 if largest * max(1, terms) < 2**62 else object)


def dot(one: Floats, other: Floats) -> float:
    """The scalar product. The last bits of NumPy's own depend on the number of cores."""
    return float((one * other).sum())


def as_table(sets: Sequence[Collection[int]], n: int, width: int = 1) -> Integers:
    """A row for each set. Short rows are filled up with n, which stands for no vertex."""
    sizes = np.fromiter(map(len, sets), np.int64, len(sets))
    table = np.full((len(sets), sizes.max(initial=width)), n, np.int64)
    is_entry = np.arange(table.shape[1]) < sizes[:, np.newaxis]
    table[is_entry] = np.fromiter(chain.from_iterable(sets), np.int64, sizes.sum())
    return table


def row_keys(table: Integers) -> list[bytes]:
    """The bytes of each row, by which equal rows are found."""
    whole_row = np.dtype((np.void, table.shape[1] * table.itemsize))
    return cast(list[bytes], np.ascontiguousarray(table).view(whole_row).ravel().tolist())
