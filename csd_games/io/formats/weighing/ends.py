"""Weigh the pairs of columns that could hold the ends of the edges."""

from collections.abc import Sequence
from itertools import combinations, islice

from csd_games.io.document import Document, option, shown
from csd_games.io.formats.column_names import end_columns, is_detail, likely_end_columns
from csd_games.io.formats.table import Row, Table
from csd_games.io.formats.weighing.column import FIRST_ROWS, MOST_CELLS, WIDEST, Column, columns_of
from csd_games.io.formats.weighing.doubts import ASK, DAMNING, FEWEST_ROWS, TAKE, Pairing

__all__ = ["Ends", "weigh_columns"]

Ends = tuple[int, int]


def weigh_columns(
    table: Table, header: Row | None, first: Row, expected: Ends | None, trust: int
) -> Ends:
    """The places of the ends. The expected ones start with a lead of ``trust`` points."""
    document, headings = table.document, header.cells if header else []
    for most_rows in (FIRST_ROWS, MOST_CELLS // min(len(first.cells), WIDEST)):
        columns = columns_of(islice(table.rows(first.line), most_rows), headings)
        if expected and max(expected) >= len(columns):
            return expected  # The reader points at a row without an end.
        usual = Pairing(columns[expected[0]], columns[expected[1]]) if expected else None
        if expected and usual and not usual.is_ruled_out and (not usual.points or len(columns) < 3):
            return expected
        if len(columns[0].cells) < most_rows:
            break
    (lead, best), (next_lead, _) = [*_rivals(columns, expected, usual, trust), *[(-9, None)] * 2][
        :2
    ]
    top = header or first
    if expected and usual and (lead < ASK or best is None or document.options.format):
        if not document.options.format and trust < DAMNING:
            _refuse_if_ruled_out(document, usual, expected, top.line)
        if best and lead > 0:
            document.notice(f"The ends could also be those of {_columns_option(best)}.")
        return expected
    if best is None:
        raise (document.no_graph if columns[0].is_distinct else document.error)(
            f"The header {shown(table.spelled(top))} does not show which columns hold the ends. "
            f"If this is a table of edges and not of vertices, name them, "
            f"as in {option('columns', '2,3')}.",
            top.line,
        )
    pairing = Pairing(columns[best[0]], columns[best[1]])
    is_sound = pairing.is_linked and pairing.points + pairing.coincidence <= 1
    why = f"{_named(expected, headings)} have {usual.reasons}" if expected and usual else ""
    if lead < TAKE or lead - next_lead < ASK or pairing.rows < FEWEST_ROWS or not is_sound:
        choices = " or ".join(_columns_option(ends) for ends in (best, expected) if ends)
        raise document.error(
            f"It is not clear which cells of {shown(table.spelled(top))} are the ends"
            f"{why and ': '}{why}. Name their columns, as in {choices}.",
            top.line,
        )
    document.notice(
        f"Took {_named(best, headings)} as the ends{why and ', since '}{why}; "
        f"name any others as in {_columns_option(expected or (0, 1))}."
    )
    return best


def _rivals(
    columns: list[Column], expected: Ends | None, usual: Pairing | None, trust: int
) -> list[tuple[int, Ends]]:
    """Each other pair of columns that is credible, with its lead over the expected one."""
    rivals = []
    for ends in combinations(range(len(columns)), 2):
        pairing = Pairing(columns[ends[0]], columns[ends[1]])
        if set(ends) == set(expected or ()) or any("" in end.uses for end in pairing.ends):
            continue
        headings = [end.heading for end in pairing.ends]
        is_named = bool(end_columns(headings) or likely_end_columns(headings))
        is_behind_key = ends == (1, 2) and usual and usual.starts_with_key(pairing.is_linked)
        if usual and _holds_edge_ids(pairing.targets, usual, bool(is_behind_key)):
            continue
        # Behind a row's number or time, two columns of one sort count whatever else they are like.
        follows_key = is_behind_key and pairing.is_one_sort
        if not (pairing.is_linked or is_named or follows_key) or pairing.is_ruled_out:
            continue
        lead = (usual.points if usual else TAKE + 1) - pairing.points
        lead -= 2 * any(heading and is_detail(heading) for heading in headings)
        if is_named:
            lead -= trust >= DAMNING
        elif follows_key:
            lead = max(lead - pairing.coincidence, ASK) - trust
        else:
            lead -= pairing.coincidence + trust
            is_apart = not usual or not (usual.is_ruled_out or set(ends) & set(expected or ()))
            if is_apart and pairing.could_be_figures:
                lead -= TAKE
        rivals.append((lead, ends))
    return sorted(rivals, key=lambda rival: -rival[0])


def _holds_edge_ids(column: Column, usual: Pairing, is_behind_key: bool) -> bool:
    """Whether a column only counts the rows, after two that could well be the ends."""
    if not column.is_counter or usual.is_ruled_out or usual.sources.kind != usual.targets.kind:
        return False
    return not is_behind_key or column.cells == usual.sources.cells


def _refuse_if_ruled_out(document: Document, pairing: Pairing, ends: Ends, line: int) -> None:
    if pairing.is_ruled_out:
        raise document.no_graph(
            f"This looks like a table of vertices or other data, not of edges: "
            f"{_named(ends, [])} have {pairing.reasons}. If it does list edges, name the "
            f"columns of their ends, as in {_columns_option(ends)}.",
            line,
        )


def _named(ends: Ends, headings: Sequence[str]) -> str:
    if max(ends) < len(headings) and all(headings[place] for place in ends):
        return " and ".join(shown(headings[place]) for place in ends)
    return f"columns {ends[0] + 1} and {ends[1] + 1}"


def _columns_option(ends: Ends) -> str:
    return option("columns", f"{ends[0] + 1},{ends[1] + 1}")
