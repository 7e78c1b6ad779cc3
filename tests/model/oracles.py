"""Families of scans, as a user would write their oracles."""

import networkx as nx


class Listing:
    """It hides a list, so that the answer can be compared with that of the list."""

    def __init__(self, scans):
        self.scans, self.asked = list(map(frozenset, scans)), []

    def heaviest(self, weights):
        self.asked.append(weights)
        return max(self.scans, key=lambda scan: sum(weights[v] for v in scan))

    def __contains__(self, scan):
        return scan in self.scans


class IndependentSets:
    def __init__(self, graph):
        self.graph = graph

    def heaviest(self, weights):
        others = nx.complement(self.graph.subgraph(v for v in self.graph if weights[v] > 0))
        nx.set_node_attributes(others, weights, "weight")
        return nx.max_weight_clique(others)[0]

    def __contains__(self, scan):
        return not self.graph.subgraph(scan).edges


class SpanningTrees:
    """The game's vertices are the edges of the graph."""

    def __init__(self, graph):
        self.graph, self.calls = graph, 0

    def heaviest(self, weights):
        self.calls += 1
        parts, tree = nx.utils.UnionFind(), []
        for u, v in sorted(weights, key=weights.get, reverse=True):
            if parts[u] != parts[v]:
                parts.union(u, v)
                tree.append((u, v))
        return tree

    def __contains__(self, scan):
        return len(scan) == len(self.graph) - 1 and nx.is_tree(nx.Graph(list(scan)))
