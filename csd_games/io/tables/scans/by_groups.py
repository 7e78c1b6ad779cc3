"""The readings of a table with a row for each stop or leg, whose keys say which scan it is in."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import networkx as nx

from csd_games.io.tables.cells import SAMPLE_ROWS, Row
from csd_games.io.tables.roles import Role
from csd_games.io.tables.scans.by_rows import vertex_choices
from csd_games.io.tables.scans.column import Column
from csd_games.io.tables.scans.columns import Columns
from csd_games.io.tables.scans.table import FEWEST_SCANS, Found, Reading, Scan
from csd_games.support.numerals import to_float

__all__ = ["are_legs", "by_groups", "grouped"]

Groups = list[list[Row]]

NO_NAMES = Role.FIGURE, Role.YEAR, Role.SEQUENCE, Role.UNIT
TIME_OR_DECIMAL = re.compile(r"[\d:]+[.:]\d+")
MOST_KEYS = 6


def by_groups(columns: Columns, usual: Reading, is_stated: bool) -> Found:
    """A reading for each choice of keys and vertices that is plausible."""
    if columns.keys:
        return Found([each for each in _readings(columns, columns.keys) if not each.is_guess], True)
    named = [column for column in columns.aside if column.role is Role.SCAN and column.filled]
    found = [
        reading
        for keys in (_named_keys(columns, named) if named else _other_keys(columns))
        for reading in _readings(columns, keys)
        if is_stated or _is_plausible(columns, reading, keys[0], usual)
    ]
    if named:  # A scan has one name, so rows that share it are its parts.
        are_parts = any(_are_stops(each) or are_legs(each) for each in found)
        return Found(found, are_parts and all(column.repeats for column in named))
    return _against_single_vertices(columns, found, usual) if usual.is_single else Found(found)


def _against_single_vertices(columns: Columns, found: list[Reading], usual: Reading) -> Found:
    """Scans of one vertex are odd, the more so if they repeat. Then any column may be a key."""
    is_repeated = len(set(usual.sets)) < len(usual.sets)
    if found:
        is_settled = is_repeated and any(_is_borne_out(columns, each, usual) for each in found)
        return Found(found, is_settled)
    keys = [c for c in columns.aside if c.is_full and c.repeats and c.filled[1:]]
    others = (each for key in keys[:MOST_KEYS] for each in _readings(columns, [key]))
    return Found([each for each in others if is_repeated or each.is_better_than(usual)])


def _is_borne_out(columns: Columns, reading: Reading, usual: Reading) -> bool:
    """Whether the heading of its key, or else the graph, shows that the groups are scans."""
    roles = {column.role for column in columns.all if column.place in reading.keys}
    is_shown = reading.is_better_than(usual)
    return not reading.is_guess and (is_shown or roles <= {Role.LABEL, Role.SITE})


def _named_keys(columns: Columns, named: list[Column]) -> Iterator[list[Column]]:
    """Each column of routes, and with it any that parts a route's runs, such as its direction."""
    others = [c for c in (*columns.aside, *columns.open) if c not in named and _could_be_key(c)]
    for column in named[:MOST_KEYS]:
        if column.repeats:
            yield [column]
            if _has_several_runs(columns, [column]):
                pairs = ([column, other] for other in others[:MOST_KEYS])
                yield from (pair for pair in pairs if not _has_several_runs(columns, pair))


def _other_keys(columns: Columns) -> Iterator[list[Column]]:
    """Each column that could name the scans, and all labels together, such as week and day."""
    unsure = [c for c in columns.open if c.is_numeric or c.role is not Role.UNKNOWN or columns.sure]
    keys = list(filter(_could_be_key, [*columns.aside, *unsure]))[:MOST_KEYS]
    yield from ([column] for column in keys)
    if len(labels := [column for column in keys if column.role is Role.LABEL]) > 1:
        yield labels


def _could_be_key(column: Column) -> bool:
    if column.role in NO_NAMES or any(map(TIME_OR_DECIMAL.fullmatch, column.filled[:9])):
        return False
    is_continued = bool(column.cells[0]) and column.role is not Role.NOTE
    return column.repeats and len(column.filled) > 1 and (column.is_full or is_continued)


def _has_several_runs(columns: Columns, keys: list[Column]) -> bool:
    """Whether a group repeats a number of its sequence, or else a stop before its last row."""
    sequence = [column for column in columns.aside if column.role is Role.SEQUENCE]
    places = [column.place for column in sequence[:1] or columns.sure or columns.open]
    groups = (rows if sequence else rows[:-1] for rows in _groups(columns.rows, keys))
    return any(len({tuple(map(row.cell, places)) for row in rows}) < len(rows) for rows in groups)


def _groups(rows: Sequence[Row], keys: Sequence[Column]) -> Groups:
    """A blank key continues the one above."""
    groups, key = defaultdict[tuple[str, ...], list[Row]](list), ("",) * len(keys)
    for row in rows:
        key = tuple(row.cell(c.place) or above for c, above in zip(keys, key, strict=True))
        groups[key].append(row)
    return list(groups.values())


