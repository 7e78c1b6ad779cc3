"""Adjacency lists: on each row a vertex, perhaps a colon, and then its neighbours."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from csd_games.io.document import Document
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.options import AS_EDGES, AS_LISTS, option
from csd_games.io.tables.cells import SAMPLE_ROWS, Table
from csd_games.io.tables.columns import Column, Pair, columns_of
from csd_games.io.tables.ends import FIRST_ROWS, MOST_CELLS, check_pairs, readings
from csd_games.io.tables.headings import end_columns
from csd_games.io.tables.layout import Layout
from csd_games.io.tables.quantities import check_no_error
from csd_games.io.tables.rival_ends import FEWEST_ROWS

__all__ = ["are_mutual", "check_not_lists", "is_adjacency_list", "read_adjacency_list", "read_sif"]

Lists = Iterator[tuple[int, list[str]]]  # Each line's number, and its vertex and neighbours.

WITH_COLON = re.compile(r"(?P<vertex>[^:\t,;|{]++(?=:(?:\s|$))|\d++):(?P<neighbours>[^:]*+)")
NETWORKX_STAMP = re.compile(r"#.*\n# GMT .*\n#")
NEIGHBOURS_COLUMN = re.compile(r"neighbou?rs?.{0,2}|adjacen(t|cy).*", re.IGNORECASE)


def is_adjacency_list(table: Table) -> bool:
    """Whether a table shows by its form, or by lists that fit together, that it is no edge list."""
    document = table.document
    if NETWORKX_STAMP.match(document.text) or _has_colons(document):
        return True
    if sum(bool(NEIGHBOURS_COLUMN.fullmatch(cell)) for cell in table.sample[0].cells[1:3]) == 2:
        return True
    if all(len(row.cells) < 3 for row in table.sample):
        return False
    lists: dict[str, set[str]] = {}
    for row in table.rows():
        vertex, *neighbours = row.cells
        if vertex in lists or len(set(row.cells)) < len(row.cells):
            return False
        lists[vertex] = set(neighbours)
    # Each edge is listed at both ends, or else at its first, which leaves the last list empty.
    pairs = ((v, w) for v, others in lists.items() for w in others)
    if not all(w in lists and (v in lists[w] or not neighbours) for v, w in pairs):
        return False
    document.notice(f"Read the rows as lists of neighbours; for edges, use {AS_EDGES}.")
    return True


def read_adjacency_list(table: Table) -> GraphBuilder:
    document = table.document
    lists: Lists = ((row.line, row.cells) for row in table.rows())
    if _has_colons(document):
        lists = _colon_lists(document)
        _check_not_numbered(document, [cells for _, cells in _colon_lists(document)])
    builder = GraphBuilder(document)
    entries: list[tuple[str, str]] = []
    for line, (vertex, *neighbours) in islice(lists, _has_header(table), None):
        if not vertex:
            raise document.error("The row does not start with a vertex.", line)
        if any(neighbour.startswith("{") for neighbour in neighbours):
            raise document.error(
                "The row holds attributes, not neighbours. Save the graph as an edge list, "
                f"and use {AS_EDGES}.",
                line,
            )
        for name in (vertex, *neighbours):
            check_no_error(document, name, line)
        builder.add_vertex(vertex)
        entries += ((vertex, neighbour) for neighbour in neighbours if neighbour)
        builder.check_size(edges=len(entries), line=line)
    check_pairs(document, entries, "adjlist")
    builder.add_entries(entries)
    document.summary = f"{builder.size()}, from a row for each vertex and its neighbours."
    return builder


def read_sif(table: Table) -> GraphBuilder:
    """Cytoscape's simple interaction format has a kind of interaction before the neighbours."""
    builder = GraphBuilder(table.document)
    for row in table.rows():
        vertex, *rest = filter(None, row.cells)
        if len(rest) == 1:
            wanted = "a vertex, an interaction and a neighbour"
            raise table.document.expected(wanted, table.spelled(row), row.line)
        builder.add_vertex(vertex)
        for neighbour in rest[1:]:
            builder.add_edge(vertex, neighbour)
    return builder


