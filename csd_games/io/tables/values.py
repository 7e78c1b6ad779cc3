"""Read a table that gives each vertex a value."""

from collections.abc import Iterable
from fractions import Fraction

from csd_games.errors import InvalidValueError
from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.graphs.network import Vertex
from csd_games.io.document import Document, shown
from csd_games.io.naming import VertexFinder
from csd_games.io.options import checked_options, option
from csd_games.io.tables import headings
from csd_games.io.tables.cells import Row
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import holds_quantities, read_column
from csd_games.io.tables.sources import read_table
from csd_games.io.tables.vertex_header import lay_out_vertices
from csd_games.io.unpacking import Source
from csd_games.support.text import counted, listing

__all__ = ["NEGATIVE_ADVICE", "read_values", "worth"]

NEGATIVE_ADVICE = (
    f"Use {option('negative', 'zero', 'values-')} if such a vertex is worth nothing, "
    f"or {option('negative', 'absolute', 'values-')} to drop the sign."
)
WIDEST = 100


def read_values(
    source: Source,
    graph: GraphLike,
    *,
    column: str | int | None = None,
    vertex_column: str | int | None = None,
    decimal: str | None = None,
    negative: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    ignored: Iterable[Vertex] = (),
) -> dict[Vertex, Fraction]:
    """The exact value of each vertex, from a text table or a workbook with a row for each.

    >>> from io import BytesIO
    >>> read_values(BytesIO(b"Bus;Load\\n1;0,1\\n0;12\\n"), nx.path_graph(2))
    {0: Fraction(12, 1), 1: Fraction(1, 10)}

    :param source: A path, a binary stream, or ``"-"`` for standard input.
    :param column: The column of values where there are several, by name or counted from 1.
    :param vertex_column: The column of vertices, likewise.
    :param decimal: The decimal mark, ``"point"`` or ``"comma"``, where the numbers leave it open.
    :param negative: What a negative value is worth: ``"zero"``, or its ``"absolute"`` value.
    :param sheet: Which sheet of a workbook to read, by name or counted from 1.
    :param encoding: The text encoding, such as ``"cp1251"``.
    :param ignored: Vertices that were removed from the graph, and that the table may still list.
    :raises FileFormatError: If the table is ambiguous, a vertex is unknown, repeated or missing,
        or a value is negative or no number.
    """
    graph = as_networkx(graph)
    worth(Fraction(0), negative)
    finder = VertexFinder(graph, ignored)

    def read(document: Document) -> dict[Vertex, Fraction]:
        layout = lay_out_vertices(document, finder)
        layout.check_no_number_is_cut()
        values = None if column is None else layout.column(str(column), "column")
        if vertex_column is None:
            names = _vertex_column(layout, finder, values)
        else:
            names = layout.column(str(vertex_column), "vertex_column")
        values = _value_column(layout, names) if values is None else values
        if values == names:
            raise document.error(f"Column {names + 1} holds the vertices, and so not their values.")
        layout.take({"vertices": [names], "values": [values]})
        rows = _rows_by_vertex(layout, finder, names)
        if missing := [vertex for vertex in graph if vertex not in rows]:
            raise document.error(
                f"There is no value for {counted(len(missing), 'vertex', 'vertices')}: "
                f"{listing(missing, 5)}. Give every vertex a row, with 0 if it is worth nothing."
            )
        found = _values(layout, [rows[vertex] for vertex in graph], names, values, negative)
        return dict(zip(graph, found, strict=True))

    options = checked_options(decimal=decimal, sheet=sheet, encoding=encoding, prefix="values-")
    return read_table(source, options, read)


def worth(value: Fraction, negative: str | None) -> Fraction:
    """A value under the option ``negative``."""
    if negative not in (None, "zero", "absolute"):
        raise InvalidValueError(
            f"{option('negative', negative, 'values-')} is not known. {NEGATIVE_ADVICE}"
        )
    return {None: value, "zero": max(value, Fraction(0)), "absolute": abs(value)}[negative]


