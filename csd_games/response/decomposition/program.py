"""The exact best response by dynamic programming over a tree decomposition.

A bag separates the vertices below it from the rest. So of a partial set only three things matter:
the vertices of the bag that it holds, how it connects them, and its size. The program keeps the
most weight for each combination. Its time is exponential in the treewidth, but ties cost nothing.

Chimani, Mutzel and Zey, "Improved Steiner tree algorithms for bounded treewidth", Journal of
Discrete Algorithms (2012), give such a program for the k-cardinality tree.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from csd_games.graphs.elimination import elimination_order
from csd_games.graphs.network import Network
from csd_games.response.decomposition import program_kernels
from csd_games.response.decomposition.program_kernels import NONE, SLOTS, Layout, Transitions
from csd_games.response.decomposition.recurrence import Recurrence, TooManyTransitions
from csd_games.response.limbs import from_limbs
from csd_games.response.tables import MOST_CELLS
from csd_games.support.arrays import Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline

__all__ = ["Decompositions", "Program"]

_MOST_TRANSITIONS = 8_000_000  # Building them takes about as much memory as a table may.
_SHRUNK = 0.98  # Where that was too few, it tries again for this share of the vertices.
# What things cost, in steps of about half a nanosecond.
_STEPS_PER_CALL = 6_000_000  # Between two looks at the deadline.
_STEPS_TO_BUILD_A_VERTEX = 600_000
_STEPS_TO_BUILD_A_TRANSITION = 500
_STEPS_PER_ROW = 12  # To start a row of additions.
_WIDE_FACTOR = 8  # Weights past 64 bits take so many times as long.


class Program:
    """The program for the λ-subgraphs among some vertices. It serves any weights."""

    def __init__(self, recurrence: Recurrence, lam: int) -> None:
        self._kernels, self._lam, self._wholes = compiled(program_kernels), lam, recurrence.wholes
        low, high = np.full((2, len(recurrence.low)), [[lam + 1], [-1]])
        low[self._wholes] = high[self._wholes] = lam
        self._kernels.narrow(recurrence.transitions, recurrence.low, recurrence.high, low, high)
        lengths = np.maximum(high + 1 - low, 0)
        self._layout = Layout(low, high, np.cumsum(lengths) - lengths)
        node, left, right = (lengths[nodes] for nodes in recurrence.transitions)
        rows = np.minimum(left, right)
        steps = rows * (_STEPS_PER_ROW + np.minimum(node, np.maximum(left, right))) * (node > 0)
        self._transitions = Transitions(*(nodes[steps > 0] for nodes in recurrence.transitions))
        steps = np.cumsum(steps[steps > 0])
        self.cells, self.work = int(lengths.sum()), int(steps.max(initial=0))
        self._stops = np.searchsorted(steps, np.arange(0, self.work, _STEPS_PER_CALL))

    def sets_above(
        self, weights: Integers, floor: int, deadline: Deadline
    ) -> Iterator[tuple[list[int], int]]:
        """Yield some subgraphs that outweigh the floor, with their weights, the heaviest first.

        Weights past 64 bits come as limbs.
        """
        low, high, start = self._layout
        best = np.full((self.cells, *weights.shape[1:]), NONE)
        if not self.cells:
            return
        used = np.flatnonzero((low <= high)[: 1 + len(weights)])
        best[start[used]] = np.concatenate([np.zeros_like(weights[:1]), weights])[used]
        for first, end in zip(
            self._stops, [*self._stops[1:], len(self._transitions.node)], strict=True
        ):
            deadline.check()
            self._kernels.fill(self._transitions, self._layout, best, first, end)
        totals = from_limbs(best[start[self._wholes]]).tolist()
        for total, node in sorted(zip(totals, self._wholes, strict=True), reverse=True):
            if total <= max(floor, -1):
                return
            deadline.check()
            yield self._trace(best, node, len(weights)), total

    def _trace(self, best: Integers, node: int, n: int) -> list[int]:
        """Follow the transitions back from a node, along splits that make up its entry."""
        members, waiting = [], [(node, self._lam)]
        while waiting:
            node, size = waiting.pop()
            if node <= n:
                members.append(node - 1)
            else:
                waiting += [half for half in self._split(best, node, size) if half[1]]
        return members

    def _split(self, best: Integers, node: int, size: int) -> list[tuple[int, int]]:
        (low, high, start), transitions = self._layout, self._transitions
        first, end = np.searchsorted(transitions.node, [node, node + 1])
        left, right = transitions.left[first:end], transitions.right[first:end]
        least = np.maximum(low[left], size - high[right])
        counts = np.maximum(np.minimum(high[left], size - low[right]) + 1 - least, 0)
        shares = np.arange(counts.sum()) + np.repeat(least + counts - np.cumsum(counts), counts)
        left, right = np.repeat(left, counts), np.repeat(right, counts)
        halves = from_limbs(best[start[left] + shares - low[left]])
        halves += from_limbs(best[start[right] + size - shares - low[right]])
        way = np.argmax(halves)
        return [(int(left[way]), int(shares[way])), (int(right[way]), size - int(shares[way]))]


class Decompositions:
    """Builds a program once the searches that it would have spared have cost as much.

    So a graph that is too wide costs a share of the search, and an easy search costs nothing more.
    """

    def __init__(self, network: Network, lam: int) -> None:
        self.network, self.lam = network, lam
        self.work = 0
        """The steps that the searches have taken in all."""
        self._paid = self._least_credit = 0.0
        self._too_wide = math.inf  # So many vertices have had no program, even with all the room.
        self._latest: tuple[Integers, Program] | None = None

    def within(
        self, allowed: Integers, limbs: int, most_work: float, deadline: Deadline
    ) -> Program | None:
        """A program for at least the allowed vertices that takes no more work, if there is one."""
        known = self._latest is not None and np.array_equal(allowed, self._latest[0])
        if not known and not self._suited(allowed, limbs, most_work):
            self._build(allowed, self.work + most_work - self._paid, deadline)
        return self._suited(allowed, limbs, most_work)

    def _suited(self, allowed: Integers, limbs: int, most_work: float) -> Program | None:
        if self._latest is None:
            return None
        built, program = self._latest
        work = program.work * (1 if limbs == 1 else _WIDE_FACTOR)
        fits = work <= most_work and program.cells * limbs <= MOST_CELLS
        return program if fits and (allowed <= built).all() else None

    def _build(self, allowed: Integers, credit: float, deadline: Deadline) -> None:
        if credit <= max(self._least_credit, _STEPS_TO_BUILD_A_VERTEX * allowed.sum()):
            return
        if allowed.sum() > _SHRUNK * self._too_wide:
            return
        self._paid, self._least_credit = self.work, 2 * credit
        most_transitions = min(_MOST_TRANSITIONS, credit / _STEPS_TO_BUILD_A_TRANSITION)
        if order := elimination_order(
            self.network, np.flatnonzero(allowed).tolist(), SLOTS - 1, deadline
        ):
            with suppress(TooManyTransitions):
                recurrence = Recurrence(self.network, order, self.lam, most_transitions, deadline)
                self._latest, self._least_credit = (allowed, Program(recurrence, self.lam)), 0
                return
        if most_transitions == _MOST_TRANSITIONS:
            self._too_wide = allowed.sum()
