"""Adjacency matrices, with names above the columns, before the rows, both or neither."""

from collections.abc import Iterable, Sequence
from itertools import islice

from csd_games.io.document import shown
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.options import AS_EDGES, AS_MATRIX, option
from csd_games.io.tables.cells import Row, Table
from csd_games.io.tables.headings import end_columns
from csd_games.io.tables.layout import counts_columns
from csd_games.support.numerals import to_float

__all__ = ["is_matrix", "read_matrix"]

NO_EDGE = {"", "0", "-", "false", "inf", "na", "nan"}


def is_matrix(table: Table) -> bool:
    """Whether a table is a matrix and not an edge list. Says so where it could be either."""
    top, *body = rows = _below_title(table)
    if len(top.cells) < 2 or not body or end_columns(top.cells):
        return False
    is_number = [_value(cell) is not None for row in body for cell in row.cells[1:]]
    if 4 * sum(is_number) >= 3 * len(is_number) and _names_both_sides(top, body):
        return True  # Its reader points at any cell that is no number.
    if len(body) > 2 and all(len(row.cells) > 2 and is_binary(row.cells[:3]) for row in body):
        return True  # As edges, these rows would go round two vertices again and again.
    size = len(top.cells)
    if size < 3 or not all(is_number):
        return False
    numbers = [[_value(cell) for cell in row.cells] for row in rows]
    if size > 3 and all(map(is_binary, numbers[1:])) and len(body) > 1:
        return True
    height = sum(1 for _ in islice(table.rows(top.line), size + 2))
    if any(None in row for row in numbers[1:]):  # The rows start with names.
        return height == size - 1 > 2 and _is_adjacency([row[1:] for row in numbers])
    if (
        None in numbers[0]
        or table.document.options.header
        or (counts_columns(top) and height > size)
    ):
        return height == size + 1 and _is_adjacency(numbers[1:])
    return height == size and _choose_for_square(table, top.line, numbers)


def is_binary(cells: Iterable[str | float | None]) -> bool:
    """Whether there are only zeros and ones, as text or as numbers."""
    return set(cells) <= {"0", "1", 0, 1}


def _choose_for_square(table: Table, line: int, numbers: list[list[float | None]]) -> bool:
    """Decide on a square of bare numbers. Three rows of three are also three weighted edges."""
    is_adjacency, is_small = _is_adjacency(numbers), len(numbers) == 3
    if is_adjacency and not is_small:
        return True
    is_unweighted = all(map(is_binary, numbers))
    is_symmetric = numbers == [list(column) for column in zip(*numbers, strict=False)]
    if not is_small or (not is_unweighted and (is_adjacency or is_symmetric)):
        raise table.document.error(
            "The table is square, so it could be a matrix or an edge list with extra columns. "
            f"Use {AS_MATRIX} or {AS_EDGES}.",
            line,
        )
    kind, other = ("a matrix", "edgelist") if is_unweighted else ("an edge list", "matrix")
    table.document.notice(
        f"Read the 3 by 3 table as {kind}; if that is wrong, use {option('format', other)}."
    )
    return is_unweighted


def _is_adjacency(numbers: Sequence[Sequence[float | None]]) -> bool:
    return all(map(is_binary, numbers)) or not any(
        any(row[place : place + 1]) for place, row in enumerate(numbers)
    )


def _names_both_sides(top: Row, body: list[Row]) -> bool:
    """Whether the rows start with the names of the columns, after a corner cell or without one."""
    names = [row.cells[0] for row in body]
    if not top.cells[0] and len(top.cells) > 2:
        return len(set(names) & set(_column_names(top, names))) > len(names) // 2
    if all(to_float(cell) is not None for cell in top.cells):
        # Among bare numbers a match may be chance, unless they count the rows of zeros and ones.
        counts = [str(number + 1) for number in range(max(len(body), 3))]
        is_counted = names == counts == top.cells[1 : len(counts) + 1]
        return is_counted and all(is_binary(row.cells[1:]) for row in body)
    if len(set(names)) < max(len(names), 2) or not set(names) <= set(top.cells):
        return False
    has_corner = top.cells[0] not in names
    return has_corner or all(len(row.cells) == len(top.cells) + 1 for row in body)


