"""Collect a graph as a file states it, and make a simple undirected graph of it."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import networkx as nx

from csd_games.io import limits
from csd_games.io.document import Document, counted, option, shown

__all__ = ["Draft", "to_number"]

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
SERIAL_NUMBER = re.compile(r"-?\d+(\.0)?|n\d+(::n\d+)*")  # As in 7, Gephi's 7.0, yEd's n2::n7.
COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("x", "y"))


class Draft:
    """The vertices and edges of one graph, under the identifiers that the file gives them."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.vertices: dict[str, int] = {}
        self.directed = False
        self.weighted = False
        self._ends: list[int] = []
        self._labels: dict[int, str] = {}
        self._positions: dict[int, tuple[float, float]] = {}
        self._dropped: set[int] = set()
        self._undeclared: dict[str, int | None] = {}

    @property
    def edge_records(self) -> int:
        return len(self._ends) // 2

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

    def add_entries(self, entries: Sequence[tuple[str, str]]) -> None:
        """Add the edges of a matrix or of neighbour lists, which may state each one both ways."""
        stated = set(entries)
        mirrored = [(target, source) in stated for source, target in entries]
        if any(both for both, (u, v) in zip(mirrored, entries, strict=True) if u != v):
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

    def connect(self, source: str | None, target: str | None, line: int | None) -> None:
        """Add an edge whose ends are declared, before it or after it."""
        if source is None or target is None:
            missing = "source" if source is None else "target"
            raise self.document.error(f"An edge has no {missing}.", line)
        for end in (source, target):
            if end not in self.vertices:
                self._undeclared[end] = line
        self.add_edge(source, target)

    def describe(self, vertex: str, attributes: Mapping[str, str]) -> None:
        """Take a vertex's label and coordinates from its attributes, whose keys are lower case."""
        number = self.add_vertex(vertex)
        if label := " ".join((attributes.get("label") or attributes.get("name", "")).split()):
            self._labels[number] = label
        for keys in COORDINATES:
            x, y = (to_number(attributes.get(key, "")) for key in keys)
            if x is not None and y is not None:
                self._positions[number] = (x, y)
                break

    def drop_groups(self, groups: Sequence[str]) -> None:
        """Leave out the boxes that a drawing has around its nodes, unless an edge ends at them."""
        if groups:
            self._dropped = {self.vertices[group] for group in groups}.difference(self._ends)

    def declare_numbered(self, count: str, line: int) -> None:
        """Add the vertices from 1 to a count that the file declares."""
        if not re.fullmatch(r"[0-9]{1,100}", count):
            raise self.document.error(f"Expected a count of vertices, not {shown(count)}.", line)
        self.check_size(vertices=int(count), line=line)
        self.vertices = {str(number + 1): number for number in range(int(count))}

    def numbered(self, word: str, line: int) -> str:
        """The declared vertex that a number in the file stands for."""
        vertex = word.lstrip("0")
        if vertex not in self.vertices:
            raise self.document.error(
                f"Expected a vertex number from 1 to {len(self.vertices)}, not {shown(word)}.", line
            )
        return vertex

    def check_size(self, *, vertices: int = 0, edges: int = 0, line: int | None = None) -> None:
        for count, limit, noun in (
            (vertices, limits.MAX_VERTICES, "vertices"),
            (edges, limits.MAX_EDGES, "edges"),
        ):
            if count > limit:
                raise self.document.error(
                    f"The graph has more than the limit of {limit:,} {noun}.", line
                )

    def build(self) -> tuple[nx.Graph, dict[str, str]]:
        """The graph, and a sentence on each kind of change that it needed."""
        for vertex, line in self._undeclared.items():
            raise self.document.error(f"An edge ends at {shown(vertex)}, which is no node.", line)
        changes = {}
        names, renamed = self._names()
        if renamed:
            changes["labels"] = (
                f"Told vertices with the same label apart by their ids, as in {shown(renamed)}; "
                f"{option('labels', False)} gives the ids alone."
            )
        graph = nx.Graph()
        graph.add_nodes_from(names)
        for key, values in (("label", self._labels), ("pos", self._positions)):
            nx.set_node_attributes(graph, {names[i]: value for i, value in values.items()}, key)
        ends = iter(self._ends)
        loops = 0
        for source, target in zip(ends, ends, strict=True):
            if source == target:
                loops += 1
            else:
                graph.add_edge(names[source], names[target])
        if self._dropped:
            graph.remove_nodes_from(names[number] for number in self._dropped)
            changes["groups"] = f"Dropped {counted(len(self._dropped), 'drawing-only group node')}."
        if self.directed:
            changes["directions"] = "Ignored the directions of the edges."
        if loops:
            changes["loops"] = f"Dropped {counted(loops, 'loop')}."
        if repeats := self.edge_records - loops - graph.number_of_edges():
            changes["repeats"] = f"Merged {counted(repeats, 'repeated edge')}."
        if self.weighted:
            changes["weights"] = "Ignored the weights of the edges."
        return graph, changes

    def _names(self) -> tuple[Sequence[str | int], str | None]:
        """A distinct name for each vertex, and one of those that had to be made distinct."""
        ids = names = list(self.vertices)
        renamed = None
        if self._labels and self.document.options.labels and all(map(SERIAL_NUMBER.fullmatch, ids)):
            names = [self._labels.get(number, vertex) for number, vertex in enumerate(ids)]
            uses = Counter(names)
            for number, name in enumerate(names):
                if uses[name] > 1:
                    while name in uses:
                        name = f"{name} ({ids[number]})"
                    uses[name] = 1
                    names[number] = name
                    renamed = renamed or name
        if all(map(PLAIN_INTEGER.fullmatch, names)):
            return list(map(int, names)), renamed
        return names, renamed


def to_number(text: str) -> float | None:
    """The finite number that the text spells, with a decimal point or comma, or else None."""
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None
