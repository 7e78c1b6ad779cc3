"""Node-link JSON as networkx, D3 and their kin write it: one graph, a list, or one a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from csd_games.io import limits
from csd_games.io.document import Document, shown
from csd_games.io.draft import Draft

__all__ = ["read"]

SPACE = re.compile(r"\s*")


def read(document: Document) -> Iterator[Draft]:
    if sum(map(document.text.count, ",[{")) > limits.MAX_JSON_VALUES:
        raise document.error(
            f"The JSON has more than the limit of {limits.MAX_JSON_VALUES:,} values."
        )
    for value in _values(document):
        if isinstance(value, dict) and "graphs" in value:
            value = value["graphs"]
        if isinstance(value, list) and value and _is_link(value[0]):
            value = {"links": value}
        for graph in value if isinstance(value, list) else [value]:
            yield _read_graph(document, graph)


def _is_link(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) == 2
    return not _fields(value).keys().isdisjoint(("source", "from"))


def _values(document: Document) -> Iterator[Any]:
    # Numbers stay as they are spelled, since they may be names.
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
    text, position = document.text, 0
    while (space := SPACE.match(text, position)) and space.end() < len(text):
        try:
            value, position = decoder.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            cause = re.sub(r"( starting)? at$", "", error.msg[0].lower() + error.msg[1:])
            raise document.error(
                f"The JSON is broken at column {error.colno}: {cause}.", error.lineno
            ) from None
        except RecursionError:
            raise document.too_deep(text.count("\n", 0, space.end()) + 1) from None
        yield value


def _read_graph(document: Document, graph: Any) -> Draft:
    if isinstance(graph, dict) and "nodes" not in graph:
        graph = graph.get("graph") or graph.get("elements") or graph
    graph = graph if isinstance(graph, dict) else {}
    links = graph.get("links") or graph.get("edges", graph.get("links"))
    nodes = graph.get("nodes") or []
    if isinstance(nodes, dict):
        nodes = [_flat(node) | {"id": key} for key, node in nodes.items()]
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise document.error(
            "Expected a JSON object with a list of 'nodes' and a list of 'links' or 'edges'."
        )
    draft = Draft(document)
    draft.directed = graph.get("directed") is True
    ends = [_ends(draft, link, place) for place, link in enumerate(links, start=1)]
    vertices = _declare_nodes(draft, nodes, {end for pair in ends for end in pair})
    for place, pair in enumerate(ends, start=1):
        for end in pair:
            if nodes and end not in vertices:
                raise document.error(f"Link {place} ends at {shown(end)}, which is no node.")
        draft.add_edge(*(vertices.get(end, end) for end in pair))
    return draft


def _declare_nodes(draft: Draft, nodes: list[Any], ends: set[str]) -> dict[str, str]:
    """Add the nodes, and return the vertex that each end of a link stands for."""
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    records = list(map(_fields, nodes))
    ids = [_name(record.get("id", record.get("key"))) for record in records]
    places = [str(place) for place in range(len(records))]
    if not any(ids):
        ids = [_name(record.get("name", record.get("label"))) for record in records]
        if ends <= set(places) and not (all(ids) and ends and ends <= set(ids)):
            ids = list(places)
    for vertex, node, record in zip(ids, nodes, records, strict=True):
        position = record.get("pos", record.get("position"))
        if isinstance(position, list):
            position = dict(zip("xy", position, strict=False))
        attributes = _flat(node) | _fields(position)
        draft.describe(
            draft.declare(vertex, None),
            {
                key: _name(value) or ""
                for key, value in attributes.items()
                if isinstance(value, str)
            },
        )
    if ends.isdisjoint(draft.vertices) and ends <= set(places):
        return dict(zip(places, draft.vertices, strict=True))
    return {vertex: vertex for vertex in draft.vertices}


def _ends(draft: Draft, link: Any, place: int) -> tuple[str, str]:
    if isinstance(link, list):
        link = dict(zip(("source", "target", "weight"), link, strict=False))
    fields = _fields(link)
    source = _name(fields.get("source", fields.get("from")))
    target = _name(fields.get("target", fields.get("to")))
    if source is None or target is None:
        raise draft.document.error(f"Link {place} needs a 'source' and a 'target'.")
    draft.weighted |= "weight" in fields or "value" in fields
    return source, target


def _flat(record: Any) -> dict[str, Any]:
    """An object's fields, with those that some writers put a level down."""
    if not isinstance(record, dict):
        return {}
    inner = record.get("data", record.get("attributes", record.get("metadata")))
    return inner | record if isinstance(inner, dict) else record


def _fields(record: Any) -> dict[str, Any]:
    return {key.lower(): value for key, value in _flat(record).items()}


def _name(value: Any, depth: int = 0) -> str | None:
    """A value as a name. networkx writes a tuple as a list, and D3 a link's end as its node."""
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()  # JSON allows half a character.
    if depth < limits.MAX_NESTING:
        if isinstance(value, list):
            return f"({', '.join(str(_name(item, depth + 1)) for item in value)})"
        if isinstance(value, dict):
            return _name(value.get("id", value.get("index")), depth + 1)
    return None
