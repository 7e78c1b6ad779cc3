"""Zip archives and workbooks: files that hold other files, or sheets."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, BinaryIO

from csd_games.errors import CSDError, FileFormatError
from csd_games.io import limits
from csd_games.io.document import Document, option, shown
from csd_games.io.extras import require_extra
from csd_games.io.unpacking import check_size, read_whole
from csd_games.support.text import listing

__all__ = ["Bundle", "Part", "is_bundle", "open_bundle"]

ZIP, OLD_WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
WORKBOOK_FILES = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
PAPERWORK = re.compile(
    r"(.*/)?(__MACOSX/.*|\.[^/]*|thumbs\.db|(read.?me|licen[cs]e|copying|citation)\b[^/]*)"
    r"|.*\.(html?|pdf|png|jpe?g|svg|docx?|bib)",
    re.IGNORECASE,
)
CELL_PLACE = re.compile(rb"""\sr=["']([A-Z]{1,9})([0-9]{1,18})["']""")


@dataclass(frozen=True)
class Part:
    """A member or a sheet. It is unpacked only when it is opened."""

    name: str
    document: Document
    open: Callable[[], BinaryIO]


@dataclass(frozen=True)
class Bundle:
    """The parts that the options leave, and the option that picks one."""

    document: Document
    keyword: str
    parts: list[Part]

    def unclear(self, cause: str, suggested: Part, prefix: str = "") -> FileFormatError:
        names = listing([shown(part.name) for part in self.parts], 10)
        return self.document.error(
            f"{cause} Its {self.keyword}s are {names}. "
            f"Pick one, as in {option(self.keyword, suggested.name, prefix)}."
        )


def is_bundle(head: bytes) -> bool:
    return head.startswith((*ZIP, OLD_WORKBOOK))


def open_bundle(stream: BinaryIO, document: Document) -> Bundle:
    data = io.BytesIO(read_whole(stream, document))
    if data.getvalue().startswith(ZIP):
        with _unpacking(document):
            archive = zipfile.ZipFile(data)
        if WORKBOOK_FILES.isdisjoint(archive.namelist()):
            return _members(archive, document)
        _check_workbook(archive, document)
    data.seek(0)
    return _sheets(data, document)


@contextmanager
def _unpacking(document: Document) -> Iterator[None]:
    try:
        yield
    except (CSDError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust is no Exception.
        raise document.error(
            f"The file is damaged, cut short or locked with a password: {str(error)[:200]}."
        ) from error


def _members(archive: zipfile.ZipFile, document: Document) -> Bundle:
    if document.is_part:
        raise document.error("An archive inside another is not read. Unpack the outer one.")
    if "[Content_Types].xml" in archive.namelist():
        raise document.error("The file is an Office document, but no workbook.")
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    if (wanted := document.options.member) is None:
        chosen = [info for info in files if not PAPERWORK.fullmatch(info.filename)]
    else:
        chosen = [info for info in files if info.filename == wanted]
        chosen = chosen or [info for info in files if info.filename.endswith(f"/{wanted}")]
    if not chosen:
        names = listing([shown(info.filename) for info in files], 10) or "nothing"
        lacking = "no file of data" if wanted is None else f"no {option('member', wanted)}"
        raise document.error(f"The zip archive has {lacking}. It holds {names}.")
    check_size(sum(info.file_size for info in chosen), document)

    def part(info: zipfile.ZipInfo) -> Part:
        inner = Document(f"{document.name}/{info.filename}", document.options, is_part=True)

        def unpack() -> Any:
            with _unpacking(inner):
                return archive.open(info)

        return Part(info.filename, inner, unpack)

    return Bundle(document, "member", list(map(part, chosen)))


def _check_workbook(archive: zipfile.ZipFile, document: Document) -> None:
    """calamine unpacks without a limit, and makes room for every cell up to the farthest one."""
    check_size(sum(info.file_size for info in archive.infolist()), document)
    for info in archive.infolist():
        with _unpacking(document), archive.open(info) as file:
            content = read_whole(file, document)
        height, letters = 0, b""
        for place in CELL_PLACE.finditer(content if "worksheets/" in info.filename else b""):
            height = max(height, int(place[2]))
            if (len(place[1]), place[1]) > (len(letters), letters):
                letters = bytes(place[1])
        width = sum((code - 64) * 26**power for power, code in enumerate(reversed(letters)))
        if height * width > limits.MAX_SHEET_CELLS:
            raise document.error(
                f"A sheet reaches to row {height:,} and column {letters.decode()}, past the limit "
                f"of {limits.MAX_SHEET_CELLS:,} cells. Delete what lies outside the table."
            )


def _sheets(data: BinaryIO, document: Document) -> Bundle:
    calamine = require_extra("python_calamine", "workbooks", document)
    with _unpacking(document):
        book = calamine.CalamineWorkbook.from_filelike(data)
    sheets = [s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    if (wanted := document.options.sheet) is None:
        chosen = [s.name for s in sheets if s.visible == calamine.SheetVisibleEnum.Visible] or names
    else:
        chosen = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
        chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not chosen:
        raise document.error(
            f"The workbook has no sheet {shown(wanted or '')}. "
            f"Its sheets are {listing(list(map(shown, names)), 10)}."
        )

    def as_text(name: str, inner: Document) -> BinaryIO:
        with _unpacking(inner):
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return _table_text(rows, inner)

    options = replace(document.options, encoding="utf-8")
    inner = {
        n: Document(f"{document.name}, sheet {shown(n)}", options, is_part=True) for n in chosen
    }
    return Bundle(document, "sheet", [Part(n, d, partial(as_text, n, d)) for n, d in inner.items()])


def _table_text(rows: list[list[object]], document: Document) -> BinaryIO:
    """A line for each row, so that a sheet is read like any table, and errors give its rows."""
    is_split = any(len(row) - row.count("") > 1 for row in rows) or not _is_pasted(rows, document)
    if is_split:
        document.options = replace(document.options, delimiter="\t")
    text = io.BytesIO()
    for row in rows:
        cells = list(map(_spelled, row))
        line = "".join(cells)
        if is_split and not (line.startswith("#") and line in cells):  # That would be a comment.
            line = "\t".join(map(_quoted, cells))
        text.write(line.encode(errors="replace") + b"\n")
        check_size(text.tell(), document)
    text.seek(0)
    return text


def _is_pasted(rows: list[list[object]], document: Document) -> bool:
    """Whether a single column holds the lines of a text table, and not notes."""
    lines = ["".join(map(str, row)) for row in rows if any(row)]
    counts = [{line.count(mark) for line in lines} for mark in ",;| "]
    return bool(document.options.delimiter) or any(len(c) == 1 and c != {0} for c in counts)


def _spelled(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():  # A workbook holds the cell 7 as 7.0.
        cell = int(cell)
    return re.sub(r"[\x00-\x1f]+", " ", cell) if isinstance(cell, str) else str(cell)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search(r"""["'#%/({\[<*]""", cell) else cell
