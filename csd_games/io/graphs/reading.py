"""Read graphs from files."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import BinaryIO

import networkx as nx

from csd_games.errors import FileFormatError, InvalidValueError
from csd_games.io.archives import Part
from csd_games.io.decoding import check_is_text, marked_encoding, preview, read_text
from csd_games.io.document import Document
from csd_games.io.graphs import graph6
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.graphs.detection import FORMATS, READERS, detect_format, format_named, is_graph6
from csd_games.io.options import checked_options, option
from csd_games.io.tables.sources import read_files
from csd_games.io.unpacking import Source, source_name
from csd_games.support.arguments import check_integer
from csd_games.support.text import counted

__all__ = ["read_graph", "read_graphs"]

Outcome = GraphBuilder | FileFormatError

# The names of sheets and members that tell what they hold.
OF_EDGES = re.compile(r"edge|link|line|branch|pipe|connection", re.IGNORECASE)
OF_VERTICES = re.compile(r"node|vert(ex|ices)|bus|site|station|junction|value|load", re.IGNORECASE)


def read_graph(
    source: Source,
    format: str | None = None,
    *,
    index: int | None = None,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
    sheet: str | int | None = None,
    member: str | None = None,
) -> nx.Graph:
    """Read a simple undirected graph from a file, plain or packed with zip, gzip, bzip2 or xz.

    Vertices are integers when every name is a plain integer, and strings otherwise. Coordinates
    are kept in the vertex attribute ``pos``, labels in ``label``, and numbers under their own
    names. One :class:`GraphFileWarning` lists whatever was changed or assumed: directions, loops,
    repeated edges, weights.

    >>> from io import BytesIO
    >>> list(read_graph(BytesIO(b"Source;Target\\nOslo;Bergen\\nOslo;007\\n")).edges)
    [('Oslo', 'Bergen'), ('Oslo', '007')]

    :param source: A path, a binary stream, or ``"-"`` for standard input.
    :param format: ``edgelist``, ``adjlist``, ``matrix``, ``gml``, ``graphml``, ``gexf``, ``pajek``,
        ``mtx``, ``dimacs``, ``metis``, ``sif``, ``json``, ``graph6``, ``dot``, ``tgf``, ``epanet``
        or ``matpower``. By default it is found from the content and the name.
    :param index: Which graph to take from a file that holds several, counted from 0.
    :param header: Whether the first row of a table names its columns.
    :param columns: The two columns of an edge list that hold the ends, by name or counted from 1,
        as a pair or as one string such as ``"from,to"`` or ``"2,3"``.
    :param delimiter: The character between the cells of a table, or ``"tab"`` or ``"space"``.
    :param encoding: The text encoding, such as ``"cp1251"``.
    :param labels: Whether vertices whose ids are serial numbers are named by their labels.
    :param sheet: Which sheet of a workbook to read, by name or counted from 1.
    :param member: Which file of a zip archive to read.
    :raises FileFormatError: If the file is unreadable, broken, ambiguous or past a limit.
    """
    table = {"header": header, "columns": columns, "delimiter": delimiter, "sheet": sheet}
    document = _document(source, format, encoding=encoding, labels=labels, member=member, **table)
    wanted = 0 if index is None else check_integer("index", index, least=0)
    with closing(
        read_files(source, document, _outcomes, _describe if index is None else None)
    ) as outcomes:
        count = sum(1 for _ in zip(range(wanted), outcomes, strict=False))
        if (builder := next(outcomes, None)) is None:
            raise document.error(
                f"There is no graph at {option('index', wanted)}. "
                f"The file holds {counted(count, 'graph')}, counted from 0."
            )
        if index is None and isinstance(builder, GraphBuilder) and (other := next(outcomes, None)):
            if isinstance(other, FileFormatError):
                raise other
            raise document.error(
                f"The file holds several graphs. Pick one, as in {option('index', 0)}, "
                "or take them all with read_graphs (csd-games batch)."
            )
    return _finish(builder, reported=set(), stacklevel=3)


def read_graphs(
    source: Source,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
    sheet: str | int | None = None,
    member: str | None = None,
) -> Iterator[nx.Graph]:
    """Iterate over all the graphs of a file. The options are those of :func:`read_graph`.

    A graph6 stream is read as it arrives, and may be of any length. A broken line in it raises
    :class:`FileFormatError` from ``next``, and the following call carries on with the next line.
    Each kind of change is reported once, for the first graph that needs it.

    >>> from io import BytesIO
    >>> [graph.number_of_edges() for graph in read_graphs(BytesIO(b"BW\\nBw\\n"))]
    [2, 3]
    """
    table = {"header": header, "columns": columns, "delimiter": delimiter, "sheet": sheet}
    document = _document(source, format, encoding=encoding, labels=labels, member=member, **table)
    # Unlike a generator, a map goes on after an error.
    outcomes = read_files(source, document, _outcomes, None)
    return map(partial(_finish, reported=set(), stacklevel=2), outcomes)


def _document(source: Source, format: str | None, **given: object) -> Document:
    if format is not None and not format_named(str(format)):
        raise InvalidValueError(
            f"{option('format', format)} is not known. Use one of: {', '.join(FORMATS)}."
        )
    options = checked_options(format=format and format_named(str(format)), **given)
    return Document(source_name(source), options)


def _outcomes(document: Document, head: bytes, stream: BinaryIO) -> Iterator[Outcome]:
    """Each graph of the file, or the error that stands in its place."""
    format, encoding = document.options.format, marked_encoding(head, document)
    if format == "graph6" or (not format and is_graph6(document.name, preview(head, encoding))):
        outcomes = graph6.read(document, stream, encoding)
    else:
        read_text(document, head, stream)
        format = format or detect_format(document)
        if format != "epanet":  # Which may have anything in its comments and after its end.
            check_is_text(document)
        module = READERS[format][0] if format else "tabular"
        outcomes = import_module(f"csd_games.io.graphs.{module}").read(document)
    if (first := next(outcomes, None)) is None:
        raise document.no_data("The file holds no graph.")
    yield first
    yield from outcomes


def _describe(part: Part, found: Outcome) -> tuple[float, str]:
    """Parts that are named for edges come first, and then those with most edges a vertex."""
    rank = bool(OF_VERTICES.search(part.name)) - bool(OF_EDGES.search(part.name))
    order, size = (
        (0, 0) if isinstance(found, Exception) else (len(found.vertices), found.edge_records)
    )
    fit = "" if isinstance(found, Exception) else f"has {found.size()}."
    return rank - size / (size + order + 1), part.choice(found, fit)


def _finish(builder: Outcome, reported: set[str], stacklevel: int) -> nx.Graph:
    """Build a graph, and warn of the kinds of change that are not yet reported."""
    if isinstance(builder, FileFormatError):
        raise builder
    graph, changes = builder.build()
    changes = {notice: notice for notice in builder.document.notices} | changes
    news = [sentence for kind, sentence in changes.items() if kind not in reported]
    reported.update(changes)
    builder.document.report(news, stacklevel)
    return graph
