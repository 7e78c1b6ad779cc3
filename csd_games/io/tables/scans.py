"""Read a table with a row for each scan."""

import re
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.document import Document
from csd_games.io.naming import VertexFinder
from csd_games.io.options import checked_options
from csd_games.io.tables import headings
from csd_games.io.tables.cells import Row
from csd_games.io.tables.quantities import check_no_error, holds_quantities
from csd_games.io.tables.sources import read_table
from csd_games.io.tables.vertex_header import lay_out_vertices
from csd_games.io.unpacking import Source
from csd_games.support.numerals import is_number
from csd_games.support.text import counted, listing

__all__ = ["ScanTable", "read_scans"]

WITHIN_A_CELL = re.compile(r"\s*[,;|]\s*")
LABELS = headings.LABEL, headings.COUNTER, headings.TEAM, headings.RANK, headings.IDENTIFIER
FIGURES = headings.MEASURE, headings.PROBABILITY, headings.COUNT, headings.TRAIT


def read_scans(
    source: Source,
    graph: GraphLike,
    *,
    lam: int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> list[Subgraph]:
    """The scans in a table with a row for each. They may differ in size, and be unconnected.

    >>> from io import BytesIO
    >>> scans = read_scans(BytesIO(b"Zone;Sites\\nNorth;a, c\\nSouth;b\\n"), nx.path_graph("abc"))
    >>> list(map(sorted, scans))
    [['a', 'c'], ['b']]

    :param lam: The most vertices that a scan may have.
    :raises FileFormatError: If a row names no vertex, an unknown one, or one twice. The other
        options are those of :func:`read_values`.
    """
    graph = as_networkx(graph)

    def read(document: Document) -> list[Subgraph]:
        table = ScanTable(document, graph, lam, is_exact=False)
        columns = table.vertex_columns()
        table.layout.take({"vertices": columns})
        rows = table.rows(columns)
        scans = [frozenset(table.scan(row, columns)) for row in rows]
        for column in set(table.layout.headed(*LABELS)).difference(columns):
            is_grouped = len({row.cell(column) for row in rows}) < len(rows)
            if is_grouped and max(map(len, scans)) == 1 != lam:
                raise document.error(
                    f"Rows of one vertex each agree in {table.layout.named([column])}. Put each "
                    "scan in one row, or if these are the scans, delete that column."
                )
        return scans

    options = checked_options(sheet=sheet, encoding=encoding, prefix="allowed-")
    return read_table(source, options, read)


class ScanTable:
    """A table whose rows each name ``size`` vertices, or up to so many."""

    def __init__(
        self, document: Document, graph: nx.Graph, size: int | None, *, is_exact: bool
    ) -> None:
        self._finder, self._size, self._is_exact = VertexFinder(graph), size, is_exact
        self.layout = lay_out_vertices(document, self._finder, self._parts)
        # A vertex may be called Total, and the longest scan may come late.
        self._rows = [
            row
            for row in self.layout.table.rows(self.layout.first.line)
            if self._is_plain(row, range(len(row.cells)))
        ] or [self.layout.first]
        self.width = max(len(row.cells) for row in self._rows)

    def figure_columns(self) -> list[int]:
        """The columns of numbers that are no vertices and no labels."""
        labels = self.layout.headed(*LABELS, headings.MEMBER, headings.TRAIT)
        return [
            column
            for column in range(self.width)
            if column not in labels
            and 2 * sum(map(bool, cells := self._cells(column))) > len(cells)
            and holds_quantities(cells)
            and not (self._is_numbering(column) or self._holds_vertices(column))
        ]

    def vertex_columns(self, taken: Sequence[int] = ()) -> list[int]:
        """Leave out labels, notes and row numbers, but no column that may hold a misspelt name."""
        columns = [column for column in range(self.width) if column not in taken]
        holding = set(filter(self._holds_vertices, columns))
        members, others = self.layout.headed(headings.MEMBER), self.layout.headed(*LABELS, *FIGURES)
        for column in list(columns):
            rest = [other for other in columns if other != column]
            if column in members or holding.isdisjoint(rest):
                continue
            if column in others:
                is_spare = column not in holding or bool(self.layout.heading(column)) or not column
            elif column in holding and not self._is_exact and members and column < members[0]:
                raise self.layout.document.error(
                    f"The {self.layout.named([column])} could name the scans, or hold vertices of "
                    "them. Head it 'scan' or 'vertex'."
                )
            elif column in holding:  # Unless it counts the rows, and the rest is a whole scan.
                is_spare = self._is_exact and self._is_numbering(column) and self._is_full(rest)
            elif self._is_exact:
                is_spare = self._is_full(rest)
            else:
                is_apart = column < min(holding) or bool(members and self.layout.heading(column))
                is_spare = is_apart and not any(map(self._has_vertex, self._cells(column)))
                is_spare &= bool(self.layout.headings) or len(self._rows) > 2
            if is_spare:
                columns = rest
        return columns

    def rows(self, columns: Sequence[int]) -> list[Row]:
        return list(self.layout.rows(columns, lambda row: self._is_plain(row, columns)))

    def scan(self, row: Row, columns: Sequence[int]) -> list[Vertex]:
        names = [part for column in columns for part in self._parts(row.cell(column))]
        vertices, size = list(map(self._finder.find, names)), self._size or len(names)
        if None in vertices:
            check_no_error(self.layout.document, name := names[vertices.index(None)], row.line)
            cause = self._finder.unknown(name)
        elif len(set(vertices)) < len(names):
            cause = f"A scan has different vertices, but the row names {listing(names, 10)}."
        elif not (size if self._is_exact else 1) <= len(names) <= size:
            cause = (
                f"The row names {counted(len(names), 'vertex', 'vertices')}, but a scan has "
                f"{'λ = ' if self._is_exact else 'from 1 to '}{self._size or 'all'}: "
                f"{listing(names, 10) or 'none'}."
            )
        else:
            return vertices
        if len(names) > size:
            cause += " If a column holds no vertices, head it 'scan', 'count' or 'note'."
            cause += "" if self._is_exact else " Or raise lam (--lam), or leave it out."
        raise self.layout.document.error(cause, row.line)

    def _is_plain(self, row: Row, columns: Sequence[int]) -> bool:
        if self.layout.is_total(row) and not any(
            self._finder.has(c) for c in row.cells if not is_number(c)
        ):
            return False
        return any(self._has_vertex(row.cell(column)) for column in columns)

    def _parts(self, cell: str) -> list[str]:
        """The names in a cell, which may hold a whole scan."""
        if not cell or self._size == 1 or self._finder.has(cell):
            return [cell] if cell else []
        parts = [part.strip("'\"") for part in WITHIN_A_CELL.split(cell.strip("[]{}")) if part]
        if is_number(cell) and not (len(parts) > 1 and all(map(self._finder.has, parts))):
            return [cell]
        if len(parts) == 1 and all(map(self._finder.has, cell.split())):
            return cell.split()
        return parts

    def _has_vertex(self, cell: str) -> bool:
        return any(map(self._finder.has, self._parts(cell)))

    def _cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self._rows]

    def _holds_vertices(self, column: int) -> bool:
        cells = list(filter(None, self._cells(column)))
        return 2 * sum(map(self._has_vertex, cells)) > len(cells)

    def _is_full(self, columns: list[int]) -> bool:
        sizes = (sum(len(self._parts(row.cell(c))) for c in columns) for row in self._rows)
        return any(size >= (self._size or 0) for size in sizes)

    def _is_numbering(self, column: int) -> bool:
        cells = self._cells(column)
        if column or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
            return False
        return all(after == before + 1 for before, after in pairwise(map(int, cells)))
