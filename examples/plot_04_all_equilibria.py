"""
All equilibria of a small game
==============================

The best defenses form a polytope, and so do the best attacks. Any pair of them is an equilibrium.
Here are the corners for a path of four vertices beside a path of five.
"""

import matplotlib.pyplot as plt
import networkx as nx

from csd_games import DefenseGame
from csd_games.analysis import all_equilibria, attack_ranges, coverage_ranges

game = DefenseGame(nx.union(nx.path_graph("abcd"), nx.path_graph("vwxyz")), lam=2)
found = all_equilibria(game)
print("p* =", found.p_star)
for defense in found.defenses:
    print("Defense:", ", ".join(f"{''.join(sorted(scan))} {p}" for scan, p in defense.items()))
for attack in found.attacks:
    print("Attack: ", ", ".join(f"{vertex} {p}" for vertex, p in attack.items()))

# %%
# The ranges need no list of corners, so they work on large games too. A lone dot is a probability
# that all equilibria share. Along a bar, two correct solvers may differ.

figure, axes = plt.subplots(1, 2, figsize=(8, 3.5), sharey=True, layout="constrained")
for ax, ranges in zip(axes, (coverage_ranges(game), attack_ranges(game)), strict=True):
    for vertex, (least, most) in ranges.items():
        ax.plot([vertex, vertex], [least, most], "o-", color="tab:blue", linewidth=3)
axes[0].set(title="Coverage", xlabel="vertex", ylabel="probability")
axes[1].set(title="Attack", xlabel="vertex")
plt.show()
