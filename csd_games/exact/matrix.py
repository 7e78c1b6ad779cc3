"""A sparse matrix of integers of any width. scipy's matrices stop at 64 bits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["Matrix"]

_TERMS_BETWEEN_CHECKS = 10_000  # Each can have thousands of digits.


@dataclass(frozen=True)
class Matrix:
    """The entries that are not zero, as Python integers, each with its row and its column."""

    entries: Integers
    rows: Integers
    columns: Integers
    shape: tuple[int, int]

    @staticmethod
    def from_scipy(matrix: csr_array) -> "Matrix":
        """The same matrix. Entries that share a place are added up."""
        tidy = matrix.tocsr(copy=True)
        tidy.sum_duplicates()
        tidy.eliminate_zeros()
        rows = np.arange(tidy.shape[0]).repeat(np.diff(tidy.indptr))
        return Matrix(tidy.data.astype(object), rows, tidy.indices, tidy.shape)

    @cached_property
    def transposed(self) -> "Matrix":
        return Matrix(self.entries, self.columns, self.rows, self.shape[::-1])

    def part(self, rows: Integers, columns: Integers) -> "Matrix":
        """The submatrix of these rows and columns, in this order."""
        new_row, new_column = np.full(self.shape[0], -1), np.full(self.shape[1], -1)
        new_row[rows], new_column[columns] = np.arange(len(rows)), np.arange(len(columns))
        kept = (new_row[self.rows] >= 0) & (new_column[self.columns] >= 0)
        places = new_row[self.rows[kept]], new_column[self.columns[kept]]
        return Matrix(self.entries[kept], *places, (len(rows), len(columns)))

    def times(self, vector: Integers, deadline: Deadline) -> Integers:
        """The exact product with a vector of Python integers."""
        product = np.zeros(self.shape[0], object)
        needed = np.flatnonzero((vector != 0)[self.columns])
        for start in range(0, len(needed), _TERMS_BETWEEN_CHECKS):
            deadline.check()
            some = needed[start : start + _TERMS_BETWEEN_CHECKS]
            np.add.at(product, self.rows[some], self.entries[some] * vector[self.columns[some]])
        return product
