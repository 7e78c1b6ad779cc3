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

from csd_adapters.cli.terminal import note
from csd_games import InvalidValueError
from csd_games.io import read_values
from csd_games.io.graphs.builder import CAUTION, LEFT_OUT
from csd_games.io.limits import MAX_BYTES
from csd_games.io.tables.values import NEGATIVE_ADVICE, worth
from csd_games.support.numerals import as_written
from csd_games.support.text import counted, listing

__all__ = ["TableFile", "Valuing", "numeric_attributes"]


def _valuing(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Vertex values")


@dataclass(frozen=True)
class TableFile:
    """A table that a batch needs for every graph, though a pipe can be read only once."""

    name: str

    def source(self) -> str | BytesIO:
        if self.name != "-" and (Path(self.name).is_file() or not Path(self.name).exists()):
            return self.name
        stream = BytesIO(self._piped)
        stream.name = "standard input" if self.name == "-" else self.name
        return stream

    @cached_property
    def _piped(self) -> bytes:
        if self.name == "-":
            return sys.stdin.buffer.read(MAX_BYTES + 1)
        with Path(self.name).open("rb") as pipe:
            return pipe.read(MAX_BYTES + 1)


@dataclass(frozen=True, kw_only=True)
class Valuing:
    """Where the values of a game's vertices come from, if it has any."""

    values: Annotated[
        str | None,
        _valuing("A table of vertices and their worth, or a vertex attribute.", "FILE|ATTRIBUTE"),
    ] = None
    values_negative: Annotated[
        str | None, _valuing("What a negative load or demand is worth.", "zero|absolute")
    ] = None
    values_column: Annotated[
        str | None, _valuing("That table's column of values, by name or from 1.", "COLUMN")
    ] = None
    values_vertex_column: Annotated[
        str | None, _valuing("That table's column of vertices, by name or from 1.", "COLUMN")
    ] = None
    values_decimal: Annotated[str | None, _valuing("That table's decimal mark.", "point|comma")] = (
        None
    )
    values_sheet: Annotated[
        str | None, _valuing("That table's sheet in a workbook, by name or from 1.", "SHEET")
    ] = None
    values_encoding: Annotated[
        str | None, _valuing("That table's text encoding, such as cp1251.", "NAME")
    ] = None

    def __post_init__(self) -> None:
        worth(Fraction(0), self.values_negative)
        given = [name for name, value in self._table_options().items() if value]
        if given and not self.is_table:
            raise InvalidValueError(
                f"--values-{given[0].replace('_', '-')} describes a table, but "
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
                self._file.source(),
                graph,
                negative=self.values_negative,
                ignored=graph.graph.get(LEFT_OUT, ()),
                **self._table_options(),
            )
        if self.values in attributes:
            return self._attribute(graph, self.values)
        if len(alike := [a for a in attributes if a.casefold() == self.values.casefold()]) == 1:
            return self._attribute(graph, alike[0])
        raise InvalidValueError(
            f"--values {self.values} is neither a file nor a numeric attribute of the vertices, "
            f"which have {listing(attributes) or 'none'}."
        )

    def _attribute(self, graph: nx.Graph, name: str) -> dict[Any, Fraction] | str:
        figures = nx.get_node_attributes(graph, name)
        if caution := graph.graph.get(CAUTION.format(name)):
            note(f"Note: {caution}")
        negative = [vertex for vertex, figure in figures.items() if figure < 0]
        if negative and not self.values_negative:
            raise InvalidValueError(
                f"The {name} is negative at {counted(len(negative), 'vertex', 'vertices')}: "
                f"{listing(negative, 5)}. {NEGATIVE_ADVICE}"
            )
        if not negative and not caution:
            return name  # The game then names the attribute if some vertex lacks it.
        exact = {vertex: Fraction(as_written(figure) or 0) for vertex, figure in figures.items()}
        return {vertex: worth(value, self.values_negative) for vertex, value in exact.items()}

    def _table_options(self) -> dict[str, Any]:
        names = "column", "vertex_column", "decimal", "sheet", "encoding"
        return {name: getattr(self, f"values_{name}") for name in names}

    @cached_property
    def _file(self) -> TableFile:
        return TableFile(str(self.values))


def numeric_attributes(graph: nx.Graph) -> list[str]:
    """The attributes under which some vertex has a number."""
    pairs = (pair for _, attributes in graph.nodes(data=True) for pair in attributes.items())
    return list(dict.fromkeys(name for name, value in pairs if isinstance(value, Real)))
