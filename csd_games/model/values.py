"""What the vertices are worth, from a mapping or from an attribute."""

import reprlib
from collections.abc import Iterable
from fractions import Fraction
from numbers import Real
from typing import Any

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Vertex
from csd_games.model.distributions import check_vertices, labelled
from csd_games.support.numerals import as_written
from csd_games.support.text import brief, counted, listing

__all__ = ["checked_values"]


def checked_values(graph: nx.Graph, network: Network, values: object) -> dict[Vertex, Fraction]:
    """The exact value of every vertex, in the graph's order."""
    entries = _attribute(graph, values) if isinstance(values, str) else labelled(values)
    if entries is None:
        raise InvalidTypeError(
            f"values is of type {type(values).__name__}. "
            "Use a mapping from vertices to numbers, or the name of a vertex attribute."
        )
    check_vertices(network, "table of values", (vertex for vertex, _ in entries))
    found: dict[Vertex, Fraction] = {}
    for vertex, value in entries:
        if vertex in found:
            raise InvalidValueError(f"The vertex {vertex!r} has two values. Give it one.")
        found[vertex] = _value(vertex, value)
    if missing := [vertex for vertex in network.vertices if vertex not in found]:
        what = f"The attribute {values!r}" if isinstance(values, str) else "A value"
        raise InvalidValueError(
            f"{what} is missing for {counted(len(missing), 'vertex', 'vertices')}: "
            f"{listing(missing, 5)}. Give every vertex a value, and 0 if it is worth nothing."
        )
    if not any(found.values()):
        raise InvalidValueError(
            "All the values are zero, so there is nothing to defend. "
            "Give some vertex a positive value."
        )
    return {vertex: found[vertex] for vertex in network.vertices}


def _attribute(graph: nx.Graph, name: str) -> list[tuple[Any, object]]:
    if entries := list(nx.get_node_attributes(graph, name).items()):
        return entries
    numeric = list(dict.fromkeys(_numeric_attributes(graph)))
    offer = f"Use one of: {listing(numeric, 10)}." if numeric else "Give the values as a mapping."
    raise InvalidValueError(f"No vertex has the attribute {name!r} to take a value from. {offer}")


def _numeric_attributes(graph: nx.Graph) -> Iterable[str]:
    for _, attributes in graph.nodes(data=True):
        yield from (name for name, value in attributes.items() if as_written(value) is not None)


def _value(vertex: Vertex, value: object) -> Fraction:
    number = as_written(value)
    if number is None:
        mistyped = isinstance(value, bool) or not (
            isinstance(value, Real | str | None) or hasattr(value, "is_finite")
        )
        raise (InvalidTypeError if mistyped else InvalidValueError)(
            f"The vertex {vertex!r} has the value {reprlib.repr(value)}, which is not a finite "
            "number. Use a number >= 0."
        )
    if number < 0:
        raise InvalidValueError(
            f"The vertex {vertex!r} has the negative value {brief(Fraction(number))}. "
            "Use a number >= 0."
        )
    return Fraction(number)
