"""Take the only reading of a table of scans, or ask which is meant."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from csd_games.errors import FileFormatError, InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.io.document import shown
from csd_games.io.options import ReadOptions
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import check_no_error
from csd_games.io.tables.scans.by_columns import by_columns
from csd_games.io.tables.scans.by_groups import by_groups
from csd_games.io.tables.scans.by_rows import by_rows
from csd_games.io.tables.scans.columns import Columns
from csd_games.io.tables.scans.incidence import as_matrix, check_not_unrolled
from csd_games.io.tables.scans.names import PADDING
from csd_games.io.tables.scans.single_stops import by_blocks, by_memberships
from csd_games.io.tables.scans.table import LAYOUTS, Reading, ScanTable
from csd_games.io.tables.vertex_header import lay_out_scans

__all__ = ["Stated", "checked_scans", "choose", "described"]

MOST_SHOWN = 5
MATRICES = "matrix", "transposed"
OTHER_KINDS = {
    "columns": by_columns,
    "memberships": by_memberships,
    "long": by_groups,
    "blocks": by_blocks,
}
RANGE = re.compile(r"(\d{1,6})-(\d{1,6})")

Places = str | int | Sequence[str | int] | None


class Stated(NamedTuple):
    """The options that pick a reading."""

    layout: str | None = None
    vertex_column: Places = None
    scan_column: Places = None

    def check(self, options: ReadOptions) -> None:
        if self.layout is not None and self.layout not in LAYOUTS:
            raise InvalidValueError(
                f"{options.spell('layout', self.layout)} is not known. "
                f"Use one of: {', '.join(LAYOUTS)}."
            )
        if self.scan_column is not None and self.layout not in (None, "long", "memberships"):
            raise InvalidValueError(
                f"{options.spell('scan_column', self.scan_column)} groups rows, so it does not go "
                f"with {options.spell('layout', self.layout)}."
            )


def choose(
    table: ScanTable, stated: Stated, taken: Callable[[Layout], Sequence[int]] = lambda _: ()
) -> Reading:
    """The reading, if all that fit give the same scans. ``taken`` finds columns of other data."""
    readings = _readings(table, stated, taken)
    if not readings:
        raise table.document.error(
            f"The table does not have {LAYOUTS[stated.layout or 'long']}. Check the options."
        )
    # A reading with a few faults may be the right one of a table with slips, so no other wins.
    fitting = [each for each in readings if 2 * each.faults <= len(each.sample)]
    if all(each.is_guess for each in fitting):
        fitting.insert(
            0, min(readings, key=lambda each: (each.is_guess, each.faults / len(each.sample)))
        )
    games: dict[object, Reading] = {}
    for reading in sorted(fitting, key=lambda each: each.faults > 0):
        # Only a routine counts how often a scan is listed.
        scans = Counter(reading.sets if table.rules.is_routine else set(reading.sets))
        games.setdefault((frozenset(scans.items()), reading.faults > 0), reading)
    if len(games) == 1 or all(each.faults for each in games.values()):
        return min(games.values(), key=lambda each: each.faults / len(each.sample))
    raise _question(list(games.values()), stated)


def _readings(
    table: ScanTable, stated: Stated, taken: Callable[[Layout], Sequence[int]]
) -> list[Reading]:
    """Every plausible reading. A kind that the headings or the options settle excludes the rest."""
    kind = stated.layout or (None if stated.scan_column is None else "long")
    if kind in (None, *MATRICES):
        matrices = as_matrix(table, kind, _names(stated.vertex_column))
        if kind or matrices:
            return matrices
    layout = lay_out_scans(table.cells, table.finder, table.has_vertex)
    vertices = _places(layout, stated.vertex_column, "vertex_column")
    keys = _places(layout, stated.scan_column, "scan_column")
    if vertices and set(vertices) <= set(keys):
        raise table.document.error("One column cannot hold both the vertices and the scans' names.")
    columns = Columns(table, layout, taken(layout), vertices, keys)
    rows = by_rows(columns)
    if kind == "rows" or (not kind and any(map(_has_full_rows, rows))):
        return rows
    if kind:
        return OTHER_KINDS[kind](columns, rows[0], True).readings
    others: list[Reading] = []
    for find in OTHER_KINDS.values():
        readings, is_settled = find(columns, rows[0], False)
        others += readings
        if is_settled:
            return others
    return [*rows, *others]


def _has_full_rows(reading: Reading) -> bool:
    """Whether each row is a scan that the game has, or of the very size that it asks for."""
    rules = reading.table.rules
    is_telling = rules.is_exact or rules.size == 1 or (rules.is_routine and not reading.is_single)
    return is_telling and not reading.faults


def _names(given: Places) -> list[str]:
    if given is None or isinstance(given, str | int):
        return [] if given is None else [str(given)]
    return list(map(str, given))


def _places(layout: Layout, given: Places, keyword: str) -> list[int]:
    """The columns that an option names, as in ``from,to`` or ``2-5``."""
    places: list[int] = []
    for text in _names(given):
        for name in [text] if text in layout.headings else text.split(","):
            if name not in layout.headings and (ends := RANGE.fullmatch(name.strip())):
                if not 1 <= int(ends[1]) <= int(ends[2]) <= layout.full_width():
                    raise layout.document.error(
                        f"The table has no columns {name}, which "
                        f"{layout.document.options.spell(keyword, text)} names."
                    )
                places += range(int(ends[1]) - 1, int(ends[2]))
            else:
                places.append(layout.column(name, keyword))
    return list(dict.fromkeys(places))


def _unlikelihood(reading: Reading) -> tuple[int, ...]:
    """Sound readings come first, then those whose scans stand together and cover most vertices."""
    lines = [row.line for scan in reading.sample for row in sorted(scan.rows)]
    is_scattered = reading.kind == "long" and lines != sorted(lines)
    is_single, covered = max(map(len, reading.sets)) < 2, frozenset().union(*reading.sets)
    return reading.faults > 0, is_single, is_scattered, not reading.is_connected, -len(covered)


def _question(readings: list[Reading], stated: Stated) -> FileFormatError:
    document, choices = readings[0].table.document, []
    has_columns = (
        len({tuple(each.columns) for each in readings if each.kind not in ("columns", "matrix")})
        > 1
    )
    ranked = sorted(readings, key=_unlikelihood)
    best_of_kind = {each.kind: each for each in reversed(ranked)}.values()
    for reading in sorted(ranked, key=lambda each: each not in best_of_kind)[:MOST_SHOWN]:
        options: dict[str, object] = {} if stated.layout else {"layout": reading.kind}
        if has_columns and reading.kind not in ("columns", "matrix") and reading.columns:
            options["vertex_column"] = _spelled(reading.layout, reading.columns)
        if reading.keys:
            options["scan_column"] = _spelled(reading.layout, reading.keys)
        outcome = f"{reading.size()}, such as {reading.example()}"
        try:
            checked_scans(reading)
        except FileFormatError as error:
            outcome = f"that is refused{str(error).removeprefix(document.name).rstrip('.')}"
        spelled = " and ".join(document.options.spell(*option) for option in options.items())
        choices.append(f"{spelled} for {LAYOUTS[reading.kind]}: {outcome}.")
    return document.error(f"It is not clear which reading is meant. Use {' Or use '.join(choices)}")


def _spelled(layout: Layout, columns: Sequence[int]) -> str:
    names = [str(layout.option_value(column)) for column in columns]
    if len(columns) > 2 and list(columns) == list(range(columns[0], columns[-1] + 1)):
        return f"{columns[0] + 1}-{columns[-1] + 1}"
    is_plain = not any("," in name for name in names[: len(names) * (len(names) > 1)])
    return ",".join(names if is_plain else (str(column + 1) for column in columns))


def checked_scans(reading: Reading) -> list[list[Vertex]]:
    """Each scan's vertices, once each and in the order given. Raises at the first fault."""
    table, document = reading.table, reading.table.document
    for scan in reading.scans:
        if fault := table.fault(scan):
            name = next((name for name in scan.names if table.find(name) is None), "")
            rows = (row for row in scan.rows if any(name in cell for cell in row.cells))
            line = next(rows, reading.layout.top).line
            check_no_error(document, name, line)
            if reading.kind == "rows" and reading.columns[1:]:
                option = document.options.spell("vertex_column", "...").replace("'...'", "...")
                fault += f" If a column holds no vertices, name those that do with {option}."
            raise document.error(fault, line)
    _check_no_ranges(reading)
    check_not_unrolled(reading)
    cells = {row.cell(c) for scan in reading.scans for row in scan.rows for c in reading.columns}
    if padding := [cell for cell in PADDING if cell in cells and not table.names(cell)]:
        document.notice(f"Took the cells {shown(padding[0])} as empty.")
    return [table.vertices(scan.names) for scan in reading.scans]


