"""Print CSV that a spreadsheet opens without running or mangling any of it."""

import csv
import io
import sys
from collections.abc import Iterable, Sequence
from itertools import chain

__all__ = ["print_csv"]

_FORMULA_STARTS = ("=", "+", "-", "@")


def print_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 to standard output, whatever the terminal's encoding."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in chain([header], rows))
    sys.stdout.buffer.write(text.getvalue().encode("utf-8", "backslashreplace"))


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
