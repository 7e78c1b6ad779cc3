"""
A fractional chromatic number
=============================

If the scans are a graph's independent sets, 1/p* is its fractional chromatic number. Mycielski's
construction is known to take that number from x to x + 1/x. Starting from one edge, it gives the
5-cycle, the Grötzsch graph, and a graph of 23 vertices.
"""

from fractions import Fraction

import matplotlib.pyplot as plt
import networkx as nx

from csd_adapters.plots import plot_defense
from csd_games import DefenseGame, solve


class IndependentSets:
    def __init__(self, graph):
        self.graph = graph

    def heaviest(self, weights):
        others = nx.complement(self.graph.subgraph(v for v in self.graph if weights[v] > 0))
        nx.set_node_attributes(others, weights, "weight")
        return nx.max_weight_clique(others)[0]

    def __contains__(self, scan):
        return not self.graph.subgraph(scan).edges


solutions, known = {}, Fraction(2)
for order in range(2, 6):
    graph = nx.mycielski_graph(order)
    solutions[order] = solve(DefenseGame(graph, allowed=IndependentSets(graph)))
    print(f"{len(graph):2} vertices: {1 / solutions[order].p_star}, and the known value is {known}")
    assert 1 / solutions[order].p_star == known
    known += 1 / known

# %%
# The best defense is the coloring. Five colors, two for each vertex, color the 5-cycle.

cycle = solutions[3]
figure = plot_defense(cycle, pos=nx.circular_layout(nx.cycle_basis(cycle.game.graph)[0]))
plt.show()
