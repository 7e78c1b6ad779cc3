"""Read the list of the only scans that a game allows."""

from collections.abc import Sequence
from typing import Any

from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.document import Document
from csd_games.io.options import checked_options
from csd_games.io.tables.scans.choice import Stated, checked_scans, choose, described
from csd_games.io.tables.scans.table import Reading, Rules, ScanTable
from csd_games.io.tables.sources import read_table
from csd_games.io.unpacking import Source

__all__ = ["read_ordered_scans", "read_scans"]


def read_scans(
    source: Source,
    graph: GraphLike,
    *,
    lam: int | None = None,
    layout: str | None = None,
    vertex_column: str | int | Sequence[str | int] | None = None,
    scan_column: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> list[Subgraph]:
    """The scans in a table or a JSON list. They may differ in size, and be unconnected.

    >>> from io import BytesIO
    >>> table = BytesIO(b"route,stop\\nNorth,a\\nNorth,c\\nSouth,b\\n")
    >>> list(map(sorted, read_scans(table, nx.path_graph("abc"))))
    [['a', 'c'], ['b']]

    :param lam: The most vertices that a scan may have.
    :param layout: What a row is, where the table leaves that open: a scan (``"rows"``), a stop or
        a leg (``"long"`` or ``"blocks"``), a stop of every scan (``"columns"``), a vertex with the
        names of its scans (``"memberships"``), or a scan or a vertex in an incidence matrix
        (``"matrix"`` or ``"transposed"``).
    :param vertex_column: The columns of vertices, by name or counted from 1, as a list or as one
        string such as ``"from,to"`` or ``"2-5"``.
    :param scan_column: The columns in which the rows of one scan agree, likewise.
    :raises FileFormatError: If the table has several readings, or a scan has an unknown vertex or
        too many. The other options are those of :func:`read_values`.
    """
    stated = Stated(layout, vertex_column, scan_column)
    scans = read_ordered_scans(source, graph, lam, stated, sheet=sheet, encoding=encoding)
    return list(map(frozenset, scans))


def read_ordered_scans(
    source: Source, graph: GraphLike, lam: int | None, stated: Stated, **given: Any
) -> list[tuple[Vertex, ...]]:
    """The scans of :func:`read_scans`, each in the order of its stops or of their sequence."""
    graph, options = as_networkx(graph), checked_options(prefix="allowed-", **given)
    stated.check(options)

    def read(document: Document) -> list[tuple[Vertex, ...]]:
        reading = choose(ScanTable(document, graph, Rules(lam)), stated)
        scans = checked_scans(reading)
        reading.layout.tell(*described(reading), reading.reasons)
        if oddity := _oddity(reading):
            document.notice(oddity)
        return list(map(tuple, scans))

    return read_table(source, options, read, stacklevel=4)


def _oddity(reading: Reading) -> str | None:
    """What makes a reading unlikely to be meant, though the table has no other."""
    largest = max(map(len, reading.sets))
    if largest == 1 != reading.table.rules.size:
        return "Every scan has just one vertex. If rows belong together, name their scan in each."
    if largest == len(reading.table.graph) > 1:
        return "One scan holds every vertex, so no other is needed."
    return None
