"""One column of a table of scans: its heading, and what its cells are like."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from csd_games.io.tables.cells import Row
from csd_games.io.tables.quantities import holds_quantities, is_missing, is_quantity
from csd_games.io.tables.roles import Heading, Role, read_heading
from csd_games.io.tables.scans.table import ScanTable
from csd_games.support.numerals import is_number

__all__ = ["Column"]


class Column:
    def __init__(self, table: ScanTable, place: int, heading: Heading, rows: Sequence[Row]) -> None:
        self.place, self.stem, self.noun = place, heading.stem, heading.noun
        self.is_relation = heading.is_relation
        self.cells = [row.cell(place) for row in rows]
        uses = Counter(self.cells)
        self.filled = [cell for cell in uses if table.names(cell)]  # Each once.
        self.is_full = len(self.filled) == len(uses)
        self.repeats = len(uses) < len(rows)
        # "3,5" and "7-9" pass for figures. "101,102,103" and "101 102" are lists, if of vertices.
        sizes = {cell: len(table.vertices(table.names(cell))) for cell in self.filled}
        has_lists = any(size > 1 + (" " not in cell) for cell, size in sizes.items())
        self.is_numeric = not has_lists and all(map(is_number, self.filled))
        self.is_list = not self.is_numeric and max(sizes.values(), default=0) > 1
        # Whether some of the filled cells name vertices, or most, or all and nothing else.
        self.has_vertex = any(map(table.has_vertex, self.filled))
        hits = sum(uses[cell] for cell in self.filled if table.has_vertex(cell))
        self.holds_vertices = 2 * hits > sum(uses[cell] for cell in self.filled)
        self.is_clean = self.has_vertex and all(map(table.is_scan, self.filled))
        numbers = [int(cell) for cell in uses if cell.isdecimal() and len(cell) < 20]
        is_serial = len(numbers) == len(rows) and all(b == a + 1 for a, b in pairwise(numbers))
        self.is_counter = is_serial and numbers[0] < 2
        # "Coverage" heads figures, unless the cells are something else.
        are_figures = not has_lists and all(
            is_quantity(c) or is_missing(c) for c in self.filled[:99]
        )
        is_belied = heading.role is Role.FIGURE and not are_figures
        self.role = Role.UNKNOWN if is_belied else heading.role
        # Under "id" or "name", cells such as "Route 1" say what they name.
        named = (read_heading(cell).role is Role.SCAN for cell in uses)
        if self.role is Role.LABEL and not self.has_vertex and all(named):
            self.role = Role.SCAN

    @property
    def may_be_vertices(self) -> bool:
        """Whether its heading allows that."""
        return self.role in (Role.VERTEX, Role.SITE, Role.UNKNOWN)

    @property
    def contents(self) -> str:
        """What it holds, if it is set aside."""
        if not self.may_be_vertices:
            return self.role
        if self.is_counter:
            return "row numbers"
        return "figures" if holds_quantities(self.filled) else "no vertices"
