"""The text that a reader works on, and the way it reports what is wrong with it."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from csd_games.errors import FileFormatError
from csd_games.io import limits
from csd_games.io.options import ReadOptions

__all__ = ["COMMENT_MARKS", "LOG", "Document", "GraphFileWarning", "Line", "NoDataError", "shown"]

LOG = logging.getLogger("csd_games.io")
COMMENT_MARKS = ("#", "%", "// ")

Line = tuple[int, str]  # Its number and its text.


class NoDataError(FileFormatError):
    """A file is sound, but holds something else than what is asked for."""


class GraphFileWarning(UserWarning):
    """Something in a file was changed or assumed on the way in."""


@dataclass
class Document:
    """A file's name and decoded text, in which every line ends with a line feed."""

    name: str
    options: ReadOptions
    text: str = ""
    notices: list[str] = field(default_factory=list)
    summary: str = ""  # A line on what was read from a table, and from which columns.
    stored_bytes: int = 0  # Of the outermost file, as far as it has been read.
    is_part: bool = False  # Of an archive or a workbook.
    is_utf16: bool = False  # As a spreadsheet saves text.
    has_lines: bool = True  # Whether the lines of the text are still those of the file.
    has_typed_numbers: bool = False  # Whether a cell such as 1.125 was stored as a number.
    merged: set[tuple[int, int]] = field(default_factory=set)  # Lines and columns, filled down.

    def part(self, name: str) -> "Document":
        return Document(name, self.options, stored_bytes=self.stored_bytes, is_part=True)

    def error(self, cause: str, line: int | None = None) -> FileFormatError:
        place = f"{self.name}, line {line}" if line is not None and self.has_lines else self.name
        return FileFormatError(f"{place}: {cause}")

    def no_data(self, cause: str, line: int | None = None) -> "NoDataError":
        return NoDataError(*self.error(cause, line).args)

    def check_limit(self, count: int, limit: int, what: str, line: int | None = None) -> None:
        if count > limit:
            raise self.error(f"The file passes the limit of {limit:,} {what}.", line)

    def check_length(self, length: int, line: int) -> None:
        self.check_limit(length, limits.MAX_LINE_LENGTH, "characters on a line", line)

    def expected(self, wanted: str, found: str, line: int | None) -> FileFormatError:
        return self.error(f"Expected {wanted}, not {shown(found)}.", line)

    def notice(self, change: str) -> None:
        """Record a change or an assumption, for the warning."""
        if change not in self.notices:
            self.notices.append(change)

    def report(self, notices: Iterable[str], stacklevel: int) -> None:
        """Log what was read, and warn of the notices."""
        if self.summary:
            LOG.info("%s: %s", self.name, self.summary)
        if text := " ".join(notices):
            warnings.warn(f"{self.name}: {text}", GraphFileWarning, stacklevel + 1)

    def lines(
        self, comments: tuple[str, ...] = COMMENT_MARKS, *, blank: bool = False
    ) -> Iterator[Line]:
        """The lines that are not comments, trimmed and with their numbers; blank ones if asked."""
        start = number = 0
        while (end := self.text.find("\n", start)) >= 0:
            if end - start > limits.MAX_LINE_LENGTH:
                self.check_length(end - start, number + 1)
            line = self.text[start:end].strip()
            start, number = end + 1, number + 1
            if (line or blank) and not line.startswith(comments):
                yield number, line

    def sections(
        self, marks: tuple[str, ...], comments: tuple[str, ...] = COMMENT_MARKS
    ) -> Iterator[tuple[Line, list[Line]]]:
        """The first line and each that starts with a mark, with the lines up to the next such."""
        section: list[Line] = []
        for line in self.lines(comments):
            if section and line[1].startswith(marks):
                yield section[0], section[1:]
                section = []
            section.append(line)
        if section:
            yield section[0], section[1:]


def shown(text: str) -> str:
    """A piece of the file, quoted and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
