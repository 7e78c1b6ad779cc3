"""Find the delimiter, the header and the footer of a table that names a known graph's vertices."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from csd_games.errors import FileFormatError
from csd_games.io.document import Document, shown
from csd_games.io.naming import VertexFinder
from csd_games.io.tables.cells import DELIMITERS, ERROR, Row, Table
from csd_games.io.tables.headings import is_known
from csd_games.io.tables.layout import Layout, counts_columns, is_units
from csd_games.io.tables.quantities import is_quantity
from csd_games.io.tables.roles import YEAR, Role, read_heading
from csd_games.support.numerals import is_number

__all__ = ["footer_line", "lay_out_scans", "lay_out_values", "split_best"]

NOTE = re.compile(
    r"[©*†¹²³]|\(c\)|(sources?|(foot)?notes?|quelle|fuente|fonte|bron|stand|copyright|cite as"
    r"|(last )?updated?|data extracted|legend|symbols?)\s*(:|$)",
    re.IGNORECASE,
)
FOOTNOTE = re.compile(r"\d\d?\W?\t[^\W\d_].*")  # Its number, and words in the next cell.


def split_best(document: Document, marks: str, score: Callable[[Table], tuple[int, ...]]) -> Table:
    """The usual delimiter stands, unless another has a better score."""
    tables = []
    for delimiter in (None, *DELIMITERS, " ", *marks):
        with suppress(FileFormatError):
            if not delimiter or delimiter == "\t" or delimiter in document.text:
                tables.append(Table(replace(document, notices=[]), delimiter))
    best = max(tables, key=score, default=None)
    table = Table(document, best.delimiter if best and any(score(best)) else None)
    if not table.sample:
        raise document.no_data("The file holds no table.")
    return table


def lay_out_values(document: Document, finder: VertexFinder) -> Layout:
    """A table whose rows each give a vertex and its numbers."""

    def score(table: Table) -> tuple[int]:
        return (sum(any(map(finder.has, row.cells)) for row in table.sample if row.cells[1:]),)

    table = split_best(document, ":=", score)
    width = min(max(len(row.cells) for row in table.sample), 100)
    key = max(
        range(width), key=lambda c: len({finder.find(r.cell(c)) for r in table.sample} - {None})
    )

    def is_data(row: Row) -> bool:
        """A number in a title or a header may be a vertex too, but not in the vertices' column."""
        is_word = row.cell(key)[:1].isalpha() and not finder.has(row.cell(key))
        return len(row.cells) > 1 and not is_word and _names_vertex(row, finder.has)

    above, first = _start(table, is_data, finder, is_keyed=True)
    # A line such as "GEO (Labels)" may stand between the header and the data.
    if (
        above[1:]
        and len(above[-1].cells) == 1
        and above[-2].cells[1:]
        and above[-2].line + 2 == first.line
    ):
        document.notice(f"Skipped {shown(above.pop().cells[0])}, below the header.")
    figures = [
        place for place, cell in enumerate(first.cells) if place != key and is_quantity(cell)
    ]

    def is_note(row: Row) -> bool:
        """Every vertex must have a row, so only a row with a figure can be a slip."""
        cells = [row.cell(place) for place in figures]
        is_dated = " " in row.cells[0] and all(map(YEAR.fullmatch, cells))
        return is_dated or not any(map(is_quantity, cells))

    footer = footer_line(table.rows(first.line), lambda row: finder.has(row.cell(key)), is_note)
    return _layout(table, above, first, footer)


def lay_out_scans(table: Table, finder: VertexFinder, has_vertex: Callable[[str], bool]) -> Layout:
    """A table whose cells may each name several vertices."""
    above, first = _start(table, lambda row: _names_vertex(row, has_vertex), finder, is_keyed=False)
    footer = footer_line(table.rows(first.line), lambda row: any(map(has_vertex, row.cells)))
    return _layout(table, above, first, footer)


