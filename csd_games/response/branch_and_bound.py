"""Branch and bound for connected sets that weigh more than a floor, on the walk relaxation.

The search takes a vertex that the relaxation counts twice, branches over the sets that hold it,
deletes it, and bounds the rest again. Each set is met when the first of its vertices is taken.
"""

import math
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice

import numpy as np

from csd_games.errors import TooLargeError
from csd_games.graphs.network import Network
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.limbs import to_limbs
from csd_games.response.steiner.bisection import Bisection
from csd_games.response.tables import LAST_RESORT
from csd_games.response.walks.relaxation import Relaxation, table_fits
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["BranchAndBound", "work_of_a_pass"]

# Work is counted in steps of about half a nanosecond, so that the clock decides nothing.
_PASSES = 30  # A search that has found a set looks for more during so many passes.
_MOST_TRACED = 8  # How many sets the dynamic program hands back.
# The Steiner search nearly always finishes first if the weights are sparse, and seldom otherwise.
_SPARSE = 0.6  # At most this share of the vertices has any weight.
_SPARSE_SHARE, _DENSE_SHARE = 10, 0.2  # It gets so many steps for each of the others'...
_SPARSE_START, _DENSE_START = 20_000_000, 400_000_000  # ...once they have taken so many.
_HEAD_START = 600_000_000  # It gets these on top, as its first bounds often suffice.
_FEW, _FEW_HEAD_START = 0.05, 10**10  # Or these, if at most this share has any weight.
_LONGEST_TURN = 1_000_000_000  # Stands in for a pass if the relaxation has no room.
_STEPS_TO_REDUCE_A_VERTEX = 1000
_STEPS_TO_TRACE_A_VERTEX = 200_000
_STEPS_PER_CALL, _STEPS_PER_BRANCH = 20_000, 200_000  # What the Python around a table costs.


def work_of_a_pass(network: Network, lam: int) -> int:
    """About how many steps it takes to bound all sets once."""
    _, head = network.arrays
    return (len(network) + 3 * len(head)) * lam**2 + _STEPS_PER_CALL


class _Settled(Exception):
    """Another method has found these sets above the floor, and the heaviest comes first."""

    def __init__(self, sets: list[list[int]]) -> None:
        self.sets = sets


