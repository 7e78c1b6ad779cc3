"""Find the columns of a table with a row for each vertex: its vertices, its numbers, their units.

A column that could hold the numbers is set aside only for a reason that its heading gives and its
cells bear out. If more than one is left, the user is asked.
"""

import re
from itertools import pairwise

from csd_games.io.document import shown
from csd_games.io.naming import VertexFinder
from csd_games.io.tables import headings
from csd_games.io.tables.cells import Row
from csd_games.io.tables.headings import is_headed
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import holds_quantities, is_missing, is_quantity
from csd_games.io.tables.roles import YEAR, Role, read_heading
from csd_games.io.tables.units import UNIT

__all__ = ["note_oddities", "reasons_aside", "unit_column", "value_column", "vertex_column"]

WIDEST = 100
NUMBER = re.compile(r"no|nr|number")  # This may head an identifier, or a count.
SCALE = re.compile(r".*(mult(iplier)?|scal(e|ar)(factor)?|powercode(code)?)")
NO_FIGURES = Role.NOTE, Role.UNIT


def vertex_column(layout: Layout, finder: VertexFinder, taken: list[int]) -> int:
    """Ranks, row numbers and small figures can all pass for numbered vertices. Headings decide."""
    columns = [column for column in range(min(layout.width, WIDEST)) if column not in taken]
    found = {column: list(map(finder.find, layout.cells(column))) for column in columns}
    matches = {column: len(set(each) - {None}) for column, each in found.items()}
    if not (matching := sorted(filter(matches.get, columns), key=lambda c: -matches[c])):
        return taken[0] if taken else 0
    headed, counters = layout.headed(headings.VERTEX), layout.headed(headings.COUNTER)
    figures = layout.headed(headings.MEASURE, headings.RANK, headings.PLACE, headings.TRAIT)
    others = [c for c in matching if c not in figures or not holds_quantities(layout.cells(c))]
    if layout.width == 2 and others and not set(headed) & set(matching):
        return others[0]  # The other column has the values.
    likely = [c for c in matching if c in headed] or [c for c in others if c not in counters]
    likely = likely or ([] if headed else others)
    # The column that fits best need not be the one that was meant: that may have a slip in it.
    rivals = [column for column in likely if 3 * matches[column] >= 2 * matches[likely[0]]]
    rows = zip(*(found[column] for column in rivals), strict=True)
    if rivals and all(len(set(vertices) - {None}) <= 1 for vertices in rows):
        return rivals[0]
    raise layout.document.error(
        f"It is not clear which column holds the vertices. {finder.hint('')} "
        f"Use {layout.choices('vertex_column', rivals or matching)}."
    )


def value_column(layout: Layout, names: int, heading: re.Pattern[str], noun: str) -> int:
    """The column under this heading, or else the only one that there is no reason to set aside."""
    reasons = reasons_aside(layout, names)
    others = [column for column in range(_width(layout)) if column != names]
    likely = [column for column in layout.headed(heading) if column != names]
    likely = likely or [column for column in others if column not in reasons]
    if len(likely) == 1 and _may_be_years(layout, likely[0]):
        likely += [c for c in others if c != likely[0] and reasons.get(c) not in NO_FIGURES]
    if len(others) == 1 or len(likely) == 1:
        return (likely or others)[0]
    raise layout.document.error(
        f"It is not clear which column holds the {noun}. "
        f"Use {layout.choices('column', likely or others)}."
    )


def reasons_aside(layout: Layout, names: int) -> dict[int, str]:
    """What each column holds that is plainly not one of values."""
    reasons = {c: _reason(layout, c, names) for c in range(_width(layout)) if c != names}
    return {column: reason for column, reason in reasons.items() if reason}


