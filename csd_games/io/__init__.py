"""Graph files, the solution file and the example networks."""

from csd_games.io.detection import FORMATS
from csd_games.io.reading import GraphFileWarning, read_graph, read_graphs

__all__ = ["FORMATS", "GraphFileWarning", "read_graph", "read_graphs"]
