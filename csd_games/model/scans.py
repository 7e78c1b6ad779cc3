"""What one team can scan: any λ connected vertices, or one of the scans on a list."""

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from typing import Any

import networkx as nx
import numpy as np

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.connectivity import are_connected
from csd_games.graphs.counting import count_connected_sets
from csd_games.graphs.listing import LONGEST_LISTED, connected_sets
from csd_games.graphs.network import Network, Subgraph
from csd_games.model.distributions import check_vertices, labelled
from csd_games.response import Responder, proven_ceiling
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = [
    "ConnectedScans",
    "Heaviest",
    "ListedScans",
    "Scans",
    "as_table",
    "exact_array",
    "heaviest_rows",
]

_MOST_TABLE_ENTRIES = 2_000_000  # Listing them takes about a second.


@dataclass(frozen=True)
class Heaviest:
    """The heaviest move that a search found, and a proven ceiling on the weight of any."""

    move: Subgraph
    weight: int
    ceiling: int


class Scans(ABC):
    """The scans of one team. Weights are integers, not negative, in the order of the vertices."""

    network: Network
    size: int
    """The number of vertices in the largest scan."""
    unreachable: list[int]
    """The vertices that are in no scan."""

    @abstractmethod
    def __iter__(self) -> Iterator[Sequence[int]]:
        """Yield each scan once, always in the same order."""

    @abstractmethod
    def count(self, limit: int | None) -> int:
        """The number of scans, or ``limit`` if that is smaller."""

    @property
    @abstractmethod
    def table(self) -> Integers | None:
        """Every scan as in :func:`as_table`, or None if there are too many."""

    @abstractmethod
    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        """Yield the scans that hold none but these vertices."""

    @abstractmethod
    def check(self, scans: Collection[Subgraph]) -> None:
        """Raise unless each of these sets is a scan."""

    @abstractmethod
    def heaviest(
        self, weights: list[int], slack: int, guesses: Iterable[Subgraph], deadline: Deadline
    ) -> Heaviest:
        """A scan within ``slack`` of the heaviest, unless time runs out."""

    @abstractmethod
    def ceiling(self, weights: list[int], floor: int, deadline: Deadline) -> int:
        """The weight of the heaviest scan or ``floor``, whichever is more. More if time is up."""

    def doubtful(self, table: Integers) -> Integers:
        """The rows of a table that need :meth:`check`. A quick test shows the rest to be scans."""
        return np.arange(len(table))

    def proven(self, proof: object, weights: list[int]) -> int | None:
        """The ceiling that an earlier search has proven, if it was about these weights."""
        return None

    def numbered(self, scan: Iterable[Any]) -> list[int]:
        """The numbers of a scan's vertices."""
        try:
            return list(map(self.network.number.__getitem__, scan))
        except KeyError:
            check_vertices(self.network, "defense", scan)
            raise


class ConnectedScans(Scans):
    """The paper's scans: every connected set of exactly λ vertices."""

    def __init__(self, network: Network, lam: int) -> None:
        largest = max(map(len, network.components))
        if lam > largest:
            where = "graph" if largest == len(network) else "largest component"
            raise InvalidValueError(
                f"lam={lam}, but the {where} has {largest} "
                f"{'vertex' if largest == 1 else 'vertices'}, so the defender has no move. "
                f"Use lam <= {largest}."
            )
        self.network, self.size = network, lam
        self.unreachable = sorted(v for part in network.components if len(part) < lam for v in part)

    def __iter__(self) -> Iterator[Sequence[int]]:
        return connected_sets(self.network, self.size)

    def count(self, limit: int | None) -> int:
        return count_connected_sets(self.network, self.size, limit)

    @cached_property
    def table(self) -> Integers | None:
        most = _MOST_TABLE_ENTRIES // max(self.size, self.size**2 // 10)
        if self.size > LONGEST_LISTED or self.count(most + 1) > most:
            return None
        return as_table(list(self), len(self.network))

    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        part = nx.empty_graph(sorted(members))
        part.add_edges_from((u, v) for u in members for v in self.network.neighbors[u] if v in part)
        small = Network(part)
        order = sorted(members)
        return ([order[v] for v in scan] for scan in connected_sets(small, self.size))

    def check(self, scans: Collection[Subgraph]) -> None:
        numbers = np.array(self.numbered(list(chain.from_iterable(scans))), np.int64)
        for scan in scans:
            if len(scan) != self.size:
                raise InvalidValueError(
                    f"The defense plays {_shown(scan)}, "
                    f"but a scan has exactly lam={self.size} different vertices."
                )
        connected = are_connected(self.network, numbers.reshape(-1, self.size))
        if broken := list(compress(scans, ~connected)):
            raise InvalidValueError(
                f"The defense plays {_shown(broken[0])}, which is not connected in the graph."
            )

    def doubtful(self, table: Integers) -> Integers:
        if table.shape[1] != self.size or table.max() >= len(self.network):
            return super().doubtful(table)
        repeats = (np.diff(np.sort(table, axis=1)) == 0).any(axis=1)
        return np.flatnonzero(repeats | ~are_connected(self.network, table))

    def heaviest(
        self, weights: list[int], slack: int, guesses: Iterable[Subgraph], deadline: Deadline
    ) -> Heaviest:
        rows = [sorted(self.numbered(scan)) for scan in guesses]
        found = self._responder.heaviest(weights, slack=slack, guesses=rows, deadline=deadline)
        return Heaviest(self.network.named(found.members), found.weight, found.ceiling)

    def ceiling(self, weights: list[int], floor: int, deadline: Deadline) -> int:
        return Responder(self.network, self.size).ceiling(weights, floor, deadline).ceiling

    def proven(self, proof: object, weights: list[int]) -> int | None:
        return proven_ceiling(proof, self.network, self.size, weights)

    @cached_property
    def _responder(self) -> Responder:
        """Kept so that a small game is listed once. It remembers no question and no answer."""
        return Responder(self.network, self.size)


