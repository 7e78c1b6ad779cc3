"""Get the text of a table from a file, from a member of an archive or from a workbook's sheet."""

import io
import zipfile
from collections.abc import Callable, Generator, Iterator
from operator import itemgetter
from typing import BinaryIO, TypeVar

from csd_games.errors import FileFormatError
from csd_games.io.archives import Part, members, unpacking
from csd_games.io.decoding import check_is_text, read_text
from csd_games.io.document import Document, NoDataError, shown
from csd_games.io.options import ReadOptions, checked_options
from csd_games.io.tables.cells import Table
from csd_games.io.tables.workbooks import sheets
from csd_games.io.unpacking import Source, open_unpacked, read_whole, source_name
from csd_games.support.text import listing

__all__ = ["read_files", "read_rows", "read_table"]

MOST_CHOICES = 5
ZIP, OLD_WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
WORKBOOK_FILES = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}

Result = TypeVar("Result")


def read_rows(
    source: Source,
    *,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> list[list[str]]:
    """The rows of a text table or a workbook, with any title and header.

    Blank rows and comments are left out. Cells are trimmed, and empty ones at a row's end are cut.
    The options are those of :func:`read_graph`.

    >>> from io import BytesIO
    >>> read_rows(BytesIO(b'Site;Load\\n\\n"Oslo; west"; 1,5\\n'))
    [['Site', 'Load'], ['Oslo; west', '1,5']]
    """
    options = checked_options(delimiter=delimiter, encoding=encoding, sheet=sheet)
    return read_table(source, options, _cells)


def _cells(document: Document) -> list[list[str]]:
    if not (table := Table(document)).sample and document.is_part:
        raise document.no_data("The file holds no table.")
    return [row.cells for row in table.rows()]


def read_table(
    source: Source, options: ReadOptions, read: Callable[[Document], Result], stacklevel: int = 3
) -> Result:
    """What ``read`` makes of the file, or of its only part that holds such a table."""

    def read_file(
        document: Document, head: bytes, stream: BinaryIO
    ) -> Iterator[tuple[Document, Result]]:
        read_text(document, head, stream)
        check_is_text(document)
        yield document, read(document)

    def describe(part: Part, found: object) -> tuple[float, str]:
        fit = f"fits. {part.document.summary}".strip()
        return isinstance(found, Exception), part.choice(found, fit)

    (found,) = read_files(source, Document(source_name(source), options), read_file, describe)
    if isinstance(found, FileFormatError):
        raise found
    found[0].report(found[0].notices, stacklevel)
    return found[1]


def read_files(
    source: Source,
    document: Document,
    read: Callable[[Document, bytes, BinaryIO], Iterator[Result | FileFormatError]],
    describe: Callable[[Part, Result | FileFormatError], tuple[float, str]] | None,
) -> Generator[Result | FileFormatError, None, None]:
    """What ``read`` finds in a file, or in those of its members or sheets that hold such data.

    With ``describe``, which ranks a result and words it, several such parts are asked about. One
    that is broken may be the one that was meant, so no other is taken in its place.
    """
    with open_unpacked(source, document) as (head, stream):
        if not head.startswith((*ZIP, OLD_WORKBOOK)):
            yield from read(document, head, stream)
            return
        parts = _parts(io.BytesIO(read_whole(stream, document)), document)
    found, passed = [], []
    for part in parts:
        results = read_files(io.BytesIO(part.unpack()), part.document, read, describe)
        try:
            found.append((part, next(results), results))
        except NoDataError as error:
            passed.append((part, error))
        except FileFormatError as error:
            found.append((part, error, results))
    if not found:
        passed.sort(key=lambda each: -len(each[0].document.text))
        raise FileFormatError(" ".join(str(error) for _, error in passed[:3]))
    if describe and len(found) > 1:
        if document.options.prefix and parts[0].keyword == "member":  # It has no such option.
            raise document.error(
                "The zip archive holds several tables. Unpack the one that is meant."
            )
        choices = sorted((describe(part, first) for part, first, _ in found), key=itemgetter(0))
        listed = " ".join(text for _, text in choices[:MOST_CHOICES])
        more = " There are more." if len(choices) > MOST_CHOICES else ""
        raise document.error(f"Several {parts[0].keyword}s may be meant. Pick one. {listed}{more}")
    for part, first, results in found:
        if passed:
            names = listing([shown(each.name) for each, _ in passed], 10)
            part.document.notice(f"Found no such data in {names}.")
        yield first
        try:
            yield from results
        except FileFormatError as error:
            yield error


def _parts(data: io.BytesIO, document: Document) -> list[Part]:
    """The members of an archive or the sheets of a workbook, as far as the options leave them."""
    with unpacking(document):
        archive = zipfile.ZipFile(data) if data.getvalue().startswith(ZIP) else None
    if archive and WORKBOOK_FILES.isdisjoint(archive.namelist()):
        return members(archive, document)
    return sheets(data, archive, document)
