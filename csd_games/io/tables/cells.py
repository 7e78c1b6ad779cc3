"""Split a table's text into rows of cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from csd_games.io import limits
from csd_games.io.document import COMMENT_MARKS, Document, shown
from csd_games.io.options import option

__all__ = ["DELIMITERS", "ERROR", "NO_RESULT", "RULE", "SAMPLE_ROWS", "Row", "Table"]

SAMPLE_ROWS = 200
DELIMITERS = "\t;,|"  # In the order of preference: names hold commas more often than tabs.
NO_RESULT = "#FORMULA!"  # Stands for a formula that was saved without its result.
# What spreadsheets show for a failed formula, in several languages: #N/A, #REF!, #WERT!, Err:502.
ERROR = re.compile(
    r"#(?:N/[ADB]|NV|GETTING_DATA|Н/Д|[¡¿]?[A-ZÀ-ÝА-Я_]{3,}(?:/0)?[!?])(?!\w)|Err:\d{3}"
)
TRAILING_COMMENT = re.compile(r"\s[#%](?:\s|$)")
TIGHT_COMMENT = re.compile(r"^ *+[#%]\w.*", re.MULTILINE)
# What Markdown, databases and people draw around a header, and a database's count of the rows.
RULE = re.compile(
    r"(?=.*(?:[-=_─━═`]{3}|^\s*+\|?[ :]*+-++[ :]*+\|[ :]*+-))[-=_+|:`\s,;─-╿]++|\(\d++ rows?\)"
)
# Lines without any of these are simply split.
SIGNS = (*"\"'(#%`─━═", "//", "--", "==", "___", "-|", "- |", ":|")
GAP = re.compile(r"\n+")
TUPLE = r"\([^()\n]{1,100}\)"  # networkx writes a vertex such as (0, 1) without quotes.
ONE_CELL = re.compile(rf'"[^"]*"|{TUPLE}')
# Two names parted by spaces, where a later mark belongs to a weight or to networkx's attributes.
SPACED_ROW = re.compile(r"\d+ +\d+\s|[^\s,;|]+ +[^\s,;|]+ +(\{|-?\d+,\d+$)")


class Row(NamedTuple):
    line: int
    cells: list[str]
    width: int  # The number of cells before the empty ones at the end were cut.
    has_quotes: bool

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""


class Table:
    """The rows of a document that are not blank, comments or rules. A space stands for blanks."""

    def __init__(self, document: Document, delimiter: str | None = None) -> None:
        self.document = document
        document.check_limit(document.text.count("\n"), limits.MAX_TABLE_ROWS, "rows")
        excel_hint = re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', document.text, re.IGNORECASE)
        self._start = excel_hint.end() if excel_hint else 0
        stated = document.options.delimiter or (excel_hint and excel_hint[1])
        self.delimiter = stated or delimiter or _find_delimiter(document)
        self.is_stated = bool(stated)
        self._cell = _cell_pattern(self.delimiter)
        signs = [re.escape(sign) for sign in SIGNS if sign in document.text]
        self._signs = signs and re.compile("|".join(signs))
        self.margin = 0
        self.sample = list(islice(self.rows(), SAMPLE_ROWS))
        # A sheet whose table starts in a later column is saved with empty ones before it.
        self.margin = min(
            (list(map(bool, row.cells)).index(True) for row in self.sample), default=0
        )
        if self.margin:
            self.sample = list(islice(self.rows(), SAMPLE_ROWS))

    def rows(self, first_line: int = 1) -> Iterator[Row]:
        """The rows from a line on. Cells are trimmed, and empty ones at a row's end are cut."""
        text, position = self.document.text, self._start
        number, delimiter, is_spaced = 2 if position else 1, self.delimiter, self.delimiter == " "
        while (end := text.find("\n", position)) >= 0:
            if end - position > limits.MAX_LINE_LENGTH:
                self.document.check_length(end - position, number)
            if end == position and (gap := GAP.match(text, position)):
                position, number = gap.end(), number + len(gap[0])
                continue
            line, first = text[position:end], number
            if not self._signs or not self._signs.search(line):
                cells = line.split() if is_spaced else list(map(str.strip, line.split(delimiter)))
            elif RULE.fullmatch(line) or _is_comment(line.lstrip()):
                cells = []
            elif '"' in line or "'" in line or "(" in line:
                cells, end = self._split_quoted(position, number)
                number += text.count("\n", position, end)
            else:
                cells = self.split(line)
            position, number = end + 1, number + 1
            if self.margin and not any(cells[: self.margin]):
                del cells[: self.margin]
            width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            if cells and first >= first_line:
                yield Row(first, cells, width, '"' in line)

    def spelled(self, row: Row) -> str:
        return self.delimiter.join(row.cells)

    def recurs(self, row: Row, ends: tuple[int, int] = (0, 1)) -> bool:
        """Whether an end of this row is an end of a later, different row."""
        names = {
            name for name in map(row.cell, ends) if name and self.document.text.count(name) > 1
        }
        return bool(names) and any(
            not names.isdisjoint(map(other.cell, ends)) and other.cells != row.cells
            for other in self.rows(row.line + 1)
        )

    def line(self, number: int) -> str:
        """A line as it is written, or nothing if there is no such."""
        return next((text for n, text in self.document.lines((), blank=True) if n >= number), "")

    def skip_title(self, first_line: int) -> None:
        """Tell of the rows above a line, since they could have been meant as data."""
        if titles := [row for row in self.sample if row.line < first_line]:
            text = " / ".join(map(self.spelled, titles))
            self.document.notice(f"Skipped the title {shown(text)}.")

    def note_rows_in_comments(self, is_vertex: Callable[[str], bool]) -> None:
        """Tell of a comment that could be a row whose first name starts with # or %."""
        text = self.document.text
        widths = {len(row.cells) for row in self.sample}
        line, counted_to = 1, 0
        for comment in TIGHT_COMMENT.finditer(text):
            line, counted_to = line + text.count("\n", counted_to, comment.start()), comment.start()
            cells = self.split(comment[0])
            is_row = _is_comment(cells[0]) and len(cells) in widths - {1}
            if is_row and (line > self.sample[0].line or is_vertex(cells[1])):
                self.document.notice(
                    f"Skipped comments that look like rows, from line {line}; "
                    "quote a name that starts with # or %."
                )
                return

    def split(self, line: str) -> list[str]:
        if ("#" in line or "%" in line) and (comment := TRAILING_COMMENT.search(line)):
            if self.delimiter == " ":
                line = line[: comment.start()]
            elif self.delimiter not in line[comment.start() :]:
                line = line[: comment.start()]
                self.document.notice("Cut comments from the ends of rows; quote a name to keep it.")
        return [cell.strip() for cell in line.split(self.delimiter.strip(" ") or None)]

    def _split_quoted(self, position: int, line: int) -> tuple[list[str], int]:
        """The cells of a row that may span lines, and the position at which it ends."""
        cells = []
        while cell := self._cell.match(self.document.text, position):
            if (bare := cell["bare"] or "").startswith('"') and bare.count('"') % 2:
                break
            cells.append(
                (bare or cell["single"] or (cell["double"] or "").replace('""', '"')).strip()
            )
            position = cell.end()
            if cell["last"]:
                return cells, position - 1
        raise self.document.error("A quote is not closed at the end of its cell.", line)


