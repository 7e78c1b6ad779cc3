"""A number for each vertex, from a mapping or from an attribute: values, detection and payoffs."""

import reprlib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, SupportsFloat, TypeAlias

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Network, Vertex
from csd_games.model.distributions import check_vertices, labelled
from csd_games.support.numerals import as_written
from csd_games.support.text import apart, brief, counted, listing

__all__ = ["PerVertex", "checked_chances", "checked_numbers", "checked_values"]

PerVertex: TypeAlias = SupportsFloat | Mapping[Any, Any] | str
"""One number for all vertices, a mapping with that of each, or the name of a vertex attribute."""


def checked_values(graph: nx.Graph, network: Network, values: object) -> dict[Vertex, Fraction]:
    """The exact value of every vertex, in the graph's order."""
    if not isinstance(values, str) and labelled(values) is None:
        raise InvalidTypeError(
            f"values is of type {type(values).__name__}. "
            "Use a mapping from vertices to numbers, or the name of a vertex attribute."
        )
    found = checked_numbers(graph, network, values, "value", ", and 0 if it is worth nothing")
    for vertex, value in found.items():
        if value.numerator < 0:
            raise InvalidValueError(
                f"The vertex {vertex!r} has the negative value {brief(value)}. Use a number >= 0."
            )
    if not any(found.values()):
        raise InvalidValueError(
            "All the values are zero, so there is nothing to defend. "
            "Give some vertex a positive value."
        )
    return found


def checked_chances(
    graph: nx.Graph, network: Network, given: object, noun: str, advice: str | None = ""
) -> dict[Vertex, Fraction]:
    """Like :func:`checked_numbers`, each from 0 to 1."""
    found = checked_numbers(graph, network, given, noun, advice)
    for vertex, chance in found.items():
        if not 0 <= chance.numerator <= chance.denominator:
            raise InvalidValueError(
                f"The vertex {vertex!r} has the {noun} {apart(chance, Fraction(1))}. "
                "Use a number from 0 to 1, such as 0.8 for 80%."
            )
    return found


def checked_numbers(
    graph: nx.Graph, network: Network, given: object, noun: str, advice: str | None = ""
) -> dict[Vertex, Fraction]:
    """An exact number for each vertex, in the graph's order. Errors call it by the ``noun``.

    The ``advice`` is for vertices that are left out. If it is None, they may be.
    """
    is_attribute = isinstance(given, str) and (
        as_written(given) is None or noun == "value" or nx.get_node_attributes(graph, given)
    )
    entries = _attribute(graph, str(given), noun) if is_attribute else labelled(given)
    if entries is None:
        if (number := as_written(given)) is None:
            raise (InvalidValueError if isinstance(given, float) else InvalidTypeError)(
                f"The {noun} is {reprlib.repr(given)}. Use a finite number, a mapping from "
                "vertices to numbers, or the name of a vertex attribute."
            )
        return dict.fromkeys(network.vertices, Fraction(number))
    check_vertices(network, f"table of {noun}s", (vertex for vertex, _ in entries))
    found: dict[Vertex, Fraction] = {}
    for vertex, value in entries:
        if vertex in found:
            raise InvalidValueError(f"The vertex {vertex!r} has two {noun}s. Give it one.")
        found[vertex] = _number(vertex, value, noun)
    missing = [vertex for vertex in network.vertices if vertex not in found]
    if missing and advice is not None:
        article = "An" if noun[0] in "aeiou" else "A"
        what = f"The attribute {given!r}" if is_attribute else f"{article} {noun}"
        raise InvalidValueError(
            f"{what} is missing for {counted(len(missing), 'vertex', 'vertices')}: "
            f"{listing(missing, 5)}. Give every vertex {article.lower()} {noun}{advice}."
        )
    return {vertex: found[vertex] for vertex in network.vertices if vertex in found}


def _attribute(graph: nx.Graph, name: str, noun: str) -> list[tuple[Any, object]]:
    if entries := list(nx.get_node_attributes(graph, name).items()):
        return entries
    numeric = list(dict.fromkeys(_numeric_attributes(graph)))
    offer = f"Use one of: {listing(numeric, 10)}." if numeric else f"Give the {noun}s as a mapping."
    raise InvalidValueError(
        f"No vertex has the attribute {name!r} to take its {noun} from. {offer}"
    )


def _numeric_attributes(graph: nx.Graph) -> Iterable[str]:
    for _, attributes in graph.nodes(data=True):
        yield from (name for name, value in attributes.items() if as_written(value) is not None)


def _number(vertex: Vertex, value: object, noun: str) -> Fraction:
    number = as_written(value)
    if number is None:
        mistyped = isinstance(value, bool) or not (
            isinstance(value, Real | str | None) or hasattr(value, "is_finite")
        )
        raise (InvalidTypeError if mistyped else InvalidValueError)(
            f"The vertex {vertex!r} has the {noun} {reprlib.repr(value)}, which is not a finite "
            "number. Use an integer, a decimal or a fraction."
        )
    return Fraction(number)