def _column_names(top: Row, names: list[str]) -> list[str]:
    """The header's cells as the rows spell them. R heads the column of row 1 with V1 or X1."""
    spellings = {prefix + n.casefold(): n for prefix in ("v", "x", "") for n in names}
    known = set(names)
    return [cell if cell in known else spellings.get(cell.casefold(), cell) for cell in top.cells]


def read_matrix(table: Table) -> GraphBuilder:
    document = table.document
    top, *body = _below_title(table)
    table.skip_title(top.line)
    height = sum(1 for _ in table.rows(top.line))
    width = max(len(row.cells) for row in (top, *body))
    has_header = document.options.header
    if has_header is None:
        has_header = (
            any(_value(cell) is None for cell in top.cells[1:])
            or _names_both_sides(top, body)
            or (height == width + 1 and len(set(top.cells)) == width)
        )
    size = height - has_header
    has_row_names = any(_value(row.cells[0]) is None for row in body) or (
        has_header and (width == size + 1 or _names_both_sides(top, body))
    )
    columns = len(top.cells) - (not top.cells[0]) if has_header else top.width - has_row_names
    if width - has_row_names > size or columns < size:
        way_out = f"If it is an edge list, use {AS_EDGES}."
        if _names_both_sides(top, body):
            way_out = "Delete any totals, units and notes."
        raise document.error(
            f"The matrix has {size} rows and {width - has_row_names} columns, but an adjacency "
            f"matrix is square. {way_out}",
            top.line,
        )
    builder = GraphBuilder(document)
    names = [row.cells[0] for row in table.rows(top.line + has_header)] if has_row_names else []
    if has_header:
        names = _column_names(top, names)[len(top.cells) - size :]
    names = names or [str(number) for number in range(size)]
    _read_entries(builder, table.rows(top.line + has_header), names, has_row_names)
    document.summary = f"{builder.size()}, from an adjacency matrix."
    return builder


def _read_entries(
    builder: GraphBuilder, rows: Iterable[Row], names: list[str], has_row_names: bool
) -> None:
    document = builder.document
    is_distinct = len(set(names)) == len(names) and all(names)
    vertices = names if is_distinct else [str(place + 1) for place in range(len(names))]
    for vertex, name in zip(vertices, names, strict=True):
        builder.describe(vertex, {} if is_distinct else {"label": name})
    unseen, entries = set(names), []
    for vertex, name, (line, cells, width, _) in zip(vertices, names, rows, strict=False):
        if has_row_names:
            row_name = cells.pop(0)
            if row_name not in unseen if is_distinct else row_name != name:
                raise document.error(f"The row {shown(row_name)} has no column of its own.", line)
            unseen.discard(row_name)
            vertex = row_name if is_distinct else vertex
        if not len(cells) <= len(names) <= width - has_row_names:
            raise document.error(f"Expected {len(names)} entries, not {len(cells)}.", line)
        for column, cell in zip(vertices, cells, strict=False):
            if cell != "0" and (value := _value(cell)) != 0:
                if value is None:
                    raise document.expected("a number", cell, line)
                entries.append((vertex, column))
                builder.weighted |= value != 1
        builder.check_size(edges=len(entries), line=line)
    builder.add_entries(entries, whole_matrix=True)


def _below_title(table: Table) -> list[Row]:
    """The sample from the first row that is about as wide as the rows below it."""
    widths = sorted(len(row.cells) for row in table.sample)
    usual = widths[len(widths) // 2]
    start = next(i for i, row in enumerate(table.sample) if len(row.cells) >= usual - 1)
    if len(table.sample[start].cells) == 1 < usual:
        start += 1
    return table.sample[start:]


def _value(cell: str) -> float | None:
    word = cell.lower()
    return 0 if word in NO_EDGE else 1 if word in ("true", "x") else to_float(cell)
