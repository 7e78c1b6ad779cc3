"""Find the delimiter of an edge list, and its first edge, below any title and header."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from csd_games.errors import FileFormatError
from csd_games.io.document import shown
from csd_games.io.options import option
from csd_games.io.tables.cells import DELIMITERS, ERROR, RULE, SAMPLE_ROWS, Row, Table
from csd_games.io.tables.columns import Column, Pair, columns_of
from csd_games.io.tables.ends import FIRST_ROWS
from csd_games.io.tables.headings import end_columns, is_known, likely_end_columns
from csd_games.io.tables.layout import Layout, counts_columns, has_row_numbers, is_units
from csd_games.io.tables.quantities import MISSING
from csd_games.io.tables.rival_ends import FEWEST_ROWS
from csd_games.support.numerals import is_number, to_float

__all__ = ["lay_out_edges", "split_for_edges"]

TITLE_ROWS = 10


def split_for_edges(table: Table) -> Table:
    """Split at another mark than the likeliest, if only that links the columns."""
    document = table.document
    if table.is_stated or any(end_columns(row.cells) for row in table.sample[:10]):
        return table
    lines = [line for _, line in islice(document.lines(), SAMPLE_ROWS)]
    # Names hold these often, so they count only in rows such as "a-b 5".
    joiners = ":-" if all(is_number(row.cell(1)) for row in table.sample[1:]) else ""
    marks = [m for m in f"{joiners}{DELIMITERS} " if 2 * sum(m in x for x in lines) > len(lines)]
    if not set(marks) - {table.delimiter}:
        return table
    if any(Pair(*pair).is_linked for pair in combinations(_columns(table)[:4], 2)):
        return table
    for used in (*marks, *combinations(marks, 2)):
        rival, columns = table, []
        if used != table.delimiter and used[-1] not in ":-":
            with suppress(FileFormatError):
                rival = Table(
                    replace(document, text=document.text.replace(used[0], used[-1])), used[-1]
                )
                columns = _columns(rival)
        if len(columns) > 2 and columns[0].is_counter and not Pair(*columns[:2]).is_linked:
            del columns[0]
        if len(columns) < 2 or (pair := Pair(*columns[:2])).overlap < 0.2 or not pair.is_sound:
            continue
        where = " and ".join(map(repr, used))
        if len(used) == 1 and pair.rows < FEWEST_ROWS:
            raise document.error(
                f"The rows could be split at {table.delimiter!r} or at {where}. "
                f"Use {option('delimiter', table.delimiter)} or {option('delimiter', used[0])}."
            )
        document.notice(
            f"Split the rows at {where}, as only then do the columns share names; "
            f"if that is wrong, use {option('delimiter', table.delimiter)}."
        )
        return rival
    return table


def _columns(table: Table) -> list[Column]:
    return columns_of([row.cells for row in islice(table.rows(), FIRST_ROWS)])


def lay_out_edges(table: Table) -> Layout:
    top, *body = table.sample[_top_place(table) :]
    has_header = table.document.options.header
    if not (_is_header(table, top, body) if has_header is None else has_header):
        return Layout(table, None, top)
    if not body:
        raise table.document.no_data("No edges follow the header.", top.line)
    ends = end_columns(top.cells) or likely_end_columns(top.cells) or (0, 1)
    has_units = is_units(body[0], top, body[1:]) and not table.recurs(body[0], ends)
    return Layout(table, top, body[has_units], body[0] if has_units else None)


def _top_place(table: Table) -> int:
    """The place in the sample of the header or the first edge. Any rows above it are a title."""
    sample = table.sample
    for place, row in enumerate(sample[:TITLE_ROWS]):
        if _is_plain_edge(row):
            break
        if _is_plain_header(table, row, sample[place + 1 :]) and (
            place == 0 or len(sample[0].cells) != len(row.cells) or not table.recurs(sample[0])
        ):
            return place
    # A title is one cell that is no vertex, or words that do not fit the numbers below.
    for place, row in enumerate(sample[: min(TITLE_ROWS, len(sample) - 1)]):
        below = sample[place + 1 :]
        is_unlike = not _fits(row, below) and all(map(_is_plain_edge, below[1:] or below))
        is_count = len(row.cells) == 1 and row.cells[0].isdecimal()
        is_title = (len(row.cells) == 1 or is_unlike) and not _is_plain_edge(row)
        if not is_count and (not is_title or table.recurs(row)):
            return place
    return min(TITLE_ROWS, len(sample) - 1)


def _is_plain_header(table: Table, row: Row, below: list[Row]) -> bool:
    """Whether a row names the ends of the edges, by the user's words or by common ones."""
    options = table.document.options
    names = {column.casefold() for column in options.columns or () if not column.isdecimal()}
    if names and names <= set(map(str.casefold, row.cells)):
        return True
    if options.header is False:
        return False
    if ends := end_columns(row.cells):  # A title, too, can hold the words "from" and "to".
        return _fits(row, below) or max(ends) == 1
    ends = likely_end_columns(row.cells)
    if not ends or not below or not _fits(row, below) or _looks_alike(row, below, ends):
        return False
    return not table.recurs(row, ends) and not table.recurs(row)


