"""The exact best response, by the method that suits the network."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from csd_games.graphs.listing import LONGEST_LISTED, connected_sets
from csd_games.graphs.network import Network
from csd_games.response.branch_and_bound import BranchAndBound, work_of_a_pass
from csd_games.response.contraction.regions import Contraction, level_regions
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.forest.program import heavy_subtrees
from csd_games.response.limbs import to_limbs
from csd_games.response.proof import Proof
from csd_games.response.tables import LAST_RESORT, MOST_CELLS
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Responder", "Response"]

_MOST_LISTED_CELLS = 100_000  # A game is listed if its subgraphs times its vertices are fewer.
_STEPS_TO_CONTRACT_A_VERTEX = 10_000  # A search that is quicker than contraction goes first.


@dataclass(frozen=True)
class Response:
    """A connected set of λ vertices, and its weight."""

    members: list[int]
    weight: int
    ceiling: int
    """No set weighs more. It exceeds ``weight`` by more than the slack only after a deadline."""


class Responder:
    """Answers exact questions about the λ-subgraphs under weights that are not negative.

    A path has its prefix sums and a forest its dynamic program. Of the other games, the small
    ones are listed and the rest is searched.
    """

    def __init__(
        self, network: Network, lam: int, decompositions: Decompositions | None = None
    ) -> None:
        self._network, self._lam = network, lam
        self._decompositions = decompositions or Decompositions(network, lam)

    def heaviest(
        self,
        weights: list[int],
        *,
        slack: int = 0,
        guesses: Iterable[list[int]] = (),
        deadline: Deadline | None = None,
    ) -> Response:
        """A subgraph that no other outweighs by more than ``slack``. A good guess saves time.

        At the deadline it returns the heaviest so far, and the ceiling that is proven so far.
        """
        deadline = deadline or Deadline()
        network, lam = self._network, self._lam
        members = max(
            [self._first_guess(weights), *guesses], key=lambda s: sum(weights[v] for v in s)
        )
        # Whatever is below a quarter of the slack is cut off, which keeps the integers narrow.
        factor = _common_factor(weights)
        unit = factor * (1 + slack // (4 * lam * factor))
        coarse = self._array([weight // unit for weight in weights])
        margin = slack // (2 * unit)
        floor = int(coarse[members].sum()) + margin
        search = BranchAndBound(Decompositions(network, lam), coarse, floor, deadline)
        search.must_end = math.isinf(deadline.remaining)
        best = self._finish(search, coarse, deadline, margin) or members
        members = network.grow(best, lam)
        weight = sum(weights[member] for member in members)
        return Response(members, weight, max(weight, search.proven * unit + lam * (unit - factor)))

    def ceiling(
        self, weights: list[int], floor: int, deadline: Deadline, most_work: float = math.inf
    ) -> Proof:
        """The weight of the heaviest subgraph, or ``floor`` if that is more.

        If time or work runs out first, the result is larger, and still no subgraph exceeds it.
        """
        known = self._lam * max(weights)
        if known > floor:
            floor = max(floor, sum(weights[member] for member in self._first_guess(weights)))
        if known <= floor:
            return self._proof(weights, floor)
        array, factor = self._reduced(weights)
        search = BranchAndBound(self._decompositions, array, floor // factor, deadline, most_work)
        self._finish(search, array, deadline)
        return self._proof(weights, max(floor, search.proven * factor))

    def violations(
        self, weights: list[int], floor: int, deadline: Deadline, most_work: float = math.inf
    ) -> tuple[list[list[int]], Proof]:
        """Some connected sets of at most λ vertices that outweigh ``floor``, and a ceiling.

        It finds one if there is any, unless time or work runs out first.
        """
        array, factor = self._reduced(weights)
        found, ceiling = self._violations(array, floor // factor, deadline, most_work)
        return found, self._proof(weights, max(floor, ceiling * factor))

    def _violations(
        self, array: Integers, floor: int, deadline: Deadline, most_work: float
    ) -> tuple[list[list[int]], int]:
        if self._is_small_forest(array):
            found = list(heavy_subtrees(self._network, array, self._lam, floor, deadline))
            return found, int(array[found[0]].sum()) if found else floor
        found, quick = [], min(most_work, _STEPS_TO_CONTRACT_A_VERTEX * len(array))
        if quick > 4 * work_of_a_pass(self._network, self._lam):  # Short scans need no more.
            search = BranchAndBound(self._decompositions, array, floor, deadline, quick)
            if (found := _scattered(search)) or search.proven == floor:
                return found, search.proven
        search = BranchAndBound(self._decompositions, array, floor, deadline, most_work)
        with suppress(OutOfTime):
            found = self._by_contraction(search, array, deadline) or search.scattered_sets()
        return found, search.proven

    def _proof(self, weights: list[int], ceiling: int) -> Proof:
        return Proof(self._network, self._lam, tuple(weights), ceiling)

    def _finish(
        self, search: BranchAndBound, weights: Integers, deadline: Deadline, margin: int = 0
    ) -> list[int] | None:
        """Run a search until it ends or must stop, and return the last set that it has found.

        Each set raises the floor to its weight plus the margin.
        """
        best = None
        with suppress(OutOfTime):
            for best in self._sets_above(search, weights, deadline):
                search.floor = int(weights[best].sum()) + margin
                if search.floor >= search.ceiling:
                    break
            search.ceiling = search.floor
        return best

    def _is_small_forest(self, weights: Integers) -> bool:
        """Whether the knapsack program applies. It has one table, so that may be a large one."""
        if not self._network.is_forest:
            return False
        limbs: int = to_limbs(weights, self._lam)[0].size
        return len(weights) * (self._lam + 1) * limbs <= LAST_RESORT * MOST_CELLS

    def _sets_above(
        self, search: BranchAndBound, weights: Integers, deadline: Deadline
    ) -> Iterator[list[int]]:
        """Yield sets above the search's floor, which the caller raises, until there is none."""
        if search.ceiling <= search.floor:
            return
        if (line := self._network.line) is not None:
            totals = np.cumsum(np.array([0, *weights[line].tolist()], object))
            start = int(np.argmax(totals[self._lam :] - totals[: -self._lam]))
            if totals[start + self._lam] - totals[start] > search.floor:
                yield line[start : start + self._lam]
        elif self._is_small_forest(weights):
            subtrees = heavy_subtrees(self._network, weights, self._lam, search.floor, deadline)
            yield from islice(subtrees, 1)
        elif self.listed is not None:
            best = self.listed[weights[self.listed].sum(axis=1).argmax()]
            if weights[best].sum() > search.floor:
                yield best.tolist()
        else:
            if found := self._by_contraction(search, weights, deadline):
                yield found[0]  # That may have raised the floor just to the regions.
                yield from self._by_contraction(search, weights, deadline)[:1]
            yield from search.sets()

    def _by_contraction(
        self, search: BranchAndBound, weights: Integers, deadline: Deadline
    ) -> list[list[int]]:
        """Lower the search's ceiling by contracting regions. That may show sets above its floor."""
        network, lam, plain = self._network, self._lam, weights.tolist()
        if search.ceiling <= search.floor:
            return []
        regions = level_regions(network, plain, lam)
        even = lam * plain[regions[0][0]] if regions else -1
        if even > search.floor:
            return [regions[0][:lam]]
        if even == search.floor:
            regions = [region for region in regions if lam * plain[region[0]] == even]
        else:  # A scan of most of the network needs few shortcuts, so a hub changes little.
            regions = level_regions(network, plain, 2 + len(network) // 4) * (
                2 * lam > len(network)
            )
        if not regions:
            return []
        small = Contraction(network, plain, lam, regions, deadline)
        theirs = np.array(small.weights, weights.dtype)
        trial = BranchAndBound(
            Decompositions(small.network, lam), theirs, search.floor, deadline, search.most_work
        )
        found = _scattered(trial)
        search.ceiling = min(search.ceiling, trial.proven)
        return [small.lifted(members) for members in found] if even == search.floor else []

    def _first_guess(self, weights: list[int]) -> list[int]:
        return self._network.grow([max(self._playable, key=weights.__getitem__)], self._lam)

    def _reduced(self, weights: list[int]) -> tuple[Integers, int]:
        """The array of the weights in units of their common factor, and that factor."""
        factor = _common_factor(weights)
        return self._array([weight // factor for weight in weights]), factor

    def _array(self, weights: list[int]) -> Integers:
        """The weights that a scan can reach, as int64 if no sum of λ of them can overflow."""
        narrow = self._lam * max(weights) < 2**62
        array = np.zeros(len(weights), np.int64 if narrow else object)
        array[self._playable] = [weights[vertex] for vertex in self._playable]
        return array

    @cached_property
    def _playable(self) -> list[int]:
        components = self._network.components
        return [vertex for part in components if len(part) >= self._lam for vertex in part]

    @cached_property
    def listed(self) -> Integers | None:
        """Every subgraph as a row, if the game is small."""
        if self._lam > LONGEST_LISTED:
            return None
        most = _MOST_LISTED_CELLS // len(self._network)
        rows = list(islice(connected_sets(self._network, self._lam), most + 1))
        return np.array(rows, np.int64) if len(rows) <= most else None


def _common_factor(weights: list[int]) -> int:
    """Dividing by it widens the step from a floor to the next weight, and so ends branches sooner.

    The stakes of a best attack are often small multiples of one long number, with many ties.
    """
    return math.gcd(*weights) or 1


def _scattered(search: BranchAndBound) -> list[list[int]]:
    try:
        return search.scattered_sets()
    except OutOfTime:
        return []
