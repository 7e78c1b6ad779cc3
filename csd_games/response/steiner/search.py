"""Branch and bound over the *terminals*, the vertices that have any weight, or *prize*.

Lagrangian relaxation of the size limit leaves a prize-collecting Steiner tree problem, in which
each edge costs the multiplier. Dual ascent bounds that, so every multiplier gives a true bound,
and the search adjusts it. Once the held terminals outweigh the floor, a second search decides
whether λ vertices can connect them.

Leitner, Ljubić, Luipersbeck and Sinnl, "A dual ascent-based branch-and-bound framework for the
prize-collecting Steiner tree and related problems", INFORMS Journal on Computing 30 (2018).
"""

import sys
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from csd_games.response.steiner import ascent_kernels, path_kernels
from csd_games.response.steiner.ascent_kernels import BARRED, ENDLESS, HELD, OPEN, Dual
from csd_games.response.steiner.reductions import OUTSIDE, ReducedGraph
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["SteinerSearch"]

_TOP = 2**38  # In a bound, this stands for the sum of the λ largest weights.
# The multipliers.
_FACTORS = (0.85, 0.7, 0.5, 1.15, 1.4)  # Without a root, the first are the goal over λ times these.
_LATER, _SPREAD = 4, 0.35  # Later rounds take so many, from a range of this width.
_STEP = 1.12  # A branch tries its parent's, and then those that differ by this factor.
_PROGRESS = 0.9  # It goes on until two tries fail to cut its excess or its arcs to this share.
# The work, in steps of about half a nanosecond.
_STEPS_PER_ASCENT, _STEPS_PER_ARC, _STEPS_PER_ARC_OF_A_MOVE = 300_000, 15, 100
_PATIENCE = 300  # A root is put off after so many branches, but only once.
_MOVES = 2  # Of each local search.
_PAUSE = 4  # Rootless bounds and local search each wait for so many times their own work.
_RARER = 50  # Late in a long search, the latter waits for one part in so many of all the work.
_REACHED = 8  # In branching, a terminal that the dual has joined to the root counts so many times.


@dataclass
class _Branch:
    """The trees from a root through all held nodes, no barred ones, and usable arcs only."""

    root: int
    state: Integers
    usable: NDArray[np.bool_]
    multiplier: int


