"""Checks on the arguments that many public functions share."""

from numbers import Integral, Real

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError

__all__ = ["check_graph", "check_integer", "check_number"]


def check_graph(graph: object) -> None:
    """Raise unless this is an undirected networkx graph with at least one vertex."""
    if not isinstance(graph, nx.Graph):
        raise InvalidTypeError(
            f"Expected a networkx graph, not {type(graph).__name__}. "
            "Build one with networkx.Graph(edges) or read_graph(path)."
        )
    if graph.is_directed():
        raise InvalidValueError(
            "The graph is directed, but the game is played on an undirected one. "
            "Pass graph.to_undirected()."
        )
    if len(graph) == 0:
        raise InvalidValueError("The graph is empty. Add at least one vertex.")


def check_integer(name: str, value: object, *, least: int) -> int:
    """Return a Python or NumPy integer as an int. Booleans and whole floats are refused."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InvalidTypeError(
            f"{name}={value!r} is of type {type(value).__name__}. Use an integer >= {least}."
        )
    if int(value) < least:
        raise InvalidValueError(f"{name}={value} is too small. Use {name} >= {least}.")
    return int(value)


def check_number(name: str, value: object) -> float:
    """Return a real number that is not negative as a float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InvalidTypeError(
            f"{name}={value!r} is of type {type(value).__name__}. Use a number >= 0."
        )
    if not float(value) >= 0:
        raise InvalidValueError(f"{name}={value} is out of range. Use a number >= 0.")
    return float(value)
