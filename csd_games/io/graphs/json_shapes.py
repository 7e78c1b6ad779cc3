"""JSON in its common shapes. Each is turned into nodes and links, into lists, or into a table."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from csd_games.io.document import Document
from csd_games.io.graphs import tabular
from csd_games.io.graphs.adjacency_list import are_mutual
from csd_games.io.graphs.builder import GraphBuilder
from csd_games.io.graphs.node_link import end_keys, read_node_link
from csd_games.io.json_values import fields_of, flattened, name_of, parse
from csd_games.io.options import option
from csd_games.io.tables.ends import check_pairs
from csd_games.io.tables.headings import end_columns

__all__ = ["read"]

WRAPPERS = ("graph", "elements", "network", "data", "adjacency", "adj")
NEIGHBOURS = re.compile(r"neighbou?rs|adj|adjacent|adjacency|connections")


def read(document: Document) -> Iterator[GraphBuilder]:
    values = parse(document)
    first = list(islice(values, 2))
    has_an_edge_a_line = len(first) > 1 and (_is_row(first[0]) or _is_link(document, first[0]))
    for value in [[*first, *values]] if has_an_edge_a_line else chain(first, values):
        if isinstance(value, dict) and "graphs" in value:
            value = value["graphs"]
        is_several = isinstance(value, list) and all(map(_links_of, map(_unwrapped, value[:1])))
        for graph in value if is_several else [value]:
            yield from _read_graph(document, _unwrapped(graph))


def _unwrapped(value: Any) -> Any:
    """The graph inside an object that only wraps it."""
    for _ in WRAPPERS:
        if not isinstance(value, dict) or {"nodes", "columns"} & value.keys() or _links_of(value):
            break
        inner = (value[key] for key in WRAPPERS if _is_nested(value.get(key)))
        value = next(inner, value)
    return value


def _is_nested(value: Any) -> bool:
    members = list(value.values()) if isinstance(value, dict) else value
    return isinstance(members, list) and not _is_row(members)


def _links_of(graph: Any) -> list[list[Any]]:
    """The lists of links that an object has, the ones with any links first."""
    fields = {k.lower(): v for k, v in graph.items()} if isinstance(graph, dict) else {}
    found = [fields.get(key) for key in ("links", "edges", "arcs")]
    lists = [list(x.values()) if isinstance(x, dict) and _is_nested(x) else x for x in found]
    return sorted((each for each in lists if isinstance(each, list)), key=lambda each: not each)


def _is_link(document: Document, value: Any) -> bool:
    return not _links_of(value) and bool(
        end_keys(tuple(fields_of(value)), document.options.columns)
    )


def _is_row(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(cell, list | dict) for cell in value)


def _read_graph(document: Document, graph: Any) -> Iterator[GraphBuilder]:
    if lists := _links_of(graph):
        yield read_node_link(document, graph, lists[0])
    elif isinstance(graph, list) and graph:
        yield from _read_list(document, graph)
    elif not isinstance(graph, dict) or not graph:
        raise _unknown(document)
    elif isinstance(graph.get("nodes"), list) and isinstance(graph.get("adjacency"), list):
        if len(graph["nodes"]) != len(graph["adjacency"]):
            raise document.error("The JSON needs one list in 'adjacency' for each of its 'nodes'.")
        yield _read_lists(document, graph["nodes"], graph["adjacency"])
    elif isinstance(graph.get("columns"), list) and isinstance(graph.get("data"), list):
        yield from _read_table(document, [graph["columns"], *graph["data"]], header=True)
    elif isinstance(graph.get("children"), list):
        yield _read_tree(document, graph)
    elif not all(isinstance(value, list | dict) for value in graph.values()):
        raise _unknown(document)
    elif _is_link(document, graph) and not _names_a_key(graph):  # pandas' columns.
        columns = [list(c.values()) if isinstance(c, dict) else c for c in graph.values()]
        if len(set(map(len, columns))) > 1:
            raise document.error("The lists of the JSON's columns differ in length.")
        yield from _read_table(document, [list(graph), *zip(*columns, strict=True)], header=True)
    else:
        yield _read_map(document, graph)


def _read_list(document: Document, items: list[Any]) -> Iterator[GraphBuilder]:
    if all(map(_is_row, items)):
        if are_mutual(items) and set(map(len, items)) != {2}:
            document.notice("Read each list as the neighbours of the vertex with its number.")
            yield _read_lists(document, list(map(str, range(len(items)))), items)
        elif set(map(len, items)) != {2} or end_columns(list(map(str, items[0]))):
            yield from _read_table(document, items, header=None)
        else:
            check_pairs(document, [(name_of(u) or "", name_of(v) or "") for u, v in items], "json")
            yield read_node_link(document, {}, items)
    elif key := next(filter(NEIGHBOURS.fullmatch, fields_of(items[0])), None):
        records = list(map(fields_of, items))
        nodes = [{"id": f.get("name")} | flattened(i) for i, f in zip(items, records, strict=True)]
        yield _read_lists(document, nodes, [record.get(key) or [] for record in records])
    else:  # Cytoscape.js mixes nodes and edges in one list.
        nodes, links = list[Any](), list[Any]()
        for item in items:
            (links if isinstance(item, list) or _is_link(document, item) else nodes).append(item)
        if not links:
            raise _unknown(document)
        keys = end_keys(tuple(fields_of(links[0])), None)
        if keys and not nodes and not document.options.columns and not end_columns(list(keys)):
            ends = ([name_of(fields_of(link).get(key)) or "" for key in keys] for link in links)
            check_pairs(document, [(source, target) for source, target in ends], "json")
        yield read_node_link(document, {"nodes": nodes}, links)


def _names_a_key(graph: dict[str, Any]) -> bool:
    return any(name in graph for value in graph.values() for name in _neighbours(value))


def _read_map(document: Document, graph: dict[str, Any]) -> GraphBuilder:
    """Any object of lists has this shape, so its names must hang together as a graph's do."""
    entries = [(vertex, name) for vertex, value in graph.items() for name in _neighbours(value)]
    known = sum(name in graph for _, name in entries)
    if not document.options.format and 10 * known <= len(entries):
        is_shared = len({name for _, name in entries}) < len(entries)
        if not is_shared or not all(map(_is_row, graph.values())) or graph.keys() & {"nodes"}:
            raise _unknown(document, f" If it maps vertices so, use {option('format', 'json')}.")
        document.notice("Read the JSON as a map from each vertex to its neighbours.")
    check_pairs(document, entries, "json")
    return _read_lists(document, list(graph), list(graph.values()))


