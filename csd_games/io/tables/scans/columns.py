"""Sort the columns of a table of scans: vertices, something else, or perhaps either.

Where the vertices are numbers, ranks, lengths and labels pass for them. So a column is sure to
hold vertices only if its heading or its form says so, or the graph shows it beyond chance.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from operator import attrgetter

from csd_games.io.document import shown
from csd_games.io.tables.cells import SAMPLE_ROWS, Row
from csd_games.io.tables.headings import likely_end_columns
from csd_games.io.tables.layout import TOTAL, Layout
from csd_games.io.tables.quantities import holds_quantities
from csd_games.io.tables.roles import Heading, Role, read_heading
from csd_games.io.tables.scans.column import Column
from csd_games.io.tables.scans.table import ScanTable
from csd_games.support.numerals import is_number

__all__ = ["Columns"]

BEYOND_CHANCE = 1e-3
MOST_COMPARED = 10  # Columns of vertices with which another is compared.
PLACE = attrgetter("place")
PLURAL = re.compile(r"[^u]s$")
GLUED = re.compile(r"(.+?)[\s:=)>]+(\S.*)")  # A label and a vertex, as in "Red Elm".


class Columns:
    """The columns that are ``sure`` to hold vertices, those left ``open``, and those ``aside``.

    ``taken`` columns have other data. ``vertices`` and ``keys`` are those that the options name.
    """

    def __init__(
        self,
        table: ScanTable,
        layout: Layout,
        taken: Sequence[int],
        vertices: Sequence[int],
        keys: Sequence[int],
    ) -> None:
        self.table, self.layout = table, layout
        plain = [row for row in layout.body() if self._is_plain(row)] or [layout.first]
        places = range(max(len(row.cells) for row in plain))
        self.all = [Column(table, c, self._heading(c), plain) for c in places if c not in taken]
        self._stems = Counter(column.stem for column in self.all)
        self.keys = [column for column in self.all if column.place in keys]
        for column in self.keys:
            column.role = Role.SCAN
        self.sure = [column for column in self.all if column.place in vertices]
        self.is_stated = bool(vertices)
        self.open: list[Column] = []
        self.aside: dict[Column, str] = {}  # With what each holds.
        if not vertices:
            self._sort()
        used = {*self.sure, *self.open}
        self.aside = {c: self.aside.get(c, c.contents) for c in self.all if c not in used}
        self.rows = list(layout.rows([column.place for column in used], self._is_plain))
        if not vertices:
            self._check_nothing_slipped(plain)

    def names(self, row: Row, columns: Sequence[Column]) -> list[str]:
        return [name for column in columns for name in self.table.names(row.cell(column.place))]

    def reasons(self) -> dict[int, str]:
        """What each column holds, should a reading not use it."""
        unsure = {
            c.place: "row numbers" if c.is_counter else "no part of the scans" for c in self.open
        }
        return unsure | {column.place: reason for column, reason in self.aside.items()}

    def _is_plain(self, row: Row) -> bool:
        """Whether a row is data. A vertex may be called Total, or be a sum of others by chance."""
        has_vertex, words = self.table.has_vertex, [c for c in row.cells if not is_number(c)]
        if self.layout.is_total(row) and not any(map(self.table.finder.has, words)):
            stops = (
                row.cell(c) for c, top in enumerate(self.layout.first.cells) if has_vertex(top)
            )
            return has_vertex(next(stops, "")) and not any(map(TOTAL.fullmatch, words))
        return any(map(has_vertex, row.cells))

    def _heading(self, place: int) -> Heading:
        """Columns past the header continue its last one."""
        written = self.layout.headings
        heading = read_heading(written[min(place, len(written) - 1)] if written else None)
        if place == 0 and self.table.has_labels and heading.role is Role.UNKNOWN:
            return Heading(Role.SITE, "label")
        is_index = place == 0 and written[:1] == [""]  # As in a data frame.
        return Heading(Role.LABEL, "index") if is_index else heading

    def _sort(self) -> None:
        likely = self._likely()
        self.sure = self._plainly_vertices(likely)
        anchors = list(self.sure or likely)
        series = {column.stem for column in anchors if self._stems[column.stem] > 1}
        for column in self.all:
            is_in_series = column.stem in series  # As "Stop 3" is, whatever its cells.
            if column in self.sure or not (
                column.may_be_vertices or column in likely or is_in_series
            ):
                continue
            others = [each for each in anchors[:MOST_COMPARED] if each is not column]
            if reason := self._reason_aside(column, others, is_in_series):
                self.aside[column] = reason
            elif self.sure and self._belongs(column, is_in_series):
                self.sure.append(column)
            else:
                self.open.append(column)
        self.sure.sort(key=PLACE)

    def _likely(self) -> list[Column]:
        """The columns that name vertices. Headings rule some out, if they leave better ones."""
        free = [column for column in self.all if column not in self.keys]
        named = [c for c in free if c.holds_vertices] or [c for c in free if c.has_vertex]
        likely = [column for column in named if column.may_be_vertices]
        if any(column.role is Role.VERTEX or not column.is_numeric for column in likely):
            return likely
        # Lists under "route" are vertices after all, and so are columns "Team 1" and "Team 2".
        more = [
            c
            for c in named
            if not c.is_numeric or (self._stems[c.stem] > 1 and c.role is not Role.FIGURE)
        ]
        return sorted({*likely, *more}, key=PLACE) or named

    def _plainly_vertices(self, likely: list[Column]) -> list[Column]:
        """Those headed as vertices, or else those with lists, or else the one series of columns."""
        lists = [column for column in likely if column.is_list]
        headed = [c for c in likely if c.role is Role.VERTEX and not self._is_count(c, lists)]
        if lists:  # Single numbers under "buses" count something.
            headed = [c for c in headed if not (c.is_numeric and PLURAL.search(c.noun))]
        nouns = [c.stem for c in headed if not c.is_relation and not c.is_list]
        ends = [column for column in headed if column.is_relation]
        has_both_ends = len({column.stem for column in ends}) > 1
        if len(set(nouns)) > 1 or (len(nouns) == 1 and has_both_ends):
            # As in "bus, stop" or "stop_no, from, to", one may be something else.
            return ends if has_both_ends else []
        if headed or lists:
            return headed or (lists if len({column.stem for column in lists}) == 1 else [])
        by_stem = defaultdict[str, list[Column]](list)
        for column in likely:
            by_stem[column.stem].append(column)
        series = [each for each in by_stem.values() if each[1:]]
        twins = likely_end_columns([self.layout.heading(c.place) or "" for c in likely])
        if twins and not series:
            return [likely[place] for place in twins]
        return series[0] if len(series) == 1 and list(by_stem) != [""] else []

    def _reason_aside(self, column: Column, others: list[Column], is_in_series: bool) -> str | None:
        """What a column holds, if that is plainly neither vertices nor misspelt ones."""
        if not column.filled or not others:
            return None if column.filled else "nothing"
        is_headed_apart = bool(column.stem) and not is_in_series
        if self._is_count(column, others) and (is_headed_apart or len(column.filled) > 1):
            return "numbers of vertices"
        if is_headed_apart and any(self._is_copy(column, other) for other in others):
            return "the same vertices"
        if column.is_clean:
            return None
        comes_first = column.place < others[0].place
        is_figure = holds_quantities(column.filled)
        is_unlike = not others[0].is_numeric or not all(map(str.isdecimal, column.filled))
        if column.has_vertex:  # A few figures will be vertices by chance.
            is_apart = is_headed_apart and column.is_numeric and (is_unlike or bool(self.sure))
            is_apart |= column.is_counter and comes_first
        elif is_headed_apart:
            is_apart = bool(self.sure) or column.is_full or comes_first
            is_apart &= is_figure or not (column.is_relation and others[0].is_relation)
        else:  # Without a heading of its own, only its form tells it from a column of slips.
            is_label = len(column.cells) > 1 and (
                comes_first or (column.is_full and column.repeats)
            )
            is_label |= column.is_full and others[0].is_numeric and not is_figure
            is_spare = self.table.rules.is_exact or others[0].is_list
            is_apart = not column.stem and (is_label or is_spare or (is_figure and is_unlike))
        return column.contents if is_apart else None

    def _is_count(self, column: Column, others: list[Column]) -> bool:
        """Whether a column gives the length of the list beside it."""
        names = self.table.names
        return any(
            all(
                n == str(len(names(cell)))
                for n, cell in zip(column.cells, other.cells, strict=True)
            )
            for other in others
            if other.is_list
        )

    def _is_copy(self, column: Column, other: Column) -> bool:
        """Whether an earlier column has the same vertices, as ids stand beside names."""
        find, pairs = self.table.find, zip(column.cells, other.cells, strict=True)
        return other.place < column.place and all(find(a) == find(b) is not None for a, b in pairs)

    def _belongs(self, column: Column, is_in_series: bool) -> bool:
        """Whether a column continues the sure ones, or is next to them in the graph in each row."""
        has_lists = any(each.is_list for each in self.sure)
        if is_in_series and (column.stem or not has_lists):
            return True
        is_before = column.place < self.sure[0].place and self.sure[0].role is Role.VERTEX
        could_group = column.repeats and not has_lists and not self.sure[1:]
        could_group &= not column.is_list or self.sure[0].repeats
        if is_before or could_group or self.table.has_labels or not column.is_clean:
            return False
        table, chances = self.table, []
        sizes = [[len(table.names(cell)) for cell in c.cells] for c in (column, self.sure[0])]
        if column.is_list and sizes[0] == sizes[1] and len(set(sizes[0])) > 1:
            return False  # It has an entry for each stop, as a list of times does.
        for place, cell in enumerate(column.cells[:SAMPLE_ROWS]):
            scan = table.vertices(n for each in self.sure for n in table.names(each.cells[place]))
            near = set(scan).union(*(table.graph.adj[vertex] for vertex in scan))
            if cell and near.isdisjoint(table.vertices(table.names(cell))):
                return False
            chances.append(len(near) / len(table.graph) if cell else 1)
        return not column.is_numeric or math.prod(chances) < BEYOND_CHANCE

    def _check_nothing_slipped(self, rows: list[Row]) -> None:
        """Refuse a table in which vertices may have slipped into a column that is set aside."""
        last = len(self.layout.headings) - 1
        roles = [self._heading(place).role for place in range(last + 1)] or [Role.VERTEX]
        may_run_on = roles[-1] in (Role.VERTEX, Role.SCAN) or (
            roles[-1] is Role.UNKNOWN and Role.VERTEX not in roles
        )
        for row in () if may_run_on else rows:  # The delimiter may have cut a list.
            if any(map(self.table.has_vertex, row.cells[last:])):
                self.layout.check_width(row)
        for column in self.aside:
            glued = filter(None, map(GLUED.fullmatch, column.cells))
            labels = {parts[1] for parts in glued if self.table.finder.has(parts[2])}
            if not column.stem and len(labels) == len(rows) > 1:
                raise self.layout.document.error(
                    f"{shown(column.cells[0])} could be a label, or a label and a vertex. Put a "
                    "colon after each label, or head the column 'scan'.",
                    rows[0].line,
                )
