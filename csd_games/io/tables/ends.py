"""Choose the two columns of an edge list that hold the ends.

They are expected where the header says, or else first. Another pair is taken only if the expected
one is odd and that pair alone makes a sound graph. If both are plausible, the user is asked.
"""

from collections.abc import Sequence
from itertools import combinations

from csd_games.io.document import Document, shown
from csd_games.io.options import option
from csd_games.io.tables.columns import Column, Pair, columns_of
from csd_games.io.tables.headings import DETAIL, end_columns, is_headed, likely_end_columns
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.rival_ends import Ends, reason_to_doubt, reason_to_pass_over
from csd_games.support.numerals import is_number

__all__ = ["FIRST_ROWS", "MOST_CELLS", "check_pairs", "find_ends", "readings"]

FIRST_ROWS, MOST_CELLS = 2_000, 300_000  # More are looked at only if the first leave it open.


def find_ends(layout: Layout) -> Ends:
    """The places of the two columns. Refuses a table that leaves them open."""
    headings = layout.headings
    if layout.document.options.columns:
        return _chosen(layout, layout.document.options.columns)
    free = [column for column, heading in enumerate(headings) if not is_headed(heading, DETAIL)]
    named = end_columns(headings) or likely_end_columns(headings)
    expected = named or ((free[0], free[1]) if len(free) > 1 else (0, 1))
    # A header that is narrower than the rows may stand beside their numbers.
    is_aligned = len(layout.first.cells) <= len(headings)
    if not (columns := _columns_in_doubt(layout, expected, headings if is_aligned else [])):
        return expected
    usual = Pair(columns[expected[0]], columns[expected[1]])
    rivals, doubts = _rivals(columns, expected, usual, is_named=bool(named) and is_aligned)
    if rivals:
        layout.headings = headings if is_aligned else []
        return _decide(layout, expected, usual, rivals, doubts)
    if not layout.document.options.format and not end_columns(headings):
        _check_are_edges(layout, expected, usual, columns, not named and free != [0, 1])
    return expected


def _chosen(layout: Layout, chosen: Sequence[str]) -> Ends:
    source, target = (layout.column(column, "columns") for column in chosen)
    if source == target:
        raise layout.document.error(
            f"{option('columns', ','.join(chosen))} names one column twice."
        )
    return source, target


def _columns_in_doubt(layout: Layout, expected: Ends, headings: list[str]) -> list[Column] | None:
    """The columns to weigh, or None if the expected pair needs no weighing."""
    for most_rows in (FIRST_ROWS, MOST_CELLS // layout.width + 1):
        columns = columns_of(layout.typical_rows(most_rows), headings)
        if max(expected) >= len(columns) or any(columns[end].is_broken for end in expected):
            return None  # The reader points at the row that has no end.
        usual = Pair(columns[expected[0]], columns[expected[1]])
        is_trusted = len(columns) < 3 or end_columns(headings)
        is_clear = usual.overlap > 0.8 and usual.is_sound and not usual.has_key
        if (is_clear and min(expected) < 2) or (is_trusted and not usual.fault):
            return None
        if usual.is_linked or usual.rows < most_rows / 2:
            break
    return columns


def _rivals(
    columns: list[Column], expected: Ends, usual: Pair, is_named: bool
) -> tuple[dict[Ends, Pair], dict[Ends, str]]:
    """The other pairs that may hold the ends, and the reason for each."""
    rivals, doubts = {}, {}
    # Figures after the third column are weighed only if the expected ones are odd.
    places = [i for i, each in enumerate(columns) if i < 3 or usual.oddity or not each.is_numeric]
    for ends in combinations([i for i in places if not columns[i].is_broken], 2):
        pair = Pair(columns[ends[0]], columns[ends[1]])
        if {*ends} != {*expected} and (doubt := reason_to_doubt(usual, pair, ends, is_named)):
            rivals[ends], doubts[ends] = pair, doubt
    return rivals, doubts


def _check_are_edges(
    layout: Layout, expected: Ends, usual: Pair, columns: list[Column], is_guessed: bool
) -> None:
    """Refuse a faulty pair, and a guessed one whose headings and names show no link."""
    has_words = layout.headings and any(len(layout.heading(end) or "") != 1 for end in expected)
    if usual.fault or (is_guessed and has_words and not usual.is_linked):
        is_keyed = usual.fault or any(column.is_distinct for column in columns[:2])
        raise (layout.document.no_data if is_keyed else layout.document.error)(
            f"This may be a table of vertices or other data, not of edges: "
            f"{layout.named(expected)} have {usual.fault or 'no names in common'}. If it does "
            f"list edges, use {readings(layout, expected)}.",
            layout.top.line,
        )


def readings(layout: Layout, *likely: Ends) -> str:
    """The option for each likely pair and for the rest of the first three columns, with an edge."""
    row = layout.first
    others = combinations(range(min(len(row.cells), 3)), 2)
    alike = [(i, j) for i, j in others if is_number(row.cell(i)) == is_number(row.cell(j))]
    return ", or ".join(
        f"{_option(ends)} for edges such as {shown(' - '.join(map(row.cell, ends)))}"
        for ends in dict.fromkeys([*likely[:3], likely[-1], *alike])
    )


def _decide(
    layout: Layout, expected: Ends, usual: Pair, rivals: dict[Ends, Pair], doubts: dict[Ends, str]
) -> Ends:
    document = layout.document
    ranked = sorted(rivals, key=lambda ends: (rivals[ends].flaws, usual.has_key and 0 in ends))
    if document.options.format:
        document.notice(f"The ends could also be those of {_option(ranked[0])}.")
        return expected
    if reason := reason_to_pass_over(usual, rivals[ranked[0]], list(rivals.values())):
        document.notice(
            f"Passed over {layout.named(expected)}, which have {reason}; "
            f"if they are the ends, use {_option(expected)}."
        )
        return ranked[0]
    raise document.error(
        f"It is not clear which columns hold the ends, as {doubts[ranked[0]]}. "
        f"Use {readings(layout, *ranked, expected)}.",
        layout.top.line,
    )


def check_pairs(document: Document, pairs: Sequence[tuple[str, str]], format: str) -> None:
    """Refuse edges that are too odd for a format that was only guessed."""
    if pairs and not document.options.format:
        sources, targets = zip(*pairs[: 5 * FIRST_ROWS], strict=True)
        if fault := Pair(Column(sources), Column(targets)).fault:
            raise document.no_data(
                f"This looks like a list of vertices or other data, not of edges: it has "
                f"{fault}. If it is a graph, use {option('format', format)}."
            )


def _option(ends: Ends) -> str:
    return option("columns", f"{ends[0] + 1},{ends[1] + 1}")
