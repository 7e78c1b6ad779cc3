"""Read a table that gives each vertex a value, or other numbers."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction

from csd_games.errors import InvalidValueError
from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.graphs.network import Vertex
from csd_games.io.document import Document, shown
from csd_games.io.naming import VertexFinder
from csd_games.io.options import ReadOptions, checked_options, option
from csd_games.io.tables import headings, value_columns
from csd_games.io.tables.cells import Row
from csd_games.io.tables.cut_numbers import rejoined
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import is_missing, read_column
from csd_games.io.tables.sources import read_table
from csd_games.io.tables.vertex_header import lay_out_values
from csd_games.io.unpacking import Source
from csd_games.support.text import counted, listing

__all__ = ["NEGATIVE_ADVICE", "Quantity", "read_numbers", "read_values", "worth"]

NEGATIVE_ADVICE = (
    f"Use {option('negative', 'zero', 'values-')} if such a vertex is worth nothing, "
    f"or {option('negative', 'absolute', 'values-')} to drop the sign."
)


@dataclass(frozen=True)
class Quantity:
    """A number that a table gives for each vertex."""

    noun: str
    plural: str
    column: str | int | None = None
    """Its column, by heading or from 1. By default it is worked out, or asked for."""
    is_fixed: bool = False
    """Whether ``column`` is a heading that the table must have, and not the user's choice."""
    heading: re.Pattern[str] = headings.VALUE
    """The headings, in lower case and without spaces or marks, that settle the column."""
    fault: Callable[[Fraction], str | None] = lambda _: None
    """What is wrong with a number, as in ``"is above 1: {}. Use a share."``. {} is the cell."""
    if_missing: str = "Write a number."
    is_optional: bool = False
    """Whether a vertex may lack a row, or have an empty cell. It then gets no number."""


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

    def fault(value: Fraction) -> str | None:
        return f"is negative: {{}}. {NEGATIVE_ADVICE}" if value < 0 and not negative else None

    worth(Fraction(0), negative)
    wanted = Quantity(
        "value", "values", column, fault=fault, if_missing="Write 0 if it is worth nothing."
    )
    options = checked_options(decimal=decimal, sheet=sheet, encoding=encoding, prefix="values-")
    (values,) = read_numbers(source, graph, [wanted], options, vertex_column, ignored)
    return {v: value if value >= 0 else worth(value, negative) for v, value in values.items()}


def worth(value: Fraction, negative: str | None) -> Fraction:
    """A value under the option ``negative``."""
    if negative not in (None, "zero", "absolute"):
        raise InvalidValueError(
            f"{option('negative', negative, 'values-')} is not known. {NEGATIVE_ADVICE}"
        )
    return {None: value, "zero": max(value, Fraction(0)), "absolute": abs(value)}[negative]


def read_numbers(
    source: Source,
    graph: GraphLike,
    quantities: Sequence[Quantity],
    options: ReadOptions,
    vertex_column: str | int | None = None,
    ignored: Iterable[Vertex] = (),
) -> list[dict[Vertex, Fraction]]:
    """For each quantity, every vertex's number, of either sign. Messages name ``options.prefix``.

    >>> from io import BytesIO
    >>> wanted = [Quantity(x, x + "s", x, is_fixed=True) for x in ("gain", "cost")]
    >>> table = BytesIO(b"site,cost,gain\\na,-1,2\\n")
    >>> read_numbers(table, nx.empty_graph("a"), wanted, ReadOptions(prefix="payoffs-"))
    [{'a': Fraction(2, 1)}, {'a': Fraction(-1, 1)}]
    """
    graph = as_networkx(graph)
    finder = VertexFinder(graph, ignored)

    def read(document: Document) -> list[dict[Vertex, Fraction]]:
        layout = lay_out_values(document, finder)
        layout.check_no_number_is_cut()
        names, columns = _columns(layout, finder, quantities, vertex_column)
        by_vertex = _rows_by_vertex(layout, finder, names, quantities[0].noun)
        if quantities[0].is_optional:
            by_vertex = {v: row for v, row in by_vertex.items() if row.cell(columns[0])}
        listed = [vertex for vertex in graph if vertex in by_vertex]
        missing = [vertex for vertex in graph if vertex not in by_vertex]
        if missing and not (quantities[0].is_optional and listed):
            raise document.error(
                f"There is no {quantities[0].noun} for "
                f"{counted(len(missing), 'vertex', 'vertices')}: {listing(missing, 5)}. "
                f"Give every vertex a row. {quantities[0].if_missing}"
            )
        rows = [by_vertex[vertex] for vertex in listed]
        found, parts, used = [], list[str](), {names, *columns}
        for quantity, column in zip(quantities, columns, strict=True):
            numbers, read_from = _numbers(layout, rows, names, column, quantity)
            found.append(dict(zip(listed, numbers, strict=True)))
            used.update(read_from)
            count = f" {counted(len(rows), 'vertex', 'vertices')}," * (not parts)
            span = f"from {_spelled(min(numbers))} to {_spelled(max(numbers))}"
            parts.append(f"{layout.named(read_from)}:{count} {span}")
        summary = f"{quantities[0].plural.capitalize()} from {'; '.join(parts)}."
        summary += f" Vertices from {layout.named([names])}."
        layout.tell(summary, used, value_columns.reasons_aside(layout, names))
        return found

    return read_table(source, options, read, stacklevel=4)


