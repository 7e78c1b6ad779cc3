"""A table of scans, and the ways in which it can be read."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import islice, pairwise
from typing import NamedTuple

import networkx as nx

from csd_games.graphs.network import Vertex
from csd_games.io.document import Document, shown
from csd_games.io.naming import VertexFinder
from csd_games.io.tables.cells import DELIMITERS, SAMPLE_ROWS, Row, Table
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.scans.names import names_in
from csd_games.io.tables.scans.text import rewrite
from csd_games.io.tables.vertex_header import split_best
from csd_games.support.text import counted, listing

__all__ = ["FEWEST_SCANS", "LAYOUTS", "Found", "Reading", "Rules", "Scan", "ScanTable"]

FEWEST_SCANS = 3  # Fewer are connected, or count upwards, by chance.
DECIMAL_COMMA = re.compile(r"(?<= )\d+,\d+$")
COMMA_LIST = re.compile(r"[1-9]0{0,9},[1-9]")
LAYOUTS = {
    "rows": "a row for each scan",
    "long": "a row for each stop or leg",
    "blocks": "a block of rows for each scan",
    "columns": "a column for each scan",
    "memberships": "a row for each vertex, with the names of its scans",
    "matrix": "a matrix with a row for each scan",
    "transposed": "a matrix with a row for each vertex",
}


class Rules(NamedTuple):
    """What a scan must be like."""

    size: int | None = None  # The most vertices.
    is_exact: bool = False  # Whether it must have just so many.
    fault: Callable[[list[Vertex]], str | None] = lambda _: None  # What else is wrong with it.
    is_routine: bool = False  # Then it matters how often a scan is listed.


class Scan(NamedTuple):
    rows: Sequence[Row]  # Where it stands.
    names: list[str]  # In the order given, with any repeats.
    may_repeat: bool = False  # Whether a repeated name is beyond suspicion.


class ScanTable:
    """The cells of a table, and what the graph and the rules say of the scans in them."""

    def __init__(self, document: Document, graph: nx.Graph, rules: Rules) -> None:
        self.document, self.graph, self.rules = document, graph, rules
        self.finder = VertexFinder(graph)
        has_lists = bool(COMMA_LIST.search(document.text))
        self.names = cache(partial(names_in, finder=self.finder, has_comma_lists=has_lists))
        if rules.is_exact and rules.size == 1:
            self.names = cache(lambda cell: [cell] if cell else [])
        self.find = cache(self.finder.find)
        self.has_labels = rewrite(document, self.finder)
        self.cells = split_best(document, "", self._score)

    def has_vertex(self, cell: str) -> bool:
        return any(self.find(name) is not None for name in self.names(cell))

    def is_scan(self, cell: str) -> bool:
        """Whether a cell holds vertices, and nothing else."""
        return self.has_vertex(cell) and None not in map(self.find, self.names(cell))

    def vertices(self, names: Iterable[str]) -> list[Vertex]:
        """The known ones, each once."""
        return [vertex for vertex in dict.fromkeys(map(self.find, names)) if vertex is not None]

    def is_connected(self, names: Iterable[str]) -> bool:
        left = set(self.vertices(names))
        reached = [left.pop()] if left else []
        for vertex in reached:
            reached += (near := left.intersection(self.graph.adj[vertex]))
            left -= near
        return bool(reached) and not left

    def fault(self, scan: Scan) -> str | None:
        """Why this is no scan, if it is none."""
        vertices, (size, is_exact, other_fault, _) = self.vertices(scan.names), self.rules
        if unknown := [name for name in scan.names if self.find(name) is None]:
            return self.finder.unknown(unknown[0])
        subject = "The row names" if len(scan.rows) == 1 else "The scan that starts here has"
        if len(vertices) < len(scan.names) and not (scan.may_repeat or self._is_tour(scan.names)):
            return f"A scan has different vertices, but here they are {listing(scan.names, 10)}."
        if not (size or 1 if is_exact else 1) <= len(vertices) <= (size or len(vertices)):
            is_long = bool(vertices) and not is_exact
            return (
                f"{subject} {counted(len(vertices), 'vertex', 'vertices')}, but a scan has "
                f"{'λ = ' if is_exact else 'from 1 to '}{size or 'all'}: "
                f"{listing(scan.names, 10) or 'none'}."
                + " Raise lam (--lam), or leave it out."
                * is_long
            )
        return other_fault(vertices)

    def _is_tour(self, names: list[str]) -> bool:
        """Whether a scan that repeats a vertex ends where it began, or moves along edges."""
        stops = list(map(self.find, names))
        is_closed = len(set(stops)) == len(stops) - 1 > 1 and stops[0] == stops[-1]
        is_walk = all(u != v and self.graph.has_edge(u, v) for u, v in pairwise(stops))
        return is_closed or (is_walk and set(names) != {"0", "1"})

    def _score(self, table: Table) -> tuple[int, int]:
        """The rows that name a vertex. Whole lines win a tie if spaces do not only part names."""
        parted = sum(any(map(self.is_scan, row.cells)) for row in table.sample if row.cells[1:])
        # Spaces also part the names in a cell, so any other mark counts double, unless in 0,5.
        top = table.spelled(table.sample[0]) if table.sample else ""
        if table.delimiter != " " and table.delimiter in DECIMAL_COMMA.sub("", top):
            parted *= 2
        whole = [row.cells[0] for row in table.sample if not row.cells[1:]]
        whole = [x for x in whole if self.finder.has(x) or set(x).isdisjoint(DELIMITERS)]
        whole = list(filter(self.is_scan, whole))
        return parted + len(whole), any(len(x.split()) > len(self.names(x)) for x in whole)


@dataclass(eq=False)
class Reading:
    """One way to get scans from a table. They are made on demand, since most readings lose."""

    table: ScanTable
    layout: Layout
    kind: str  # One of LAYOUTS.
    make: Callable[[], Iterator[Scan]]
    columns: Sequence[int]  # The vertices are named in these, or above them.
    keys: Sequence[int] = ()  # These tell the scans apart.
    reasons: dict[int, str] = field(default_factory=dict)  # What the other columns hold.
    more: Sequence[int] = ()  # Further columns that are used: a sequence, or a matrix's entries.
    is_guess: bool = False  # Whether nothing speaks for it but that its scans are connected.

    @cached_property
    def scans(self) -> list[Scan]:
        return list(self.make())

    @cached_property
    def sample(self) -> list[Scan]:
        return list(islice(self.make(), SAMPLE_ROWS))

    @cached_property
    def faults(self) -> int:
        """How many of the sample are no scans."""
        return sum(self.table.fault(scan) is not None for scan in self.sample)

    @cached_property
    def is_connected(self) -> bool:
        scans = islice(self.make(), SAMPLE_ROWS)
        return all(self.table.is_connected(scan.names) for scan in scans)

    @property
    def is_sound(self) -> bool:
        """Whether the graph bears it out: all its scans are connected, and none is faulty."""
        return self.is_connected and not self.faults

    @property
    def is_single(self) -> bool:
        return all(len(scan.names) < 2 for scan in self.sample)

    def is_better_than(self, usual: "Reading") -> bool:
        """Whether the graph speaks for this reading, and not for the usual one."""
        if (usual.is_sound and not usual.is_single) or not self.is_sound:
            return False
        return len(self.sample) >= FEWEST_SCANS and all(scan.names[1:] for scan in self.sample)

    @cached_property
    def sets(self) -> list[frozenset[Vertex]]:
        return [frozenset(self.table.vertices(scan.names)) for scan in self.scans]

    def size(self) -> str:
        """As in "3 scans of 3 to 4 vertices"."""
        least, most = min(map(len, self.sets)), max(map(len, self.sets))
        sizes = f"{least:,} to " * (least < most) + counted(most, "vertex", "vertices")
        return f"{counted(len(set(self.sets)), 'scan')} of {sizes}"

    def example(self) -> str:
        return shown(", ".join(dict.fromkeys(self.sample[0].names)))


class Found(NamedTuple):
    """The plausible readings of one kind."""

    readings: list[Reading]
    is_settled: bool = False  # Whether the headings or the form rule out every other kind.
