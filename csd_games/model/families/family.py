"""What a move of the defender is, and which is best against an attack. All the rest asks here."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Subgraph, Vertex
from csd_games.graphs.ordering import walking_order
from csd_games.model.distributions import check_vertices
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.response.pricing.table import TablePricer
from csd_games.support.arrays import Integers, as_table
from csd_games.support.deadline import Deadline

__all__ = [
    "MAX_CELLS",
    "SMALL_GAME_CELLS",
    "Family",
    "Heaviest",
    "Scans",
    "collection",
    "shown",
    "vertex_set",
]

MAX_CELLS = 25_000_000
"""The default limit on the size of a payoff matrix: 200 MB."""
SMALL_GAME_CELLS = 100_000
"""A payoff matrix up to this size is listed and solved in less time than loading numba takes."""


@dataclass(frozen=True)
class Heaviest:
    """The heaviest move that a search found, and a proven ceiling on the weight of any."""

    move: Subgraph
    weight: int
    ceiling: int


class Family(ABC):
    """The defender's moves, each a set of vertices.

    Weights are integers, not negative, in the order of the vertices. The engine writes a move as a
    *column*, which :class:`Pricer` describes.
    """

    network: Network
    scans: "Scans"
    """What one team can do."""
    teams = 1
    size: int
    """No move has more vertices."""
    slots: int
    """The numbers in a column are below this."""
    rules = ""
    """What sets it apart from the paper's moves, as words to follow λ in a summary."""

    # ---- Checking

    @abstractmethod
    def of(self, scans: Sequence[Subgraph]) -> Subgraph:
        """The move that runs these scans. Teams that are left over repeat them."""

    @abstractmethod
    def checked(self, given: Iterable[object]) -> list[Subgraph]:
        """The moves that these collections of vertices stand for. An illegal one raises."""

    def numbered(self, vertices: Iterable[Any]) -> list[int]:
        """The numbers of these vertices."""
        try:
            return list(map(self.network.number.__getitem__, vertices))
        except KeyError:
            check_vertices(self.network, "defense", vertices)
            raise

    def owns(self, defense: object) -> bool:
        """Whether this is a defense in arrays for these moves. If so, an illegal one raises."""
        if not isinstance(defense, TabledDefense) or not defense.is_for(self.network, self.teams):
            return False
        if defense.table.min() < 0 or min(defense.amounts) <= 0:
            raise InvalidValueError("The defense has a negative vertex, or a move with no amount.")
        self.scans.check(list(defense.scans_in(self.scans.doubtful(defense.table))))
        return True

    # ---- Listing, which a family may refuse

    @abstractmethod
    def __iter__(self) -> Iterator[Subgraph]:
        """Yield each move once, always in the same order."""

    @abstractmethod
    def count(self, limit: int | None = None) -> int:
        """The number of moves, or ``limit`` if that is smaller."""

    def has_at_most(self, most: int) -> bool:
        """Whether the moves can be listed, and are so few."""
        return not self.scans.trusts_oracle and self.count(most + 1) <= most

    # ---- Proving

    @abstractmethod
    def heaviest(
        self, weights: list[int], deadline: Deadline, slack: int = 0, known: Iterable[Subgraph] = ()
    ) -> Heaviest:
        """A move within ``slack`` of the heaviest. ``known`` are moves, at best a heavy one first.

        The ceiling is further off if time runs out, or if several teams have too many scans.
        """

    def ceiling(
        self,
        weights: list[int],
        floor: int,
        deadline: Deadline,
        proof: object = None,
        known: Iterable[Subgraph] = (),
    ) -> int:
        """The weight of the heaviest move, or ``floor`` if that is more.

        If time is up, or several teams make the search too long, it is larger, and still proven.
        """
        return max(floor, self.heaviest(weights, deadline, 0, known).ceiling)

    def proven(self, proof: object, weights: list[int]) -> int | None:
        """The ceiling that an earlier search has proven, if it was about these weights."""
        return None

    def is_tractable(self, deadline: Deadline) -> bool:
        """Whether searches go on to their end."""
        return True

    # ---- For the engine

    @property
    @abstractmethod
    def first_columns(self) -> Integers:
        """A few moves that together hold every vertex that any move does."""

    @abstractmethod
    def columns(self, moves: Iterable[Subgraph]) -> Integers:
        """These moves as columns."""

    @abstractmethod
    def move(self, column: Integers) -> Subgraph:
        """The move that a column stands for."""

    @abstractmethod
    def defense(self, columns: Integers, amounts: Integers) -> TabledDefense:
        """The defense that plays columns in proportion to integers, of which some are positive."""

    @abstractmethod
    def pricer(self, means: Means) -> Pricer:
        """The search for new columns, for one run."""

    def pricer_on_a_list(self, means: Means, most: int) -> Pricer:
        """One that looks through all moves if there are at most so many, or else the usual one."""
        if not self.has_at_most(most):
            return self.pricer(means)
        return TablePricer(self.table, len(self.network), self.first_columns, self.slots, means)

    def quick_pricer(self, means: Means) -> Pricer:
        """One that lists the moves of a small game, which is quicker than loading compiled code."""
        return self.pricer_on_a_list(means, SMALL_GAME_CELLS // len(self.network))

    @cached_property
    def table(self) -> Integers:
        """All the moves as columns."""
        return self.columns(self)


class Scans(Family):
    """The moves of one team. A column holds a scan's vertices, filled up with n."""

    unreachable: list[int]
    """The vertices that are in no scan."""
    is_local = False
    """Whether a scan can be changed into another by exchanging one vertex for a neighbor."""
    trusts_oracle = False
    """Whether its ceilings rest on the user's word."""

    def __init__(self, network: Network, size: int) -> None:
        self.network, self.scans, self.size, self.slots = network, self, size, len(network) + 1

    @abstractmethod
    def rows(self) -> Iterator[Sequence[int]]:
        """Yield the numbers of each scan's vertices."""

    @abstractmethod
    def check(self, scans: Collection[Subgraph]) -> None:
        """Raise unless each of these sets is a scan."""

    @abstractmethod
    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        """Yield the scans that hold none but these vertices."""

    def walk(self, scan: Subgraph) -> list[Vertex]:
        """The vertices of a scan in the order of a visit."""
        return [self.network.vertices[v] for v in walking_order(self.network, self.numbered(scan))]

    def doubtful(self, table: Integers) -> Integers:
        """The rows of a table that need :meth:`check`. A quick test shows the rest to be scans."""
        return np.arange(len(table))

    def dominating(self, avoided: Collection[int], deadline: Deadline) -> Integers | None:
        """Scans without these vertices, one around each such scan. None if they are too many."""
        return np.asarray(self.table[~np.isin(self.table, list(avoided)).any(axis=1)])

    def __iter__(self) -> Iterator[Subgraph]:
        return map(self.network.named, self.rows())

    def of(self, scans: Sequence[Subgraph]) -> Subgraph:
        return scans[0]

    def checked(self, given: Iterable[object]) -> list[Subgraph]:
        self.check(moves := list(map(vertex_set, given)))
        return moves

    def columns(self, moves: Iterable[Subgraph]) -> Integers:
        return self.padded([sorted(self.numbered(move)) for move in moves])

    def padded(self, rows: Sequence[Collection[int]]) -> Integers:
        """Scans that are given by their vertices' numbers, as columns."""
        return as_table(rows, len(self.network), self.size)

    def move(self, column: Integers) -> Subgraph:
        return self.network.named(column[column < len(self.network)].tolist())

    def defense(self, columns: Integers, amounts: Integers) -> TabledDefense:
        played = columns[amounts > 0].astype(np.int64)
        return TabledDefense(self.network, played, amounts[amounts > 0].tolist())

    @cached_property
    def table(self) -> Integers:
        return self.padded(list(self.rows()))


def shown(scan: Iterable[Any]) -> str:
    """Some of a scan's vertices, for a message."""
    return "{" + reprlib.repr(sorted(scan, key=repr))[1:-1] + "}"


def collection(given: object) -> Collection[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Collection):
        raise InvalidTypeError(
            f"The defense plays {reprlib.repr(given)}. Use a frozenset of vertices for each scan; "
            "csd_adapters.from_vectors names the entries of a vector."
        )
    return given


def vertex_set(given: object) -> Subgraph:
    if type(given) is frozenset:
        return given
    listed = collection(given)
    try:
        vertices = frozenset(listed)
    except TypeError:
        raise InvalidTypeError(
            f"The defense plays {reprlib.repr(given)}, which is not a collection of vertices."
        ) from None
    if len(vertices) < len(listed):
        raise InvalidValueError(
            f"The defense plays {reprlib.repr(given)}, but a scan has only different vertices."
        )
    return vertices
