"""The reading of a table with a column for each scan."""

from collections.abc import Iterator

from csd_games.io.tables.headings import likely_end_columns
from csd_games.io.tables.roles import Role
from csd_games.io.tables.scans.column import Column
from csd_games.io.tables.scans.columns import Columns
from csd_games.io.tables.scans.table import Found, Reading, Scan

__all__ = ["by_columns"]


def by_columns(columns: Columns, usual: Reading, is_stated: bool) -> Found:
    """The reading, if the headings, the gaps or the graph speak for it beside the usual one."""
    kept = _scan_columns(columns)
    reading = _reading(columns, kept)
    if is_stated:
        return Found([reading] if kept else [], True)
    if len(columns.rows) == 1 and kept[1:] and all(column.is_list for column in kept):
        return Found([reading])  # The scans may stand side by side.
    if not _has_the_form(columns, kept):
        return Found([])
    beside = [c for c in columns.aside if c not in kept and c.is_full and not c.is_counter]
    labels = [column for column in beside if column.role is not Role.SEQUENCE]
    if _are_headed_as_scans(kept):  # Settled, unless another column may name the rows.
        return Found([reading], all(column.role is Role.NOTE for column in labels))
    return Found([]) if labels else _weighed(columns, kept, reading, usual)


def _weighed(columns: Columns, kept: list[Column], reading: Reading, usual: Reading) -> Found:
    """The reading, if gaps within rows, names above the columns or the graph speak for it."""
    has_gaps = any(_has_gap([row.cell(c.place) for c in kept]) for row in columns.rows)
    stems = [column.stem for column in kept]
    has_names = len(set(stems)) > 1 and stems.count("") < 2  # As in "Red, Blue", not "v1, v2, id".
    if len(columns.rows) < 2 or reading.faults > has_gaps:
        return Found([])
    if usual.is_sound:  # In a grid, rows and columns are both connected.
        is_rival = reading.is_sound and (has_gaps or (has_names and len(kept) > 2))
        return Found([reading] * is_rival)
    if has_gaps or has_names or kept[0].stem:
        return Found([reading], has_gaps and has_names and reading.is_sound)
    reading.is_guess = True
    is_large = len(columns.rows) + len(kept) > 5 and all(s.names[1:] for s in reading.sample)
    return Found([reading] * ((is_large and reading.is_sound) or usual.faults > 1))


def _scan_columns(columns: Columns) -> list[Column]:
    """Those that name vertices, whatever their headings, but for one that numbers the stops."""
    kept = [c for c in columns.all if c.holds_vertices or (c.filled and c not in columns.aside)]
    is_numbered = kept[2:] and kept[0].is_counter and kept[0].stem != kept[1].stem
    if is_numbered and kept[0].role in (Role.LABEL, Role.VERTEX):
        del kept[0]
    return [column for column in kept if column.role is not Role.SEQUENCE]


def _has_the_form(columns: Columns, kept: list[Column]) -> bool:
    """Columns of single vertices that are filled from the top, and are not the ends of legs."""
    if len(kept) < 2 or any(c.is_list or c.role is Role.VERTEX or _has_gap(c.cells) for c in kept):
        return False
    ends = likely_end_columns([columns.layout.heading(column.place) or "" for column in kept])
    return not ends or kept[ends[0]].stem == kept[ends[1]].stem


def _are_headed_as_scans(kept: list[Column]) -> bool:
    """As under "Route A, Route B, Express" or "Red line, Blue line"."""
    scans = [column for column in kept if column.role is Role.SCAN]
    if len({column.stem for column in scans}) < len(scans):
        return True
    return scans == kept and len({column.noun for column in scans}) == 1


def _reading(columns: Columns, kept: list[Column]) -> Reading:
    table, layout, rows = columns.table, columns.layout, columns.rows
    top = [rows[0].cell(column.place) for column in kept]
    is_numbered = top in ([str(first + i) for i in range(len(kept))] for first in (0, 1))
    if not layout.headings and rows[1:] and (is_numbered or not any(map(table.has_vertex, top))):
        rows = rows[1:]  # It is a header of numbers.

    def make() -> Iterator[Scan]:
        for column in kept:
            yield Scan(rows, [name for row in rows for name in columns.names(row, [column])])

    places = [column.place for column in kept]
    return Reading(table, layout, "columns", make, places, (), columns.reasons())


def _has_gap(cells: list[str]) -> bool:
    """Whether an empty cell comes before a filled one."""
    return "" in cells and any(cells[cells.index("") :])
