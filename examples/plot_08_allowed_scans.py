"""
Only some scans are allowed
===========================

A probe follows a shortest path, so it cannot branch. On a network of hubs, longer probes soon stop
helping.
"""

import matplotlib.pyplot as plt
import networkx as nx

from csd_games import DefenseGame, example_network, solve

graph = example_network("forthnet")
routes = [route for _, ends in nx.all_pairs_shortest_path(graph) for route in ends.values()]
lams = range(1, 9)

free = [DefenseGame(graph, lam) for lam in lams]
routed = [DefenseGame(graph, allowed=[r for r in routes if len(r) <= lam]) for lam in lams]

figure, ax = plt.subplots(layout="constrained")
ax.plot(lams, [solve(game).p_star for game in free], "o-", label="any connected scan")
ax.plot(lams, [solve(game).p_star for game in routed], "o-", label="shortest paths only")
ax.set(xlabel="λ", ylabel="p*", title="Forthnet")
ax.legend()
plt.show()