class ListedScans(Scans):
    """The user's own scans, connected or not. A best response is one pass over the list."""

    def __init__(self, network: Network, lam: int | None, allowed: object) -> None:
        self.network = network
        scans = (_allowed_scan(network, lam, *entry) for entry in _labelled_scans(allowed))
        self._rows = {scan: sorted(self.numbered(scan)) for scan in scans}
        if not self._rows:
            raise InvalidValueError(
                "allowed is empty, so the defender has no move. List at least one scan, "
                "or use allowed=None for all connected ones."
            )
        self.listed = tuple(self._rows)
        self.size = max(map(len, self.listed))
        reached = set(chain.from_iterable(self._rows.values()))
        self.unreachable = [v for v in range(len(network)) if v not in reached]

    def __iter__(self) -> Iterator[Sequence[int]]:
        return iter(self._rows.values())

    def count(self, limit: int | None) -> int:
        return len(self.listed) if limit is None else min(limit, len(self.listed))

    @cached_property
    def table(self) -> Integers:
        return as_table(list(self), len(self.network))

    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        return filter(set(members).issuperset, self)

    def check(self, scans: Collection[Subgraph]) -> None:
        for scan in scans:
            if scan not in self._rows:
                check_vertices(self.network, "defense", scan)
                raise InvalidValueError(
                    f"The defense plays {_shown(scan)}, which is not one of the allowed scans."
                )

    def heaviest(
        self, weights: list[int], slack: int, guesses: Iterable[Subgraph], deadline: Deadline
    ) -> Heaviest:
        rows, weight = heaviest_rows(self.table, weights)
        return Heaviest(self.listed[rows[0]], weight, weight)

    def ceiling(self, weights: list[int], floor: int, deadline: Deadline) -> int:
        return max(floor, self.heaviest(weights, 0, (), deadline).weight)


def as_table(sets: Sequence[Collection[int]], n: int) -> Integers:
    """A row for each set. Short rows are filled up with n, which stands for no vertex."""
    sizes = np.fromiter(map(len, sets), np.int64, len(sets))
    table = np.full((len(sets), sizes.max(initial=1)), n, np.int64)
    is_entry = np.arange(table.shape[1]) < sizes[:, np.newaxis]
    table[is_entry] = np.fromiter(chain.from_iterable(sets), np.int64, sizes.sum())
    return table


def exact_array(weights: Sequence[int]) -> Integers:
    """The weights and a last 0 for a table's filler, in a type in which no sum overflows."""
    return np.array([*weights, 0], np.int64 if sum(weights) * len(weights) < 2**62 else object)


def heaviest_rows(table: Integers, weights: Sequence[int]) -> tuple[Integers, int]:
    """The rows of a table that weigh the most, and their weight."""
    # Sums of the leading 32 bits rule out all but the nearly heaviest rows.
    shift = max(0, max(weights).bit_length() - 32)
    rough = np.array([*(weight >> shift for weight in weights), 0])[table].sum(axis=1)
    rows = np.flatnonzero(rough >= rough.max() - (table.shape[1] if shift else 0))
    exact = exact_array(weights)[table[rows]].sum(axis=1)
    return rows[exact == exact.max()], int(exact.max())


def _labelled_scans(allowed: object) -> Iterable[tuple[Any, object]]:
    # A view of edges is a set of pairs, though it also maps each to its attributes.
    if not isinstance(allowed, Set) and (entries := labelled(allowed)) is not None:
        return entries
    is_table = hasattr(allowed, "columns")  # Looping over a DataFrame gives only its headings.
    if isinstance(allowed, str | bytes) or not isinstance(allowed, Iterable) or is_table:
        raise InvalidTypeError(
            f"allowed is of type {type(allowed).__name__}. Use a list of scans, each a collection "
            "of vertices. csd_games.io.read_scans reads one from a file."
        )
    return enumerate(allowed)


def _allowed_scan(network: Network, lam: int | None, label: Any, given: object) -> Subgraph:
    def fault(cause: str) -> str:
        return f"The scan allowed[{label!r}], {reprlib.repr(given)}, {cause}"

    try:
        if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
            raise TypeError
        scan = frozenset(given)
    except TypeError:
        raise InvalidTypeError(
            fault("is not a collection of vertices. Use a list or a set for each scan.")
        ) from None
    if not scan:
        raise InvalidValueError(fault("is empty. Give it a vertex, or leave it out."))
    if not network.number.keys() >= scan:
        unknown = min((vertex for vertex in scan if vertex not in network.number), key=repr)
        raise InvalidValueError(
            fault(f"names {unknown!r}, which is not a vertex of the graph. ")
            + f"Its vertices look like {network.vertices[0]!r}."
        )
    if lam is not None and len(scan) > lam:
        raise InvalidValueError(
            fault(f"has {len(scan)} vertices, but lam={lam}. Shorten it, or use a larger lam.")
        )
    return scan


def _shown(scan: Subgraph) -> str:
    return "{" + reprlib.repr(sorted(scan, key=repr))[1:-1] + "}"
