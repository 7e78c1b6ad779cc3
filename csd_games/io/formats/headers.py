"""Find where an edge list's rows begin, and which two columns hold the ends."""

import re
from dataclasses import dataclass

from csd_games.io.document import option, shown
from csd_games.io.draft import to_number
from csd_games.io.formats.table import Row, Table

__all__ = ["Layout", "end_columns", "find_layout", "skip_title"]

TITLE_ROWS = 10
# What a column holds, as in "FromNodeId" or "source_ip".
NOUNS = re.compile(
    r"node|vertex|name|label|id|ip|bus|host|router|site|station|airport|city|user|address"
)
PLAIN_PAIRS = [
    (source, target)
    for source in ("source", "src", "from", "origin")
    for target in ("target", "destination", "dest", "dst", "tgt", "to")
]
# These are names of vertices as often as of columns.
WEAK_PAIRS = [("u", "v"), ("i", "j"), ("1", "2"), ("a", "b"), ("start", "end"), ("tail", "head")]
NOT_ENDS = {"", "id", "index", "edge", "edgeid", "weight", "cost", "length", "distance", "type"}


@dataclass(frozen=True)
class Layout:
    header: list[str] | None
    first_line: int
    columns: tuple[int, int]


def end_columns(
    cells: list[str], pairs: list[tuple[str, str]] = PLAIN_PAIRS
) -> tuple[int, int] | None:
    """The places of the two cells that name an edge's ends, such as ``Source`` and ``Target``."""
    keys = [_key(cell) for cell in cells]
    if pairs is WEAK_PAIRS:  # Bare digits and the letters a and b name no column.
        keys = ["" if key in ("1", "2", "a", "b") else key for key in keys]
    for words in (keys, [NOUNS.sub("", key) for key in keys]):
        for source, target in pairs:
            if source in words and target in words:
                return words.index(source), words.index(target)
    return None


def find_layout(table: Table) -> Layout:
    options = table.document.options
    top, *body = table.sample[_top_row(table) :]
    skip_title(table, top.line)
    has_header = _is_header(table, top, body) if options.header is None else options.header
    header = top.cells if has_header else None
    if options.columns:
        source, target = (_place(table, top, header, column) for column in options.columns)
        if source == target:
            raise table.document.error(
                f"{option('columns', ','.join(options.columns))} names one column twice."
            )
        columns = source, target
    else:
        columns = _named_columns(table, top) if header else (0, 1)
    if header and not body:
        raise table.document.error("No edges follow the header.", top.line)
    return Layout(header, body[0].line if header else top.line, columns)


def skip_title(table: Table, first_line: int) -> None:
    """Tell of the rows above a line, since they could have been meant as data."""
    title = table.sample[0]
    if title.line < first_line:
        table.document.notice(f"Skipped the title {shown(' '.join(title.cells))}.")


def _top_row(table: Table) -> int:
    """The place in the sample of the header or the first edge. Any rows above it are a title."""
    rows = [row.cells for row in table.sample]
    options = table.document.options
    for place, cells in enumerate(rows[:TITLE_ROWS]):
        if _has_numeric_ends(cells):
            break
        if _names_chosen_columns(table, cells):
            return place
        if options.header is False or not end_columns(cells) or not _fits(cells, rows[place + 1 :]):
            continue
        if place == 0 or len(rows[0]) != len(cells) or not _recurs(table, table.sample[0]):
            return place
    place = 0
    while place < min(TITLE_ROWS, len(rows) - 1):
        cells, below = rows[place], rows[place + 1 :]
        is_prose = not _fits(cells, below) and not _has_numeric_ends(cells)
        if len(cells) > 1 and not (is_prose and all(map(_has_numeric_ends, below[1:] or below))):
            break
        if len(cells) == 1 and _recurs(table, table.sample[place]) and not cells[0].isdecimal():
            break
        place += 1
    return place


