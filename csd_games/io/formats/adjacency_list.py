"""Adjacency lists: on each row a vertex, perhaps a colon, and then its neighbours."""

import re
from collections.abc import Iterator
from itertools import islice

from csd_games.io.document import Document
from csd_games.io.draft import Draft
from csd_games.io.formats.table import Table

__all__ = ["read"]

VERTEX_AND_COLON = re.compile(r"(.*?) ?:(?:\s+|$)(.*)", re.DOTALL)


def read(document: Document) -> Iterator[Draft]:
    table = Table(document)
    draft = Draft(document)
    entries: list[tuple[str, str]] = []
    for line, (vertex, *neighbours), _ in islice(table.rows(), bool(document.options.header), None):
        if neighbours[:1] == [":"]:
            del neighbours[0]
        elif parts := VERTEX_AND_COLON.match(vertex):
            vertex, neighbours = parts[1], [parts[2], *neighbours]
        if not vertex:
            raise document.error("The row does not start with a vertex.", line)
        if neighbours and neighbours[0].startswith("[") and neighbours[-1].endswith("]"):
            neighbours = [neighbour.strip("[]") for neighbour in neighbours]
        draft.add_vertex(vertex)
        entries += ((vertex, neighbour) for neighbour in neighbours if neighbour)
        draft.check_size(edges=len(entries), line=line)
    draft.add_entries(entries)
    if draft.vertices:
        yield draft
