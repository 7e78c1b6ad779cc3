"""Edge lists: one edge a row, perhaps under a header and with extra columns."""

import re
from collections.abc import Container

from csd_games.errors import FileFormatError
from csd_games.io.document import shown
from csd_games.io.graphs.adjacency_list import check_not_lists
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.options import AS_EDGES, AS_LISTS, option
from csd_games.io.tables.cells import ERROR, Row, Table
from csd_games.io.tables.edge_header import lay_out_edges
from csd_games.io.tables.ends import find_ends
from csd_games.io.tables.headings import is_known
from csd_games.io.tables.layout import Layout
from csd_games.support.numerals import to_float

__all__ = ["read_edge_list"]

ONE_WAY = {"->", "-->", "=>", "→"}
ARROWS = ONE_WAY | {"-", "--", "<->"}
# The first comments of KONECT and Matrix Market, whose rows start with the ends.
BANNER = re.compile(r"%+ *(sym|asym|bip|MatrixMarket)\s")
# How the KONECT and SNAP collections describe a network in its first comment.
BIPARTITE = re.compile(r"% *bip\s")
DIRECTED = re.compile(r"% *asym\s|# *Directed graph")
PLACEHOLDERS = "?", "-", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "#N/A N/A"
MOST_SEARCHES = 20  # Each goes through the whole text, so only the first odd rows get one.


def read_edge_list(table: Table) -> GraphBuilder:
    document, layout = table.document, lay_out_edges(table)
    options = document.options
    if layout.headings or options.columns:
        ends = find_ends(layout)
    elif all(row.cell(1) in ARROWS and row.cell(2) for row in layout.sample):
        ends = 0, 2
    elif BANNER.match(document.text):
        ends = 0, 1
    else:
        check_not_lists(layout)
        ends = find_ends(layout)
    builder, (source, target), last = GraphBuilder(document), ends, max(ends)
    # KONECT numbers each side of a bipartite network from 1, so the numbers alone would merge.
    left, right = ("left ", "right ") if BIPARTITE.match(document.text) else ("", "")
    if left:
        document.notice("Named the sides of the bipartite network 'left 1', 'right 1' and so on.")
    first_of_width: dict[int, Row] = {}
    for row in layout.rows(ends, _EdgeRows(layout, ends, builder.vertices).is_plain):
        cells = row.cells
        if len(cells) <= last or not cells[source] or not cells[target]:
            raise _missing_end(layout, row)
        builder.add_edge(left + cells[source], right + cells[target])
        first_of_width.setdefault(len(cells), row)
    if not (rows := list(first_of_width.values())):
        raise document.no_data("The table has no edges.")
    if layout.header and not options.columns:
        for row in rows:
            is_weight = table.delimiter == " " and to_float(row.cells[-1]) is not None
            if not is_weight and not row.cells[-1].endswith("}"):
                named = option("columns", f"{source + 1},{target + 1}")
                layout.check_width(row, f", or if none do, use {named}")
    elif not options.columns:
        _check_counts_row(table, builder, layout.first)
        _check_ragged(table, builder, rows, last + 1)
    _note_extras(builder, rows, ends)
    if layout.header or layout.width > 2:  # A bare list of pairs has no other reading.
        extras = {c for row in rows for c in range(len(row.cells))}.difference(ends)
        document.summary = f"{builder.size()}, from {layout.named(ends)}."
        document.summary += f" Set aside {layout.named(sorted(extras))}." if extras else ""
    return builder


class _EdgeRows:
    """Tells plain edges from the rows that the layout must look at, and stops at a second table."""

    def __init__(self, layout: Layout, ends: tuple[int, int], vertices: Container[str]) -> None:
        self.layout, self.ends, self.vertices = layout, ends, vertices
        # Which ends are words, in the first rows.
        self.usual = {tuple(to_float(r.cell(e)) is None for e in ends) for r in layout.sample[:3]}
        self.above, self.last_new = layout.first, layout.first  # The last with two new names.
        self.searches = 0 if layout.document.options.format else MOST_SEARCHES

    def is_plain(self, row: Row) -> bool:
        above, self.above, header = self.above, row, self.layout.header
        try:
            one, other = row.cells[self.ends[0]], row.cells[self.ends[1]]
        except IndexError:
            return False
        is_apart = row.line > above.line + 1 and "\n" not in above.cells[-1]
        if is_apart and header and len(row.cells) < len(above.cells) == len(header.cells):
            self._refuse(row)
        if one.isdecimal() and other.isdecimal():  # A total may sum up the numbers of the ends.
            return 0 in self.ends or not self.layout.is_total(row)
        known = (one in self.vertices) + (other in self.vertices)
        if known == 2 or not one or not other or ERROR.match(one) or ERROR.match(other):
            return known == 2
        words = to_float(one) is None, to_float(other) is None
        is_unlike = words not in self.usual
        if known == 0 and words == (True, True):
            if self.layout.is_total(row) or (header and row.cells == header.cells):
                return False
            self.last_new = row
            if is_unlike or (header and (is_apart or (is_known(one) and is_known(other)))):
                self._refuse(row, may_recur=True)
        is_figure = is_unlike and known and self.usual == {(True, True)}  # Beside a name.
        if is_figure and (is_apart or above is self.last_new):
            self._refuse(row if is_apart else above, may_recur=not is_apart)
        return not is_unlike  # A row that is like the others may even start with Total.

    def _refuse(self, row: Row, *, may_recur: bool = False) -> None:
        """Stop at the start of a second table. A row is no header if its names come again."""
        if self.searches and row != self.layout.first and not self.layout.is_total(self.above):
            self.searches -= 1
            if not (may_recur and self.layout.table.recurs(row, self.ends)):
                raise self.layout.document.error(
                    "A second table seems to start here. Give it a file or a sheet of its own, "
                    f"or if this row is an edge, use {AS_EDGES}.",
                    row.line,
                )


