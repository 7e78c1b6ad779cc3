"""The readings of a table with a row for each scan. They differ in the columns that they take."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from csd_games.io.tables.roles import Role
from csd_games.io.tables.scans.column import Column
from csd_games.io.tables.scans.columns import Columns
from csd_games.io.tables.scans.table import FEWEST_SCANS, Reading, Scan

__all__ = ["by_rows", "vertex_choices"]

MOST_DOUBTS = 4  # Columns of which every subset is tried.


def by_rows(columns: Columns) -> list[Reading]:
    """First the usual reading, with every column that may hold vertices, and then its rivals."""
    choices = vertex_choices(columns, columns.open)
    usual, *rivals = (_reading(columns, kept, is_guess) for kept, is_guess in choices)
    rivals = [each for each in rivals if not each.is_guess or each.is_better_than(usual)]
    if _are_alike(columns):
        if _may_be_numbered_tours(columns, usual):
            return [usual, _reading(columns, columns.open[1:], False)]
        if usual.is_sound and not _gives_sizes(columns, columns.open[0]):
            return [usual]
        if columns.table.rules.size != 1:  # Or any pairs could be single vertices beside a figure.
            rivals = [each for each in rivals if each.columns[1:]]
    if rivals and _is_spoilt_by_row_numbers(columns, usual, rivals[0]):
        return rivals[:1]
    return [usual, *rivals, *_with_more_names(columns, usual)]


def _may_be_numbered_tours(columns: Columns, usual: Reading) -> bool:
    """A row that names its own number again may be a tour from there, or merely be numbered."""
    if not columns.open[0].is_counter or not columns.open[2:] or usual.faults:
        return False
    return any(set(scan.names[:1]) & set(scan.names[1:]) for scan in usual.sample)


def _is_spoilt_by_row_numbers(columns: Columns, usual: Reading, rival: Reading) -> bool:
    """Row numbers are no vertices where they only spoil whole scans, or lists of their own."""
    if not columns.open[0].is_counter or usual.is_sound:
        return False
    has_lists = any(column.is_list for column in columns.sure)
    is_whole = columns.table.rules.is_exact or (has_lists and not columns.open[1:])
    return is_whole and rival.is_sound and rival.columns == usual.columns[1:]


def _with_more_names(columns: Columns, usual: Reading) -> Iterator[Reading]:
    """Scans of one vertex are odd, so names under a heading such as "note" may belong to them."""
    if len(usual.columns) != 1 or columns.is_stated or any(c.is_list for c in columns.sure):
        return
    for column in columns.aside:
        is_label = column.role is Role.SCAN and (column.repeats or not column.is_list)
        if column.is_clean and not (column.is_numeric or column.may_be_vertices or is_label):
            yield _reading(columns, [*columns.sure, *columns.open, column], False)


def vertex_choices(
    columns: Columns, unsure: Sequence[Column]
) -> Iterator[tuple[list[Column], bool]]:
    """The sure columns with all these, and without some; and whether that is a mere guess."""
    are_alike = _are_alike(columns)
    marked = [column for column in unsure if _stands_out(columns, column, are_alike)]
    outer = [c for c in (*unsure[:1], *unsure[-2:]) if c.is_numeric and c.is_full]
    doubts = list(dict.fromkeys([*marked, *outer]))[:MOST_DOUBTS]
    for count in range(len(doubts) + 1):
        for dropped in combinations(doubts, count):
            kept = {*columns.sure, *unsure}.difference(dropped)
            if kept or not dropped:
                yield [c for c in columns.all if c in kept], not set(dropped) <= set(marked)


def _stands_out(columns: Columns, column: Column, are_alike: bool) -> bool:
    """Whether the heading or the form of a column sets it apart from those of vertices."""
    if column.has_vertex and not column.is_clean and not column.is_numeric:
        return columns.table.rules.is_exact  # Or it has vertices and slips.
    if not are_alike or (column.is_numeric and column.stem):
        return True
    is_last_figure = column is columns.open[-1] and column.is_numeric and column.is_full
    if is_last_figure and not all(each.is_full for each in columns.open):
        return True  # It comes after the gaps that short scans leave.
    if column in (columns.open[0], columns.open[-1]) and _gives_sizes(columns, column):
        return True
    is_exact = columns.table.rules.is_exact  # Then the size of the scans will decide.
    if not column.is_numeric or not column.holds_vertices:
        return column.is_numeric and column.is_full and is_exact
    is_numbering = column.is_counter and column is columns.open[0]
    if len(column.cells) == len(columns.table.graph) and not is_exact:
        return False  # Each vertex starts a row, as in a list of the sensors' ranges.
    return is_numbering and (is_exact or len(column.cells) >= FEWEST_SCANS)


def _gives_sizes(columns: Columns, column: Column) -> bool:
    """Whether a column has the number of the other vertices in each row, and that varies."""
    sizes = (str(len(columns.names(row, columns.open)) - 1) for row in columns.rows)
    is_varied = len(column.filled) > 1 and len(column.cells) > FEWEST_SCANS
    return is_varied and all(map(str.__eq__, column.cells, sizes))


def _are_alike(columns: Columns) -> bool:
    """Whether all columns are open, and nothing but unknown headings tells them apart."""
    unsure = columns.open
    if columns.sure or not unsure:
        return False
    is_headed = (
        any(c.role is not Role.UNKNOWN for c in unsure) and len({c.stem for c in unsure}) > 1
    )
    is_parted = unsure[0].is_counter and unsure[1:] and unsure[1].place > unsure[0].place + 1
    return not is_headed and not is_parted and len({column.is_list for column in unsure}) == 1


def _reading(columns: Columns, kept: list[Column], is_guess: bool) -> Reading:
    # A list may name the vertex beside it again.
    may_repeat = len(kept) > 1 and any(column.is_list for column in kept)

    def make() -> Iterator[Scan]:
        return (Scan([row], columns.names(row, kept), may_repeat) for row in columns.rows)

    places, reasons = [column.place for column in kept], columns.reasons()
    return Reading(columns.table, columns.layout, "rows", make, places, (), reasons, (), is_guess)
