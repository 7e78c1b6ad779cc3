"""Read graphs from files."""

import io
import os
import warnings
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module

import networkx as nx

from csd_games.errors import FileFormatError, InvalidTypeError, InvalidValueError
from csd_games.io.decoding import decode, marked_encoding, preview
from csd_games.io.detection import FORMATS, MODULES, detect_format, format_named, is_graph6
from csd_games.io.document import Document, ReadOptions, option
from csd_games.io.draft import Draft
from csd_games.io.formats import graph6
from csd_games.io.unpacking import Source, open_unpacked, read_whole, source_name
from csd_games.support.arguments import check_integer
from csd_games.support.text import counted

__all__ = ["GraphFileWarning", "read_graph", "read_graphs"]

DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class GraphFileWarning(UserWarning):
    """Something in a graph file was changed or assumed on the way in."""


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
) -> nx.Graph:
    """Read a simple undirected graph from a file, plain or packed with gzip, bzip2 or xz.

    Vertices are integers when every name is a plain integer, and strings otherwise. Coordinates
    are kept in the vertex attribute ``pos`` and labels in ``label``. One :class:`GraphFileWarning`
    lists whatever was changed or assumed: directions, loops, repeated edges, weights.

    >>> from io import BytesIO
    >>> list(read_graph(BytesIO(b"Source;Target\\nOslo;Bergen\\nOslo;007\\n")).edges)
    [('Oslo', 'Bergen'), ('Oslo', '007')]

    :param source: A path, a binary stream, or ``"-"`` for standard input.
    :param format: ``edgelist``, ``adjlist``, ``matrix``, ``gml``, ``graphml``, ``gexf``, ``pajek``,
        ``mtx``, ``dimacs``, ``metis``, ``sif``, ``json``, ``graph6`` or ``dot``. By default it is
        found from the content and the name.
    :param index: Which graph to take from a file that holds several, counted from 0.
    :param header: Whether the first row of a table names its columns.
    :param columns: The two columns of an edge list that hold the ends, by name or counted from 1,
        as a pair or as one string such as ``"from,to"`` or ``"2,3"``.
    :param delimiter: The character between the cells of a table, or ``"tab"`` or ``"space"``.
    :param encoding: The text encoding, such as ``"cp1251"``.
    :param labels: Whether vertices whose ids are serial numbers are named by their labels.
    :raises FileFormatError: If the file is unreadable, broken, ambiguous or past a limit.
    """
    document = _document(source, format, header, columns, delimiter, encoding, labels)
    wanted = 0 if index is None else check_integer("index", index, least=0)
    with closing(_drafts(source, document)) as drafts:
        count = 0
        while (draft := next(drafts, None)) is not None and count < wanted:
            count += 1
        if draft is None:
            raise document.error(
                f"There is no graph at {option('index', wanted)}. "
                f"The file holds {counted(count, 'graph')}, counted from 0."
            )
        if index is None and isinstance(draft, Draft) and (other := next(drafts, None)):
            if isinstance(other, FileFormatError):
                raise other
            raise document.error(
                f"The file holds several graphs. Pick one, as in {option('index', 0)}, "
                "or take them all with read_graphs (csd-games batch)."
            )
    return _finish(draft, reported=set(), stacklevel=3)


def read_graphs(
    source: Source,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: str | Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    labels: bool = True,
) -> Iterator[nx.Graph]:
    """Iterate over all the graphs of a file. The options are those of :func:`read_graph`.

    A graph6 stream is read as it arrives, and may be of any length. A broken line in it raises
    :class:`FileFormatError` from ``next``, and the following call carries on with the next line.
    Each kind of change is reported once, for the first graph that needs it.

    >>> from io import BytesIO
    >>> [graph.number_of_edges() for graph in read_graphs(BytesIO(b"BW\\nBw\\n"))]
    [2, 3]
    """
    document = _document(source, format, header, columns, delimiter, encoding, labels)
    # Unlike a generator, a map goes on after an error.
    return map(partial(_finish, reported=set(), stacklevel=2), _drafts(source, document))


def _drafts(source: Source, document: Document) -> Generator[Draft | FileFormatError]:
    """Each graph of the file, or the error that stands in its place."""
    format = document.options.format
    with open_unpacked(source, document) as (head, stream):
        encoding = marked_encoding(head, document)
        if format == "graph6" or (not format and is_graph6(document.name, preview(head, encoding))):
            drafts = graph6.read(document, stream, encoding)
        else:
            document.text = decode(read_whole(stream, document), encoding, document)
            format = format or detect_format(document)
            module = MODULES[format] if format else "tabular"
            drafts = import_module(f"csd_games.io.formats.{module}").read(document)
        if (first := next(drafts, None)) is None:
            raise document.error("The file holds no graph.")
        yield first
        yield from drafts


def _finish(draft: Draft | FileFormatError, reported: set[str], stacklevel: int) -> nx.Graph:
    """Build a graph, and warn of the kinds of change that are not yet reported."""
    if isinstance(draft, FileFormatError):
        raise draft
    graph, changes = draft.build()
    changes = {notice: notice for notice in draft.document.notices} | changes
    if news := [sentence for kind, sentence in changes.items() if kind not in reported]:
        reported.update(changes)
        warnings.warn(f"{draft.document.name}: {' '.join(news)}", GraphFileWarning, stacklevel)
    return graph


def _document(
    source: Source,
    format: str | None,
    header: bool | None,
    columns: str | Sequence[str | int] | None,
    delimiter: str | None,
    encoding: str | None,
    labels: bool,
) -> Document:
    """Check the arguments, before anything is opened."""
    is_stream = hasattr(source, "read") and not isinstance(source, io.TextIOBase)
    if not is_stream and not isinstance(source, str | os.PathLike):
        raise InvalidTypeError(
            f"Cannot read a graph from a {type(source).__name__}. "
            "Pass a path, '-' or a binary stream such as open(path, 'rb') or io.BytesIO(data)."
        )
    if format is not None and not format_named(str(format)):
        raise InvalidValueError(
            f"{option('format', format)} is not known. Use one of: {', '.join(FORMATS)}."
        )
    if header not in (None, True, False):
        raise InvalidTypeError(f"header={header!r} is not a truth value. Use True, False or None.")
    options = ReadOptions(
        format=format and format_named(str(format)),
        header=None if header is None else bool(header),
        columns=None if columns is None else _check_columns(columns),
        delimiter=None if delimiter is None else _check_delimiter(delimiter),
        encoding=None if encoding is None else _check_encoding(encoding),
        labels=labels,
    )
    return Document(source_name(source), options)


def _check_columns(columns: str | Sequence[str | int]) -> tuple[str, str]:
    pair = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(pair, Sequence) or len(pair) != 2:
        raise InvalidValueError(
            f"{option('columns', columns)} does not name two columns. "
            "Give two names or numbers, as in from,to or 2,3."
        )
    return str(pair[0]).strip(), str(pair[1]).strip()


def _check_delimiter(delimiter: str) -> str:
    character = DELIMITER_NAMES.get(str(delimiter), str(delimiter))
    if len(character) != 1 or character.isalnum() or character in "\"'\r\n":
        raise InvalidValueError(
            f"{option('delimiter', delimiter)} cannot part cells. "
            "Use one punctuation mark, 'tab' or 'space'."
        )
    return character


def _check_encoding(encoding: str) -> str:
    try:
        b"test".decode(encoding, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InvalidValueError(
            f"{option('encoding', encoding)} is not a text encoding. "
            "Use one such as utf-8, utf-16, cp1251 or shift_jis."
        ) from None
    return encoding
