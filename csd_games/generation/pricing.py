"""Look for subgraphs whose float prices add up to more than 1. Finding none proves nothing."""

import numpy as np

from csd_games.graphs.network import Floats, Integers, Network
from csd_games.response import growth_kernels
from csd_games.response.relaxation import Relaxation
from csd_games.response.search import Search, work_of_a_pass
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["GRID", "Pricing", "on_grid"]

GRID = 2**40
"""The integer that stands for 1 when floats are rounded for the exact kernels."""

_STEPS_PER_CALL = 20_000_000
_SEARCH_PASSES = 40
_PASSES_PER_ROOT = 8


def on_grid(values: Floats) -> Integers:
    return (np.maximum(values, 0) * GRID).astype(np.int64)


class Pricing:
    """Three ways to find heavy subgraphs, each slower and surer than the one before.

    Each returns rows of exactly λ vertices.
    """

    def __init__(self, network: Network, lam: int, deadline: Deadline) -> None:
        self.network, self.lam, self.deadline = network, lam, deadline
        self._kernels = compiled(growth_kernels)

    def grown(self, prices: Floats, roots: Integers) -> Integers:
        """For each root, a subgraph that was grown greedily around it."""
        stride = max(1, _STEPS_PER_CALL // (100 * self.lam + 3 * self.lam**2))
        self.deadline.check()
        if len(roots) <= stride:
            sets: Integers = self._kernels.heavy_sets(*self.network.arrays, prices, roots, self.lam)
            return sets
        starts = range(0, len(roots), stride)
        return np.concatenate([self.grown(prices, roots[at : at + stride]) for at in starts])

    def traced(self, prices: Floats, tolerance: float) -> Integers:
        """The subgraphs behind those bounds of the relaxation that pass 1."""
        everywhere = np.ones(len(prices), np.int64)
        whole = Relaxation(self.network, on_grid(prices), self.lam, everywhere, self.deadline)
        sets = whole.sets(np.flatnonzero(whole.bounds > GRID * (1 + tolerance)))
        self._kernels.fill_up(*self.network.arrays, prices, sets)
        return sets

    def searched(self, prices: Floats, tolerance: float) -> Integers:
        """What a short branch and bound finds."""
        floor, one_pass = int(GRID * (1 + tolerance)), work_of_a_pass(self.network, self.lam)
        most_work = _SEARCH_PASSES * one_pass
        search = Search(self.network, on_grid(prices), self.lam, floor, self.deadline, most_work)
        return self.filled_up(prices, search.scattered_sets(_PASSES_PER_ROOT * one_pass))

    def filled_up(self, prices: Floats, sets: list[list[int]]) -> Integers:
        """Connected sets of at most λ vertices, grown to λ."""
        rows = np.full((len(sets), self.lam), -1)
        for row, members in zip(rows, sets, strict=True):
            row[: len(members)] = members
        self._kernels.fill_up(*self.network.arrays, prices, rows)
        return rows
