"""Take a graph from networkx, igraph or rustworkx, or as a list of edges."""

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, TypeAlias

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError

__all__ = ["GraphLike", "as_networkx"]

GraphLike: TypeAlias = Any
"""A graph of networkx, igraph or rustworkx, or a list of edges."""

KEEPING_INDICES = (
    "networkx.compose(networkx.empty_graph(graph.node_indices()), "
    "networkx.Graph(list(graph.edge_list())))"
)


def as_networkx(graph: GraphLike) -> nx.Graph:
    """The graph as a checked networkx graph. Neither igraph nor rustworkx is imported."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(graph).__mro__}
    undirected = "graph.to_undirected()"
    if isinstance(graph, nx.Graph):
        converted = graph
    elif "igraph" in libraries and hasattr(graph, "get_edgelist"):
        converted, undirected = _from_igraph(graph), "graph.as_undirected()"
    elif "rustworkx" in libraries and hasattr(graph, "node_indices"):
        converted = _from_rustworkx(graph)
        if list(converted) != list(range(len(converted))):  # to_undirected() would close the gaps.
            undirected = KEEPING_INDICES
    elif advice := _converting_line(graph):
        raise InvalidTypeError(f"Expected a graph, not {type(graph).__name__}. {advice}")
    else:
        converted = nx.Graph(list(map(_edge, graph)))
    if converted.is_directed():
        raise InvalidValueError(
            "The graph is directed, but the game is played on an undirected one. "
            f"Pass {undirected}."
        )
    if len(converted) == 0:
        raise InvalidValueError("The graph is empty. Add at least one vertex.")
    return converted


def _from_igraph(graph: Any) -> nx.Graph:
    """Vertices go by their ``name``, or the name that ``from_networkx`` kept, or their index."""
    key = next((key for key in ("name", "_nx_name") if key in graph.vs.attributes()), None)
    names = graph.vs[key] if key else range(graph.vcount())
    if not _can_name(names):
        raise InvalidValueError(
            f"The attribute {key!r} of the igraph graph is missing or repeated at some vertex. "
            f"Give each its own name, or use the indices with: del graph.vs[{key!r}]"
        )
    converted = nx.DiGraph() if graph.is_directed() else nx.Graph()
    converted.add_nodes_from((names[vertex.index], vertex.attributes()) for vertex in graph.vs)
    converted.add_edges_from((names[u], names[v]) for u, v in graph.get_edgelist())
    return converted


def _from_rustworkx(graph: Any) -> nx.Graph:
    """Vertices go by their index, as in rustworkx. A payload that is a dict gives attributes."""
    converted = nx.DiGraph() if hasattr(graph, "in_degree") else nx.Graph()
    for index in graph.node_indices():
        payload = graph[index]
        converted.add_nodes_from([(index, dict(payload) if isinstance(payload, Mapping) else {})])
    converted.add_edges_from(list(graph.edge_list()))
    return converted


def _can_name(names: Iterable[object]) -> bool:
    if not all(isinstance(name, Hashable) and name is not None for name in names):
        return False
    return all(count == 1 for count in Counter(names).values())


def _converting_line(thing: object) -> str | None:
    """How to make a graph of something that is no list of edges, or could be read in two ways."""
    if hasattr(thing, "columns") and hasattr(thing, "iloc"):
        source, target = [*thing.columns, "source", "target"][:2]
        return (
            f"If its rows are edges, use networkx.from_pandas_edgelist(table, {source!r}, "
            f"{target!r}). If it is an adjacency matrix, use networkx.from_pandas_adjacency(table)."
        )
    if hasattr(thing, "tocsr"):
        return "Use networkx.from_scipy_sparse_array(matrix)."
    if hasattr(thing, "shape"):
        return (
            "If it is an adjacency matrix, use networkx.from_numpy_array(array). "
            "If its rows are edges, use array.tolist()."
        )
    if hasattr(thing, "has_standard_moves"):
        return "Pass game.graph. This function knows nothing of a game's teams or allowed scans."
    if isinstance(thing, Mapping) and not isinstance(thing, Set):  # A view of edges is both.
        return "If it maps each vertex to its neighbors, use networkx.Graph(mapping)."
    if isinstance(thing, str | bytes) or not isinstance(thing, Iterable):
        return "Use a graph of networkx, igraph or rustworkx, a list of edges, or read_graph(path)."
    return None


def _edge(edge: object) -> tuple[Hashable, ...]:
    ends = tuple(edge) if isinstance(edge, tuple | list | Set) else ()
    try:
        if len(ends) == 2 and None not in set(ends):
            return ends
    except TypeError:
        pass
    raise InvalidTypeError(
        f"The list of edges holds {reprlib.repr(edge)}, which is not a pair of vertices. "
        "Use pairs such as [('a', 'b'), ('b', 'c')], or a networkx graph."
    )
