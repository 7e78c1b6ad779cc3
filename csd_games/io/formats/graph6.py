"""nauty's graph6 and sparse6: one graph a line, decoded by networkx once the line is checked."""

import re
from collections.abc import Iterator
from functools import partial
from typing import TextIO

import networkx as nx

from csd_games.errors import FileFormatError
from csd_games.io import limits
from csd_games.io.document import Document, shown
from csd_games.io.draft import Draft

__all__ = ["read"]

LINE = re.compile(r"(?P<sparse>:?)(?P<order>~~[?-~]{6}|~[?-~]{3}|[?-}])(?P<edges>[?-~]*+)")


def read(document: Document, stream: TextIO) -> Iterator[Draft | FileFormatError]:
    """Each line's graph, or its error, so that one broken line does not lose the others."""
    lines = iter(partial(stream.readline, limits.MAX_GRAPH6_LINE + 1), "")
    for number, line in enumerate(lines, start=1):
        if len(line) > limits.MAX_GRAPH6_LINE:
            raise document.error(
                f"The line is longer than the limit of {limits.MAX_GRAPH6_LINE:,} characters.",
                number,
            )
        line = line.strip("\ufeff\x1a \t\n").removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
        if line and not line.startswith(("#", "%", ">A ", ">Z ")):  # geng logs with >A and >Z.
            try:
                yield _decode(document, line, number)
            except FileFormatError as error:
                yield error


def _decode(document: Document, line: str, number: int) -> Draft:
    if line.startswith(("&", ";", ">>digraph6<<")):
        raise document.error(
            "digraph6 and incremental sparse6 are not read. Convert the file to graph6.", number
        )
    parts = LINE.fullmatch(line)
    if not parts:
        raise document.error(f"{shown(line)} is neither graph6 nor sparse6.", number)
    digits = parts["order"][{1: 0, 4: 1, 8: 2}[len(parts["order"])] :]
    order = sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))
    draft = Draft(document)
    draft.check_size(vertices=order, line=number)
    needed = (order * (order - 1) // 2 + 5) // 6
    if not parts["sparse"] and len(parts["edges"]) != needed:
        raise document.error(
            f"{shown(line)} is not graph6: {order} vertices need {needed} characters of edges, "
            f"and it has {len(parts['edges'])}.",
            number,
        )
    graph = (nx.from_sparse6_bytes if parts["sparse"] else nx.from_graph6_bytes)(line.encode())
    for vertex in graph:
        draft.add_vertex(str(vertex))
    for source, target in graph.edges():
        draft.add_edge(str(source), str(target))
    return draft
