"""The readings of a table as an incidence matrix, whose marks say which scan has which vertex.

The marks are 1 and 0, or crosses and blanks, or the numbers of the stops, or a timetable's times.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from csd_games.io.document import shown
from csd_games.io.tables.cells import Row, Table
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.roles import Role, read_heading
from csd_games.io.tables.scans.table import Reading, Scan, ScanTable
from csd_games.io.tables.vertex_header import footer_line

__all__ = ["as_matrix", "check_not_unrolled"]

YES = re.compile(r"1([.,]0+)?(e\+0+)?|[xyto✓✔✗●•*+]|true|yes|ja|oui|s[ií]|wahr|vrai", re.IGNORECASE)
NO = re.compile(
    r"|0([.,]0+)?(e\+0+)?|[-–—.|nf○◯]|false|no|nein|non|falsch|faux|nan?", re.IGNORECASE
)
TIME = re.compile(r"\d\d?:\d\d(:\d\d)?")
TITLE_ROWS = 10
MAY_BE_NAMES = Role.UNKNOWN, Role.VERTEX
NOT_SCANS = Role.FIGURE, Role.YEAR, Role.SEQUENCE, Role.NOTE, Role.UNIT


def as_matrix(table: ScanTable, kind: str | None, stated: Sequence[str]) -> list[Reading]:
    """The ways round in which the table is a matrix. ``stated`` names its column of vertices."""
    sample = table.cells.sample
    trial = Table(replace(table.document, notices=[]), table.cells.delimiter)
    for header, first in zip([None, *sample[:TITLE_ROWS]], sample, strict=False):
        footer = footer_line(sample[sample.index(first) :], _has_entry)
        layout = Layout(trial, header, first, None, footer)
        if _readings(table, layout, layout.sample, kind, stated):
            footer = footer_line(table.cells.rows(first.line), _has_entry)
            layout = Layout(table.cells, header, first, None, footer)
            rows = list(layout.rows(range(layout.width), partial(_is_plain, table, layout)))
            return _readings(table, layout, rows, kind, stated)
        if header and len(header.cells) >= len(first.cells) > 1:
            break  # Only a title stands above a header.
        if header and header.cells[1:] and sum(map(table.has_vertex, header.cells)) > 1:
            break
    cells = [cell for row in sample for cell in row.cells]
    if len(sample[0].cells) > 2 and set(cells) == {"0", "1"}:
        raise table.document.no_data(
            "This is an incidence matrix without names. Put the vertices above its columns, or "
            "before its rows."
        )
    return []


def check_not_unrolled(reading: Reading) -> None:
    """Refuse a matrix with a row for each of its entries, whose zeros would pass for stops."""
    if reading.kind != "long" or len(reading.sets) < 2 or len(set(reading.sets)) > 1:
        return
    layout = reading.layout
    for column in sorted(set(range(layout.width)).difference(reading.columns, reading.keys)):
        lines = [[row.cell(column) for row in sorted(scan.rows)] for scan in reading.sample]
        are_marks = all(YES.fullmatch(c) or NO.fullmatch(c) for line in lines for c in line)
        if are_marks and len({tuple(map(bool, map(YES.fullmatch, x))) for x in lines}) > 1:
            raise layout.document.error(
                f"All scans list the same vertices, and {layout.named([column])} may say which "
                "of them count. Delete the rows that do not, or else that column."
            )


def _has_entry(row: Row) -> bool:
    return any(YES.fullmatch(c) or TIME.fullmatch(c) or c.isdecimal() for c in row.cells[1:])


def _is_plain(table: ScanTable, layout: Layout, row: Row) -> bool:
    return table.finder.has(row.cells[0]) or not layout.is_total(row)


def _readings(
    table: ScanTable, layout: Layout, rows: list[Row], kind: str | None, stated: Sequence[str]
) -> list[Reading]:
    """Where both sides name vertices, a heading may say what the rows are."""
    by_scan = [] if kind == "transposed" else list(_row_for_each_scan(table, layout, rows))
    by_vertex = [] if kind == "matrix" else list(_row_for_each_vertex(table, layout, rows, stated))
    keys = [layout.heading(column) for each in by_vertex for column in each.columns]
    is_headed = any(read_heading(key).role is Role.VERTEX for key in keys)
    # But a row for each site may as well mark the vertices that a sensor there covers.
    if is_headed and by_scan and len(by_scan[0].columns) < len(table.graph):
        return by_vertex
    return [*by_scan, *by_vertex]


def _row_for_each_scan(table: ScanTable, layout: Layout, rows: list[Row]) -> Iterator[Reading]:
    names = layout.headings or _numbered_vertices(table, layout.width)
    columns = [place for place, name in enumerate(names) if table.finder.has(name)]
    lines = [[row.cell(column) for column in columns] for row in rows]
    if not layout.headings and not all(YES.fullmatch(c) or NO.fullmatch(c) for c in rows[0].cells):
        return
    is_header = len({names[column] for column in columns}) == len(columns) > 1
    if not is_header or not _are_marked(lines) or _are_lists(table, lines):
        return

    for column in sorted(set(range(len(names))).difference(columns)):  # It may be misspelt.
        is_marked = _is_mostly_marks([row.cell(column) for row in rows])
        if is_marked and names[column] and read_heading(names[column]).role in MAY_BE_NAMES:
            columns.append(column)

    def make() -> Iterator[Scan]:
        for row in rows:
            line = [row.cell(column) for column in columns]
            places = _checked_places(layout, line, [row] * len(line))
            yield Scan([row], [names[columns[place]] for place in places])

    yield Reading(table, layout, "matrix", make, columns, reasons=_reasons(layout))


def _row_for_each_vertex(
    table: ScanTable, layout: Layout, rows: list[Row], stated: Sequence[str]
) -> Iterator[Reading]:
    cells = [[row.cell(column) for row in rows] for column in range(layout.width)]
    scans = [c for c in range(layout.width) if _is_scan(layout.heading(c), cells[c])]
    lines = [cells[column] for column in scans]
    if sum(any(map(NO.fullmatch, line)) for line in lines) < 2 or not _are_marked(lines):
        return
    if len(rows) > 2 and _are_lists(table, lines):  # Vertices such as 2, 1, 3 pass for an order.
        return

    def make(names: list[str]) -> Iterator[Scan]:
        for line in lines:
            places = _checked_places(layout, line, rows)
            yield Scan([rows[place] for place in places], [names[place] for place in places])

    def reading(names: list[str], *key: int) -> Reading:
        scans_of = partial(make, names)
        return Reading(table, layout, "transposed", scans_of, key, (), _reasons(layout), scans)

    others = {c: cells[c] for c in range(layout.width) if c not in scans}
    if not layout.headings and not any(map(any, others.values())):
        if names := _numbered_vertices(table, sum(1 for _ in layout.body())):
            yield reading(names)
        return
    keys = [layout.column(each, "vertex_column") for each in stated]
    for key in keys or _vertex_columns(table, layout, others):
        names = [row.cell(key) for row in rows]
        stem = _stem(layout.heading(key))  # "R1" heads no vertices beside "R2".
        is_apart = not stem or all(stem != _stem(layout.heading(c)) for c in scans)
        if is_apart and not _are_lists(table, list(zip(names, *lines, strict=True))):
            _note_marks_left_out(layout, {c: others[c] for c in others if c != key})
            yield reading(names, key)


def _note_marks_left_out(layout: Layout, others: dict[int, list[str]]) -> None:
    """Only its heading sets such a column aside, and a route may be called Mile or Time."""
    gapped = (c for c, cells in others.items() if any(map(NO.fullmatch, cells)))
    if marked := [c for c in gapped if _is_mostly_marks(others[c]) and _places(others[c])]:
        layout.document.notice(
            f"Left out {layout.named(marked)}, marked like a scan. If it is one, head it "
            "'Route 1' or the like."
        )


def _stem(heading: str | None) -> str:
    return read_heading(heading).stem or (heading or "").rstrip("0123456789")


def _is_scan(heading: str | None, cells: list[str]) -> bool:
    """Whether a column is marked like a scan, and its heading says nothing else."""
    role, has_gaps = read_heading(heading).role, any(map(NO.fullmatch, cells))
    if role in (*NOT_SCANS, Role.VERTEX) or (role is Role.LABEL and not has_gaps):
        return False
    is_counter = set(cells) == set(map(str, range(len(cells))))  # Its 0 is no gap.
    is_ordered = bool(_places(cells)) and (has_gaps or role is Role.SCAN) and not is_counter
    # Counts among many zeros, as in a pivot table, are no reason to drop a scan.
    others = [cell for cell in cells if not NO.fullmatch(cell)]
    are_counts = 0 < 3 * len(others) <= 2 * len(cells) and all(map(str.isdecimal, others))
    return is_ordered or _is_mostly_marks(cells) or (are_counts and "0" in cells)


def _vertex_columns(table: ScanTable, layout: Layout, others: dict[int, list[str]]) -> list[int]:
    """The columns that could name the rows' vertices, unless the marks only describe routes."""
    roles = {column: read_heading(layout.heading(column)).role for column in others}
    holding = [
        column
        for column, cells in others.items()
        if roles[column] not in NOT_SCANS and 2 * sum(map(table.has_vertex, cells)) > len(cells)
    ]
    sure = [c for c in holding if roles[c] is Role.VERTEX or not others[c][0].isdecimal()]
    is_listed = any(len(table.names(cell)) > 1 for c in holding for cell in others[c])
    if is_listed or sure[1:] or Role.SCAN in roles.values():
        return []
    distinct = [c for c in sure or holding if len(set(others[c])) == len(others[c])]
    return [column for column in distinct if table.finder.has(others[column][0]) or layout.header]


