"""
Test a conjecture on all small graphs
=====================================

The paper has the attackers play uniformly on the weakest vertices, V*. Is that always an
equilibrium? Try every connected graph with up to six vertices.
"""

from fractions import Fraction

import matplotlib.pyplot as plt
import networkx as nx

from csd_games import DefenseGame, solve, verify
from csd_games.planning import weakest_vertices

graphs = [graph for graph in nx.graph_atlas_g() if 3 <= len(graph) <= 6 and nx.is_connected(graph)]
games = [DefenseGame(graph, lam) for graph in graphs for lam in range(2, len(graph))]

failures = []
for game in games:
    weakest = weakest_vertices(game)
    uniform = dict.fromkeys(weakest, Fraction(1, len(weakest)))
    report = verify(game, solve(game).defense, uniform)
    if not report.is_equilibrium:
        failures.append((game, weakest, report))
print(f"It fails in {len(failures)} of {len(games)} games.")

# %%
# V* is red. The thick scan catches more than p* of the uniform attack.

figure, axes = plt.subplots(2, 4, figsize=(10, 5.5), layout="constrained")
for ax in axes.flat:
    ax.set_axis_off()
for ax, (game, weakest, report) in zip(axes.flat, failures, strict=False):
    graph, scan = game.graph, report.deviations[0].better_move
    colors = ["tab:red" if vertex in weakest else "lightgray" for vertex in graph]
    widths = [6 if scan.issuperset(edge) else 1 for edge in graph.edges]
    nx.draw(graph, nx.spring_layout(graph, seed=1), ax, node_color=colors, width=widths)
    ax.margins(0.15)
    ax.set_title(f"λ = {game.lam}: {report.upper} > p* = {report.lower}")
plt.show()
