"""Look for subgraphs whose float prices add up to more than 1. Finding none proves nothing."""

import numpy as np

from csd_games.graphs.network import Network
from csd_games.response.branch_and_bound import BranchAndBound, work_of_a_pass
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.heuristics import growth_kernels
from csd_games.response.steiner import path_kernels
from csd_games.response.walks.relaxation import Relaxation, table_fits
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["GRID", "Pricing", "on_grid"]

GRID = 2**40
"""The integer that stands for 1 when floats are rounded for the exact kernels."""

_VERTICES_PER_CALL = 200_000  # Between two looks at the deadline.
_PASSES_PER_ROOT = 8  # A short search gives up on a root after so much work.


def on_grid(values: Floats) -> Integers:
    return (np.maximum(values, 0) * GRID).astype(np.int64)


class Pricing:
    """Ways to find heavy subgraphs, each slower and surer than the one before.

    Each returns rows of exactly λ vertices.
    """

    def __init__(self, network: Network, lam: int, deadline: Deadline) -> None:
        self.network, self.lam, self.deadline = network, lam, deadline
        self.decompositions = Decompositions(network, lam)
        self.work_of_a_pass = work_of_a_pass(network, lam)
        self._kernels = compiled(growth_kernels)

    def improved(
        self,
        prices: Floats,
        sets: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        """Replace each set by a heavy one nearby that holds its root.

        ``chance`` has a number from 0 to 1 for each: the larger, the more of the set is kept.
        With a ``pull``, a vertex counts for less the farther it is from the root.
        ``taken`` has a row for each set, with vertices that count for nothing in it.
        """
        loyalty = chance * max(5 / self.lam, prices.max())
        return self._regrown(prices, roots, sets, loyalty, 2 * self.lam + 4, pull, taken)

    def grown(self, prices: Floats, roots: Integers) -> Integers:
        """For each root, a subgraph that was grown greedily around it."""
        sets = np.full((len(roots), self.lam), -1)
        return self._regrown(prices, roots, sets, np.zeros(len(roots)), 2 * self.lam + 4)

    def rerouted(self, prices: Floats, sets: Integers, seeds: Integers, moves: int) -> Integers:
        """Improve each set by local search on shortest paths. It suits long scans with values.

        A row is connected, holds a priced vertex, and may be padded with -1. Its result depends
        on its seed and on no other row.
        """
        search, prices = compiled(path_kernels).local_search, np.maximum(prices, 0)
        sets, stride = sets.copy(), max(1, _VERTICES_PER_CALL // (moves * self.lam))
        for at in range(0, len(sets), stride):
            self.deadline.check()
            part = slice(at, at + stride)
            search(*self.network.arrays, prices, sets[part], seeds[part], moves)
        short = sets[:, -1] < 0
        sets[short] = self._filled(prices, sets[short])
        return sets

    def traced(self, prices: Floats, tolerance: float) -> Integers:
        """The subgraphs behind those bounds of the relaxation that pass 1."""
        if not table_fits(self.network, self.lam):
            return np.empty((0, self.lam), np.int64)
        everywhere = np.ones(len(prices), np.int64)
        whole = Relaxation(self.network, on_grid(prices), self.lam, everywhere, self.deadline)
        return self._filled(
            prices, whole.sets(np.flatnonzero(whole.bounds > GRID * (1 + tolerance)))
        )

    def searched(self, prices: Floats, tolerance: float, most_work: float) -> Integers:
        """What a short exact search finds."""
        floor = int(GRID * (1 + tolerance))
        search = BranchAndBound(
            self.decompositions, on_grid(prices), floor, self.deadline, most_work
        )
        return self.filled_up(prices, search.scattered_sets(_PASSES_PER_ROOT * self.work_of_a_pass))

    def filled_up(self, prices: Floats, sets: list[list[int]]) -> Integers:
        """Subgraphs that weigh at least as much as these connected sets of at most λ vertices."""
        rows = np.full((len(sets), self.lam), -1)
        for row, members in zip(rows, sets, strict=True):
            row[: len(members)] = members
        return self._filled(prices, rows)

    def _filled(self, prices: Floats, sets: Integers) -> Integers:
        loyalty = np.full(len(sets), 1 + 2 * np.abs(prices).max())
        return self._regrown(prices, sets[:, 0].copy(), sets, loyalty, 0)

    def _regrown(
        self,
        prices: Floats,
        roots: Integers,
        sets: Integers,
        loyalty: Floats,
        extra: int,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        """Rewrite the sets from trees that have ``extra`` more vertices."""
        taken = np.empty((len(sets), 0), np.int64) if taken is None else taken
        tree = min(len(prices), self.lam + extra)
        stride, arrays = max(1, _VERTICES_PER_CALL // tree), self.network.arrays
        for at in range(0, len(sets), stride):
            self.deadline.check()
            part = slice(at, at + stride)
            rows = roots[part], sets[part], loyalty[part], taken[part]
            self._kernels.heavy_sets(*arrays, prices, *rows, pull, tree)
        return sets