def _is_mostly_marks(cells: list[str]) -> bool:
    """A stray cell among marks is an error, and no reason to drop a scan or a vertex."""
    marks = sum(bool(cell and (YES.fullmatch(cell) or NO.fullmatch(cell))) for cell in cells)
    strays = sum(map(bool, cells)) - marks
    return any(map(YES.fullmatch, cells)) and 3 * strays <= marks


def _places(cells: Sequence[str]) -> list[int] | None:
    """Where a scan has its vertices, in their order. None if the cells are no marks."""
    places = [place for place, cell in enumerate(cells) if not NO.fullmatch(cell)]
    marks = {cells[place] for place in places}
    if all(map(YES.fullmatch, marks)) and len({mark[0].lower() for mark in marks}) < 2:
        return places
    if marks == set(map(str, range(1, len(places) + 1))) or all(map(TIME.fullmatch, marks)):
        return sorted(places, key=lambda place: cells[place].zfill(8))
    return None


def _checked_places(layout: Layout, cells: list[str], rows: Sequence[Row]) -> list[int]:
    if (places := _places(cells)) is None:
        stray = next(
            (i for i, c in enumerate(cells) if not YES.fullmatch(c) and not NO.fullmatch(c)), 0
        )
        raise layout.document.error(
            f"The table is an incidence matrix, but has the cell {shown(cells[stray])}. "
            "Mark a scan's vertices with 1 or x, and the others with 0 or nothing.",
            rows[stray].line,
        )
    return places


def _are_marked(lines: list[list[str]]) -> bool:
    """Whether most scans are well marked. In the first row a stray cell would be a heading."""
    starts = [line[:1] for line in lines if _is_mostly_marks(line) and _places(line) is None]
    is_start_clean = all(YES.fullmatch(cell) or NO.fullmatch(cell) for (cell,) in starts)
    return is_start_clean and 2 * sum(bool(_places(line)) for line in lines) > len(lines)


def _are_lists(table: ScanTable, rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows are plain lists of vertices too, as ``0,1`` may be."""
    filled = (row[: len(row) - row.count("")] for row in rows)
    return all(len(set(row)) == len(row) and all(map(table.finder.has, row)) for row in filled)


def _numbered_vertices(table: ScanTable, count: int) -> list[str]:
    """The names for a matrix that has none: the vertices in order, if they count from 0 or 1."""
    for first in (0, 1) if count == len(table.graph) else ():
        if all(map(table.finder.has, names := [str(first + place) for place in range(count)])):
            return names
    return []


def _reasons(layout: Layout) -> dict[int, str]:
    roles = {c: read_heading(layout.heading(c)).role for c in range(layout.width)}
    return {c: "no marks" if role is Role.UNKNOWN else role for c, role in roles.items()}
