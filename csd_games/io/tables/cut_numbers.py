"""Notice numbers such as 12,401 that are cut in two, where a spare column hides that."""

import re

from csd_games.io.document import shown
from csd_games.io.tables.cells import Row
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.roles import Role, read_heading

__all__ = ["rejoined"]

START = re.compile(r"[-$€£]?[1-9]\d{0,2}")
THOUSANDS = re.compile(r"\d{3}(\.\d+)?")
DIGITS = re.compile(r"\d+(\.\d+)?")


def rejoined(
    layout: Layout, rows: list[Row], names: int, column: int, is_chosen: bool
) -> list[Row]:
    """The rows, with any cut numbers between the names and this column whole again.

    Only the user can confirm a cut, by stating the decimal mark, or deny it, by naming the column.
    """
    document = layout.document
    if (mark := layout.table.delimiter) not in ", ":
        return rows
    for place in range(names + 1 if names < column else column, column + 1):
        if not (cut := _cut_rows(layout, rows, place, is_next=place == column)):
            continue
        example = shown(mark.join(cut[0].cells[place : place + 2]))
        if document.options.decimal:
            document.notice(f"Read cells such as {example} as one number.")
            lines = {row.line for row in cut}
            rows = [_whole(row, place, mark) if row.line in lines else row for row in rows]
        elif is_chosen and layout.heading(place + 1) and not _is_for_notes(layout, place + 1):
            document.notice(f"Read {example} as two cells; if it is one number, quote it.")
        else:
            point, comma = (document.options.spell("decimal", name) for name in ("point", "comma"))
            ways = f"{point} if the comma marks thousands, or {comma} if it marks decimals"
            raise document.error(
                f"{example} could be one number that is cut in two. Quote such numbers, or use "
                f"{ways if mark == ',' else point + ' to join them'}. If they are two cells, let "
                f"the heading of column {place + 2} say what it holds, and use "
                f"{layout.choices('column', [column])}.",
                cut[0].line,
            )
    if row := _doubtful_row(layout, rows, column):
        example = shown(mark.join(row.cells[column : column + 2]))
        document.notice(f"Read {example} as two cells; if it is one number, quote it.")
    return rows


def _doubtful_row(layout: Layout, rows: list[Row], column: int) -> Row | None:
    """A row that could be cut, though nothing but the next column's heading speaks for that."""
    role = read_heading(layout.heading(column + 1)).role
    if role is Role.NOTE:
        return next((row for row in rows if _has_digits_after(row, column)), None)
    is_open = role in (Role.UNKNOWN, Role.VERTEX) and len(rows) > 2
    return rows[0] if is_open and all(_looks_cut(row, column) for row in rows) else None


def _cut_rows(layout: Layout, rows: list[Row], place: int, is_next: bool) -> list[Row]:
    """The rows that look cut after this column, if the other rows or a heading bear that out."""
    if is_next and (longer := _rows_with_decimals(layout, rows, place)):
        return longer
    cut = [row for row in rows if _looks_cut(row, place)]
    whole = [row for row in rows if not _looks_cut(row, place)]
    if not cut:
        return []
    if not whole:  # Then the last column has taken what belongs in the one before.
        last = len(cut[0].cells) - 1
        is_pushed = all(DIGITS.fullmatch(row.cell(last)) for row in cut)
        return cut if is_pushed and _is_for_notes(layout, last) else []
    are_longer = len(cut) > 1 and min(len(r.cells) for r in cut) > max(len(r.cells) for r in whole)
    is_spare = is_next and not any(DIGITS.fullmatch(row.cell(place + 1)) for row in whole)
    return cut if are_longer or is_spare else []


def _rows_with_decimals(layout: Layout, rows: list[Row], place: int) -> list[Row]:
    """Rows that end as in 12,5, if all others lack even the comma before the last column."""
    heading = layout.heading(place + 1)
    if layout.table.delimiter != "," or not heading or read_heading(heading).role is Role.FIGURE:
        return []
    longer = [row for row in rows if row.width > place + 1]
    are_ends = all(_has_digits_after(row, place) and row.width == place + 2 for row in longer)
    return longer if are_ends and len(longer) < len(rows) else []


def _looks_cut(row: Row, place: int) -> bool:
    return bool(START.fullmatch(row.cell(place)) and THOUSANDS.fullmatch(row.cell(place + 1)))


def _has_digits_after(row: Row, place: int) -> bool:
    return row.cell(place).isdecimal() and row.cell(place + 1).removesuffix("%").isdecimal()


def _is_for_notes(layout: Layout, column: int) -> bool:
    return read_heading(layout.heading(column)).role in (Role.NOTE, Role.UNIT)


def _whole(row: Row, place: int, mark: str) -> Row:
    end = place + 2
    while _looks_cut(row, place) and THOUSANDS.fullmatch(row.cell(end)):
        end += 1
    number = mark.join(row.cells[place:end])
    return row._replace(cells=[*row.cells[:place], number, *row.cells[end:]])
