"""Find the two columns of an edge list that hold the ends."""

from csd_games.io.document import option, shown
from csd_games.io.draft import to_number
from csd_games.io.formats.column_names import end_columns, is_detail, likely_end_columns
from csd_games.io.formats.table import Row, Table

__all__ = ["ARROWS", "ONE_WAY", "find_columns"]

ONE_WAY = {"->", "-->", "=>", "→"}
ARROWS = ONE_WAY | {"-", "--", "<->"}


def find_columns(table: Table, header: Row | None, body: list[Row]) -> tuple[int, int]:
    """The places of the ends: from the options, the header, a comment or the cells themselves."""
    document = table.document
    if chosen := document.options.columns:
        source, target = (_place(table, header, body[0], column) for column in chosen)
        if source == target:
            raise document.error(f"{option('columns', ','.join(chosen))} names one column twice.")
        return source, target
    if header:
        return end_columns(header.cells) or _guess_from_header(table, header, body)
    comment = table.comment_above(body[0].line)
    if len(comment) == len(body[0].cells) and (ends := end_columns(comment)):
        return ends
    if all(len(row.cells) > 2 and row.cells[1] in ARROWS for row in body):
        return 0, 2
    if not document.options.format and _has_ends_elsewhere(body):
        raise document.error(
            f"It is not clear which cells of {shown(table.spelled(body[0]))} are the ends. "
            f"Name their columns, as in {option('columns', '1,3')}, "
            f"or quote the names that hold {table.delimiter!r}.",
            body[0].line,
        )
    return 0, 1


def _place(table: Table, header: Row | None, first: Row, column: str) -> int:
    names = [cell.casefold() for cell in header.cells] if header else []
    if column.casefold() in names:
        return names.index(column.casefold())
    if column.isdecimal() and 1 <= int(column[:9]) <= len(first.cells):
        return int(column[:9]) - 1
    top = header or first
    raise table.document.error(
        f"There is no column {shown(column)} in {shown(table.spelled(top))}. "
        "Give columns (--columns) as names from the header, or as numbers from 1.",
        top.line,
    )


def _guess_from_header(table: Table, top: Row, body: list[Row]) -> tuple[int, int]:
    """The ends under a header that does not name them plainly."""
    header = top.cells
    if [cell.lower() for cell in header[:2]] == ["id", "label"]:
        raise table.document.error(
            "The header 'Id, Label' is that of a table of vertices. Read the table of edges, "
            f"or name the columns of the ends, as in {option('columns', '1,2')}.",
            top.line,
        )
    is_linked = not _column(body, 0).isdisjoint(_column(body, 1))
    if len(header) <= 2 and (is_linked or not any(map(is_detail, header))):
        return 0, 1
    is_matrix_like = len(set(header) & {cell for row in body for cell in row.cells}) > 2
    candidates = [place for place, cell in enumerate(header) if not is_detail(cell)]
    if ends := likely_end_columns(header):
        source, target = ends
    elif len(candidates) == 2 and candidates[1] == candidates[0] + 1:
        source, target = candidates
    elif candidates[:2] == [0, 1] and is_linked and not is_matrix_like:
        source, target = 0, 1
    else:
        raise table.document.error(
            f"The header {shown(table.spelled(top))} does not show which columns hold the ends "
            f"of the edges. Name them, as in {option('columns', '2,3')}.",
            top.line,
        )
    table.document.notice(
        f"Took {shown(header[source])} and {shown(header[target])} as the ends; "
        f"name any others as in {option('columns', '2,3')}."
    )
    return source, target


def _has_ends_elsewhere(body: list[Row]) -> bool:
    """Whether the first two columns share no name, while the third has names in common with one."""
    first, second, third = (_column(body, place) for place in range(3))
    if not first.isdisjoint(second):
        return False
    if any(to_number(cell) is None for cell in third):
        return not third.isdisjoint(first | second)
    # Numbers are weights as a rule, but not in rows such as "1 pp 2" and "2 pp 3".
    is_relation = 2 * len(second) <= len(first) and all(to_number(cell) is None for cell in second)
    return is_relation and 2 * len(first & third) >= len(first)


def _column(body: list[Row], place: int) -> set[str]:
    return {row.cells[place] for row in body if place < len(row.cells)}