def _is_header(table: Table, top: Row, body: list[Row]) -> bool:
    cells, document = top.cells, table.document
    chosen = document.options.columns
    if chosen and not all(column.isdecimal() for column in chosen):
        return True
    if len(cells) < 2 or (_has_numeric_ends(cells) and not chosen):
        return False
    settle = f"if it is an edge, use {option('header', False)}"
    taken = f"Took line {top.line}, {shown(' '.join(cells))}, as a header; {settle}."
    if ends := end_columns(cells):
        if _recurs(table, top, ends):
            document.notice(taken)
        return True
    ends = (0, 1) if not chosen else (int(chosen[0][:9]) - 1, int(chosen[1][:9]) - 1)
    if not body or _recurs(table, top, ends) or any(map(str.isdecimal, _cells(top, ends))):
        return False
    has_named_numbers = any(_heads_numbers(top, body, place) for place in range(len(cells)))
    shapes = {_shape(cell) for row in body for cell in _cells(row, ends)}
    is_alike = all(_shape(cell) in shapes for cell in _cells(top, ends))
    is_known = end_columns(cells, WEAK_PAIRS) is not None
    if has_named_numbers or (is_known and not is_alike):
        if not is_known:
            document.notice(taken)
        return True
    is_wordy = all(len(cell) > 1 and cell[-1].isalpha() for cell in _cells(top, ends))
    if is_known or is_wordy or not is_alike:
        document.notice(
            f"Took line {top.line}, {shown(' '.join(cells))}, as an edge, though its ends occur "
            f"nowhere else; if it is a header, use {option('header', True)}."
        )
    return False


def _named_columns(table: Table, header: Row) -> tuple[int, int]:
    cells = header.cells
    if ends := end_columns(cells) or end_columns(cells, WEAK_PAIRS):
        return ends
    settle = f"as in {option('columns', '2,3')}"
    if len(cells) > 2:
        if NOT_ENDS & {_key(cell) for cell in cells[:2]}:
            raise table.document.error(
                f"The header {shown(', '.join(cells))} does not show which columns hold the ends "
                f"of the edges. Name them, {settle}.",
                header.line,
            )
        table.document.notice(
            f"Took {shown(cells[0])} and {shown(cells[1])} as the ends; name any others {settle}."
        )
    return 0, 1


def _place(table: Table, top: Row, header: list[str] | None, column: str) -> int:
    names = [cell.casefold() for cell in header or []]
    if column.casefold() in names:
        return names.index(column.casefold())
    if column.isdecimal() and 1 <= int(column[:9]) <= len(top.cells):
        return int(column[:9]) - 1
    raise table.document.error(
        f"There is no column {shown(column)} in {shown(', '.join(top.cells))}. "
        "Give columns (--columns) as names from the header, or as numbers from 1.",
        top.line,
    )


def _names_chosen_columns(table: Table, cells: list[str]) -> bool:
    chosen = table.document.options.columns
    return bool(chosen) and {name.casefold() for name in chosen or ()} <= set(
        map(str.casefold, cells)
    )


def _recurs(table: Table, row: Row, places: tuple[int, int] = (0, 1)) -> bool:
    """Whether an end of this row is an end of a later, different row."""
    names = {name for name in _cells(row, places) if table.document.text.count(name) > 1} - {""}
    return bool(names) and any(
        other.cells != row.cells and not names.isdisjoint(_cells(other, places))
        for other in table.rows(row.line + 1)
    )


def _heads_numbers(top: Row, body: list[Row], place: int) -> bool:
    """Whether a word stands above a column of numbers."""
    column = [row.cells[place] for row in body if place < len(row.cells) and row.cells[place]]
    return (
        to_number(top.cells[place]) is None
        and _key(top.cells[place]) not in ("", "na", "nan", "null", "none", "inf")
        and bool(column)
        and all(to_number(cell) is not None for cell in column)
    )


def _fits(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row could be the header of the rows below it, by its width."""
    return not below or any(len(cells) == len(other) for other in below)


def _has_numeric_ends(cells: list[str]) -> bool:
    return len(cells) > 1 and all(to_number(cell) is not None for cell in cells[:2])


def _cells(row: Row, places: tuple[int, int]) -> list[str]:
    return [row.cells[place] for place in places if 0 <= place < len(row.cells)]


def _key(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def _shape(name: str) -> str:
    """A name's pattern: ``r12`` and ``s7`` are alike, and ``Oslo`` and ``city`` are not."""
    for letters, mark in ((r"[a-z]{2,}", "aa"), (r"[A-Z]{2,}", "AA"), (r"\d+", "0")):
        name = re.sub(letters, mark, name)
    return re.sub(r"[A-Z]", "A", re.sub(r"[a-z]", "a", name))