def _is_header(table: Table, top: Row, body: list[Row]) -> bool:
    """Whether the top row is a header. Refuses a row that could as well be an edge."""
    document, chosen = table.document, table.document.options.columns
    if chosen and not all(column.isdecimal() for column in chosen):
        return True
    ends = (int(chosen[0][:9]) - 1, int(chosen[1][:9]) - 1) if chosen else (0, 1)
    names, named = [top.cell(end) for end in ends if end >= 0], end_columns(top.cells)
    has_numbers = any(cell.isdecimal() for row in body for cell in row.cells[:2])
    by_pandas = body and counts_columns(top) and not (top.cells[0] and has_numbers)
    is_bare = not body and len(top.cells) > 2 and likely_end_columns(top.cells)
    if _is_plain_header(table, top, body) or by_pandas or is_bare:
        if named and not table.recurs(top, named):
            return True
    elif (
        not body
        or len(top.cells) <= max(ends)
        or _is_plain_edge(top._replace(cells=names))
        or any(map(str.isdecimal, names))
        or table.recurs(top, ends)
    ):
        return False
    elif RULE.fullmatch(table.line(top.line + 1)) and not RULE.fullmatch(
        table.line(body[0].line + 1)
    ):
        return True
    elif top.cells[0] and not all(map(is_known, names)) and not _heads_numbers(top, body):
        is_wordy = all(len(name) > 2 and name[-1].isalpha() for name in names)
        if is_wordy or likely_end_columns(top.cells) or not _looks_alike(top, body, ends):
            raise document.error(
                f"{shown(table.spelled(top))} could be a header or an edge, since its names occur "
                f"nowhere else. Use {option('header', True)} or {option('header', False)}.",
                top.line,
            )
        return False
    document.notice(
        f"Took line {top.line}, {shown(table.spelled(top))}, as a header; "
        f"if it is an edge, use {option('header', False)}."
    )
    return True


def _heads_numbers(top: Row, body: list[Row]) -> bool:
    """Whether a word stands above a column of numbers, which may start with its unit."""
    for place, word in enumerate(top.cells):
        if to_float(word) is None and word.lower() not in MISSING:
            cells = [row.cell(place) for row in body[len(body) > 3 :] if row.cell(place)]
            if cells and None not in map(to_float, cells):
                return True
    return False


def _fits(row: Row, below: list[Row]) -> bool:
    """Whether a row could be the header of the rows below it, by its width."""
    widths = {width for other in below for width in (other.width, len(other.cells))}
    return not below or len(row.cells) in widths or has_row_numbers(row, below)


def _looks_alike(top: Row, body: list[Row], ends: tuple[int, int]) -> bool:
    shapes = {_shape(row.cell(end)) for row in body for end in ends}
    return all(_shape(top.cell(end)) in shapes for end in ends)


def _shape(name: str) -> str:
    """A name's pattern: ``r12`` and ``s7`` are alike, and ``Oslo`` and ``city`` are not."""
    for letters, mark in (("[a-z]", "a"), ("[A-Z]", "A"), (r"\d+", "0"), (r"(.)\1+", r"\1\1")):
        name = re.sub(letters, mark, name)
    return name


def _is_plain_edge(row: Row) -> bool:
    """Whether a row starts with two numbers, or has an error in place of an end."""
    are_numbers = None not in (to_float(row.cell(0)), to_float(row.cell(1)))
    return are_numbers or any(map(ERROR.fullmatch, row.cells))
