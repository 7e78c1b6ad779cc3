"""Pricing over the connected sets of λ vertices: growth, shortest paths, walks and exact search."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from csd_games.graphs.connectivity import holds_together
from csd_games.graphs.network import Network
from csd_games.response.branch_and_bound import BranchAndBound, work_of_a_pass
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.pricing import growth_kernels
from csd_games.response.pricing.pricer import GRID, Means, Pricer, Violations, on_grid
from csd_games.response.responder import Responder
from csd_games.response.steiner import path_kernels
from csd_games.response.walks.relaxation import Relaxation, table_fits
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled

__all__ = ["MOVES", "ConnectedPricer"]

MOVES = (4, 32)
"""The length of a local search on shortest paths, and that of a last try before a proof."""

_SEARCHES = 50  # The sets from which a proposal starts that search.
_FREE_SEARCH = 8  # One in so many of those searches may go anywhere.
_NEW_ENTRIES = 100_000  # The most sets times λ that one heuristic tries for a proposal.
_LEAST_ROOTS, _ROOT_SHARE = 50, 0.25  # The vertices around which it grows a set from nothing.
_LONGEST_PASS = 200_000_000  # If a pass takes more steps, a proposal does without.
_VERTICES_PER_CALL = 200_000  # Between two looks at the deadline.
_PASSES_PER_ROOT = 8  # A short search gives up on a root after so much work.


class ConnectedPricer(Pricer):
    """Each column has exactly λ vertices, so raising all weights alike makes them positive."""

    is_local = True

    def __init__(self, network: Network, first_columns: Integers, means: Means) -> None:
        super().__init__(first_columns, len(network), means)
        self.network, self.is_quick = network, network.is_forest
        self.work_of_a_pass = work_of_a_pass(network, self.width)
        self.density = len(network.arrays[1]) / (2 * len(network))
        self._is_playable = np.bincount(first_columns.ravel(), minlength=len(network)) > 0
        self._is_used = np.zeros(len(network), bool)
        self._decompositions = Decompositions(network, self.width)
        self._responder = Responder(network, self.width, self._decompositions)

    @property
    def work(self) -> int:
        return self._work + self._decompositions.work

    def proposed(self, prices: Floats, bar: float, played: Integers) -> Integers:
        """Each heuristic is slower and surer than the one before."""
        lam, random = self.width, self.means.random
        if (lift := max(0, -prices.min())) or not 0.5 < bar < 2:
            unit = max(bar + lam * lift, prices.max() + lift) or 1
            prices, bar = (prices + lift) / unit, (bar + lam * lift) / unit

        def heavy(sets: Integers) -> Integers:
            return np.asarray(sets[prices[sets].sum(axis=1) > bar])

        most = 1 + _NEW_ENTRIES // lam
        parents = random.permutation(played)[:most]
        roots = parents[np.arange(len(parents)), random.integers(lam, size=len(parents))]
        nearby = self.improved(prices, parents, roots, random.random(len(parents)))
        most = min(most, max(_LEAST_ROOTS, int(_ROOT_SHARE * len(prices))))
        roots = random.permutation(np.flatnonzero(prices))[:most]
        found = heavy(np.vstack([nearby, self.grown(prices, roots)]))
        for moves in MOVES if self.reroutes else ():
            found = np.vstack([found, heavy(self.rerouted(prices, nearby[:_SEARCHES], moves))])
            if len(found):
                break
        if len(found) or self.reroutes or self.work_of_a_pass > _LONGEST_PASS:
            return found
        return heavy(self.traced(prices, bar))

    def violations(self, weights: list[int], floor: int, most_work: float = math.inf) -> Violations:
        if lift := max(0, -min(weights), -floor):
            weights, floor = [weight + lift for weight in weights], floor + lift * self.width
        sets, proof = self._responder.violations(weights, floor, self.means.deadline, most_work)
        columns = self.no_columns
        if sets:
            unit = max(floor, *weights, 1)
            columns = self._filled_up(np.array([weight / unit for weight in weights]), sets)
        return Violations(columns, proof.ceiling - lift * self.width, proof)

    def more(
        self, weights: list[int], floor: int, near: Integers, sure: bool
    ) -> Iterator[Integers]:
        """First the sets that differ from a given one in a single vertex, the heaviest first.

        Then all. The search is split at each set that it finds: any other lacks a first one of its
        vertices. E. L. Lawler, "A procedure for computing the K best solutions to discrete
        optimization problems and its application to the shortest path problem", Management
        Science 18, 1972.
        """
        swaps = [new for members in near.tolist() for new in self._swaps(members, weights, floor)]
        yield from map(np.array, sorted(swaps, key=lambda new: -sum(weights[v] for v in new)))
        bonus = 2 * self.width * max(map(abs, weights)) + abs(floor) + 1  # It forces or bans.
        cases: list[tuple[set[int], set[int]]] = [(set(), set())] if sure else []
        while cases:
            forced, banned = cases.pop()
            steered = [w + bonus * ((v in forced) - (v in banned)) for v, w in enumerate(weights)]
            yield from (found := self.violations(steered, floor + bonus * len(forced)).columns)
            free = sorted(set(found[:1].ravel().tolist()) - forced)
            cases += [(forced.union(free[:i]), banned | {v}) for i, v in enumerate(free)]

    def improved(
        self,
        prices: Floats,
        columns: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        """The columns are changed in place. The larger the chance, the more of one is kept."""
        loyalty = chance * max(5 / self.width, prices.max())
        return self._regrown(prices, roots, columns, loyalty, 2 * self.width + 4, pull, taken)

    def grown(self, prices: Floats, roots: Integers) -> Integers:
        empty = np.full((len(roots), self.width), -1)
        return self.improved(prices, empty, roots, np.zeros(len(roots)))

    def rerouted(self, prices: Floats, sets: Integers, moves: int) -> Integers:
        """Those of the sets that hold a price, each after a local search on shortest paths.

        It suits long scans with values. A row is connected, and may be padded with −1. Most
        searches stay among the vertices that earlier ones have used, which are far fewer than all.
        """
        search, prices = compiled(path_kernels).local_search, np.maximum(prices, 0)
        sets = sets[((prices[sets] > 0) & (sets >= 0)).any(axis=1)].astype(np.int64)
        seeds = self.means.random.integers(2**31, size=len(sets))
        stride = max(1, _VERTICES_PER_CALL // (moves * self.width))
        first, head = self.network.arrays
        is_free = np.asarray(((sets < 0) | ~self._is_used[sets]).any(axis=1))
        is_free[_FREE_SEARCH - 1 :: _FREE_SEARCH] = self._is_used[sets[sets >= 0]] = True
        is_kept = self._is_used[head] & self._is_used.repeat(np.diff(first))
        used = np.append(0, np.cumsum(is_kept))[first], head[is_kept]

        def improve(side: int) -> None:
            for arrays, is_chosen in ((first, head), is_free), (used, ~is_free):
                rows = np.flatnonzero(is_chosen)[side::2]
                for at in range(0, len(rows), stride):
                    self.means.deadline.check()
                    some = sets[part := rows[at : at + stride]]
                    search(*arrays, prices, some, seeds[part], moves)
                    sets[part] = some

        self.means.in_parallel(partial(improve, 0), partial(improve, 1))
        short = sets[:, -1] < 0
        sets[short] = self._filled(prices, sets[short])
        return sets

    def traced(self, prices: Floats, bar: float) -> Integers:
        """The subgraphs behind those bounds of the walk relaxation that pass the bar."""
        if not table_fits(self.network, self.width):
            return self.no_columns
        self._work += self.work_of_a_pass
        everywhere, deadline = np.ones(len(prices), np.int64), self.means.deadline
        whole = Relaxation(self.network, on_grid(prices), self.width, everywhere, deadline)
        nodes = np.flatnonzero(whole.bounds > GRID * bar)
        widest = np.diff(self.network.arrays[0]).max()  # A subtree is slow to trace through a hub.
        if len(nodes) > (most := self.work_of_a_pass // (self.width * (self.width + widest)) + 1):
            nodes = self.means.random.choice(nodes, most, replace=False)
        return self._filled(prices, whole.sets(nodes))

    def searched(self, prices: Floats, bar: float, most_work: float) -> Integers:
        search = BranchAndBound(
            self._decompositions, on_grid(prices), int(GRID * bar), self.means.deadline, most_work
        )
        found = search.scattered_sets(_PASSES_PER_ROOT * self.work_of_a_pass)
        return self._filled_up(prices, found)

    def adapted(self, scans: Integers) -> tuple[Integers, Integers]:
        """Grow or trim them. If they grow, a defense keeps its guarantee."""
        n, rows = self.slots, np.flatnonzero(self._is_playable[scans[:, 0]])
        lists = (scan[scan < n].tolist() for scan in scans[rows])
        trimmed = [
            self.network.grow([each[row % len(each)]], self.width, set(each))
            for row, each in enumerate(lists)
        ]
        return self._filled_up(self.means.random.random(n), trimmed), rows

    def separated(self, prices: Floats) -> tuple[list[int], int] | None:
        """The bound of a vertex separator: here, the vertices that have next to no price.

        Without them, some components are too small for a scan. A scan that enters one spends a
        place on the separator, so their vertices can have the price 1/(λ − 1) where the others have
        1/λ. Around hubs that is nearly optimal, and far quicker to prove than the floats' prices.
        """
        lam, weights = self.width, np.zeros(len(prices), np.int64)
        rest = np.flatnonzero(prices > 0.1 / lam).tolist()
        if not 0 < len(rest) < len(prices) or lam == 1:
            return None
        for piece in self.network.pieces(rest):
            weights[piece] = lam - (len(piece) >= lam)
        return weights.tolist(), lam * (lam - 1)

    @cached_property
    def rank(self) -> Integers:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        first, head = self.network.arrays
        matrix = csr_array((np.ones(len(head), bool), head, first), (len(first) - 1,) * 2)
        return np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True))

    def _swaps(self, scan: list[int], weights: list[int], floor: int) -> Iterator[list[int]]:
        members, neighbors = set(scan), self.network.neighbors
        lacking = floor - sum(weights[v] for v in members)
        for dropped in sorted(members):
            rest, least = members - {dropped}, lacking + weights[dropped]
            added = {v for u in rest for v in neighbors[u] if weights[v] > least} - members
            if added and holds_together(self.network, rest):
                yield from ([*sorted(rest), vertex] for vertex in sorted(added))

    def _filled_up(self, prices: Floats, sets: list[list[int]]) -> Integers:
        """Subgraphs that weigh at least as much as these connected sets of at most λ vertices."""
        rows = np.full((len(sets), self.width), -1)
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
        roots = np.where(self._is_playable[roots], roots, self.first_columns[0, 0])
        tree = min(len(prices), self.width + extra)
        stride, arrays = max(1, _VERTICES_PER_CALL // tree), self.network.arrays
        for at in range(0, len(sets), stride):
            self.means.deadline.check()
            part = slice(at, at + stride)
            rows = roots[part], sets[part], loyalty[part], taken[part]
            compiled(growth_kernels).heavy_sets(*arrays, prices, *rows, pull, tree)
        return sets
