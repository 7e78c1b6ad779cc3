"""JSON with a list of nodes and a list of links, as networkx, D3 and their kin write it."""

from functools import lru_cache
from typing import Any

from csd_games.io.document import Document, shown
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.json_values import fields_of, flattened, name_of
from csd_games.io.options import option
from csd_games.io.tables.headings import end_columns, likely_end_columns

__all__ = ["end_keys", "read_node_link"]


def read_node_link(document: Document, graph: dict[str, Any], links: list[Any]) -> GraphBuilder:
    fields = {key.lower(): value for key, value in graph.items()}
    nodes = fields.get("nodes") or fields.get("vertices") or []
    if isinstance(nodes, dict):
        nodes = [flattened(node) | {"id": key} for key, node in nodes.items()]
    builder = GraphBuilder(document)
    builder.directed = fields.get("directed") is True
    ends = [_ends(builder, link, place) for place, link in enumerate(links, start=1)]
    names = {end for pair in ends for end in pair}
    if not isinstance(nodes, list):
        nodes = _counted_nodes(builder, nodes, names)
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    for key, name in ("positions", "pos"), ("values", "value"):  # As a solution file has them.
        if isinstance(listed := fields.get(key), list) and len(listed) == len(nodes):
            nodes = [node | {name: each} for node, each in zip(nodes, listed, strict=True)]
    vertices = _declare_nodes(builder, nodes, names)
    for place, pair in enumerate(ends, start=1):
        for end in pair:
            if nodes and end not in vertices:
                raise document.error(f"Link {place} ends at {shown(end)}, which is no node.")
        builder.add_edge(*(vertices.get(end, end) for end in pair))
    return builder


@lru_cache(maxsize=100)
def end_keys(keys: tuple[str, ...], chosen: tuple[str, str] | None) -> tuple[str, str] | None:
    """The two of a record's lower-case keys that hold the ends of an edge."""
    for one, other in filter(None, (chosen, ("source", "target"), ("from", "to"))):
        if {one.lower(), other.lower()} <= set(keys):
            return one.lower(), other.lower()
    ends = end_columns(list(keys)) or likely_end_columns(list(keys))
    return (keys[ends[0]], keys[ends[1]]) if ends else None


def _counted_nodes(builder: GraphBuilder, count: Any, ends: set[str]) -> list[str]:
    """The nodes that a bare number stands for. They count from 0, unless the links show 1."""
    if not isinstance(count, str) or not count.isdecimal():
        raise builder.document.error("Expected a JSON object whose 'nodes' are a list.")
    builder.check_size(vertices=int(count[:18]))
    if len(ends) == int(count):
        return []
    first = int(count in ends)
    return [str(first + number) for number in range(int(count))]


def _declare_nodes(builder: GraphBuilder, nodes: list[Any], ends: set[str]) -> dict[str, str]:
    """Add the nodes, and return the vertex that each end of a link stands for."""
    records = list(map(fields_of, nodes))
    ids = [name_of(record.get("id", record.get("key", record.get("_id")))) for record in records]
    places = [str(place) for place in range(len(records))]
    if not any(ids):
        ids = [name_of(record.get("name", record.get("label"))) for record in records]
        if ends <= set(places) and not (all(ids) and ends and ends <= set(ids)):
            ids = list(places)
    for vertex, node, record in zip(ids, nodes, records, strict=True):
        position = record.get("pos", record.get("position"))
        if isinstance(position, list):
            position = dict(zip("xy", position, strict=False))
        fields = (flattened(node) | fields_of(position)).items()
        texts = {key: name_of(text) or "" for key, text in fields if isinstance(text, str)}
        builder.describe(builder.declare(vertex, None), texts)
    if ends.isdisjoint(builder.vertices) and ends <= set(places):
        return dict(zip(places, builder.vertices, strict=True))
    return {vertex: vertex for vertex in builder.vertices}


def _ends(builder: GraphBuilder, link: Any, place: int) -> tuple[str, str]:
    if isinstance(link, list):
        fields = dict(zip(("source", "target", "weight"), link, strict=False))
    else:
        fields = fields_of(link)
    keys = end_keys(tuple(fields), builder.document.options.columns) or ("source", "target")
    source, target = (name_of(fields.get(key)) for key in keys)
    if source is None or target is None:
        raise builder.document.error(
            f"Link {place} needs a 'source' and a 'target'. If other keys hold the ends, "
            f"name them, as in {option('columns', 'here,there')}."
        )
    builder.weighted |= bool(fields.get("weight") or fields.get("value"))
    return source, target
