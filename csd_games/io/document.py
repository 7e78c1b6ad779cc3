"""The text that a reader works on, and the way it reports what is wrong with it."""

import shlex
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from csd_games.errors import FileFormatError
from csd_games.io import limits

__all__ = [
    "COMMENT_MARKS",
    "Document",
    "GraphFileWarning",
    "NoGraphError",
    "ReadOptions",
    "option",
    "shown",
]

COMMENT_MARKS = ("#", "%", "// ")


class NoGraphError(FileFormatError):
    """A file is sound, but holds something else than a graph."""


class GraphFileWarning(UserWarning):
    """Something in a file was changed or assumed on the way in."""


@dataclass(frozen=True)
class ReadOptions:
    """The checked options of :func:`read_graph`."""

    format: str | None
    header: bool | None
    columns: tuple[str, str] | None
    delimiter: str | None
    encoding: str | None
    labels: bool
    sheet: str | None
    member: str | None


@dataclass
class Document:
    """A file's name and decoded text, in which every line ends with a line feed."""

    name: str
    options: ReadOptions
    text: str = ""
    notices: list[str] = field(default_factory=list)
    is_part: bool = False  # Of an archive or a workbook.

    def error(self, cause: str, line: int | None = None) -> FileFormatError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return FileFormatError(f"{place}: {cause}")

    def no_graph(self, cause: str, line: int | None = None) -> "NoGraphError":
        return NoGraphError(*self.error(cause, line).args)

    def too_deep(self, line: int) -> FileFormatError:
        return self.error(f"The nesting passes the limit of {limits.MAX_NESTING} levels.", line)

    def too_long(self, line: int) -> FileFormatError:
        return self.error(
            f"The line is longer than the limit of {limits.MAX_LINE_LENGTH:,} characters.", line
        )

    def notice(self, change: str) -> None:
        """Record a change or an assumption, for the warning."""
        if change not in self.notices:
            self.notices.append(change)

    def warn(self) -> None:
        """Report the notices to whoever called the caller."""
        if self.notices:
            warnings.warn(f"{self.name}: {' '.join(self.notices)}", GraphFileWarning, stacklevel=3)

    def lines(
        self, comments: tuple[str, ...] = COMMENT_MARKS, *, blank: bool = False
    ) -> Iterator[tuple[int, str]]:
        """The lines that are not comments, trimmed and with their numbers; blank ones if asked."""
        start = number = 0
        while (end := self.text.find("\n", start)) >= 0:
            if end - start > limits.MAX_LINE_LENGTH:
                raise self.too_long(number + 1)
            line = self.text[start:end].strip()
            start, number = end + 1, number + 1
            if (line or blank) and not line.startswith(comments):
                yield number, line


def shown(text: str) -> str:
    """A piece of the file, quoted and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def option(keyword: str, value: object, prefix: str = "") -> str:
    """An option as Python and as the command line spell it."""
    if isinstance(value, bool):
        return f"{keyword}={value} (--{'' if value else 'no-'}{keyword})"
    return f"{keyword}={value!r} (--{prefix}{keyword} {shlex.quote(str(value))})"
