"""Collect a graph as a file states it, and make a simple undirected graph of it."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from operator import eq

import networkx as nx

from csd_games.io import limits
from csd_games.io.document import Document, shown
from csd_games.io.naming import PLAIN_INTEGER, look_alike, name_vertices
from csd_games.io.options import option
from csd_games.support.numerals import PLAIN, as_written, to_float
from csd_games.support.text import counted

__all__ = ["CAUTION", "LEFT_OUT", "GraphBuilder"]

LEFT_OUT = "left_out"
"""The graph attribute that lists the vertices which the file has and the graph has not."""
CAUTION = "caution_{}"
"""The graph attribute with a sentence for whoever takes values from this vertex attribute."""

# In the order of preference: a place on the globe says more than a place in a drawing.
AXES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("x", "y"))
NOT_FIGURES = {"", "id", "label", "name", "pos"}
POINT = re.compile(r"[(\[]?\s*+(?P<x>[^\s,]++)[\s,]++(?P<y>[^\s,!)\]]++)")


class GraphBuilder:
    """The vertices and edges of one graph, under the identifiers that the file gives them."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.vertices: dict[str, int] = {}
        self.directed = False
        self.weighted = False
        self.are_labels_names = document.options.labels
        self.left_out: list[str] = []
        self.cautions: dict[str, str] = {}
        self._ends: list[int] = []
        self._labels: dict[int, str] = {}
        self._positions: dict[tuple[str, str], dict[int, tuple[float, float]]] = {}
        self._figures: dict[str, dict[int, object]] = {}
        self.groups: list[str] = []  # Boxes in a drawing, left out unless an edge ends at them.
        self._undeclared: dict[str, int | None] = {}

    @property
    def edge_records(self) -> int:
        return len(self._ends) // 2

    def size(self) -> str:
        """The counts so far, as the file gives them: with loops and repeated edges."""
        vertices = counted(len(self.vertices), "vertex", "vertices")
        return f"{vertices} and {counted(self.edge_records, 'edge')}"

    def add_vertex(self, vertex: str) -> int:
        number = self.vertices.get(vertex)
        if number is None:
            number = self.vertices[vertex] = len(self.vertices)
            if number >= limits.MAX_VERTICES:
                self.check_size(vertices=number + 1)
        return number

    def add_edge(self, source: str, target: str) -> None:
        """Add an edge and, where they are new, its ends."""
        self._ends += self.add_vertex(source), self.add_vertex(target)
        if len(self._ends) > 2 * limits.MAX_EDGES:
            self.check_size(edges=self.edge_records)

    def add_entries(self, entries: list[tuple[str, str]], *, whole_matrix: bool = False) -> None:
        """Add the edges of a matrix or of neighbour lists, which may state each one both ways.

        An entry without its mirror image has a direction, unless all edges are stated just once.
        """
        self.check_size(edges=len(entries))
        stated = set(entries)
        mirrored = [(target, source) in stated for source, target in entries]
        pairs = zip(mirrored, entries, strict=True)
        if whole_matrix or any(both and source != target for both, (source, target) in pairs):
            self.directed |= not all(mirrored)
        for both, (source, target) in zip(mirrored, entries, strict=True):
            if not both or self.add_vertex(source) <= self.add_vertex(target):
                self.add_edge(source, target)

    def declare(self, vertex: str | None, line: int | None) -> str:
        """Add a vertex in a format that lists each vertex once."""
        if vertex is None:
            raise self.document.error("A node has no id.", line)
        if vertex in self.vertices and vertex not in self._undeclared:
            raise self.document.error(f"Two nodes have the id {shown(vertex)}.", line)
        self._undeclared.pop(vertex, None)
        self.add_vertex(vertex)
        return vertex

    def expect(self, vertices: list[str], line: int | None) -> None:
        """Give the new ones among these their place in the order. They must be declared later."""
        for vertex in vertices:
            if vertex not in self.vertices:
                self._undeclared[vertex] = line
                self.add_vertex(vertex)

    def connect(self, source: str | None, target: str | None, line: int | None) -> None:
        """Add an edge whose ends are declared, before it or after it."""
        if source is None or target is None:
            missing = "source" if source is None else "target"
            raise self.document.error(f"An edge has no {missing}.", line)
        self.expect([source, target], line)
        self.add_edge(source, target)

    def describe(
        self, vertex: str, attributes: Mapping[str, str], defaults: Mapping[str, str] | None = None
    ) -> None:
        """Take a vertex's label, coordinates and numbers. Defaults count only for the numbers."""
        number = self.add_vertex(vertex)
        for key, text in {**(defaults or {}), **attributes}.items():
            if key.lower() not in NOT_FIGURES and (figure := _figure(text)) is not None:
                self._figures.setdefault(key, {})[number] = figure
            elif key in self._figures:  # DOT can describe a vertex again.
                self._figures[key].pop(number, None)
        attributes = {key.lower(): text for key, text in reversed(list(attributes.items()))}
        if label := " ".join((attributes.get("label") or attributes.get("name", "")).split()):
            self._labels[number] = label
        if point := POINT.match(attributes.get("pos", "")):
            attributes = {**point.groupdict(), **attributes}
        for axes in AXES:
            if axes[0] in attributes:
                x, y = (to_float(attributes.get(axis, "")) for axis in axes)
                if x is not None and y is not None:
                    self._positions.setdefault(axes, {})[number] = (x, y)

    def set_figure(self, vertex: str, key: str, value: Fraction) -> None:
        """Give a vertex a number that was worked out, in the plainest type that holds it."""
        is_float = abs(value) < 10**300 and Fraction(repr(float(value))) == value
        plain = int(value) if value.denominator == 1 else float(value) if is_float else value
        self._figures.setdefault(key, {})[self.vertices[vertex]] = plain

    def declare_numbered(self, count: str, line: int) -> None:
        """Add the vertices from 1 to a count that the file declares."""
        if not re.fullmatch(r"[0-9]{1,100}", count):
            raise self.document.expected("a count of vertices", count, line)
        self.check_size(vertices=int(count), line=line)
        self.vertices = {str(number + 1): number for number in range(int(count))}

    def numbered(self, word: str, line: int) -> str:
        """The declared vertex that a number in the file stands for."""
        vertex = word.lstrip("0")
        if vertex not in self.vertices:
            raise self.document.expected(
                f"a vertex number from 1 to {len(self.vertices)}", word, line
            )
        return vertex

    def add_numbered_edge(self, words: Sequence[str], line: int) -> None:
        if len(words) < 2:
            raise self.document.error("An edge needs two vertex numbers.", line)
        self.add_edge(self.numbered(words[0], line), self.numbered(words[1], line))

    def is_entry(self, word: str, line: int) -> bool:
        """Whether a number in a matrix stands for an edge."""
        if (value := to_float(word)) is None:
            raise self.document.expected("a number", word, line)
        self.weighted |= value not in (0, 1)
        return value != 0

    def check_size(self, *, vertices: int = 0, edges: int = 0, line: int | None = None) -> None:
        self.document.check_limit(vertices, limits.MAX_VERTICES, "vertices", line)
        self.document.check_limit(edges, limits.MAX_EDGES, "edges", line)

    def build(self) -> tuple[nx.Graph, dict[str, str]]:
        """The graph, and a sentence on each kind of change that it needed."""
        if self._undeclared:
            vertex, line = next(iter(self._undeclared.items()))
            raise self.document.error(f"An edge ends at {shown(vertex)}, which is no node.", line)
        names, renamed = name_vertices(
            list(self.vertices), self._labels if self.are_labels_names else {}
        )
        graph = nx.Graph()
        graph.add_nodes_from(names)
        axes = next((axes for axes in AXES if axes in self._positions), ("", ""))
        attributes: dict[str, Mapping[int, object]] = {
            "label": self._labels,
            "pos": self._positions.get(axes, {}),
        }
        attributes |= {key: each for key, each in self._figures.items() if key.lower() not in axes}
        for key, values in attributes.items():
            for number, value in values.items():
                graph.nodes[names[number]][key] = value
        pairs = zip(self._ends[::2], self._ends[1::2], strict=True)
        graph.add_edges_from((names[u], names[v]) for u, v in pairs if u != v)
        if self.groups:
            unused = {self.vertices[group] for group in self.groups}.difference(self._ends)
            graph.remove_nodes_from(names[number] for number in unused)
        if self.left_out:
            graph.graph[LEFT_OUT] = self.left_out
        graph.graph.update({CAUTION.format(key): text for key, text in self.cautions.items()})
        return graph, self._changes(graph, renamed)

    def _changes(self, graph: nx.Graph, renamed: str | None) -> dict[str, str]:
        loops = sum(map(eq, self._ends[::2], self._ends[1::2]))
        repeats = self.edge_records - loops - graph.number_of_edges()
        changes = {}
        if renamed:
            changes["labels"] = (
                f"Told vertices with the same label apart by their ids, as in {shown(renamed)}; "
                f"{option('labels', False)} gives the ids alone."
            )
        if twins := look_alike(self.vertices) or (self._labels and look_alike(map(str, graph))):
            changes["twins"] = (
                "Kept apart names that look the same but for their encoding or letter case, "
                f"such as {twins[0][:60]!a} and {twins[1][:60]!a}."
            )
        words = [v for v in graph if isinstance(v, str) and not PLAIN_INTEGER.fullmatch(v)]
        if 0 < len(words) <= min(2, len(graph) // 5):  # As a row of totals or units would leave.
            changes["text"] = f"Kept all names as text, as {shown(words[0])} is no plain integer."
        if dropped := len(self.vertices) - len(graph):
            changes["groups"] = f"Dropped {counted(dropped, 'drawing-only group node')}."
        if self.directed:
            changes["directions"] = "Ignored the directions of the edges."
        if loops:
            changes["loops"] = f"Dropped {counted(loops, 'loop')}."
        if repeats:
            changes["repeats"] = f"Merged {counted(repeats, 'repeated edge')}."
        if self.weighted:
            changes["weights"] = "Ignored the weights of the edges."
        return changes


def _figure(text: str) -> int | float | Fraction | None:
    """A number as an int, or as the float that prints as it, or else as a fraction."""
    if not PLAIN.fullmatch(text):
        return Fraction(ratio) if "/" in text and (ratio := as_written(text)) is not None else None
    if text.lstrip("+-").isdecimal():
        return int(text)
    return float(text) if Decimal(repr(float(text))) == Decimal(text) else Fraction(text)
