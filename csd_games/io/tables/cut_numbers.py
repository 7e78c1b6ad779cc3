"""Notice numbers such as 12,401 that a comma has cut in two, where a spare column hides that."""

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
    if layout.table.delimiter != ",":
        return rows
    for place in range(names + 1 if names < column else column, column + 1):
        if not (cut := _cut_rows(layout, rows, place, is_next=place == column)):
            continue
        example = shown(",".join(cut[0].cells[place : place + 2]))
        if document.options.decimal:
            document.notice(f"Read cells such as {example} as one number.")
            rows = [_whole(row, place) for row in rows]
        elif is_chosen and layout.heading(place + 1) and not _is_for_notes(layout, place + 1):
            document.notice(f"Read {example} as two cells; if it is one number, quote it.")
        else:
            point, comma = (document.options.spell("decimal", mark) for mark in ("point", "comma"))
            raise document.error(
                f"{example} could be one number that its comma has cut in two. Quote such "
                f"numbers, or use {point} if the comma marks thousands, or {comma} if it marks "
                f"decimals. If they are two cells, let the heading of column {place + 2} say what "
                f"it holds, and use {layout.choices('column', [column])}.",
                cut[0].line,
            )
    spilt = (r for r in rows if r.cell(column).isdecimal() and r.cell(column + 1).isdecimal())
    is_note = read_heading(layout.heading(column + 1)).role is Role.NOTE
    if is_note and (row := next(spilt, None)):
        example = shown(",".join(row.cells[column : column + 2]))
        document.notice(f"Read {example} as two cells; if it is one number, quote it.")
    return rows


def _cut_rows(layout: Layout, rows: list[Row], place: int, is_next: bool) -> list[Row]:
    """The rows that look cut after this column, if the other rows or a heading bear that out."""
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


def _looks_cut(row: Row, place: int) -> bool:
    return bool(START.fullmatch(row.cell(place)) and THOUSANDS.fullmatch(row.cell(place + 1)))


def _is_for_notes(layout: Layout, column: int) -> bool:
    return read_heading(layout.heading(column)).role in (Role.NOTE, Role.UNIT)


def _whole(row: Row, place: int) -> Row:
    end = place + 1
    while _looks_cut(row, place) and THOUSANDS.fullmatch(row.cell(end)):
        end += 1
    return row._replace(
        cells=[*row.cells[:place], ",".join(row.cells[place:end]), *row.cells[end:]]
    )