def _missing_end(layout: Layout, row: Row) -> FileFormatError:
    document, rows = layout.document, layout.sample
    cause = f"An edge needs two ends, but the row is {shown(layout.table.spelled(row))}."
    if layout.width == 1:
        marks = [mark for mark in ":-/>=" if all(r.cells[0].count(mark) == 1 for r in rows)]
        way_out = f" To part the ends, use {option('delimiter', marks[0])}." if marks else ""
        return document.no_data(cause + way_out, row.line)
    cause += " Fill in the end, or delete the row."
    starts = {each.cells[0] for each in rows}  # Lists take every further column for vertices.
    if not row.cells[0]:
        cause += " An empty cell, as merged cells leave in a text, does not repeat the one above."
    elif layout.header and len(row.cells) == 1:
        cause += " If it is the title of a second table, give that a file of its own."
    elif not layout.header and all(starts.issuperset(each.cells[2:]) for each in rows):
        cause += f" If it is a vertex without neighbours, use {AS_LISTS}."
    return document.error(cause, row.line)


def _note_extras(builder: GraphBuilder, rows: list[Row], ends: tuple[int, int]) -> None:
    extras = {cell for row in rows for place, cell in enumerate(row.cells) if place not in ends}
    is_marked = not extras.isdisjoint(ONE_WAY | {"Directed", "directed"})
    builder.directed = is_marked or bool(DIRECTED.match(builder.document.text))
    if extras - ARROWS - {"{}"}:
        builder.document.notice("Ignored the extra columns, such as weights.")
    for name in filter(builder.vertices.__contains__, PLACEHOLDERS):
        builder.document.notice(f"Took {name!r} as a vertex; if it marks a gap, delete its rows.")


def _check_ragged(table: Table, builder: GraphBuilder, rows: list[Row], first_extra: int) -> None:
    """Refuse rows of unequal width whose extra cells may be neighbours, or pieces of a name."""
    if len(rows) < 2 or table.document.options.format:
        return
    for row in rows:
        extra = "".join(row.cells[first_extra : first_extra + 1])
        if not extra or extra.startswith(("{", "#", "%")):
            continue
        is_like_a_vertex = extra in builder.vertices or (extra + row.cells[0]).isdecimal()
        if to_float(extra) is None or is_like_a_vertex:
            other = rows[1] if row is rows[0] else rows[0]
            raise table.document.error(
                f"The row has {len(row.cells)} cells, but line {other.line} has "
                f"{len(other.cells)}. Use {AS_LISTS} if they are "
                f"neighbours, or {AS_EDGES} to read only the first two. "
                f"Quote the names that hold {table.delimiter!r}, and start a title with #.",
                row.line,
            )


def _check_counts_row(table: Table, builder: GraphBuilder, first: Row) -> None:
    """Refuse or report a first row that could hold the numbers of vertices and edges below it."""
    edges = builder.edge_records - 1
    if table.document.options.header is not None or edges < 2 or first.cells[1:] != [str(edges)]:
        return
    vertices = {name for row in table.rows(first.line + 1) for name in row.cells[:2]}
    doubt = f"{shown(table.spelled(first))} could be an edge, or the numbers of vertices and edges."
    if first.cells[0] == str(len(vertices)):
        raise table.document.error(
            f"{doubt} Use {option('header', True)} to skip it, or {option('header', False)}.",
            first.line,
        )
    if first.cells[0].isdecimal() and int(first.cells[0][:18]) > len(vertices):
        table.document.notice(f"{doubt} Took it as an edge; {option('header', True)} skips it.")
