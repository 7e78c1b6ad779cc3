"""A sparse LU factorization in floats that makes use of the block triangular form.

SuperLU orders the columns as if the matrix were one block, and can then fill a triangular matrix
almost completely. So a large matrix is first brought to block triangular form: a matching puts
entries on the diagonal, and the strongly connected components are the blocks.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_flow
from scipy.sparse.linalg import splu

from csd_games.support.arrays import Floats, Integers

__all__ = ["factored"]

_MANY_ENTRIES = 20_000  # With fewer, finding the form takes longer than it saves.
_LARGE_BLOCK = 50  # Runs of smaller blocks are factored together, in the order that they have.


def factored(matrix: csr_array | Floats) -> Callable[[Floats], Floats] | None:
    """A function from a right side to the solution, or None if the matrix is singular in floats.

    scipy frees the factors only if they are dropped in the thread that made them.
    """
    if isinstance(matrix, np.ndarray):
        factors, pivots, is_singular = lapack.dgetrf(matrix)
        return None if is_singular else lambda right: lapack.dgetrs(factors, pivots, right)[0]
    try:
        if matrix.nnz <= _MANY_ENTRIES:
            return partial(splu(matrix.tocsc()).solve)
        return _by_blocks(matrix)
    except RuntimeError:
        return None


def _by_blocks(matrix: csr_array) -> Callable[[Floats], Floats] | None:
    matched = _matched_columns(matrix)
    if len(matched) < matrix.shape[0]:
        return None
    # A block is numbered after all those whose unknowns it needs.
    _, blocks = connected_components(matrix[:, matched], connection="strong")
    rows, sizes = np.argsort(blocks, kind="stable"), np.bincount(blocks)
    ordered = matrix[rows][:, matched[rows]]
    unordered = np.argsort(matched[rows])
    ends, is_large = np.cumsum(sizes), sizes >= _LARGE_BLOCK
    large_starts = set((ends - sizes)[is_large].tolist())
    stages = []
    for start, end in pairwise(sorted({0, len(rows), *large_starts, *ends[is_large].tolist()})):
        order = "COLAMD" if start in large_starts else "NATURAL"
        # In the transpose, which is upper triangular, no pivot is taken from another block.
        factors = splu(ordered[start:end, start:end].T, permc_spec=order)
        stages.append((slice(start, end), ordered[start:end], factors))

    def solve(right: Floats) -> Floats:
        solution = np.zeros(len(right))
        for part, equations, factors in stages:
            solution[part] = factors.solve(right[rows[part]] - equations @ solution, trans="T")
        return solution[unordered]

    return solve


def _matched_columns(matrix: csr_array) -> Integers:
    """The columns of a largest matching, in the order of their rows.

    It is a maximum flow, since scipy's own matching takes minutes on some triangular matrices.
    """
    n, (rows, columns) = matrix.shape[0], matrix.nonzero()
    source, sink, each = 2 * n, 2 * n + 1, np.arange(n)
    tails = np.concatenate([np.full(n, source), rows, n + each], dtype=np.int32)
    heads = np.concatenate([each, n + columns, np.full(n, sink)], dtype=np.int32)
    arcs = csr_array((np.ones_like(tails), (tails, heads)), (sink + 1, sink + 1))
    matched: Integers = (maximum_flow(arcs, source, sink).flow[:n, n:source] > 0).nonzero()[1]
    return matched
