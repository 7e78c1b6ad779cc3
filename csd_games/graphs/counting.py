"""Count the connected sets of λ vertices without storing them."""

import sys

import numpy as np

from csd_games.graphs import counting_kernels
from csd_games.graphs.network import Network
from csd_games.support.compiled import compiled, numba_is_loaded

__all__ = ["count_connected_sets"]

_STEPS_PER_CALL = 2_000
_MOST_COMPILED_STEPS = 100_000
_CALLS_BEFORE_COMPILING = 150  # About as long as it takes to import numba.


def count_connected_sets(network: Network, size: int, limit: int | None = None) -> int:
    """The number of connected sets of this many vertices, or ``limit`` if that is smaller."""
    n = len(network)
    limit = sys.maxsize if limit is None else limit
    if size == 1:
        return min(n, limit)
    candidates, queued = np.zeros((2, n), np.int64)
    position, end, fruitful = np.zeros((3, size), np.int64)
    cursor = np.array([0, -1], np.int64)
    walk = counting_kernels.Walk(candidates, queued, position, end, fruitful, cursor)
    count = calls = 0
    while walk.cursor[0] < n and count < limit:
        if calls < _CALLS_BEFORE_COMPILING and not numba_is_loaded():
            advance, steps = counting_kernels.advance, _STEPS_PER_CALL
        else:
            advance, steps = compiled(counting_kernels).advance, min(limit, _MOST_COMPILED_STEPS)
        count += int(advance(*network.arrays, size, walk, steps))
        calls += 1
    return min(count, limit)
