"""
The exact price of defense
==========================

The price of defense is the largest 1/p* of a connected graph. Edges only help the defender, so a
tree attains it. Solving all 106 trees with 10 vertices confirms our formula, which is the paper's
lower bound.
"""

import matplotlib.pyplot as plt
import networkx as nx

from csd_games import DefenseGame, solve
from csd_games.theory import paper_price_bounds, price_of_defense

n = 10
lams = range(2, n)
trees = list(nx.nonisomorphic_trees(n))
ratios = {lam: {solve(DefenseGame(tree, lam)).defense_ratio for tree in trees} for lam in lams}
assert all(max(ratios[lam]) == price_of_defense(n, lam) for lam in lams)

figure, ax = plt.subplots(layout="constrained")
ax.plot(lams, [paper_price_bounds(n, lam).upper for lam in lams], ":", label="paper's upper bound")
ax.plot(lams, [price_of_defense(n, lam) for lam in lams], label="price of defense")
points = [(lam, ratio) for lam in lams for ratio in ratios[lam]]
ax.scatter(*zip(*points, strict=True), s=12, color="black", zorder=2, label="trees")
ax.set(xlabel="λ", ylabel="1/p*", title=f"All {len(trees)} trees with {n} vertices")
ax.legend()
plt.show()