def _neighbours(value: Any) -> list[str]:
    """The names in a list of names, of records or of pairs with a weight, or an object's keys."""
    names = []
    for item in value if isinstance(value, list | dict) else [value]:
        if isinstance(item, list) and item:
            item = item[0]
        elif isinstance(item, dict):
            keys = ("id", "to", "target", "node", "name")
            item = next(filter(None, map(fields_of(item).get, keys)), None)
        names.append(name_of(item) or "")
    return names


def _read_lists(document: Document, nodes: list[Any], lists: list[Any]) -> GraphBuilder:
    builder = read_node_link(document, {"nodes": nodes}, [])
    entries = []
    for vertex, value in zip(list(builder.vertices), lists, strict=True):
        entries += [(vertex, name) for name in _neighbours(value)]
        is_weighted = isinstance(value, dict) and any(value.values())
        builder.weighted |= is_weighted or (isinstance(value, list) and list in map(type, value))
    if not all(name for _, name in entries):
        raise document.error("A neighbour in the JSON has no name.")
    builder.add_entries(entries)
    return builder


def _read_tree(document: Document, root: dict[str, Any]) -> GraphBuilder:
    """Nested children, as networkx and D3 write a tree. Names may repeat where there are no ids."""
    nodes, links = [root], []
    for place, node in enumerate(nodes):  # The list grows.
        children = node.get("children") or []
        if not isinstance(children, list) or not all(isinstance(c, dict) for c in children):
            raise document.error("The 'children' of a node must be a list of objects.")
        links += [(place, len(nodes) + rank) for rank in range(len(children))]
        nodes += children
    if not all("id" in node for node in nodes):
        nodes = [flattened(node) | {"id": str(place)} for place, node in enumerate(nodes)]
    pairs = [[nodes[parent]["id"], nodes[child]["id"]] for parent, child in links]
    return read_node_link(document, {"nodes": nodes}, pairs)


def _read_table(document: Document, rows: list[Any], header: bool | None) -> Iterator[GraphBuilder]:
    """Rows of cells may be edges with weights or row numbers, or a matrix, as in a text table."""

    def spelled(cell: Any) -> str:
        text = str(int(cell)) if isinstance(cell, bool) else name_of(cell) or ""
        return '"' + " ".join(text.replace('"', '""').splitlines()) + '"'

    if not all(isinstance(row, list | tuple) for row in rows):
        raise _unknown(document)
    options = document.options
    options = replace(options, format=None, delimiter="\t", header=header or options.header)
    text = "".join("\t".join(map(spelled, row)) + "\n" for row in rows)
    yield from tabular.read(replace(document, text=text, options=options))


def _unknown(document: Document, advice: str = "") -> Exception:
    return document.no_data(
        "Expected a JSON object with 'nodes' and 'links' or 'edges', a list of edges, "
        f"or an object that maps each vertex to its neighbours.{advice}"
    )
