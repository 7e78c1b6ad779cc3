"""Split a text table into rows of cells. Edge lists, adjacency lists and matrices share this."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from csd_games.io.document import Document, option

__all__ = ["Row", "Table"]

SAMPLE_ROWS = 200
DELIMITERS = "\t;,|"  # In the order of preference: names hold commas more often than tabs.
COMMENT_MARKS = ("#", "%")
TRAILING_COMMENT = re.compile(r"\s[#%](?:\s|$)")
QUOTED = re.compile(r'"[^"]*"')
# Two names parted by spaces, where a later mark belongs to a weight or to networkx's attributes.
SPACED_ROW = re.compile(r"\d+ +\d+\s|[^\s,;|]+ +[^\s,;|]+ +(\{|-?\d+,\d+$)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    width: int  # The number of cells before the empty ones at the end were cut.


class Table:
    """The rows of a document that are neither blank nor comments. A space stands for any blanks."""

    def __init__(self, document: Document) -> None:
        self.document = document
        excel_hint = re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', document.text, re.IGNORECASE)
        self._start = excel_hint.end() if excel_hint else 0
        stated = document.options.delimiter or (excel_hint and excel_hint[1])
        self.delimiter = stated or _find_delimiter(document)
        self._cell = _cell_pattern(self.delimiter)
        self.sample = list(islice(self.rows(), SAMPLE_ROWS))

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows from a line on. Cells are trimmed, and empty ones at a row's end are cut."""
        text, position = self.document.text, self._start
        number = 2 if position else 1
        width = 0
        while (end := text.find("\n", position)) >= 0:
            line = text[position:end]
            first = number
            cells: list[str] = []
            if line.lstrip().startswith(COMMENT_MARKS):
                self._check_comment(line.strip(), width)
            elif '"' in line or "'" in line:
                cells, end = self._split_quoted(position, number)
                number += text.count("\n", position, end)
            else:
                cells = self._split(line)
            position, number = end + 1, number + 1
            row = Row(first, cells, len(cells))
            while cells and not cells[-1]:
                cells.pop()
            if cells and first >= first_line:
                width = len(cells)
                yield row

    def _split(self, line: str) -> list[str]:
        if ("#" in line or "%" in line) and (comment := TRAILING_COMMENT.search(line)):
            if self.delimiter == " ":
                line = line[: comment.start()]
            elif self.delimiter not in line[comment.start() :]:
                line = line[: comment.start()]
                self.document.notice("Cut comments from the ends of rows; quote a name to keep it.")
        if self.delimiter == " ":
            return line.split()
        return [cell.strip() for cell in line.split(self.delimiter)]

    def _split_quoted(self, position: int, line: int) -> tuple[list[str], int]:
        """The cells of a row that may span lines, and the position at which it ends."""
        cells = []
        while cell := self._cell.match(self.document.text, position):
            if cell["double"] is not None:
                cells.append(cell["double"].replace('""', '"').strip())
            elif cell["single"] is not None:
                cells.append(cell["single"].strip())
            elif cell["bare"].startswith('"') and cell["bare"].count('"') % 2:
                break
            else:
                cells.append(cell["bare"].strip())
            position = cell.end()
            if cell["last"]:
                return cells, position - 1
        raise self.document.error("A quote is not closed at the end of its cell.", line)

    def _check_comment(self, comment: str, width: int) -> None:
        """Tell of a comment among the rows that could be a row whose first name starts with #."""
        if comment[1:2].isalpha() and 1 < width == len(self._split(comment)):
            self.document.notice(
                "Skipped comments that look like rows; quote a name that starts with # or %."
            )


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = r"\s" if delimiter == " " else re.escape(delimiter)
    padding = r"[^\S\n]*+" if delimiter == " " else rf"[^\S\n{mark}]*+"
    between = r"[^\S\n]" if delimiter == " " else padding + mark
    return re.compile(
        rf"""{padding}(?:"(?P<double>(?:[^"]++|"")*+)"|'(?P<single>[^'\n]*+)'|"""
        rf"(?P<bare>[^\n{mark}]*+))"
        rf"(?:(?P<last>{padding}(?:(?<=\s)[#%] [^\n]*+)?\n)|{between})"
    )


def _find_delimiter(document: Document) -> str:
    """The mark that gives the most rows the same number of cells, or else a space."""
    lines = [
        TRAILING_COMMENT.split(QUOTED.sub("q", line[:10_000]))[0]
        for _, line in islice(document.lines(), SAMPLE_ROWS)
    ]
    if 2 * sum(bool(SPACED_ROW.match(line)) for line in lines) > len(lines):
        return " "
    rows_with = {mark: sum(mark in line for line in lines) for mark in DELIMITERS}
    spaced = sum(" " in line and not any(mark in line for mark in DELIMITERS) for line in lines)
    fitting = [mark for mark in DELIMITERS if rows_with[mark] >= max(spaced, 1)]
    if not fitting:
        return " "

    def fit(mark: str) -> tuple[int, int]:
        widths = Counter(line.count(mark) for line in lines if mark in line)
        return rows_with[mark], max(widths.values())

    best = max(fitting, key=fit)
    if best == "\t":
        return " " if _mixes_tabs_and_spaces(document) else best
    for rival in fitting:
        if rival != best and fit(rival) == fit(best) and rival in lines[0].split(best)[0]:
            document.notice(
                f"Split the rows at {best!r}; if that is wrong, use {option('delimiter', rival)}."
            )
    return best


def _mixes_tabs_and_spaces(document: Document) -> bool:
    """Whether tabs only line the cells up, so that a space parts cells just as well."""
    has_spaced_row = False
    for _, line in document.lines():
        if " " in line:
            if "\t" in line and any(" " in cell.strip() for cell in line.split("\t")):
                return False
            has_spaced_row |= "\t" not in line
    return has_spaced_row