def _check_no_ranges(reading: Reading) -> None:
    """Refuse cells such as 1-4, unless others show that a dash joins stops."""
    cells = {
        r.cell(c): r for scan in reading.sample for r in scan.rows[:1] for c in reading.columns
    }
    dashed = [cell for cell in cells if len(reading.table.names(cell)) > 1]
    ends = [re.fullmatch(r"(\d{1,9}) ?[-–] ?(\d{1,9})", cell) for cell in dashed]
    if all(each and int(each[1]) < int(each[2]) for each in ends) and not reading.is_connected:
        for cell, each in zip(dashed, ends, strict=True):
            if each and int(each[1]) + 1 < int(each[2]):
                raise reading.table.document.error(
                    f"The dash in {shown(cell)} could join two vertices, or stand for all between "
                    "them. List each vertex, with commas or spaces.",
                    cells[cell].line,
                )


def described(reading: Reading) -> tuple[str, set[int]]:
    """A sentence on what was read, and the columns that it was read from."""
    layout, kind = reading.layout, reading.kind
    source = f", from {layout.named(reading.columns)}" if reading.columns else ""
    how = "" if kind == "rows" else f", with {LAYOUTS[kind]}"
    if kind in MATRICES:
        source, how = "", f", from {LAYOUTS[kind]}"
    elif kind == "long":
        how += f", grouped by {layout.named(reading.keys)}"
    elif kind == "memberships":
        how += f" in {layout.named(reading.keys)}"
    if reading.more and kind not in MATRICES:
        how += f", in the order of {layout.named(reading.more)}"
    return f"{reading.size()}{source}{how}.", {*reading.columns, *reading.keys, *reading.more}
