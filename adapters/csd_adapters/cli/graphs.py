"""The graph that a command works on: its file, and the options of reading it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Annotated, Any

import networkx as nx
from typer import Argument, Option

from csd_adapters.cli.terminal import note
from csd_games import example_network, read_graph, read_graphs
from csd_games.io import FORMATS
from csd_games.io.document import LOG
from csd_games.io.graphs.builder import LEFT_OUT

__all__ = ["EXAMPLE", "GraphFile", "Reading", "noting_columns", "tables_read"]

EXAMPLE = "example:"
"""What the name of a shipped network starts with, in place of a file's."""


class _Summaries(logging.Handler):
    """Keeps the line that each table's reader logs, once: a batch reads a table for every graph."""

    def __init__(self, is_printed: bool) -> None:
        super().__init__()
        self.lines: dict[str, None] = {}
        self._is_printed = is_printed

    def emit(self, record: logging.LogRecord) -> None:
        if (line := record.getMessage()) not in self.lines:
            self.lines[line] = None
            if self._is_printed:
                note(line, "dim")


@contextmanager
def noting_columns(*, is_printed: bool = True) -> Iterator[None]:
    """Say on standard error what was read from each table, and keep that for `tables_read`."""
    handler, level = _Summaries(is_printed), LOG.level
    LOG.addHandler(handler)
    LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOG.removeHandler(handler)
        LOG.setLevel(level)


def tables_read() -> dict[str, list[str]]:
    """The JSON field ``read``, with a line for each table so far. Without tables it is left out."""
    handlers = [handler for handler in LOG.handlers if isinstance(handler, _Summaries)]
    return {"read": list(handlers[-1].lines)} if handlers and handlers[-1].lines else {}


def _reading(help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=help, metavar=metavar, rich_help_panel="Reading graphs")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of :func:`csd_games.read_graphs`, and the part of each graph to keep."""

    format: Annotated[
        str | None, _reading(f"One of {', '.join(FORMATS)}. By default it is detected.")
    ] = None
    header: Annotated[
        bool | None,
        _reading("Whether a table's first row names its columns.", "--header/--no-header"),
    ] = None
    columns: Annotated[
        str | None, _reading("The columns with an edge's ends, by name or from 1.", metavar="A,B")
    ] = None
    delimiter: Annotated[
        str | None, _reading("The character between cells, or 'tab' or 'space'.")
    ] = None
    encoding: Annotated[str | None, _reading("The text encoding, such as cp1251.")] = None
    labels: Annotated[
        bool, _reading("Name numbered vertices by their labels.", "--labels/--no-labels")
    ] = True
    sheet: Annotated[
        str | None, _reading("A workbook's sheet, by name or from 1.", metavar="NAME")
    ] = None
    member: Annotated[
        str | None, _reading("The file to take from a zip archive.", metavar="NAME")
    ] = None
    largest_component: Annotated[
        bool, _reading("Keep only the largest connected component.", "--largest-component")
    ] = False

    def read_all(self, source: str) -> Iterator[nx.Graph]:
        """Each graph of a file. After an error, ``next`` goes on if the format allows it."""
        if source.startswith(EXAMPLE):
            return map(example_network, [source.removeprefix(EXAMPLE)])
        return map(self._kept, read_graphs(source, **self._keywords()))

    def _keywords(self) -> dict[str, Any]:
        names = {field.name for field in fields(Reading)} - {"largest_component"}
        return {name: getattr(self, name) for name in names}

    def _kept(self, graph: nx.Graph) -> nx.Graph:
        if self.largest_component and len(graph):
            largest = max(nx.connected_components(graph), key=len)
            others = [vertex for vertex in graph if vertex not in largest]
            graph.graph.setdefault(LEFT_OUT, []).extend(others)
            graph.remove_nodes_from(others)
        return graph


@dataclass(frozen=True, kw_only=True)
class GraphFile(Reading):
    """One graph in one file."""

    file: Annotated[
        str,
        Argument(metavar="FILE", help="A graph file, - for standard input, or example:germany50."),
    ]
    index: Annotated[
        int | None, _reading("Which graph to take from a file of several, counted from 0.")
    ] = None

    def read(self) -> nx.Graph:
        if self.file.startswith(EXAMPLE):
            return next(self.read_all(self.file))
        return self._kept(read_graph(self.file, index=self.index, **self._keywords()))
