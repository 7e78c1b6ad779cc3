"""The user's own scans, connected or not, as a list."""

import reprlib
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Subgraph, Vertex
from csd_games.model.distributions import check_vertices, labelled
from csd_games.model.families.family import Heaviest, Scans, shown
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.response.pricing.table import heaviest_rows
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline
from csd_games.support.text import counted

__all__ = ["ListedScans"]


class ListedScans(Scans):
    """A best response is one pass over the list."""

    def __init__(self, network: Network, lam: int | None, allowed: object) -> None:
        entries = [(label, _stops(label, given)) for label, given in _labelled_scans(allowed)]
        _check_not_a_matrix([stops for _, stops in entries], len(network))
        self.routes: dict[Subgraph, Collection[Vertex]] = {}
        """Each scan as it was first given: a set, or a tuple that keeps its order."""
        for label, stops in entries:
            self.routes.setdefault(_allowed_scan(network, lam, label, stops), stops)
        self._rows = {scan: sorted(map(network.number.__getitem__, scan)) for scan in self.routes}
        if not self._rows:
            raise InvalidValueError(
                "allowed is empty, so the defender has no move. List at least one scan, "
                "or use allowed=None for all connected ones."
            )
        super().__init__(network, max(map(len, self._rows)))
        self.listed = tuple(self._rows)
        self.rules = f", {counted(len(self.listed), 'allowed scan')}"
        reached = set(chain.from_iterable(self._rows.values()))
        self.unreachable = [v for v in range(len(network)) if v not in reached]

    def rows(self) -> Iterator[Sequence[int]]:
        return iter(self._rows.values())

    def count(self, limit: int | None = None) -> int:
        return len(self.listed) if limit is None else min(limit, len(self.listed))

    def walk(self, scan: Subgraph) -> list[Vertex]:
        if not isinstance(stops := self.routes.get(scan), tuple):
            return super().walk(scan)
        number = self.network.number  # The graph's own names, where 1.0 was given for 1.
        return [self.network.vertices[number[stop]] for stop in dict.fromkeys(stops)]

    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        return filter(set(members).issuperset, self.rows())

    def check(self, scans: Collection[Subgraph]) -> None:
        for scan in scans:
            if scan not in self._rows:
                check_vertices(self.network, "defense", scan)
                raise InvalidValueError(
                    f"The defense plays {shown(scan)}, which is not one of the allowed scans."
                )

    def heaviest(
        self, weights: list[int], deadline: Deadline, slack: int = 0, known: Iterable[Subgraph] = ()
    ) -> Heaviest:
        rows, weight = heaviest_rows(self.table, [*weights, 0])
        return Heaviest(self.listed[rows[0]], weight, weight)

    @cached_property
    def first_columns(self) -> Integers:
        """For each vertex that is still open, the longest scan through it."""
        n = len(self.network)
        table = self.table[np.argsort((self.table == n).sum(axis=1), kind="stable")]
        best, rows = np.full(n + 1, len(table)), []
        np.minimum.at(best, table, np.arange(len(table))[:, np.newaxis])
        for vertex in range(n):
            if best[vertex] < len(table):
                rows.append(best[vertex])
                best[table[rows[-1]]] = len(table)
        return table[rows]

    def pricer(self, means: Means) -> Pricer:
        return self.pricer_on_a_list(means, len(self.listed))


def _labelled_scans(allowed: object) -> Iterable[tuple[Any, object]]:
    # A view of edges is a set of pairs, though it also maps each to its attributes.
    if not isinstance(allowed, Set) and (entries := labelled(allowed)) is not None:
        return entries
    is_table = hasattr(allowed, "columns")  # Looping over a DataFrame gives only its headings.
    if isinstance(allowed, str | bytes) or not isinstance(allowed, Iterable) or is_table:
        raise InvalidTypeError(
            f"allowed is of type {type(allowed).__name__}. Use a list of scans, each a collection "
            "of vertices, or a ScanOracle. csd_games.io.read_scans reads a list from a file."
        )
    return enumerate(allowed)


def _stops(label: Any, given: object) -> Collection[Vertex]:
    try:
        if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
            raise TypeError
        hash(stops := frozenset(given) if isinstance(given, Set) else tuple(given))
    except TypeError:
        raise InvalidTypeError(
            f"The scan allowed[{label!r}], {reprlib.repr(given)}, is not a collection of vertices. "
            "Use a list or a set for each scan."
        ) from None
    return stops


def _check_not_a_matrix(rows: list[Collection[Vertex]], n: int) -> None:
    lengths = set(map(len, rows))
    is_binary = len(lengths) == 1 and all({0, 1}.issuperset(row) for row in rows)
    if is_binary and n in (len(rows), *lengths) and any(len(set(row)) < len(row) for row in rows):
        raise InvalidValueError(
            "allowed looks like an incidence matrix of 0 and 1, but each scan must list its "
            "vertices. With a row for each scan, use "
            "[[v for v, x in zip(graph, row) if x] for row in matrix]. "
            "If 0 and 1 are vertices, give each scan as a set."
        )


def _allowed_scan(
    network: Network, lam: int | None, label: Any, stops: Collection[Vertex]
) -> Subgraph:
    def fault(cause: str) -> str:
        given = list(stops) if isinstance(stops, tuple) else set(stops)
        return f"The scan allowed[{label!r}], {reprlib.repr(given)}, {cause}"

    scan = frozenset(stops)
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
