"""Choose a workbook's sheets, and write each as text, so that it is read like any table."""

import inspect
import re
import zipfile
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO

from csd_games.io import limits
from csd_games.io.archives import Part, unpacking
from csd_games.io.document import Document, shown
from csd_games.io.tables.quantities import POINTED
from csd_games.io.tables.workbook_xml import check_extent, prepared
from csd_games.io.unpacking import check_size
from csd_games.support.optional import require
from csd_games.support.text import listing

__all__ = ["sheets"]

CONTROLS = re.compile(r"[\x00-\x1f]+")
PAPERWORK = re.compile(r"read.?me|notes?|about|legend|contents|licen[cs]e", re.IGNORECASE)
NEEDS_QUOTES = re.compile(r"""["'#%/({\[<*]""")


def sheets(data: BinaryIO, archive: zipfile.ZipFile | None, document: Document) -> list[Part]:
    """The visible sheets of data, or the one that the options name."""
    purpose = f"Reading {document.name}, with the extra csd-games[workbooks],"
    calamine = require("python_calamine", package="python-calamine", purpose=purpose)
    data.seek(0)
    with unpacking(document):
        book = calamine.load_workbook(prepared(archive, document) if archive else data)
    tabs = [tab for tab in book.sheets_metadata if tab.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [tab.name for tab in tabs]
    if (wanted := document.options.sheet) is None:
        chosen = [t.name for t in tabs if t.visible == calamine.SheetVisibleEnum.Visible] or names
        chosen = [name for name in chosen if not PAPERWORK.fullmatch(name)] or chosen
    else:
        chosen = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not chosen:
        raise document.error(
            f"The workbook has no sheet {shown(wanted or '')}. "
            f"Its sheets are {listing(list(map(shown, names)), 10)}."
        )
    members = archive.namelist() if archive else []
    is_binary, is_ods = not archive or "xl/workbook.bin" in members, "content.xml" in members
    as_text = partial(_as_text, book, is_binary=is_binary, is_ods=is_ods)
    inner = {name: document.part(f"{document.name}, sheet {shown(name)}") for name in chosen}
    return [Part("sheet", n, d, partial(as_text, n, d)) for n, d in inner.items()]


def _load_sheet(book: Any, name: str, is_ods: bool) -> tuple[Any, list[Any]]:
    """A sheet and its merged ranges. calamine has none for .ods, and from 0.12 on must be asked."""
    must_ask = "load_merged_cells" in inspect.signature(book.get_sheet_by_name).parameters
    sheet = book.get_sheet_by_name(name, **({"load_merged_cells": not is_ods} if must_ask else {}))
    return sheet, [] if is_ods else getattr(sheet, "merged_cell_ranges", None) or []


def _as_text(book: Any, name: str, document: Document, *, is_binary: bool, is_ods: bool) -> bytes:
    """A line for each row, so that errors give the sheet's own row numbers."""
    with unpacking(document):
        sheet, merged = _load_sheet(book, name, is_ods)
        check_extent(document, sheet.total_height + 1, sheet.total_width + 1)
        rows = sheet.to_python(skip_empty_area=False)
        _fill_merged_cells(document, rows, merged)
    counts = [len(row) - row.count("") for row in rows]
    top, left = sheet.start or (0, 0)
    if is_binary and (gaps := [i for i, row in enumerate(rows[top:], top + 1) if "" in row[left:]]):
        document.notice(
            f"Found empty cells, from row {gaps[0]} on. In this format errors such as #N/A look "
            "empty too; save the workbook as .xlsx to have them checked."
        )
    is_split = max(counts, default=0) > 1 or not _is_pasted(rows, document)
    texts = (cell for row in rows for cell in row if type(cell) is str and "." in cell)
    document.has_typed_numbers = is_split and not any(map(POINTED.fullmatch, texts))
    delimiter = "\t" if is_split else document.options.delimiter
    document.options = replace(document.options, encoding="utf-8", delimiter=delimiter)
    text = bytearray()
    for row, count in zip(rows, counts, strict=True):
        cells = [c if type(c) is str else _spelled(c) for c in row] if count else []
        line = "".join(cells)
        if is_split and not (count == 1 and line.startswith("#")):  # Or it is a comment.
            is_plain = line.isprintable() and not NEEDS_QUOTES.search(line)
            line = "\t".join(cells if is_plain else map(_quoted, cells))
        else:
            line = CONTROLS.sub(" ", line)
        text += line.encode(errors="replace") + b"\n"
        check_size(len(text), document, limits.MAX_SHEET_GROWTH)
    return bytes(text)


def _fill_merged_cells(document: Document, rows: list[list[object]], ranges: list[Any]) -> None:
    """Repeat a merged cell in the rows that it spans, where they hold anything else."""
    check_extent(document, sum(min(end[0], len(rows)) - start[0] for start, end in ranges), 1)
    for (top, column), (bottom, _) in ranges:
        for place in range(top + 1, min(bottom + 1, len(rows))):
            if column < len(row := rows[place]) and row.count("") < len(row):
                row[column] = rows[top][column]
                document.merged.add((place + 1, column))
                document.notice("Repeated merged cells in each row that they span.")


def _is_pasted(rows: list[list[object]], document: Document) -> bool:
    """Whether a single column holds the lines of a text table, and not names or notes."""
    lines = ["".join(map(str, row)) for row in rows if any(row)]
    counts = [{line.count(mark) for line in lines} for mark in ",;| "]
    return bool(document.options.delimiter) or any(len(c) == 1 and c != {0} for c in counts)


def _spelled(cell: object) -> str:
    return str(int(cell) if type(cell) is float and cell.is_integer() else cell)  # 7 comes as 7.0.


def _quoted(cell: str) -> str:
    return '"' + CONTROLS.sub(" ", cell).replace('"', '""') + '"' if cell else cell
