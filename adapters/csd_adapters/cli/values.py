"""What the vertices are worth: the option ``--values``."""

import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from io import BytesIO
from numbers import Real
from pathlib import Path
from typing import Annotated, Any

import networkx as nx
from typer import Option

from csd_adapters.cli.graphs import LEFT_OUT
from csd_games import InvalidValueError
from csd_games.io import read_values
from csd_games.io.limits import MAX_BYTES
from csd_games.support.text import listing

__all__ = ["Valuing", "numeric_attributes"]


def _valuing(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Vertex values")


@dataclass(frozen=True, kw_only=True)
class Valuing:
    """Where the values of a game's vertices come from, if it has any."""

    values: Annotated[
        str | None,
        _valuing("A table of vertices and their worth, or a vertex attribute.", "FILE|ATTRIBUTE"),
    ] = None
    values_column: Annotated[
        str | None, _valuing("That table's column of values, by name or from 1.", "COLUMN")
    ] = None
    values_sheet: Annotated[
        str | None, _valuing("That table's sheet in a workbook, by name or from 1.", "SHEET")
    ] = None
    values_encoding: Annotated[
        str | None, _valuing("That table's text encoding, such as cp1251.", "NAME")
    ] = None

    def __post_init__(self) -> None:
        if not self.is_table and (self.values_column or self.values_sheet or self.values_encoding):
            raise InvalidValueError(
                "--values-column, --values-sheet and --values-encoding describe a table, but "
                + (f"there is no file {self.values}." if self.values else "--values names none.")
            )

    @property
    def is_table(self) -> bool:
        if not self.values:
            return False
        return self.values == "-" or (Path(self.values).exists() and not Path(self.values).is_dir())

    def of(self, graph: nx.Graph) -> dict[Any, Fraction] | str | None:
        """What ``DefenseGame`` takes as ``values`` for this graph."""
        if self.values is None:
            return None
        attributes = numeric_attributes(graph)
        if self.is_table:
            if self.values in attributes:
                raise InvalidValueError(
                    f"--values {self.values} is both a file and an attribute of the vertices. "
                    f"Write ./{self.values} for the file, or move it away."
                )
            return read_values(
                self._table(self.values),
                graph,
                column=self.values_column,
                sheet=self.values_sheet,
                encoding=self.values_encoding,
                ignored=graph.graph.get(LEFT_OUT, ()),
            )
        if self.values in attributes:
            return self.values
        if len(alike := [a for a in attributes if a.casefold() == self.values.casefold()]) == 1:
            return alike[0]
        raise InvalidValueError(
            f"--values {self.values} is neither a file nor a numeric attribute of the vertices, "
            f"which have {listing(attributes) or 'none'}."
        )

    def _table(self, name: str) -> str | BytesIO:
        if name != "-" and Path(name).is_file():
            return name
        stream = BytesIO(self._piped)
        stream.name = "standard input" if name == "-" else name
        return stream

    @cached_property
    def _piped(self) -> bytes:
        """A pipe can be read only once, but a batch needs its table for every graph."""
        if self.values == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with Path(str(self.values)).open("rb") as pipe:
            return pipe.read(MAX_BYTES + 1)


def numeric_attributes(graph: nx.Graph) -> list[str]:
    """The attributes under which some vertex has a number."""
    pairs = (pair for _, attributes in graph.nodes(data=True) for pair in attributes.items())
    return list(dict.fromkeys(name for name, value in pairs if isinstance(value, Real)))