def _reason(layout: Layout, column: int, names: int) -> str | None:
    heading, cells = layout.heading(column), layout.cells(column)
    role = read_heading(heading).role
    if is_headed(heading, headings.MEASURE):
        return None
    if is_headed(heading, headings.TRAIT):
        return None if _are_figures(cells) else Role.NOTE
    if _holds_units(layout, column):
        return Role.UNIT
    if not holds_quantities(cells):
        return Role.NOTE if role is Role.NOTE else Role.UNKNOWN
    if role is Role.NOTE and all(map(is_missing, cells)):
        return role
    if role is Role.YEAR and all(map(YEAR.fullmatch, cells)):
        return role
    if is_headed(heading, headings.PLACE) and (
        len(heading or "") > 1 or layout.headed(headings.PLACE)[1:]
    ):
        return "coordinates"
    if is_headed(heading, NUMBER, headings.COUNTER):
        return "row numbers" if _numbers_rows(layout, column, column < names) else None
    if is_headed(heading, headings.IDENTIFIER, headings.VERTEX):
        return "identifiers"
    return "ranks" if is_headed(heading, headings.RANK) and not _are_figures(cells) else None


def _are_figures(cells: list[str]) -> bool:
    """Whether these are distinct numbers, too large and too far apart for ranks or classes."""
    numbers = {int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20}
    return len(numbers) == len(cells) > 2 and max(numbers) > 10 * max(min(numbers), 20 * len(cells))


def _numbers_rows(layout: Layout, column: int, is_before_names: bool) -> bool:
    """Whether a column under "No." or "Number" holds no figures, which may be sorted too."""
    cells, has_measure = layout.cells(column), bool(layout.headed(headings.MEASURE))
    if not any(cells) or (is_before_names and (has_measure or not layout.heading(column))):
        return True
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    if len(numbers) < len(cells):
        return False
    if max(numbers) - min(numbers) + 1 == len(set(numbers)) == len(cells):
        return True
    are_codes = has_measure and max(numbers) <= 10 * max(min(numbers), len(numbers))
    return (is_before_names or are_codes) and all(a < b for a, b in pairwise(numbers))


def _may_be_years(layout: Layout, column: int) -> bool:
    """Whether the cells are all one year, or all years under a heading that names no measure."""
    heading, cells = layout.heading(column) or "", layout.cells(column)
    is_measure = not heading or is_headed(heading, headings.MEASURE) or YEAR.fullmatch(heading)
    are_years = len(cells) > 1 and all(map(YEAR.fullmatch, cells))
    return are_years and (len(set(cells)) == 1 or not is_measure)


def note_oddities(layout: Layout, names: int, column: int, noun: str) -> None:
    """Tell of what speaks against the column that is read, where the table has no other reading."""
    notice, reason = layout.document.notice, _reason(layout, column, names)
    if _may_be_years(layout, column):
        notice(f"Each of the {noun} looks like a year, as {layout.first.cell(column)} does.")
    elif reason in ("identifiers", "coordinates"):
        notice(f"The {noun} are from {layout.named([column])}, which seems to hold {reason}.")
    for other in range(_width(layout)):
        cells = sorted(set(layout.cells(other)) - {""})
        is_headed_so = read_heading(layout.heading(other)).role is Role.UNIT
        if is_headed_so and other != names and cells[1:] and not _holds_units(layout, other):
            notice(
                f"Did not convert the {noun}, though {layout.named([other])} has both "
                f"{shown(cells[0])} and {shown(cells[1])}."
            )


def unit_column(layout: Layout, rows: list[Row], values: int) -> int | None:
    """The column of units that differ from row to row, unless it belongs to other numbers."""
    columns = [c for c in range(_width(layout)) if c != values and _holds_units(layout, c)]
    if values + 1 in columns:  # Then one that follows other numbers has their units.
        columns = [
            c for c in columns if c == values + 1 or not is_quantity(layout.first.cell(c - 1))
        ]
    return next((c for c in columns if len({row.cell(c) for row in rows}) > 1), None)


def _holds_units(layout: Layout, column: int) -> bool:
    heading, cells = layout.heading(column), {c for c in layout.cells(column) if not is_missing(c)}
    if is_headed(heading, SCALE):
        return len(cells) < 5 and not any("." in cell for cell in cells)
    if read_heading(heading).role is Role.UNIT:  # A unit may also be a crew or a generator.
        return any(map(UNIT.fullmatch, cells))
    return any(len(cell) > 1 for cell in cells) and all(map(UNIT.fullmatch, cells))


def _width(layout: Layout) -> int:
    return min(max(layout.width, len(layout.headings)), WIDEST)
