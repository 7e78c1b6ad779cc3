"""A text table, which is an edge list, an adjacency list or a matrix as its rows show."""

import re
from collections.abc import Iterator

from csd_games.io.document import Document
from csd_games.io.draft import Draft
from csd_games.io.formats import adjacency_list, matrix_market
from csd_games.io.formats.adjacency_matrix import is_matrix, read_matrix
from csd_games.io.formats.edge_list import read_edge_list
from csd_games.io.formats.table import Table

__all__ = ["read"]


def read(document: Document) -> Iterator[Draft]:
    table = Table(document)
    if not table.sample:
        return
    format = document.options.format
    if format == "edgelist" or (not format and document.options.columns):
        yield read_edge_list(table)
    elif format == "matrix" or is_matrix(table):
        yield read_matrix(table)
    elif all(re.match(r"[^:]+:(\s|$)", " ".join(row.cells[:2])) for row in table.sample):
        yield from adjacency_list.read(document)
    elif _has_size_line(table):
        yield from matrix_market.read(document)
    else:
        yield read_edge_list(table)


def _has_size_line(table: Table) -> bool:
    """Whether the table is Matrix Market without its banner: ``n n m``, then m entries."""
    size = table.sample[0].cells
    return (
        table.delimiter == " "
        and len(size) == 3
        and size[0] == size[1] != "0"
        and size[2] == str(sum(1 for _ in table.rows()) - 1)
        and size[0].isdecimal()
    )