def _readings(columns: Columns, keys: list[Column]) -> Iterator[Reading]:
    """Those with these keys: one for each choice of the columns of vertices."""
    groups = _groups(columns.rows, keys)
    unsure = [column for column in columns.open if column not in keys]
    spare = [*columns.aside, *(unsure if len(unsure) + len(columns.sure) > 1 else ())]
    if order := _sequence([column for column in spare if column not in keys], groups):
        groups = [sorted(g, key=lambda row: to_float(row.cell(order.place)) or 0) for g in groups]
    unsure = [column for column in unsure if column is not order]
    if not columns.sure and len(groups) >= FEWEST_SCANS:
        unsure = [c for c in unsure if not (c.is_numeric and _is_constant(c, groups))]
    for kept, is_guess in vertex_choices(columns, unsure):
        if kept:
            yield grouped(columns, "long", groups, kept, keys, order, is_guess)
        if kept and keys[0] in columns.open and keys[0].role is Role.SITE:
            # The vertex at which a sensor stands may be part of its range.
            yield grouped(columns, "long", groups, [*keys, *kept], keys, order, is_guess)


def _sequence(spare: list[Column], groups: Groups) -> Column | None:
    """The column that is headed as one, or else that numbers each group's rows from 0 or 1."""

    def counts_from(first: int, column: Column) -> bool:
        cells = ([row.cell(column.place) for row in rows] for rows in groups[:SAMPLE_ROWS])
        return all(set(each) == set(map(str, range(first, first + len(each)))) for each in cells)

    numeric = [column for column in spare if column.is_numeric and column.is_full]
    headed = [c for c in numeric if c.role is Role.SEQUENCE and not _is_constant(c, groups)]
    unheaded = (c for c in numeric if c.may_be_vertices or c.role is Role.LABEL)
    counting = (c for c in unheaded if counts_from(0, c) or counts_from(1, c))
    return headed[0] if headed else next(counting, None)


def _is_constant(column: Column, groups: Groups) -> bool:
    """Whether a column says something of each scan as a whole, as its rank or its length does."""
    return all(len({row.cell(column.place) for row in rows}) == 1 for rows in groups[:SAMPLE_ROWS])


def _is_plausible(columns: Columns, reading: Reading, key: Column, usual: Reading) -> bool:
    """Whether a reading is worth weighing. It is marked as a guess if only the graph backs it."""
    are_stops, has_legs = _are_stops(reading), are_legs(reading)
    if key.role is Role.SCAN:
        is_fit = are_stops or has_legs or not key.is_full or not _are_variants(columns)
        return is_fit and not reading.is_guess
    is_sorted = len(list(groupby(filter(None, key.cells)))) == len(key.filled)
    are_several = len(reading.sample) >= FEWEST_SCANS and all(s.rows[1:] for s in reading.sample)
    if not (are_stops or (has_legs and (is_sorted or are_several)) or key.role is Role.SITE):
        return False
    if key in columns.open and key.role is Role.UNKNOWN:  # Numbers that may as well be vertices.
        if _repeat_by_chance(reading) or (usual.is_sound and not columns.sure):
            return False
        has_no_sign = not (columns.sure or reading.more or key.stem)
        reading.is_guess |= has_no_sign and (not is_sorted or _rise_in_each_row(usual))
    if key.role is Role.NOTE:
        reading.is_guess = True
        return are_stops
    return not reading.is_guess or reading.is_better_than(usual)


def _are_variants(columns: Columns) -> bool:
    """Whether labels tell all rows apart, as those of a route by day and by night."""
    labels = [column.place for column in columns.aside if column.role not in NO_NAMES]
    return len({tuple(map(row.cell, labels)) for row in columns.rows}) == len(columns.rows)


def _repeat_by_chance(reading: Reading) -> bool:
    """Whether over a third of the keys stand in just one row."""
    return 3 * sum(len(scan.rows) < 2 for scan in reading.sample) > len(reading.sample)


def _rise_in_each_row(usual: Reading) -> bool:
    """As in a sorted list of pairs, which has the form of keys and stops too."""
    rows = ([to_float(name) or 0 for name in scan.names] for scan in usual.sample)
    return all(a < b for row in rows for a, b in pairwise(row))


def _are_stops(reading: Reading) -> bool:
    return all(len(scan.names) <= len(scan.rows) for scan in reading.sample)


def are_legs(reading: Reading) -> bool:
    """Whether each row is a pair, and the pairs of each scan hang together."""
    if not all(len(scan.names) == 2 * len(scan.rows) for scan in reading.sample):
        return False
    legs = (zip(scan.names[::2], scan.names[1::2], strict=True) for scan in reading.sample)
    return all(nx.is_connected(nx.from_edgelist(each)) for each in legs)


def grouped(
    columns: Columns,
    kind: str,
    groups: Groups,
    kept: Sequence[Column],
    keys: Sequence[Column] = (),
    order: Column | None = None,
    is_guess: bool = False,
) -> Reading:
    """The reading in which each group of rows is a scan of the vertices in the kept columns."""

    def make() -> Iterator[Scan]:
        for rows in groups:
            yield Scan(rows, [name for row in rows for name in columns.names(row, kept)], True)

    places, key_places = ([column.place for column in each] for each in (kept, keys))
    table, reasons, more = columns.table, columns.reasons(), [order.place] if order else []
    return Reading(table, columns.layout, kind, make, places, key_places, reasons, more, is_guess)
