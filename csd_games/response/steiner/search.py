"""Branch and bound over the *terminals*, the vertices that have any weight, or *prize*.

Lagrangian relaxation of the size limit leaves a prize-collecting Steiner tree problem, in which
each edge costs the multiplier. Dual ascent bounds that, so every multiplier gives a true bound,
and the search adjusts it. Once the held terminals outweigh the floor, it asks whether λ vertices
can connect them. Two threads share the branches, in turns that do not depend on the cores.

Leitner, Ljubić, Luipersbeck and Sinnl, "A dual ascent-based branch-and-bound framework for the
prize-collecting Steiner tree and related problems", INFORMS Journal on Computing 30 (2018).
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import TypeVar

import numpy as np

from csd_games.response.limbs import LIMB_BITS
from csd_games.response.steiner import ascent_kernels, path_kernels, search_kernels
from csd_games.response.steiner.ascent_kernels import BARRED, ENDLESS, HELD, OPEN
from csd_games.response.steiner.reductions import OUTSIDE, ReducedGraph
from csd_games.response.steiner.search_kernels import UNIT, Problem
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline
from csd_games.support.threads import InParallel, in_turn, two_threads

__all__ = ["SteinerSearch"]

Number = TypeVar("Number", int, Integers)

# Weights are scaled so that no tree costs more than this, with multipliers of up to so many times
# the mean of the λ largest weights.
_ROOM, _DEAREST = 2**59, 4
_FACTORS = (0.85, 0.7, 0.5, 1.15, 1.4)  # Rootless multipliers are the goal over λ times these.
_LATER, _SPREAD = 4, 0.35  # Later rounds take so many, from a range of this width.
# The work, in steps of about half a nanosecond.
_STEPS_PER_CALL, _STEPS_PER_ARC, _STEPS_PER_ARC_OF_A_MOVE = 300_000, 15, 100
# In one turn a thread gets so many branches, and visits so many arcs: fewer if it has no partner.
_BATCH, _TURN, _LONE_TURN = 32, 1_000_000, 100_000
_PROGRESS = 0.9  # Rootless bounds go on while they leave at most this share of the roots.
_MOVES = 2  # Of each local search.
_PAUSE = 4  # Rootless bounds and local search each wait for so many times their own work.
_RARER = 50  # Late in a long search, the latter waits for one part in so many of all the work.


class SteinerSearch:
    """One search for sets above a floor, which can be paused and taken up again."""

    def __init__(
        self, graph: ReducedGraph, weights: Integers, lam: int, deadline: Deadline
    ) -> None:
        self._graph, self._weights, self._lam, self._deadline = graph, weights, lam, deadline
        self._arcs, prizes = graph.arcs, weights[graph.terminals].astype(object)
        self._terminals = len(prizes)
        self._top = max(1, int(np.sort(prizes)[-lam:].sum()))
        self._dearest = _ROOM // (len(graph.network) + lam)
        scale = Fraction(self._dearest * lam // (_DEAREST * UNIT), self._top)
        self._scale = UNIT * (Fraction(int(scale)) or scale)  # A whole factor keeps ties exact.
        self._scaled = np.zeros(len(graph.vertices), np.int64)
        self._scaled[: self._terminals] = self._rounded_up(prizes)
        self._limbs = _limbs(weights[graph.vertices].astype(object), self._top)
        self._history = np.zeros((2, 2 * len(self._scaled)))
        self._in_parallel: InParallel = in_turn
        self._bounds = np.full(len(self._scaled), self._rounded_up(self._top))
        """For the sets that hold each node."""
        self._floor = self._goal = -1  # The goal is the least scaled weight above the floor.
        self._next_guess, self._steps = 0, self._search()
        self.work = 0
        self.found: list[tuple[list[int], int]] = []
        """Connected sets above the floor, with their weights, the heaviest first."""

    @property
    def ceiling(self) -> int:
        """A weight that no set exceeds."""
        bound = int(self._bounds[: self._terminals].max(initial=0))
        return max(self._floor, min(self._top, bound // self._scale))

    def advance(self, floor: int, most_work: float) -> bool:
        """Go on for so much work. Say if the search is over: then it has found the heaviest set."""
        self._raise_floor(floor)
        most_work += self.work
        with two_threads() as self._in_parallel:
            return all(self.work <= most_work for _ in self._steps)

    def _raise_floor(self, floor: int) -> None:
        if floor > self._floor:
            self._floor, self._goal = floor, self._rounded_up(min(floor + 1, 2 * self._top))

    def _rounded_up(self, weights: Number) -> Number:
        return -(-weights * self._scale.numerator // (self._scale.denominator * UNIT)) * UNIT

    def _search(self) -> Iterator[None]:
        """Take one terminal at a time as the root, and then delete it. Yield before each step.

        The terminals come heaviest first, and deleting those lowers the other bounds most.
        """
        multipliers, stale_at, factors = np.ones_like(self._bounds), 0, _factors(self._lam)
        if self.ceiling > self._floor:  # The multipliers are good only if the floor is.
            self._guess(0, self._scaled)
        while len(roots := self._roots()):
            if self.work >= stale_at:
                before = self.work
                yield from self._bound_all(next(factors), multipliers)
                if len(self._roots()) > _PROGRESS * len(roots):
                    stale_at = self.work + _PAUSE * (self.work - before)
            else:
                yield from self._search_from(int(roots[0]), int(multipliers[roots[0]]))
                self._bounds[roots[0]] = 0

    def _search_from(self, root: int, multiplier: int) -> Iterator[None]:
        """Search the sets that hold a root."""
        state, arcs = self._hopeful(), self._arcs
        state[root] = HELD
        nodes = np.flatnonzero(is_left := state != BARRED)
        kept = np.flatnonzero(is_left[arcs.tail] & is_left[arcs.tail[arcs.back]])
        header = [root, multiplier, len(nodes), -1, 0]
        waiting = [np.concatenate([header, 4 * nodes + state[nodes], 2 * kept + 1])]
        while waiting:
            yield
            self._deadline.check()
            last, waiting = waiting[-2 * _BATCH :], waiting[: -2 * _BATCH]
            waiting += self._explored(last, root)

    def _explored(self, branches: list[Integers], root: int) -> list[Integers]:
        """Deal the branches out to two threads, and return what these leave after one turn."""
        least = _limbs(np.array([min(self._floor + 1, 2 * self._top)], object), self._top)[0]
        problem = Problem(
            self._arcs, self._lam, self._scaled, self._goal, self._dearest, self._limbs, least
        )
        trees, reached = np.full((2, 2, len(self._scaled)), [[[OUTSIDE]], [[0]]])
        histories, kernels = np.array([self._history] * 2), compiled(search_kernels)
        results: list[tuple[list[Integers], int]] = [([], 0), ([], 0)]

        def explore(side: int, turn: int = _TURN) -> None:
            own, outputs = branches[side::2], (trees[side], reached[side], histories[side])
            ends = np.cumsum([0, *map(len, own)])
            try:
                results[side] = kernels.explore(problem, np.concatenate(own), ends, turn, *outputs)
            except SystemError as error:  # This is what numba makes of Ctrl-C as it returns a list.
                raise error.__cause__ or error from None

        if len(branches) > 1:
            self._in_parallel(partial(explore, 0), partial(explore, 1))
        else:
            explore(0, _LONE_TURN)
        self._history = (histories[0] + histories[1]) / 2
        self.work += _STEPS_PER_CALL + _STEPS_PER_ARC * (results[0][1] + results[1][1])
        for tree in trees:
            self._offer(self._graph.members(tree))
        if self.work >= self._next_guess and reached[0].any():
            self._guess(root, self._scaled * reached[0])
        return sorted(results[0][0] + results[1][0], key=len, reverse=True)

    def _roots(self) -> Integers:
        return np.flatnonzero(self._bounds[: self._terminals] >= self._goal)

    def _hopeful(self) -> Integers:
        return np.where(self._bounds < self._goal, BARRED, OPEN)

    def _bound_all(
        self, factors: Iterable[Fraction | float], multipliers: Integers
    ) -> Iterator[None]:
        """Bound every node by ascents without a root, and note the multiplier that suits it.

        With any node as its root, a tree enters those of its terminals' moats that lack that node.
        So its edges are worth all that its terminals paid, but for the moats around that node.
        """
        arcs, kernels = self._arcs, compiled(ascent_kernels)
        least, usable = np.full_like(self._bounds, ENDLESS), np.ones(len(arcs.tail), bool)
        for factor in factors:
            yield
            multiplier = max(1, int(Fraction(factor) * (self._goal - 1) / self._lam))
            self._deadline.check()
            dual = kernels.unpaid(arcs, self._hopeful(), usable, self._scaled, multiplier)
            self.work += _STEPS_PER_CALL + _STEPS_PER_ARC * kernels.ascend(arcs, -1, dual)[1]
            bounds = dual.enclosed + int(dual.prize.sum()) + multiplier * (self._lam - 1)
            multipliers[bounds < least] = multiplier
            least, self._bounds = np.minimum(least, bounds), np.minimum(self._bounds, bounds)
            totals = kernels.component_weights(arcs, self._hopeful(), self._scaled)
            self._bounds = np.minimum(self._bounds, totals)

    def _guess(self, root: int, favoured: Integers) -> None:
        """Local search from a root, first for the favoured prizes and then for all."""
        network, vertices = self._graph.network, self._graph.vertices
        sets, weights = np.full((1, self._lam), -1), np.zeros(len(network))
        sets[0, 0], seeds = vertices[root], np.array([self.work])
        for prizes in favoured, self._scaled:
            weights[vertices] = prizes
            compiled(path_kernels).local_search(*network.arrays, weights, sets, seeds, _MOVES)
        self._offer(sets[sets >= 0].tolist())
        work = 2 * _MOVES * _STEPS_PER_ARC_OF_A_MOVE * len(network.arrays[1])
        self.work += work
        self._next_guess = self.work + max(_PAUSE * work, self.work // _RARER)

    def _offer(self, members: list[int]) -> None:
        if (weight := int(self._weights[members].sum())) > self._floor:
            self._raise_floor(weight)
            self.found.insert(0, (members, weight))


def _factors(lam: int) -> Iterator[Iterable[Fraction | float]]:
    """The multipliers' factors for each round. Each suits other nodes, so no two are alike.

    The largest that can rule out a node suits a hub without weight and λ − 1 equal leaves.
    """
    random, largest = np.random.default_rng(0), Fraction(lam, max(1, lam - 1))
    yield largest, 1, *_FACTORS
    while True:
        yield float(largest) - _SPREAD * ((random.random() + np.arange(_LATER)) / _LATER) ** 3


def _limbs(weights: Integers, top: int) -> Integers:
    """A row of limbs for each weight, with room for twice the top."""
    shifts = range(0, (2 * top).bit_length(), LIMB_BITS)[::-1]
    return np.array([(weights >> shift) % 2**LIMB_BITS for shift in shifts], np.int64).T.copy()
