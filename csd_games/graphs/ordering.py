"""The order in which a person would walk through some vertices."""

from collections.abc import Collection

import networkx as nx

from csd_games.graphs.network import Network

__all__ = ["walking_order"]

_MOST_STEPS = 20_000  # A Hamiltonian path is NP-hard to find. These settle any ten vertices.


def walking_order(network: Network, members: Collection[int]) -> list[int]:
    """Each connected part as a path if one is found, or else each vertex next to an earlier one."""
    part = nx.empty_graph(sorted(members))
    part.add_edges_from((u, v) for u in part for v in sorted(network.neighbors[u]) if v in part)
    order: list[int] = []
    for component in nx.connected_components(part):
        starts = sorted(component, key=lambda v: (len(part[v]), v))
        order += _hamiltonian_path(part, starts) or nx.dfs_preorder_nodes(part, starts[0])
    return order


def _hamiltonian_path(graph: nx.Graph, starts: list[int]) -> list[int] | None:
    """Backtracking, by Warnsdorff's rule: go first where the fewest ways lead on."""
    leaves = [v for v in starts if len(graph[v]) == 1]
    paths = [[v] for v in reversed(leaves[:1] or starts)] if len(leaves) <= 2 else []
    tried: set[tuple[int, frozenset[int]]] = set()
    while paths and len(tried) < _MOST_STEPS:
        path = paths.pop()
        if len(path) == len(starts):
            return path
        if (state := (path[-1], visited := frozenset(path))) not in tried:
            tried.add(state)
            onward = [(len(graph[v].keys() - visited), v) for v in graph[path[-1]].keys() - visited]
            paths += [[*path, v] for _, v in sorted(onward, reverse=True)]
    return None
