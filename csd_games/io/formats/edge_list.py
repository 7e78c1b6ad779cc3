"""Edge lists: one edge a row, perhaps under a header and with extra columns."""

import re

from csd_games.io.document import option, shown
from csd_games.io.draft import Draft, to_number
from csd_games.io.formats.headers import Layout, find_layout
from csd_games.io.formats.table import Row, Table

__all__ = ["read_edge_list"]

# How the KONECT and SNAP collections describe a network in its first comment.
BIPARTITE = re.compile(r"% *bip\s")
DIRECTED = re.compile(r"% *asym\s|# *Directed graph")


def read_edge_list(table: Table) -> Draft:
    document = table.document
    layout = find_layout(table)
    draft = Draft(document)
    draft.directed = bool(DIRECTED.match(document.text))
    left, right = ("left ", "right ") if BIPARTITE.match(document.text) else ("", "")
    if left:
        document.notice(
            "Named the two sides of the bipartite network 'left 1', 'right 1' and so on."
        )
    source, target = layout.columns
    last = max(source, target)
    first_of_width: dict[int, Row] = {}
    for row in table.rows(layout.first_line):
        cells = row.cells
        if cells == layout.header:  # Files joined end to end repeat it.
            continue
        if len(cells) <= last or not cells[source] or not cells[target]:
            raise document.error(
                f"An edge needs two ends, but the row is {shown(table.delimiter.join(cells))}. "
                f"If rows list a vertex and its neighbours, use {option('format', 'adjlist')}.",
                row.line,
            )
        draft.add_edge(left + cells[source], right + cells[target])
        first_of_width.setdefault(len(cells), row)
    if not document.options.columns:
        _check_widths(table, layout, draft, list(first_of_width.values()))
    if max(first_of_width, default=0) > 2:
        document.notice(
            "Ignored the extra columns, such as weights." + _list_hint(table, layout, draft)
        )
    _check_counts_row(table, layout, draft)
    return draft


def _check_widths(table: Table, layout: Layout, draft: Draft, rows: list[Row]) -> None:
    """Refuse rows whose extra cells may be neighbours, or pieces of a name that was split."""
    if layout.header:
        for row in rows:
            if len(row.cells) > len(layout.header) and not row.cells[-1].endswith("}"):
                if table.delimiter == " " and to_number(row.cells[-1]) is not None:
                    continue
                raise table.document.error(
                    f"The row has {len(row.cells)} cells, but the header has {len(layout.header)}. "
                    f"Quote the names that hold {table.delimiter!r}, or name the ends, "
                    f"as in {option('columns', '1,2')}.",
                    row.line,
                )
    elif len(rows) > 1 and table.document.options.format is None:
        for row in rows:
            extras = row.cells[2:]
            if not extras or extras[0].startswith(("{", "#", "%")):
                continue
            if (
                to_number(extras[0]) is None
                or extras[0] in draft.vertices
                or (extras[0].isdecimal() and row.cells[0].isdecimal())
            ):
                other = rows[1] if row is rows[0] else rows[0]
                raise table.document.error(
                    f"The row has {len(row.cells)} cells, but line {other.line} has "
                    f"{len(other.cells)}. Use {option('format', 'adjlist')} if they are "
                    f"neighbours, or {option('format', 'edgelist')} to read only the first two. "
                    f"Quote the names that hold {table.delimiter!r}.",
                    row.line,
                )


def _list_hint(table: Table, layout: Layout, draft: Draft) -> str:
    """In a regular graph's adjacency list, each vertex starts one row and all rows are as wide."""
    rows = [row.cells for row in table.sample if row.line >= layout.first_line]
    if layout.header or table.document.options.format or len({row[0] for row in rows}) < len(rows):
        return ""
    if all(cell in draft.vertices and cell not in row[:2] for row in rows for cell in row[2:]):
        return f" If they are neighbours, use {option('format', 'adjlist')}."
    return ""


def _check_counts_row(table: Table, layout: Layout, draft: Draft) -> None:
    """Tell of a first row that may hold the numbers of vertices and edges."""
    line, cells, _ = next(table.rows(layout.first_line))
    edges = draft.edge_records - 1
    counts = [[str(len(draft.vertices) - unused), str(edges)] for unused in range(3)]
    if (
        table.document.options.header is None
        and not layout.header
        and edges > 2
        and cells in counts
    ):
        table.document.notice(
            f"Took line {line}, {shown(' '.join(cells))}, as an edge; if it counts the vertices "
            f"and edges, use {option('header', True)}."
        )
