"""
Patrols from a base
===================

A patrol leaves Kassel, takes one link a step, and is back within ten steps. It scans every city
on its way. An oracle finds the best patrol for given weights, so the patrols are never listed.
"""

import matplotlib.pyplot as plt
import networkx as nx

from csd_adapters.plots import plot_defense
from csd_games import DefenseGame, example_network, solve


class Patrols:
    """A dynamic program over time.

    A city counts once however often it is passed, so a state must say where the patrol has been.
    It keeps only those cities that it could pass again on its way home, and so the states stay few.
    """

    def __init__(self, graph, base, steps):
        self.graph, self.base = graph, base
        far = dict(nx.all_pairs_shortest_path_length(graph))
        self.in_reach = [
            {u: frozenset(v for v in graph if far[u][v] + far[v][base] <= left) for u in graph}
            for left in reversed(range(steps))
        ]

    def heaviest(self, weights):
        best = {(self.base, frozenset([self.base])): (weights[self.base], [self.base])}
        for in_reach in self.in_reach:
            before, best = best, {}
            for (here, seen), (weight, walk) in before.items():
                for there in [here, *self.graph[here]]:  # A patrol may wait.
                    if self.base in in_reach[there]:
                        state = there, (seen | {there}) & in_reach[there]
                        total = weight if there in seen else weight + weights[there]
                        if state not in best or total > best[state][0]:
                            best[state] = total, [*walk, there]
        ((_, walk),) = best.values()  # After the last step only the base is in reach.
        return frozenset(walk)

    def __contains__(self, scan):
        return self.heaviest({v: 1 if v in scan else -1 for v in self.graph}) == scan


germany = example_network("germany50")
solution = solve(DefenseGame(germany, values="traffic", allowed=Patrols(germany, "Kassel", 10)))
print(solution)
figure = plot_defense(solution, count=3)
plt.show()
