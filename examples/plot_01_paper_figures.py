"""
The paper's figures
===================

Figure 1 reaches the bound p* = λ/n, though none of its best defenses is uniform.
"""

import matplotlib.pyplot as plt

from csd_adapters.plots import plot_defense, plot_solution
from csd_games import solve
from csd_games.theory import paper_example

figure = plot_defense(solve(paper_example("non-uniform")))

# %%
# Figures 2 to 4 are spiders, the hardest graphs to defend: no scan holds two of the attacked
# vertices, which are ringed.

figure, axes = plt.subplots(1, 3, figsize=(12, 5), layout="constrained")
for ax, name in zip(axes, ("spider-15-6", "spider-19-7", "spider-20-7"), strict=True):
    plot_solution(solve(paper_example(name)), ax=ax)
plt.show()