def _is_comment(line: str) -> bool:
    return line.startswith(COMMENT_MARKS) and not ERROR.match(line)


def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = r"\s" if delimiter == " " else re.escape(delimiter)
    padding = r"[^\S\n]*+" if delimiter == " " else rf"[^\S\n{mark}]*+"
    between = r"[^\S\n]" if delimiter == " " else padding + mark
    return re.compile(
        rf"""{padding}(?:"(?P<double>(?:[^"]++|"")*+)"|'(?P<single>[^'\n]*+)'|"""
        rf"(?P<bare>{TUPLE}|[^\n{mark}]*+))"
        rf"(?:(?P<last>{padding}(?:(?<=\s)[#%] [^\n]*+)?\n)|{between})"
    )


def _find_delimiter(document: Document) -> str:
    """The mark that gives the most rows the same number of cells, or else a space."""
    lines = [
        TRAILING_COMMENT.split(ONE_CELL.sub("q", line[:10_000]))[0]
        for _, line in islice(document.lines(), SAMPLE_ROWS)
        if not RULE.fullmatch(line)
    ]
    if 2 * sum(bool(SPACED_ROW.match(line)) for line in lines) > len(lines):
        return " "
    spaced = sum(" " in line and not any(mark in line for mark in DELIMITERS) for line in lines)
    widths = {mark: Counter(x.count(mark) for x in lines if mark in x) for mark in DELIMITERS}
    fits = {m: (w.total(), max(w.values())) for m, w in widths.items() if w and w.total() >= spaced}
    best = max(fits, key=fits.__getitem__, default=" ")
    if best == "\t":
        return " " if _mixes_tabs_and_spaces(document) else best
    for rival in fits:
        if rival != best and fits[rival] == fits[best] and rival in lines[0].split(best)[0]:
            document.notice(
                f"Split the rows at {best!r}; if that is wrong, use {option('delimiter', rival)}."
            )
    return best


def _mixes_tabs_and_spaces(document: Document) -> bool:
    """Whether tabs only line the cells up, so that a space parts cells just as well."""
    rows = (line.split("\t") for _, line in document.lines() if " " in line)
    if any(" " in cell.strip() for cells in rows if cells[1:] for cell in cells):
        return False
    return " " in document.text and any(" " in x and "\t" not in x for _, x in document.lines())
