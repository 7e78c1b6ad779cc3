"""What the options have in common that name a table, or give numbers to a few vertices."""

import re
import sys
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from io import BytesIO
from numbers import Real
from pathlib import Path
from typing import Any, ClassVar

import networkx as nx

from csd_adapters.cli.options import parse_share
from csd_games import InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.io.graphs.builder import LEFT_OUT
from csd_games.io.limits import MAX_BYTES
from csd_games.io.naming import VertexFinder
from csd_games.io.options import checked_options
from csd_games.io.tables.values import Quantity, read_numbers
from csd_games.support.text import listing

__all__ = ["TABLE_HELP", "TableOption", "TableOrAttribute", "numeric_attributes", "parse_pairs"]

TABLE_HELP = {
    "column": ("That table's column of numbers, by name or from 1.", "COLUMN"),
    "vertex_column": ("That table's column of vertices, by name or from 1.", "COLUMN"),
    "decimal": ("That table's decimal mark.", "point|comma"),
    "sheet": ("That table's sheet in a workbook, by name or from 1.", "SHEET"),
    "encoding": ("That table's text encoding, such as cp1251.", "NAME"),
}
_PAIR = re.compile(r"(.+?=[^=,]+)(?:,|$)")


@dataclass(frozen=True, kw_only=True)
class TableOption:
    """An option such as ``--values``, and those of its table, such as ``--values-sheet``."""

    NAME: ClassVar[str]

    def __post_init__(self) -> None:
        given = [name for name, value in self.table_options().items() if value is not None]
        if given and not self.is_table:
            raise InvalidValueError(
                f"{self.flag}-{given[0].replace('_', '-')} describes a table, but "
                + (f"there is no file {self.given}." if self.given else f"{self.flag} names none.")
            )

    @property
    def flag(self) -> str:
        return "--" + self.NAME.replace("_", "-")

    @property
    def given(self) -> str | None:
        text: str | None = getattr(self, self.NAME)
        return text

    @property
    def is_table(self) -> bool:
        """Whether the option names a file. Some may also name an attribute."""
        return self.given is not None

    @property
    def file(self) -> str | None:
        return self.given if self.is_table else None

    def table_options(self) -> dict[str, Any]:
        names = (each.name for each in fields(self) if each.name.startswith(f"{self.NAME}_"))
        return {name.removeprefix(f"{self.NAME}_"): getattr(self, name) for name in names}

    def source(self) -> str | BytesIO:
        """The table, as often as a batch needs it, though a pipe can be read only once."""
        name = str(self.given)
        if name != "-" and (Path(name).is_file() or not Path(name).exists()):
            return name
        stream = BytesIO(self._piped)
        stream.name = "standard input" if name == "-" else name
        return stream

    def numbers(self, graph: nx.Graph, *wanted: Quantity) -> list[dict[Vertex, Fraction]]:
        """Each quantity's number at every vertex."""
        given = self.table_options()
        form = {name: given[name] for name in ("decimal", "sheet", "encoding")}
        options, ignored = (
            checked_options(prefix=f"{self.flag[2:]}-", **form),
            graph.graph.get(LEFT_OUT),
        )
        return read_numbers(
            self.source(), graph, wanted, options, given["vertex_column"], ignored or ()
        )

    @cached_property
    def _piped(self) -> bytes:
        if self.given == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with Path(str(self.given)).open("rb") as pipe:
            return pipe.read(MAX_BYTES + 1)


@dataclass(frozen=True, kw_only=True)
class TableOrAttribute(TableOption):
    """An option that names a table if there is such a file, and otherwise a vertex attribute."""

    OTHER_FORMS: ClassVar[str] = "a file"

    @property
    def is_table(self) -> bool:
        path = Path(self.given or ".")
        return self.given == "-" or (path.exists() and not path.is_dir())

    def attribute(self, graph: nx.Graph) -> str | None:
        """The attribute that is meant, or None for a table."""
        given, attributes = str(self.given), numeric_attributes(graph)
        if self.is_table and given in attributes:
            raise InvalidValueError(
                f"{self.flag} {given} is both a file and an attribute of the vertices. "
                f"Write ./{given} for the file, or move it away."
            )
        if self.is_table or given in attributes:
            return None if self.is_table else given
        if len(alike := [each for each in attributes if each.casefold() == given.casefold()]) == 1:
            return alike[0]
        raise InvalidValueError(
            f"{self.flag} {given} is neither {self.OTHER_FORMS} nor a numeric attribute of the "
            f"vertices, which have {listing(attributes) or 'none'}."
        )


def numeric_attributes(graph: nx.Graph) -> list[str]:
    """The attributes under which some vertex has a number."""
    pairs = (pair for _, attributes in graph.nodes(data=True) for pair in attributes.items())
    return list(dict.fromkeys(name for name, value in pairs if isinstance(value, Real)))


def parse_pairs(flag: str, texts: list[str], graph: nx.Graph) -> dict[Vertex, Fraction]:
    """The numbers of a repeated option, each of whose texts is ``a=1`` or ``a=1,b=2``."""
    finder, numbers = VertexFinder(graph), dict[Vertex, Fraction]()
    for text in texts:
        is_one = finder.has(text.rpartition("=")[0]) or _PAIR.sub("", text)
        for pair in [text] if is_one else _PAIR.findall(text):
            name, _, figure = pair.rpartition("=")
            if not name or "," in figure or (number := parse_share(figure)) is None:
                raise InvalidValueError(
                    f"{flag} {text!r} is not of the form NAME=NUMBER. Write a vertex, =, and a "
                    "number without commas, such as 0.25, 1/4 or 25%."
                )
            if (vertex := finder.find(name)) is None:
                raise InvalidValueError(f"{flag}: {finder.unknown(name.strip())}")
            if numbers.setdefault(vertex, number) != number:
                raise InvalidValueError(f"{flag} gives {name!r} two numbers. Give it one.")
    return numbers
