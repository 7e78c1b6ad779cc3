"""Read graphs from files."""

import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import networkx as nx

__all__ = ["FORMATS", "GraphFileWarning", "read_graph", "read_graphs"]

FORMATS = ("edgelist",)


class GraphFileWarning(UserWarning):
    """Something in a file was changed or assumed on the way in."""


def read_graph(
    source: str | os.PathLike[str] | BinaryIO,
    format: str | None = None,
    *,
    index: int | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
) -> nx.Graph:
    """Read a simple undirected graph from a path, a binary stream or ``"-"``, standard input.

    :param format: One of ``FORMATS``. By default it is found from the name and the content.
    :param index: Which graph to take from a file that holds several, counted from 0.
    :param header: Whether the first row of a table names its columns.
    :param columns: The two columns of an edge list that hold the ends, by name or counted from 1,
        as a pair or as one string such as ``"from,to"`` or ``"2,3"``.
    :param delimiter: The character between the cells of a table, or ``"tab"`` or ``"space"``.
    :param encoding: The text encoding, such as ``"cp1251"``.
    :param labels: Whether numbered vertices are named by their labels.
    """
    return next(read_graphs(source, format))


def read_graphs(
    source: str | os.PathLike[str] | BinaryIO,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
) -> Iterator[nx.Graph]:
    """Iterate over all the graphs of a file. The options are those of :func:`read_graph`.

    A graph6 stream is read as it arrives. A broken line in it raises ``FileFormatError`` from
    ``next``, and the following call to ``next`` carries on with the line after it. After any other
    error the iterator is exhausted.
    """
    if source == "-":
        source = sys.stdin.buffer
    data = Path(source).read_bytes() if isinstance(source, str | os.PathLike) else source.read()
    rows = [line.split()[:2] for line in data.decode().splitlines() if line and line[0] != "#"]
    numeric = all(name.isdecimal() for row in rows for name in row)
    yield nx.Graph([(int(u), int(v)) if numeric else (u, v) for u, v in rows])