class BranchAndBound:
    """One search over integer weights that are not negative, for sets of at most λ vertices.

    The caller may raise ``floor`` as sets come in. After ``most_work`` steps the search stops as
    it does at the deadline, but at the same point in every run. The pruning rules are:

    - A vertex whose bound is no more than the floor is in no heavier set, so it is deleted.
    - A vertex is deleted once the sets that hold it have been searched.
    - A branch ends when its bound is no more than the floor.
    - A branch ends when the subtree behind its bound repeats no vertex, for that is its best set.

    A dynamic program takes over if what is left has a small treewidth. The Steiner search runs
    alongside, and alone if the relaxation's table would be too large.
    """

    def __init__(
        self,
        decompositions: Decompositions,
        weights: Integers,
        floor: int,
        deadline: Deadline,
        most_work: float = math.inf,
    ) -> None:
        network, lam = decompositions.network, decompositions.lam
        self.floor = floor
        self.ceiling = int(np.sort(weights)[-lam:].sum())
        """No set that is still to come weighs more."""
        self.work = 0
        """About how many steps the search has taken."""
        self._network, self._weights, self._lam, self._deadline = network, weights, lam, deadline
        self._limbs = to_limbs(weights, lam)
        self._allowed = np.ones(len(network), np.int64)
        self._decompositions, self._pass, self._next_look = (
            decompositions,
            work_of_a_pass(network, lam),
            0,
        )
        self.most_work = most_work
        self._steiner: Bisection | None = None
        self._is_sparse = np.count_nonzero(weights) <= _SPARSE * len(weights)
        self._has_few = np.count_nonzero(weights) <= _FEW * len(weights)
        self._has_room = table_fits(network, lam, self._limbs[0].size)
        if not self._has_room:
            self._pass = min(self._pass, _LONGEST_TURN)
        self.must_end = False
        """If so, it refuses a search that has no hope of ending, as no weaker answer will do."""
        self._wants_any = False
        self._skipped = 0  # The ceiling of the sets whose root was deleted without a full search.

    @property
    def proven(self) -> int:
        """A weight that no set exceeds, given that the floor has followed the sets yielded."""
        ceiling = max(self.ceiling, self._skipped)
        return max(self.floor, min(ceiling, self._steiner.ceiling) if self._steiner else ceiling)

    def sets(self) -> Iterator[list[int]]:
        """Yield sets above the floor. Among them is the heaviest of all."""
        try:
            for root in self.roots():
                yield from self.sets_with(root)
        except _Settled as settled:
            yield from settled.sets[:1]
        except OutOfTime:
            yield from (members for members, _ in self._steiner_sets()[:1])
            raise

    def scattered_sets(self, work_per_root: float = math.inf) -> list[list[int]]:
        """The first set above the floor at each root. It gives up on a root after some work.

        Once it has a set, it goes on for only as much work again, or for a few passes.
        """
        found: list[list[int]] = []
        self._wants_any = True
        try:
            for root in self.roots():
                give_up_at = self.work + work_per_root
                with closing(self.sets_with(root, give_up_at)) as sets:
                    first = list(islice(sets, 1))
                if first and not found:
                    passes = _PASSES * self._pass
                    self.most_work = min(self.most_work, 2 * self.work + passes)
                if first or self.work >= give_up_at:
                    self._skipped = max(self._skipped, self.ceiling)
                found += first
        except _Settled as settled:
            found += settled.sets
        except OutOfTime:
            self._deadline.check()
        return found

    def roots(self) -> Iterator[int]:
        """Yield vertices until every set above the floor holds one of them.

        Each is deleted when the next is asked for. They are the vertices that the bound counts
        twice, so that deleting one tightens the bound for the rest.
        """
        while self.ceiling > self.floor:
            whole = self._relax(None, [])
            bounds = whole.bounds
            self.ceiling = min(self.ceiling, int(bounds.max(initial=0)))
            hopeless = bounds <= self.floor
            self._allowed[whole.vertices[hopeless]] = 0
            if 8 * hopeless.sum() > len(bounds):
                continue
            if not len(bounds):
                return
            stale_at = self.work + whole.work
            for node in np.argsort(-bounds, kind="stable").tolist():
                if bounds[node] <= self.floor or self.work >= stale_at:
                    break
                self._deadline.check()
                subtree = whole.subtree(node)
                if self._allowed[subtree.vertices].all():
                    root = subtree.vertices[subtree.first_repeat() or 0]
                    yield root
                    self._allowed[root] = 0

    def sets_with(
        self, root: int, give_up_at: float = math.inf
    ) -> Generator[list[int], None, None]:
        """Yield sets above the floor that hold the root; among them is the heaviest such set."""
        members = [root]
        barred: list[int] = []
        barred_before: list[int] = []  # For each later member, how many were barred when it joined.
        try:
            while self.work < give_up_at:
                around = self._relax(members, barred)
                branch = None
                if around.bounds[0] > self.floor:
                    subtree = around.subtree(0)
                    found = members + list(dict.fromkeys(subtree.vertices[1:]))
                    if self._weights[found].sum() > self.floor:
                        yield found
                    repeat = subtree.first_repeat()
                    if repeat is not None and around.bounds[0] > self.floor:
                        branch = subtree.branch_of(repeat)
                if branch is not None:
                    members.append(branch)
                    barred_before.append(len(barred))
                elif barred_before:
                    # The sets with the newest member are done. Go on to those without it.
                    kept = barred_before.pop()
                    self._allowed[barred[kept:]] = 1
                    barred[kept:] = [members.pop()]
                    self._allowed[barred[-1]] = 0
                else:
                    return
        finally:
            self._allowed[barred] = 1

    def _try_others(self, barred: list[int]) -> None:
        """Let another method finish the job, if that is as cheap as the search so far."""
        self._next_look = self.work + self._pass
        if self._has_few and self._steiner is None:  # It often ends before a program is built.
            self._give_steiner_a_turn()
        live, most = self._allowed.copy(), min(self.most_work - self.work, self._next_look)
        live[barred] = 1
        if program := self._decompositions.within(live, self._limbs[0].size, most, self._deadline):
            sets = program.sets_above(self._limbs, self.floor, self._deadline)
            found = list(islice(sets, _MOST_TRACED))
            self._count(program.work + len(found) * self._lam * _STEPS_TO_TRACE_A_VERTEX)
            self._settle(found)
        else:
            self._give_steiner_a_turn()

    def _give_steiner_a_turn(self) -> None:
        """It gets a fixed share of the work, and starts where it left off."""
        share, start = _DENSE_SHARE, _DENSE_START
        if self._is_sparse or not self._has_room:
            share, start = _SPARSE_SHARE, _SPARSE_START
        done = self._steiner.work if self._steiner else 0
        head_start = _FEW_HEAD_START if self._has_few else _HEAD_START
        due = head_start + share * (self._next_look - done) - done
        stop_at = min(self.work + due, self.most_work)
        if self._steiner is None:
            reducing = _STEPS_TO_REDUCE_A_VERTEX * len(self._network)
            if self._next_look < start or stop_at - self.work < reducing:
                return
            self._steiner = Bisection(self._network, self._weights, self._lam, self._deadline)
        # Column generation has proven its looser bounds before it asks for a search to the end.
        bisects = not self._wants_any or self.most_work < math.inf
        while self.work < stop_at:
            before = self._steiner.work
            is_over = self._steiner.take_turn(self.floor, stop_at - self.work, bisects)
            self._count(self._steiner.work - before)
            if is_over:
                self._settle(self._steiner_sets())
            if self._wants_any and (found := self._steiner_sets()):
                raise _Settled([members for members, _ in found])
        self._next_look = self.work + self._pass

    def _steiner_sets(self) -> list[tuple[list[int], int]]:
        found = self._steiner.found if self._steiner else []
        return [(members, weight) for members, weight in found if weight > self.floor]

    def _settle(self, found: list[tuple[list[int], int]]) -> None:
        self.ceiling = min(self.ceiling, found[0][1] if found else self.floor)
        raise _Settled([members for members, _ in found])

    def _do_without_relaxation(self) -> None:
        """Let the other methods take turns until one settles the search or the work is spent."""
        if self.must_end and not self._is_sparse:
            self._has_room = table_fits(self._network, self._lam, self._limbs[0].size, LAST_RESORT)
            if self._has_room:
                return
            raise TooLargeError(
                f"An exact best response at lam={self._lam} needs too much memory here. Use a "
                "smaller lam, or give a time_limit to get the best subgraph so far and a bound."
            )
        while self.work < self.most_work:
            self._deadline.check()
            self._try_others([])
            self._count(self._pass)  # Their shares grow as if a pass had been made.

    def _relax(self, members: list[int] | None, barred: list[int]) -> Relaxation:
        if not self._has_room:
            self._do_without_relaxation()
        elif members is None or self.work >= self._next_look:
            self._try_others(barred)
        if self.most_work - self.work <= (self._pass if members is None else 0):
            raise OutOfTime
        relaxation = Relaxation(
            self._network, self._limbs, self._lam, self._allowed, self._deadline, members
        )
        self._count(relaxation.work + _STEPS_PER_BRANCH)
        return relaxation

    def _count(self, steps: int) -> None:
        self.work += steps
        self._decompositions.work += steps
