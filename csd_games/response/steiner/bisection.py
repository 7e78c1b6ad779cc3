"""Lower the proven ceiling by bisection, for a search that may be stopped before it ends.

A search for sets above a floor proves little until it is over, and the closer the floor is to the
heaviest set, the longer it takes. So a second search runs beside it, with its floor halfway up to
the ceiling. When that one is over, its floor is the new ceiling.
"""

from functools import partial

import numpy as np

from csd_games.graphs.network import Network
from csd_games.response.steiner.reductions import ReducedGraph
from csd_games.response.steiner.search import SteinerSearch
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["Bisection"]

_TURN = 100_000_000  # The steps of the exact search between two turns of the other.
_SHARE = 0.5  # The other's turn, as a share of that.
_FINEST = 500  # Bisection ends when the floor is within one part in so many of the ceiling.


class Bisection:
    """The two searches. ``found`` and ``ceiling`` are what they know together."""

    def __init__(self, network: Network, weights: Integers, lam: int, deadline: Deadline) -> None:
        terminals = np.flatnonzero(weights)
        graph = ReducedGraph(
            network, terminals[np.argsort(-weights[terminals], kind="stable")], lam
        )
        self._new_search = partial(SteinerSearch, graph, weights, lam, deadline)
        self._exact = self._new_search()
        self._loose = [self._new_search()]
        self._loose_from = 0  # The ceiling when the latest of them began.

    @property
    def work(self) -> int:
        return self._exact.work + sum(search.work for search in self._loose)

    @property
    def ceiling(self) -> int:
        """A weight that no set exceeds."""
        return min(search.ceiling for search in [self._exact, *self._loose])

    @property
    def found(self) -> list[tuple[list[int], int]]:
        """Connected sets with their weights, the heaviest first."""
        found = [entry for search in [self._exact, *self._loose] for entry in search.found]
        return sorted(found, key=lambda entry: -entry[1])

    def take_turn(self, floor: int, most_work: float, bisects: bool = True) -> bool:
        """Do at most about so much work, and say if no set passes both the floor and the found."""
        floor = max([floor, *(weight for _, weight in self.found[:1])])
        turn = min(_TURN, most_work)
        if self.ceiling <= floor or self._exact.advance(floor, turn):
            return True
        if bisects and _FINEST * (self.ceiling - floor) > self.ceiling and turn < most_work:
            if not self._loose[-1].work:
                self._loose_from = self.ceiling
            if self._loose[-1].advance((floor + self._loose_from) // 2, _SHARE * turn):
                self._loose.append(self._new_search())
        return False
