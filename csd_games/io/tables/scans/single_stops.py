"""Two more readings of a table with one vertex or leg in each row, and no key that groups them."""

import re
from collections import Counter, defaultdict
from itertools import pairwise

from csd_games.io.tables.cells import Row
from csd_games.io.tables.roles import Role
from csd_games.io.tables.scans.by_groups import are_legs, grouped
from csd_games.io.tables.scans.column import Column
from csd_games.io.tables.scans.columns import Columns
from csd_games.io.tables.scans.table import Found, Reading
from csd_games.support.numerals import to_float

__all__ = ["by_blocks", "by_memberships"]

MARKS, MARKS_OR_SPACES = re.compile(r"[,;|/+]"), re.compile(r"[,;|/+\s]")


def by_blocks(columns: Columns, usual: Reading, is_stated: bool) -> Found:
    """A blank line begins the next scan, and so does a sequence that starts again."""
    if not is_stated and any(scan.names[2:] for scan in usual.sample):
        return Found([])
    order = next((c for c in columns.all if c.role is Role.SEQUENCE and c.is_numeric), None)
    blocks = [columns.rows[:1]]
    for above, row in pairwise(columns.rows):
        before, now = ((to_float(r.cell(order.place)) or 0) if order else 0 for r in (above, row))
        if now < before or row.line > above.line + 1:
            blocks.append([])
        blocks[-1].append(row)
    kept = [column for column in columns.all if column.place in usual.columns]
    reading = grouped(columns, "blocks", blocks, kept, (), order)
    are_stops = usual.is_single and 2 * len(blocks) <= len(columns.rows)
    is_plausible = 1 < len(blocks) < len(columns.rows) and (are_stops or are_legs(reading))
    return Found([reading] * (is_stated or is_plausible))


def by_memberships(columns: Columns, usual: Reading, is_stated: bool) -> Found:
    """Each vertex has one row, which lists its scans, as in ``Elm,"Red, Grey"``."""
    lists = [c for c in columns.open if c.is_list and (is_stated or not c.is_clean)]
    kept = [column for column in (*columns.sure, *columns.open) if column not in lists]
    if len(kept) != 1 or kept[0].is_list or kept[0].repeats:
        return Found([])
    series = _series_of_names([*columns.aside, *lists])
    is_named = any(labels[0].role is Role.SCAN for labels in series)
    is_picked = is_stated and bool(columns.keys or len(series) == 1)
    readings, is_settled = [], False
    for labels in [columns.keys] if columns.keys else series:
        texts = [",".join(row.cell(column.place) for column in labels) for row in columns.rows]
        marks = next((m for m in (MARKS, MARKS_OR_SPACES) if _are_lists(texts, m)), None)
        if (marks or is_picked) and (groups := _members(columns.rows, texts, marks or MARKS)):
            readings.append(grouped(columns, "memberships", groups, kept, labels))
            is_settled |= is_named and marks is MARKS
    return Found(readings, is_settled)


def _series_of_names(spare: list[Column]) -> list[list[Column]]:
    """The columns that could name scans. The names may run on over several with one heading."""
    filled = [column for column in spare if column.filled]
    named = [column for column in filled if column.role is Role.SCAN]
    unnamed = [c for c in filled if c.role in (Role.UNKNOWN, Role.LABEL) and not c.is_numeric]
    series = defaultdict[str, list[Column]](list)
    for column in named or unnamed:
        series[column.stem].append(column)
    return list(series.values())


def _members(rows: list[Row], texts: list[str], marks: re.Pattern[str]) -> list[list[Row]]:
    """For each name in the texts, the rows that have it."""
    groups = defaultdict[str, list[Row]](list)
    for row, text in zip(rows, texts, strict=True):
        for name in _split(text, marks):
            groups[name].append(row)
    return list(groups.values())


def _split(text: str, marks: re.Pattern[str]) -> list[str]:
    return [name for part in marks.split(text) if (name := part.strip(" []{}'\""))]


def _are_lists(texts: list[str], marks: re.Pattern[str]) -> bool:
    """Whether some name is in several lists, but not as "Line" is in "Line 1" and "Line 2"."""
    lists = [_split(text, marks) for text in texts]
    kinds = set(map(frozenset, lists))
    uses = Counter(name for kind in kinds for name in kind)
    most = max(uses.values(), default=0)
    if marks is MARKS:
        return most > 1
    return 1 < most < len(kinds) and sum(map(len, lists)) >= 2 * len(uses)
