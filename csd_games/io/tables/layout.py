"""Tell a table's data from what stands around it: a title, a header, units, totals and notes."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import islice, takewhile

from csd_games.io.document import COMMENT_MARKS, shown
from csd_games.io.tables.cells import ERROR, Row, Table
from csd_games.io.tables.headings import (
    MEASURE,
    end_columns,
    is_headed,
    is_known,
    likely_end_columns,
)
from csd_games.io.tables.quantities import MISSING, check_no_error, holds_quantities, is_quantity
from csd_games.support.numerals import is_number, to_float
from csd_games.support.text import counted

__all__ = ["TOTAL", "Layout", "counts_columns", "has_row_numbers", "is_units"]

TOTAL = re.compile(
    r"(.* )?(sub-?|grand ?)?(totals?|totale|totaal|totalt|gesamt\w*)([ :.].*)?"
    r"|((sum|number) of .*|overall|sum|\w*summe|summa|somme|suma|insgesamt|average|mean"
    r"|итого|всего|合计|合計|σ)( ?[:.(].*)?",
    re.IGNORECASE,
)
UNIT = re.compile(r"[(\[].*[)\]]|units?:?", re.IGNORECASE)


class Layout:
    """A table whose header and first row of data are known, and perhaps the line of its footer."""

    def __init__(
        self,
        table: Table,
        header: Row | None,
        first: Row,
        units: Row | None = None,
        footer: int | None = None,
    ) -> None:
        self.table, self.document, self.header, self.first = table, table.document, header, first
        self.top, self._footer = header or first, footer
        self._last_line = self.document.text.rstrip(" \t\n,;").count("\n") + 1
        if footer:
            self._last_line = max(row.line for row in self.body())
        below = [row for row in table.sample if first.line <= row.line <= self._last_line]
        self.sample = [row for row in below if not self.is_total(row)] or [first]
        self.width = max(len(row.cells) for row in self.sample)
        self.headings = list(header.cells) if header else []
        if header and has_row_numbers(header, self.sample):
            self.headings.insert(0, "")
        above = table.line(first.line - 1)  # Many files keep their header in a comment.
        cells = table.split(above.lstrip("#%/")) if above.startswith(COMMENT_MARKS) else []
        are_headings = end_columns(cells) or 2 * sum(map(is_known, cells)) > len(cells)
        if not header and len(cells) == self.width and are_headings:
            self.headings = cells
        table.skip_title(self.top.line)
        if units:
            self.document.notice(f"Took {shown(table.spelled(units))} as a row of units.")
            for column, unit in enumerate(units.cells[: len(self.headings)]):
                if unit.casefold() not in (*MISSING, self.headings[column].casefold()):
                    self.headings[column] += f" ({unit.strip('()[]')})"

    def body(self) -> Iterator[Row]:
        """The rows from the first of the data to the footer, with any totals."""
        rows, footer = self.table.rows(self.first.line), self._footer
        return takewhile(lambda row: row.line < footer, rows) if footer else rows

    def full_width(self) -> int:
        """The most cells in the header or in any row, where ``width`` is that of the sample."""
        return max(len(self.headings), *(len(row.cells) for row in self.body()))

    def heading(self, column: int) -> str | None:
        return self.headings[column] if column < len(self.headings) else None

    def headed(self, *patterns: re.Pattern[str]) -> list[int]:
        return [place for place, each in enumerate(self.headings) if is_headed(each, *patterns)]

    def cells(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.sample]

    def column(self, wanted: str, keyword: str | None) -> int:
        """The place of a column, by its heading or by its number from 1, for this option."""
        name = wanted.strip().casefold()
        spellings = [each.casefold() for each in self.headings]
        bare = [re.sub(r"[\s_-]+", "_", re.split(r"[(\[]", each)[0].strip()) for each in spellings]
        for names, key in ((spellings, name), (bare, re.sub(r"[\s_-]+", "_", name))):
            if names.count(key) == 1:
                return names.index(key)
        number = int(name[:9]) if name.isdecimal() else 0
        if 1 <= number <= self.width or 1 <= number <= self.full_width():
            return number - 1
        way_out = "Head one column so."
        if keyword:
            way_out = f"In {self.document.options.spell(keyword, wanted)}, give its name or number."
        raise self.document.error(
            f"There is no column {shown(wanted)} in {shown(self.table.spelled(self.top))}, or "
            f"several. {way_out}",
            self.top.line,
        )

    def option_value(self, column: int) -> str | int:
        """How an option names a column: by its heading, if that is short and its own."""
        heading = self.heading(column) or ""
        is_unique = [each.casefold() for each in self.headings].count(heading.casefold()) == 1
        return heading if is_unique and 0 < len(heading) < 40 else column + 1

    def choices(self, keyword: str, columns: Sequence[int]) -> str:
        """The option that takes each of these columns, with the cell that it would read first."""
        spell = self.document.options.spell
        return ", or ".join(
            f"{spell(keyword, self.option_value(column))}, which starts with "
            f"{shown(self.first.cell(column))}"
            for column in (columns if len(columns) < 7 else [*columns[:3], *columns[-3:]])
        )

    def named(self, columns: Sequence[int]) -> str:
        """These columns, as in "the columns 'from' and 'to'" or "column 3"."""
        names = [shown(self.heading(c) or "") if self.heading(c) else str(c + 1) for c in columns]
        if len(names) > 4:
            return f"{len(names)} columns, {names[0]} to {names[-1]}"
        noun = f"{'the ' * any(map(self.heading, columns))}column{'s' * (len(names) > 1)}"
        return f"{noun} {', '.join([*names[:-2], ' and '.join(names[-2:])])}"

    def tell(self, summary: str, used: Collection[int], reasons: Mapping[int, str]) -> None:
        """Record what was read, and what each other column holds that is not empty."""
        aside: dict[str, list[int]] = {}
        filled = {c for row in self.body() for c, cell in enumerate(row.cells) if cell}
        for column in sorted(filled.difference(used)):
            aside.setdefault(reasons.get(column, "other figures"), []).append(column)
        parts = [f"{self.named(columns)} ({reason})" for reason, columns in aside.items()]
        self.document.summary = f"{summary} Set aside {', '.join(parts)}." if parts else summary

    def typical_rows(self, most: int) -> list[list[str]]:
        """The cells from which to judge the columns."""
        if len(self.sample) < 100:
            return [row.cells for row in self.sample]
        return [row.cells for row in islice(self.table.rows(self.first.line), most)]

    def rows(self, keys: Sequence[int], is_plain: Callable[[Row], bool]) -> Iterator[Row]:
        """The rows of data, whose vertices are in the key columns. Any other row is told of.

        A row that ``is_plain`` is data. Another may be an error, the header again, or a total.
        Notes count as such only below the data: higher up they are passed on, to be refused.
        """
        notes: list[Row] = []
        totals: list[Row] = []
        last_line = self.first.line
        repeated = self.header and not all(map(is_number, self.header.cells)) and self.header.cells
        for row in self.body():
            if not is_plain(row):
                names = [row.cell(key) for key in keys]
                if row.cells == repeated:  # As in files that were joined end to end.
                    self.document.notice("Skipped the rows that repeat the header.")
                    continue
                if self.is_total(row):
                    totals.append(row)
                    continue
                for name in names:
                    check_no_error(self.document, name, row.line)
                is_remark = len(row.cells) == 1 < self.width and " " in row.cells[0]
                if not any(names) or (is_remark and row.line > last_line + 1):
                    notes.append(row)
                    continue
            if notes:
                yield from notes
                notes.clear()
            last_line = row.line
            yield row
        notes += self.table.rows(self._footer) if self._footer else ()
        for skipped, noun in ((totals, "total"), (notes, "last row")):
            if skipped:
                self.document.notice(
                    f"Skipped {counted(len(skipped), noun)}, from line {skipped[0].line}: "
                    f"{shown(self.table.spelled(skipped[0]))}."
                )

    def check_width(self, row: Row, way_out: str = "") -> None:
        """Refuse a row that is wider than the header, since a cell may have been split."""
        if self.headings and len(row.cells) > len(self.headings):
            raise self.document.error(
                f"The row has {len(row.cells)} cells, but the header has {len(self.headings)}. "
                f"Quote the names and numbers that hold {self.table.delimiter!r}{way_out}.",
                row.line,
            )

    def check_no_number_is_cut(self) -> None:
        """Refuse a number such as 1,250 that the delimiter has cut in two."""
        if self.headings and self.table.delimiter in ", ":
            for row in self.body():
                extra = row.cells[len(self.headings) :]  # Flags may stand under a blank heading.
                are_flags = len(row.cells) <= self.top.width and all(map(str.isalpha, extra))
                if extra and not are_flags and sum(map(is_number, row.cells)) > 1:
                    self.check_width(row)

    def is_total(self, row: Row) -> bool:
        """Whether a row is one word beside figures: ``Total``, or any word beside the last sum."""
        cells = list(filter(None, row.cells))
        names = (cell for cell in cells[:2] if cell is cells[0] or "total" in cell.lower())
        is_named = any(map(TOTAL.fullmatch, names))
        if not is_named and (row.line != self._last_line or is_number(cells[0])):
            return False
        has_one_word = sum(not holds_quantities([cell]) for cell in cells) == 1
        if is_named or not has_one_word:
            return has_one_word
        column = (each.cell(len(row.cells) - 1) for each in self.body())
        *above, last = (to_float(cell) or 0 for cell in column)
        return sum(map(bool, above)) > 2 and math.isclose(sum(above), last)


def is_units(row: Row, header: Row, below: Sequence[Row]) -> bool:
    """Whether the row under a header gives the units of its columns, and holds no data."""
    if not below or len(row.cells) > len(header.cells):
        return False
    if likely_end_columns(row.cells) == likely_end_columns(header.cells) is not None:
        return True  # The header again, in another language.
    has_unit = False
    for column, (cell, heading) in enumerate(zip(row.cells, header.cells, strict=False)):
        if cell.casefold() in MISSING or cell == heading:
            has_unit |= cell in ("-", heading)
        elif not heading or is_number(cell) or ERROR.fullmatch(cell) or is_headed(cell, MEASURE):
            return False
        elif UNIT.fullmatch(cell) or is_known(cell):
            has_unit = True
        elif is_quantity(below[0].cell(column)):
            has_unit |= len(header.cells) > 2 or not row.cells[0]
        else:
            return False
    return has_unit


def counts_columns(row: Row) -> bool:
    """Whether a row is ``0,1`` or ``,0,1``, as pandas heads unnamed columns."""
    numbers = row.cells if row.cells[0] else row.cells[1:]
    return len(numbers) > 1 and numbers == list(map(str, range(len(numbers))))


def has_row_numbers(top: Row, body: Sequence[Row]) -> bool:
    """Whether the rows start with 1, 2, 3 and no heading stands above that, as R writes them."""
    is_numbered = all(
        len(row.cells) == len(top.cells) + 1 and row.cells[0] == str(number)
        for number, row in enumerate(body, start=1)
    )
    return is_numbered and top.has_quotes and body[0].has_quotes