def _columns(
    layout: Layout, finder: VertexFinder, quantities: Sequence[Quantity], chosen: str | int | None
) -> tuple[int, list[int]]:
    """The column of the vertices, and that of each quantity."""
    stated = {
        quantity: layout.column(str(quantity.column), None if quantity.is_fixed else "column")
        for quantity in quantities
        if quantity.column is not None
    }
    if chosen is None:
        names = value_columns.vertex_column(layout, finder, list(stated.values()))
    else:
        names = layout.column(str(chosen), "vertex_column")
    columns = [
        stated[q] if q in stated else value_columns.value_column(layout, names, q.heading, q.plural)
        for q in quantities
    ]
    if names in columns:
        raise layout.document.error(
            f"Column {names + 1} holds the vertices, and so not their "
            f"{quantities[columns.index(names)].plural}."
        )
    return names, columns


def _rows_by_vertex(
    layout: Layout, finder: VertexFinder, names: int, noun: str
) -> dict[Vertex, Row]:
    document, rows = layout.document, dict[Vertex, Row]()
    for row in layout.rows([names], lambda row: finder.has(row.cell(names))):
        if (vertex := finder.find(name := row.cell(names))) is None:
            raise document.error(finder.unknown(name), row.line)
        if vertex in rows:
            raise document.error(
                f"{shown(name)} already has a {noun} on line {rows[vertex].line}. "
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


def _numbers(
    layout: Layout, rows: list[Row], names: int, column: int, quantity: Quantity
) -> tuple[list[Fraction], list[int]]:
    """Each row's number, and the columns that it was read from."""
    read_from, numbers = [column], []
    rows = rejoined(layout, rows, names, column, is_chosen=quantity.column is not None)
    if (units := value_columns.unit_column(layout, rows, column)) is not None:
        read_from.append(units)
    found = read_column(layout.table, rows, column, layout.heading(column), units)
    for row, number in zip(rows, found, strict=True):
        name, cell = row.cell(names), row.cell(column)
        if number is None:
            cause = f"The {quantity.noun} of {shown(name)} is {shown(cell)}."
            if not cell:
                cause = f"{shown(name)} has no {quantity.noun}. {quantity.if_missing}"
            elif is_missing(cell):
                cause += f" That marks a missing or suppressed figure. {quantity.if_missing}"
            else:
                cause += " Use a finite number like the rest."
            raise layout.document.error(cause, row.line)
        numbers.append(Fraction(number))
        if fault := quantity.fault(numbers[-1]):
            cause = f"The {quantity.noun} of {shown(name)} {fault.format(cell)}"
            raise layout.document.error(cause, row.line)
    value_columns.note_oddities(layout, names, column, quantity.plural)
    return numbers, read_from


def _spelled(number: Fraction) -> str:
    """A number for the summary: 45,215 or 0.333333333333."""
    decimal = Context(12).divide(number.numerator, number.denominator)
    return f"{decimal:,f}" if -7 < decimal.adjusted() < 12 else f"{decimal:g}"
