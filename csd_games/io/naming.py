"""Choose the names of a file's vertices from their ids and labels, and find them by name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property

import networkx as nx

from csd_games.graphs.network import Vertex
from csd_games.io.document import shown
from csd_games.support.text import listing

__all__ = ["PLAIN_INTEGER", "VertexFinder", "as_inert_text", "look_alike", "name_vertices"]

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
SERIAL_NUMBER = re.compile(r"-?\d+(\.0)?|n\d+(::n\d+)*")  # As in 7, Gephi's 7.0, yEd's n2::n7.
WHOLE_NUMBER = re.compile(r"0{0,99}([0-9]{1,99})(?:[.,]0+)?")
# Where a spreadsheet may start a cell, if a formula follows. Many part cells at semicolons.
FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[-=+@－＝＋＠])""")
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
FLOAT = re.compile(r"-?[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?", re.IGNORECASE)


def name_vertices(
    ids: list[str], labels: Mapping[int, str]
) -> tuple[Sequence[str | int], str | None]:
    """A distinct name for each vertex, and one of those that had to be made distinct.

    Labels, given by the vertex's place, stand in for ids that are mere serial numbers. Where
    most of them are repeats they are classes and not names, and the ids stay.
    """
    names, renamed = ids, None
    are_names = labels and 2 * len(set(labels.values())) >= len(labels)
    if are_names and all(map(SERIAL_NUMBER.fullmatch, ids)):
        names = [labels.get(place, vertex) for place, vertex in enumerate(ids)]
        uses = Counter(names)
        for place, name in enumerate(names):
            if uses[name] > 1:
                while name in uses:
                    name = f"{name} ({ids[place]})"
                uses[name] = 1
                names[place] = name
                renamed = renamed or name
    if all(map(PLAIN_INTEGER.fullmatch, names)):
        return list(map(int, names)), renamed
    return names, renamed


def look_alike(names: Iterable[str]) -> tuple[str, str] | None:
    """Two names that differ only in case, in how a letter is encoded, or as 7 and 7.0 do."""
    spellings: dict[str, str] = {}
    for name in names:
        plain = name.lower() if name.isascii() else _normalised(name)
        if not plain.isdecimal() and FLOAT.fullmatch(plain) and float(plain).is_integer():
            plain = f"{float(plain):.0f}"
        if (other := spellings.setdefault(plain, name)) != name:
            return other, name
    return None


def as_inert_text(name: str) -> str:
    r"""A name that no spreadsheet runs and no terminal obeys. :class:`VertexFinder` reads it back.

    >>> print(as_inert_text("=1"), as_inert_text("x;=2+2;"), as_inert_text("a\x1b[2J"))
    '=1 x;'=2+2; a\x1b[2J
    """
    return FORMULA.sub("'", CONTROL.sub(lambda control: ascii(control[0])[1:-1], name))


class VertexFinder:
    """Finds the vertex that a cell names: as it prints, or else by label or in another spelling."""

    def __init__(self, graph: nx.Graph, others: Iterable[Vertex] = ()) -> None:
        self._graph, self._vertices = graph, [*graph, *others]
        self._exact = _unambiguous((str(vertex), vertex) for vertex in self._vertices)

    def find(self, name: str) -> Vertex | None:
        if name in self._exact:
            return self._exact[name]
        found = self._loose.get(_loosely(name))
        return self._exact.get(name.removeprefix("'")) if found is None else found

    def has(self, name: str) -> bool:
        return self.find(name) is not None

    def has_mark(self, marks: str) -> bool:
        """Whether some vertex has one of these characters in its name."""
        return any(mark in name for name in self._exact for mark in marks)

    @cached_property
    def _loose(self) -> dict[str, Vertex | None]:
        labels = (
            (str(label), v) for v, label in self._graph.nodes(data="label") if label is not None
        )
        names = [(str(vertex), vertex) for vertex in self._vertices]
        written = [(inert, v) for name, v in names if (inert := as_inert_text(name)) != name]
        loose: dict[str, Vertex | None] = {}
        for pairs in (labels, written, names):
            loose |= _unambiguous((_loosely(name), vertex) for name, vertex in pairs)
        return loose

    def unknown(self, name: str) -> str:
        return f"{shown(name)} is no vertex of the graph. {self.hint(name)}"

    def hint(self, name: str) -> str:
        """A sentence for whoever wrote a name that is not found."""
        if not name.isdecimal() and (close := get_close_matches(name[:100], self._exact, 1, 0.75)):
            return f"Is it {close[0]!r}?"
        return f"The vertices are {listing(self._vertices, 5)}."


def _unambiguous(pairs: Iterable[tuple[str, Vertex]]) -> dict[str, Vertex | None]:
    vertices: dict[str, Vertex | None] = {}
    for name, vertex in pairs:
        vertices[name] = None if name in vertices else vertex
    return vertices


def _loosely(name: str) -> str:
    """A name without what a spreadsheet may change: case, spaces, and the zeros of 007 or 7.0."""
    if name.isdecimal() and name.isascii():
        return name.lstrip("0") or "0"
    return whole[1] if (whole := WHOLE_NUMBER.fullmatch(plain := _normalised(name))) else plain


def _normalised(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).replace("\u200b", "").casefold().split())