def _vertex_column(layout: Layout, finder: VertexFinder, values: int | None) -> int:
    """Ranks, row numbers and small figures can all pass for numbered vertices. Headings decide."""
    columns = [column for column in range(min(layout.width, WIDEST)) if column != values]
    found = {column: list(map(finder.find, layout.cells(column))) for column in columns}
    matches = {column: len(set(each) - {None}) for column, each in found.items()}
    if not (matching := sorted(filter(matches.get, columns), key=lambda c: -matches[c])):
        return values or 0
    headed, counters = layout.headed(headings.VERTEX), layout.headed(headings.COUNTER)
    figures = layout.headed(headings.MEASURE, headings.RANK, headings.PLACE, headings.TRAIT)
    others = [column for column in matching if column not in figures]
    if layout.width == 2 and others and not set(headed) & set(matching):
        return others[0]  # The other column has the values.
    likely = [c for c in matching if c in headed] or [c for c in others if c not in counters]
    likely = likely or ([] if headed else others)
    # The column that fits best need not be the one that was meant: that may have a slip in it.
    rivals = [column for column in likely if 3 * matches[column] >= 2 * matches[likely[0]]]
    rows = zip(*(found[column] for column in rivals), strict=True)
    if rivals and all(len(set(vertices) - {None}) <= 1 for vertices in rows):
        return rivals[0]
    raise layout.document.error(
        f"It is not clear which column holds the vertices. {finder.hint('')} "
        f"Use {layout.choices('vertex_column', rivals or matching)}."
    )


def _value_column(layout: Layout, names: int) -> int:
    """The column that is headed as the values, or the only one that is meant for numbers."""
    others = [c for c in range(min(max(layout.width, len(layout.headings)), WIDEST)) if c != names]
    measures = layout.headed(headings.MEASURE)
    no_values = layout.headed(headings.COUNTER, headings.IDENTIFIER, headings.VERTEX)
    no_values += layout.headed(headings.RANK, headings.PLACE, headings.TRAIT)
    likely = [column for column in layout.headed(headings.VALUE) if column != names] or [
        column
        for column in others
        if column in measures
        or (column not in no_values and holds_quantities(layout.cells(column)))
    ]
    if len(others) == 1 or len(likely) == 1:
        return (likely or others)[0]
    raise layout.document.error(
        "It is not clear which column holds the values. "
        f"Use {layout.choices('column', likely or others)}."
    )


def _rows_by_vertex(layout: Layout, finder: VertexFinder, names: int) -> dict[Vertex, Row]:
    document, rows = layout.document, dict[Vertex, Row]()
    for row in layout.rows([names], lambda row: finder.has(row.cell(names))):
        if (vertex := finder.find(name := row.cell(names))) is None:
            raise document.error(finder.unknown(name), row.line)
        if vertex in rows:
            raise document.error(
                f"{shown(name)} already has a value on line {rows[vertex].line}. "
                "Give each vertex one row.",
                row.line,
            )
        rows[vertex] = row
    if loose := [v for v, row in rows.items() if row.cell(names) != str(v)]:
        document.notice(
            f"Matched {counted(len(loose), 'name')} by label or in another spelling, such as "
            f"{shown(rows[loose[0]].cell(names))} to the vertex {shown(str(loose[0]))}."
        )
    return rows


def _values(
    layout: Layout, rows: list[Row], names: int, column: int, negative: str | None
) -> list[Fraction]:
    values = []
    for row, number in zip(rows, read_column(layout.table, rows, column), strict=True):
        if number is None or (number < 0 and not negative):
            name, cell = shown(row.cell(names)), row.cell(column)
            cause = f"The value of {name} is negative: {cell}. {NEGATIVE_ADVICE}"
            if not cell:
                cause = f"{name} has no value. Write 0 if it is worth nothing."
            elif number is None:
                cause = f"The value of {name} is {shown(cell)}. Use a finite number like the rest."
            raise layout.document.error(cause, row.line)
        values.append(Fraction(number) if number >= 0 else worth(Fraction(number), negative))
    return values
