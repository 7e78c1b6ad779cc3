"""Graph files, tables, the solution file and the example networks."""

from csd_games.io.document import GraphFileWarning
from csd_games.io.graphs.detection import FORMATS
from csd_games.io.graphs.reading import read_graph, read_graphs
from csd_games.io.tables.scans.allowed import read_scans
from csd_games.io.tables.sources import read_rows
from csd_games.io.tables.values import read_values

__all__ = [
    "FORMATS",
    "GraphFileWarning",
    "read_graph",
    "read_graphs",
    "read_rows",
    "read_scans",
    "read_values",
]