def check_not_lists(layout: Layout) -> None:
    """Ask if the extra columns of an edge list could be neighbours."""
    document = layout.document
    if layout.width < 3 or document.options.format:
        return
    rows = layout.typical_rows(FIRST_ROWS)
    if len({cells[0] for cells in rows}) == FIRST_ROWS:
        rows = layout.typical_rows(MOST_CELLS // layout.width)
    if len(rows) > 4 and any(are_mutual(rows, first) for first in (0, 1)):
        raise document.error(
            "Each row seems to list the neighbours of the vertex with the row's number. Start it "
            f"with that vertex, or if the rows are edges, use {option('columns', '1,2')}."
        )
    starts, *later = columns_of(rows)
    if len(later) < 2 or not starts.is_distinct or starts.uses.keys().isdisjoint(later[1].uses):
        return
    known = min(sum(cell in starts.uses for cell in each.cells) for each in later) / len(rows)
    variety = len({cell for each in later[1:] for cell in each.uses}) / len(rows)
    if starts.is_numeric:  # Small weights are numbers of vertices too, but they are less varied.
        is_ring = len(later) == 2 and later[0].is_distinct and later[0].spread == 1
        is_many = len(rows) * (len(later) - 1) >= 12 and not is_ring
        fits = len(rows) > 5 and known == 1 and variety > (0.5 if is_many else 0.85)
    else:
        fits = len(rows) > 3 and known > 0.25 and variety > 0.4
    if fits and all(len(set(cells)) == len(cells) for cells in rows):
        raise document.error(
            f"The cells after the second could be neighbours too. Use {AS_LISTS}"
            f" if they are, or {readings(layout, (0, 1))}.",
            layout.first.line,
        )
    if not starts.is_numeric or known == 1:
        document.notice(f"If the extra columns are neighbours, use {AS_LISTS}.")


def are_mutual(rows: Sequence[Sequence[object]], first: int = 0) -> bool:
    """Whether row i lists j exactly if row j lists i, and no row lists anything twice."""
    pairs = [(str(number), cell) for number, row in enumerate(rows, first) for cell in row]
    is_simple = len(set(pairs)) == len(pairs) > 0 and all(u != v for u, v in pairs)
    return is_simple and set(pairs) == {(v, u) for u, v in pairs}


def _check_not_numbered(document: Document, lists: Sequence[Sequence[str]]) -> None:
    """Ask if rows such as ``7: a b`` could be numbered edges, and not lists of neighbours."""
    if document.options.format or len(lists) < FEWEST_ROWS or set(map(len, lists)) != {3}:
        return
    starts, *later = map(Column, zip(*lists, strict=True))
    named = later[0].uses.keys() | later[1].uses.keys()
    is_odd = 4 * len(starts.uses.keys() - named) > len(lists) or any(r[0] in r[1:] for r in lists)
    if starts.is_counter and is_odd and Pair(*later).is_linked:
        raise document.error(
            f"The rows could be numbered edges. Use {option('columns', '2,3')} if they are, "
            f"or {AS_LISTS} if they list neighbours."
        )


def _has_header(table: Table) -> bool:
    if table.document.options.header is not None:
        return table.document.options.header
    top = table.sample[0]
    if end_columns(top.cells) or NEIGHBOURS_COLUMN.fullmatch("".join(top.cells[1:2])):
        table.document.notice(
            f"Took line {top.line} as a header; if it is not, use {option('header', False)}."
        )
        return True
    return False


def _has_colons(document: Document) -> bool:
    """Whether the rows are like ``a: b c``, and not edges with a remark, like ``a b cost: 5``."""
    sample = [WITH_COLON.fullmatch(line) for _, line in islice(document.lines(), SAMPLE_ROWS)]
    if len(rows := list(filter(None, sample))) < len(sample):
        return False
    vertices = [row["vertex"].strip() for row in rows]
    neighbours = "\n".join(row["neighbours"] for row in rows)
    return all(" " not in name for name in vertices) or any(name in neighbours for name in vertices)


def _colon_lists(document: Document) -> Lists:
    has_commas = any("," in line for _, line in document.lines())
    delimiter = document.options.delimiter or ("," if has_commas else " ")
    for number, line in document.lines():
        if not (parts := WITH_COLON.fullmatch(line)):
            raise document.expected("a vertex and a colon", line, number)
        neighbours = parts["neighbours"].strip(" \t[]{},;").split(delimiter.strip(" ") or None)
        yield number, [name.strip().strip("\"'") for name in (parts["vertex"], *neighbours)]
