"""Print CSV that a spreadsheet opens without running or mangling any of it."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Sequence
from itertools import chain

from csd_games import DefenseGame
from csd_games.graphs.network import Subgraph
from csd_games.model.game import in_graph_order

__all__ = ["print_csv", "print_routine", "vertex_columns"]

_FORMULA_STARTS = ("=", "+", "-", "@")
_LIKE_A_COMMENT = re.compile(r"^// |(^|\s)[#%]")


def print_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write UTF-8 to standard output, whatever the terminal's encoding."""
    text = io.StringIO()
    plain, quoting = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in chain([header], rows):
        needs_quotes = any(isinstance(c, str) and _LIKE_A_COMMENT.search(c) for c in row)
        (quoting if needs_quotes else plain).writerow(map(_cell, row))
    sys.stdout.buffer.write(text.getvalue().encode("utf-8", "backslashreplace"))


def print_routine(game: DefenseGame, scans: Iterable[Subgraph]) -> None:
    """Write scans in their order, with a row for each."""
    rows = ([number, *in_graph_order(game, scan)] for number, scan in enumerate(scans, start=1))
    print_csv(["scan", *vertex_columns(game.lam)], rows)


def vertex_columns(lam: int) -> list[str]:
    """The headings over a scan's vertices."""
    return [f"vertex_{place}" for place in range(1, lam + 1)]


def _cell(value: object) -> object:
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
