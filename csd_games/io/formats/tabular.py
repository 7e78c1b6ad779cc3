"""A text table, which is an edge list, an adjacency list or a matrix as its rows show."""

from collections.abc import Iterator

from csd_games.io.detection import format_of_ending
from csd_games.io.document import Document
from csd_games.io.draft import Draft
from csd_games.io.formats import matrix_market, metis
from csd_games.io.formats.adjacency_list import is_adjacency_list, read_adjacency_list
from csd_games.io.formats.adjacency_matrix import is_binary, is_matrix, read_matrix
from csd_games.io.formats.edge_list import read_edge_list
from csd_games.io.formats.table import Table

__all__ = ["read"]

READERS = {"edgelist": read_edge_list, "adjlist": read_adjacency_list, "matrix": read_matrix}


def read(document: Document) -> Iterator[Draft]:
    table = Table(document)
    if not table.sample:
        return
    if format := document.options.format:
        yield _read_as(format, table)
    elif document.options.columns:
        yield _read_as("edgelist", table)
    elif matrix_market.starts_with_size_line(document):
        yield from matrix_market.read(document)
    elif metis.is_metis(document):
        yield from metis.read(document)
    else:
        yield _read_as(_kind(table), table)


def _read_as(format: str, table: Table) -> Draft:
    draft = READERS[format](table)
    table.note_rows_in_comments(draft.vertices)
    return draft


def _kind(table: Table) -> str:
    named = format_of_ending(table.document.name)
    if named in ("edgelist", "matrix"):
        return named
    if named == "adjlist":  # Matrices have this ending too, but a list repeats no vertex.
        repeats = any(len(set(row.cells)) < len(row.cells) - 1 for row in table.sample)
        has_bits = all(len(row.cells) > 2 and is_binary(row.cells) for row in table.sample)
        return "matrix" if (repeats or has_bits) and is_matrix(table) else named
    if is_adjacency_list(table):
        return "adjlist"
    return "matrix" if is_matrix(table) else "edgelist"