class SteinerSearch:
    """One search for sets above a floor, which can be paused and taken up again."""

    def __init__(
        self, graph: ReducedGraph, weights: Integers, lam: int, deadline: Deadline
    ) -> None:
        self._graph, self._weights, self._lam, self._deadline = graph, weights, lam, deadline
        self._arcs, self._kernels = graph.arcs, compiled(ascent_kernels)
        prizes = weights[graph.terminals].astype(object)
        self._prizes = prizes.astype(np.int64) if prizes.sum() < 2**62 else prizes
        self._top = max(1, int(np.sort(prizes)[-lam:].sum()))
        self._scaled = np.zeros(len(graph.vertices), np.int64)
        self._scaled[: len(self._prizes)] = -(-prizes * _TOP // self._top)  # Rounded up.
        self._bounds = np.full(len(self._scaled), _TOP)  # For the sets that hold each node.
        self._floor = self._goal = -1  # The goal is the least scaled weight above the floor.
        self._next_guess, self._steps = 0, self._search()
        self.work = 0
        self.found: list[tuple[list[int], int]] = []
        """Connected sets above the floor, with their weights, the heaviest first."""

    @property
    def ceiling(self) -> int:
        """A weight that no set exceeds."""
        bound = int(self._bounds[: len(self._prizes)].max(initial=0))
        return max(self._floor, bound * self._top // _TOP)

    def advance(self, floor: int, most_work: float) -> bool:
        """Go on for so much work. Say if the search is over: then it has found the heaviest set."""
        self._raise_floor(floor)
        most_work += self.work
        return all(self.work <= most_work for _ in self._steps)

    def _raise_floor(self, floor: int) -> None:
        if floor > self._floor:
            self._floor, self._goal = floor, -(-min(floor + 1, 2 * self._top) * _TOP // self._top)

    def _search(self) -> Iterator[None]:
        """Take one terminal at a time as the root, and then delete it. Yield before each step.

        Each deletion lowers the other bounds, so the root with the lowest bound goes first, and
        one that takes long is put off until all that are left have been.
        """
        multipliers, stale_at, patience = np.ones_like(self._bounds), 0, _PATIENCE
        factors, put_off = _factors(self._lam), np.zeros(len(self._prizes), bool)
        if self.ceiling > self._floor:  # The multipliers are good only if the floor is.
            self._guess(0, self._scaled)
        while len(roots := self._roots()):
            if self.work >= stale_at:
                before = self.work
                yield from self._bound_all(next(factors), multipliers)
                if len(self._roots()) > _PROGRESS * len(roots):
                    stale_at = self.work + _PAUSE * (self.work - before)
            elif not len(roots := roots[~put_off[roots]]):
                put_off[:], patience = False, sys.maxsize
            else:
                root = int(roots[np.argmin(self._bounds[roots])])
                if (yield from self._search_from(root, int(multipliers[root]), patience)):
                    self._bounds[root] = 0
                put_off[root] = True

    def _search_from(self, root: int, multiplier: int, most: int) -> Generator[None, None, bool]:
        """Search the sets that hold a root, and say if so many branches were enough."""
        waiting = [self._branch(root, self._hopeful(), multiplier)]
        waiting[0].state[root] = HELD
        for _ in range(most):
            waiting += yield from self._split(waiting.pop())
            if not waiting:
                return True
        return False

    def _roots(self) -> Integers:
        return np.flatnonzero(self._bounds[: len(self._prizes)] >= self._goal)

    def _hopeful(self) -> Integers:
        return np.where(self._bounds < self._goal, BARRED, OPEN)

    def _branch(self, root: int, state: Integers, multiplier: int) -> _Branch:
        return _Branch(root, state, np.ones(len(self._arcs.tail), bool), multiplier)

    def _bound_all(self, factors: Iterable[float], multipliers: Integers) -> Iterator[None]:
        """Bound every node by ascents without a root, and note the multiplier that suits it.

        With any node as its root, a tree enters those of its terminals' moats that lack that node.
        So its edges are worth all that its terminals paid, but for the moats around that node.
        """
        least = np.full_like(self._bounds, ENDLESS)
        for factor in factors:
            yield
            multiplier = max(1, int(factor * (self._goal - 1) / self._lam))
            dual, _ = self._ascend(self._branch(-1, self._hopeful(), multiplier), self._scaled)
            bounds = dual.enclosed + int(dual.prize.sum()) + multiplier * (self._lam - 1)
            multipliers[bounds < least] = multiplier
            least, self._bounds = np.minimum(least, bounds), np.minimum(self._bounds, bounds)
            totals = self._kernels.component_weights(self._arcs, self._hopeful(), self._scaled)
            self._bounds = np.minimum(self._bounds, totals)

    def _split(self, branch: _Branch) -> Generator[None, None, list[_Branch]]:
        """The branches that are left of this one. The last is searched first."""
        state = branch.state
        while self._outweighs(state == HELD):
            if (tree := (yield from self._connect(state.copy()))) is None:
                return []
            self._offer(self._graph.members(tree))
        if (distances := (yield from self._tighten(branch))) is None:
            return []
        if self._outweighs(state == HELD):
            return [branch]
        if self.work >= self._next_guess:
            self._guess(branch.root, self._scaled * (distances == 0))
        # A heavy terminal far from the held ones changes the bound most, whether held or barred.
        choices = np.flatnonzero(state[: len(self._prizes)] == OPEN)
        edges = self._kernels.edges_from_held(self._arcs, state, self._lam)
        effect = self._scaled * edges * np.where(distances, 1, _REACHED)
        halves = _halves(state, choices[np.argmax(effect[choices])])
        return [replace(branch, state=half, usable=branch.usable.copy()) for half in halves]

    def _tighten(self, branch: _Branch) -> Generator[None, None, Integers | None]:
        """Bound a branch and fix nodes and arcs by reduced costs, for several multipliers.

        Returns the reduced distances from the root, or None if no set reaches the goal.
        """
        state, trial, step, failures = branch.state, replace(branch), _STEP, 0
        least, arcs, best = ENDLESS, int(branch.usable.sum()), None
        while self._outweighs(state != BARRED):
            if failures == 2:
                return best
            yield
            dual, paid = self._ascend(trial, self._scaled)
            refund = trial.multiplier * (self._lam - 1)
            excess = int(self._scaled[state != BARRED].sum()) - paid + refund - self._goal
            if excess < 0:
                break
            distances, left = self._fix(branch, self._scaled, dual, excess)
            if distances[state == HELD].max() > excess:
                break
            has_gained = excess < _PROGRESS * least or left < _PROGRESS * arcs
            failures, arcs = 0 if has_gained else failures + 1, left
            if excess < least:
                least, best, branch.multiplier = excess, distances, trial.multiplier
            else:
                step = 1 / step
            trial.multiplier = min(1 + int(branch.multiplier * step), _TOP)
        return None

    def _connect(self, state: Integers) -> Generator[None, None, Integers | None]:
        """A tree of at most λ vertices through the held nodes, if there is one."""
        arcs, waiting, turn, no_prizes = self._arcs, [state], 0, np.zeros_like(state)
        while waiting:
            yield
            state = waiting.pop()
            held = np.flatnonzero(state == HELD)
            root, turn = int(held[turn % len(held)]), turn + 1  # Each root rules out other nodes.
            dual, paid = self._ascend(branch := self._branch(root, state, 1), no_prizes)
            if paid >= self._lam:
                continue
            distances, _ = self._fix(branch, no_prizes, dual, self._lam - 1 - paid)
            near = np.where((distances > 0) & (state == OPEN), BARRED, state)
            tree: Integers = self._kernels.connect(arcs, near, root)
            used = tree[tree >= 0]
            if arcs.length[used].sum() < self._lam and (tree[held] != OUTSIDE).all():
                return tree
            if len(choices := np.flatnonzero(state == OPEN)):
                forks = np.bincount(arcs.tail[used], minlength=len(state))
                waiting += _halves(state, choices[np.argmax(forks[choices])])
        return None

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

    def _outweighs(self, nodes: NDArray[np.bool_]) -> bool:
        """Whether these nodes together pass the floor, in exact weights."""
        return int(self._prizes @ nodes[: len(self._prizes)]) > self._floor

    def _ascend(self, branch: _Branch, prizes: Integers) -> tuple[Dual, int]:
        self._deadline.check()
        arcs, kernels = self._arcs, self._kernels
        dual = kernels.unpaid(arcs, branch.state, branch.usable, prizes, branch.multiplier)
        paid, steps = kernels.ascend(arcs, branch.root, dual)
        self.work += _STEPS_PER_ASCENT + _STEPS_PER_ARC * steps
        return dual, int(paid)

    def _fix(
        self, branch: _Branch, prizes: Integers, dual: Dual, excess: int
    ) -> tuple[Integers, int]:
        state, usable, root = branch.state, branch.usable, branch.root
        distances, left = self._kernels.fix(self._arcs, state, usable, prizes, root, dual, excess)
        return distances, left


def _factors(lam: int) -> Iterator[Iterable[float]]:
    """The multipliers' factors for each round. Each suits other nodes, so no two are alike.

    The largest that can rule out a node suits a hub without weight and λ − 1 equal leaves.
    """
    random, largest = np.random.default_rng(0), lam / max(1, lam - 1)
    yield largest, 1, *_FACTORS
    while True:
        yield largest - _SPREAD * ((random.random() + np.arange(_LATER)) / _LATER) ** 3


def _halves(state: Integers, node: int) -> list[Integers]:
    without = state.copy()
    without[node], state[node] = BARRED, HELD
    return [without, state]
