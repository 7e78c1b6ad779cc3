"""Graphviz's DOT language.

pydot's parser refuses valid files (``a, b -- c``, negative numbers), drops a broken last graph in
silence and takes time exponential in the nesting, so the grammar is parsed here.
"""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from csd_games.errors import FileFormatError
from csd_games.io import limits
from csd_games.io.document import Document, shown
from csd_games.io.draft import Draft

__all__ = ["read"]

KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
TOKEN = re.compile(
    r"(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+"
    r'(?P<token>"(?P<quoted>(?:[^"\\]++|\\.)*+)"|--|->'
    r"|(?P<bare>(?:-(?=[\d.]))?[\w.\x80-\U0010ffff]++)|.|\Z)",
    re.DOTALL,
)
ANGLE_BRACKET = re.compile(r"[<>]")


class _Token(NamedTuple):
    kind: str  # "name", "end", a keyword or a symbol.
    text: str
    position: int


def read(document: Document) -> Iterator[Draft]:
    parser = _Parser(document)
    while parser.token.kind != "end":
        yield parser.graph()


def _tokens(text: str) -> Iterator[_Token]:
    position = 0
    while (match := TOKEN.match(text, position)) and (token := match["token"]):
        start, position = match.span("token")
        if match["quoted"] is not None:
            yield _Token("name", match["quoted"].replace("\\\n", "").replace('\\"', '"'), start)
        elif match["bare"]:
            yield _Token(token.lower() if token.lower() in KEYWORDS else "name", token, start)
        elif token == "<" and (position := _end_of_html(text, start) or position) > start + 1:
            yield _Token("name", text[start:position], start)
        else:
            yield _Token(token, token, start)
    yield _Token("end", "", len(text) - 1)


def _end_of_html(text: str, start: int) -> int | None:
    depth = 0
    for bracket in ANGLE_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if depth == 0:
            return bracket.end()
    return None


class _Parser:
    """Recursive descent, with one method for each rule of the grammar."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.tokens = _tokens(document.text)
        self.token = next(self.tokens)
        self.draft = Draft(document)

    def graph(self) -> Draft:
        self.draft = Draft(self.document)
        self.accept("strict")
        if not self.accept("graph", "digraph"):
            raise self.unexpected("'graph' or 'digraph'")
        self.accept("name")
        self.block(depth=1)
        self.accept(";")
        return self.draft

    def block(self, depth: int) -> list[str]:
        """The statements between braces. Returns the vertices that they mention."""
        if depth > limits.MAX_NESTING:
            raise self.document.too_deep(self.line())
        if not self.accept("{"):
            raise self.unexpected("'{'")
        vertices: dict[str, None] = {}
        while not self.accept("}"):
            if kind := self.accept("graph", "node", "edge"):
                self.draft.weighted |= "weight" in self.attributes() and kind == "edge"
            elif not self.accept(";"):
                vertices.update(dict.fromkeys(self.statement(depth)))
        return list(vertices)

    def statement(self, depth: int) -> list[str]:
        """A setting, some nodes, a subgraph or a chain of edges. Returns its vertices."""
        is_subgraph = self.token.kind != "name"
        first = None if is_subgraph else self.name()
        if first is not None and self.accept("="):
            self.name()
            return []
        sources = self.ends(depth, first)
        vertices = list(sources)
        is_chain = False
        while arrow := self.accept("--", "->"):
            targets = self.ends(depth)
            self.draft.check_size(edges=self.draft.edge_records + len(sources) * len(targets))
            for source, target in product(sources, targets):
                self.draft.add_edge(source, target)
            self.draft.directed |= arrow == "->"
            vertices += targets
            sources, is_chain = targets, True
        attributes = self.attributes()
        if is_chain:
            self.draft.weighted |= "weight" in attributes
        elif attributes and not is_subgraph:
            for vertex in vertices:
                self.describe(vertex, attributes)
        return vertices

    def ends(self, depth: int, first: str | None = None) -> list[str]:
        """One side of an edge: a subgraph, or nodes parted by commas."""
        if first is None and self.token.kind in ("subgraph", "{"):
            if self.accept("subgraph"):
                self.accept("name")
            return self.block(depth + 1)
        vertices = [self.name() if first is None else first]
        while separator := self.accept(":", ","):
            name = self.name()
            if separator == ",":  # After a colon comes a port of the same node.
                vertices.append(name)
        for vertex in vertices:
            self.draft.add_vertex(vertex)
        return vertices

    def attributes(self) -> dict[str, str]:
        attributes = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                attributes[key] = self.name() if self.accept("=") else "true"
                self.accept(",", ";")
        return attributes

    def describe(self, vertex: str, attributes: dict[str, str]) -> None:
        label = re.sub(r"\\[nlr]", " ", attributes.get("label", "").replace("\\N", vertex))
        label = "" if label.startswith("<") else label
        self.draft.describe(vertex, attributes | {"label": label})

    def name(self) -> str:
        parts: list[str] = []
        while not parts or self.accept("+"):
            parts.append(self.token.text)
            if not self.accept("name"):
                raise self.unexpected("a name")
        return "".join(parts)

    def accept(self, *kinds: str) -> str | None:
        """Move past the next token if it is of one of these kinds, and return its kind."""
        kind = self.token.kind
        if kind not in kinds:
            return None
        self.token = next(self.tokens)
        return kind

    def line(self) -> int:
        return self.document.text.count("\n", 0, self.token.position) + 1

    def unexpected(self, wanted: str) -> FileFormatError:
        found = "the end of the file" if self.token.kind == "end" else shown(self.token.text)
        return self.document.error(f"Expected {wanted}, not {found}.", self.line())
