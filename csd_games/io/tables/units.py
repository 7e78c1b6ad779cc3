"""Bring a column of numbers to one unit, whether its cells or another column state the units."""

import re
from collections.abc import Sequence

from csd_games.io.document import shown
from csd_games.io.tables.cells import Row, Table

__all__ = ["CURRENCY", "UNIT", "scales"]

CURRENCY = "[$€£¥₹]|USD|EUR|GBP|CHF"
PREFIXES = {"": 1, "k": 10**3, "K": 10**3, "M": 10**6, "G": 10**9, "T": 10**12}
METRIC = re.compile(r"(?P<prefix>[kKMGT]?)(?P<base>W[hp]?|VA[rR]?|[vV]ar|V|bps|bit/s|t)")
# What a cell looks like that holds a unit or a scale, whether or not it can be converted.
UNIT = re.compile(
    r"[(\[]?(?:in )?(?:"
    r"[kmgt]?(?:w(?:[hpe]|th)?|var?|v|bps|bit/s|b)|[km]?[tgl]|[kc]?m[23²³]?|ha|%|\w+/\w+"
    r"|gp[dm]|lp[ms]|m[gl]d|cfs|(?:sq\.? ?)?(?:ft|feet|mi|miles?|km)|acres?|hectares?|lbs?"
    r"|(?:kilo|mega|giga)?(?:watt|volt|tonne|ton|gram|met(?:re|er)|lit(?:re|er)|gallon)s?"
    rf"|[km]?(?:{CURRENCY})|JPY|CNY|INR|[CA][AU]D|[SND][EOK]K|units?|persons?|percent|k|[mb]n"
    r"|.*(?:thousand|million|billion|tausend|\bmio\b|\btsd\b|['’, ]000).*"
    r")[)\]]?",
    re.IGNORECASE,
)


def scales(table: Table, rows: Sequence[Row], units: Sequence[str | None]) -> list[int]:
    """For each row, the factor that gives its number in the smallest unit. None fits any unit."""
    first_row = {unit: row for row, unit in reversed(list(zip(rows, units, strict=True)))}
    stated = [unit for unit in dict.fromkeys(units) if unit is not None]
    if len(stated) < 2 or re.fullmatch(CURRENCY, "|".join(filter(None, stated))):
        return [1] * len(rows)
    metric = {unit: parts for unit in stated if (parts := METRIC.fullmatch(unit))}
    if len(metric) < len(stated) or len({m["base"].lower() for m in metric.values()}) > 1:
        one, other = first_row[stated[0]], first_row[stated[1]]
        raise table.document.error(
            f"The unit is {shown(stated[1]) if stated[1] else 'left out'} here, but "
            f"{shown(stated[0]) if stated[0] else 'left out'} on line {one.line}. "
            "Write all the numbers of the column in one unit.",
            other.line,
        )
    sizes = {unit: PREFIXES[parts["prefix"]] for unit, parts in metric.items()}
    least = min(sizes, key=sizes.__getitem__)
    table.document.notice(f"The units are {' and '.join(sizes)}; gave all the numbers in {least}.")
    return [1 if unit is None else sizes[unit] // sizes[least] for unit in units]
