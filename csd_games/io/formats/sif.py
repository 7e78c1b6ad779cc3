"""Cytoscape's simple interaction format: a vertex, a kind of interaction, and its neighbours."""

from collections.abc import Iterator

from csd_games.io.document import Document, shown
from csd_games.io.draft import Draft

__all__ = ["read"]


def read(document: Document) -> Iterator[Draft]:
    delimiter = "\t" if "\t" in document.text else None  # With tabs, names may hold spaces.
    draft = Draft(document)
    for number, line in document.lines():
        vertex, *rest = filter(None, map(str.strip, line.split(delimiter)))
        if len(rest) == 1:
            raise document.error(
                f"Expected a vertex, an interaction and a neighbour, not {shown(line)}.", number
            )
        draft.add_vertex(vertex)
        for neighbour in rest[1:]:
            draft.add_edge(vertex, neighbour)
    if draft.vertices:
        yield draft
