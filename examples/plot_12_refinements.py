"""
Three best defenses
===================

All three have the same worst loss. The first is whichever the solver met. ``"total"`` has the least
sum of expected losses, and ``"leximin"`` the least second worst loss, then third worst, and so on.
"""

import matplotlib.pyplot as plt

from csd_adapters.plots import plot_solution
from csd_games import DefenseGame, example_network, solve

game = DefenseGame(example_network("germany50"), lam=6, values="traffic")
solutions = {refine: solve(game, refine=refine) for refine in (None, "total", "leximin")}
assert len({solution.loss for solution in solutions.values()}) == 1

top = max(max(solution.coverage.values()) for solution in solutions.values())
figure, axes = plt.subplots(1, 3, figsize=(14, 7.5))
figure.subplots_adjust(left=0.01, right=0.99, bottom=0.08, top=0.87, wspace=0.04)
for ax, (refine, solution) in zip(axes, solutions.items(), strict=True):
    plot_solution(solution, ax=ax, max_coverage=top)
    losses = f"worst loss {float(solution.loss):.1f}, total {float(solution.total_loss):,.0f}"
    ax.set_title(f"refine={refine!r}\n{losses}")
figure.suptitle("Color: coverage.   Size: traffic.   Ring: attacked.   Hollow: never scanned.")
plt.show()

# %%
# Each city's expected loss, from the worst down. The defenses agree where the worst case binds.

figure, ax = plt.subplots(layout="constrained")
for (refine, solution), style in zip(solutions.items(), ["o-", "s--", "x:"], strict=True):
    losses = [game.values[city] * (1 - cover) for city, cover in solution.coverage.items()]
    ax.plot(range(1, 21), sorted(losses, reverse=True)[:20], style, label=f"refine={refine!r}")
ax.set(xlabel="Rank of the city", ylabel="Expected loss", xticks=[1, 5, 10, 15, 20])
ax.legend()
plt.show()