def footer_line(
    rows: Iterable[Row],
    has_vertex: Callable[[Row], bool],
    is_note: Callable[[Row], bool] = lambda _: False,
) -> int | None:
    """The line of the first note below the last row of data. All that follows it is notes too."""
    footer = None
    for above, row in pairwise(rows):
        is_numbered = row.cells[0][:1].isdecimal() and FOOTNOTE.fullmatch("\t".join(row.cells))
        is_footnote = is_numbered and not has_vertex(row._replace(cells=["", *row.cells[1:]]))
        is_apart = row.line > above.line + 1
        if has_vertex(row) and not (is_footnote and (footer or (is_apart and is_note(row)))):
            footer = None
        elif not footer and not any(map(ERROR.fullmatch, row.cells)):
            is_remark = is_apart and len(row.cells) == 1 and row.cells[0].count(" ") > 1
            footer = row.line if is_remark or NOTE.match(row.cells[0]) or is_note(row) else None
    return footer


def _names_vertex(row: Row, has_vertex: Callable[[str], bool]) -> bool:
    """A vertex that is called like a heading does not count beside other headings."""
    names = list(filter(has_vertex, row.cells))
    is_header = any(is_known(c) or c == "vertex_1" for c in row.cells if c not in names)
    return any(not (is_header and is_known(name)) for name in names)


def _start(
    table: Table, is_data: Callable[[Row], bool], finder: VertexFinder, *, is_keyed: bool
) -> tuple[list[Row], Row]:
    """The rows above the data, and its first row."""
    rows = table.sample
    starts = (place for place, row in enumerate(rows) if is_data(row))
    start = next((i for i in starts if not _is_numbered_header(rows, i, is_keyed)), None)
    if start is None:
        top = shown(" / ".join(map(table.spelled, rows[:2])))
        lack = "gives a vertex of the graph and its value" if is_keyed else "names a vertex"
        raise table.document.no_data(
            f"No row {lack}: the table starts with {top}. {finder.hint('')}"
        )
    while start and _is_like_data(rows[start - 1], rows[start], is_keyed):
        start -= 1
    table.note_rows_in_comments(finder.has)
    return rows[:start], rows[start]


def _layout(table: Table, above: list[Row], first: Row, footer: int | None) -> Layout:
    units = above.pop() if above[1:] and is_units(above[-1], above[-2], [first]) else None
    header = above.pop() if above and not _is_title(above[-1], first) else None
    if header and above and above[-1].cells[1:] and above[-1].line == header.line - 1:
        # In a header of two rows, the upper one heads what the lower leaves blank.
        cells = [cell or above[-1].cell(column) for column, cell in enumerate(header.cells)]
        header = header._replace(cells=cells)
    if header and not any(map(_is_heading, header.cells)) and not any(map(is_number, first.cells)):
        table.document.notice(f"Took {shown(', '.join(header.cells))} as a header.")
    return Layout(table, header, first, units, footer)


def _is_title(row: Row, first: Row) -> bool:
    """Whether the row above the data is too short to be its header."""
    is_apart = first.line > row.line + 1 and not any(map(_is_heading, row.cells))
    return len(row.cells) < (len(first.cells) if is_apart else min(2, len(first.cells)))


def _is_heading(cell: str) -> bool:
    is_word = cell[-1:].isalpha()  # And no name such as Stop 7.
    return is_known(cell) or (is_word and read_heading(cell).role in (Role.VERTEX, Role.SCAN))


def _is_numbered_header(rows: list[Row], place: int, keyed: bool) -> bool:
    """Whether a row counts its columns, in numbers that happen to be vertices."""
    corner, *rest = rows[place].cells
    is_new = all(row.cell(0) != corner for row in rows[place + 1 :])
    if counts_columns(rows[place]):
        return not corner or (keyed and not is_new)
    if corner and place and len(set(filter(None, rows[place - 1].cells))) > len(rest):
        return False  # Each column has its own heading already.
    counts = list(map(str, range(1, len(rest) + 1)))
    return is_new and (
        (rest == ["0"] and not corner) or (is_known(corner) and rest == counts != ["1"])
    )


def _is_like_data(row: Row, below: Row, is_keyed: bool) -> bool:
    """Whether a row without a known vertex is data all the same, and so an error, not a header."""
    if any(map(ERROR.fullmatch, row.cells)):
        return True
    if any(map(is_known, row.cells)) or not row.cells[0] or counts_columns(row):
        return False
    cells = [row.cell(place) for place, cell in enumerate(below.cells) if is_number(cell)]
    are_years = is_keyed and all(map(YEAR.fullmatch, cells))  # As statistics head their columns.
    return bool(cells) and all(map(is_number, cells)) and not are_years
