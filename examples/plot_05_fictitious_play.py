"""
Fictitious play, measured exactly
=================================

nashpy's fictitious play counts how often each move was played. ``assess`` turns the counts into
exact bounds, which close in on p*.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np

from csd_adapters import from_vectors, to_nashpy
from csd_games import DefenseGame, assess, solve

game = DefenseGame(nx.florentine_families_graph(), lam=3)
p_star = solve(game).p_star

np.random.seed(0)  # nashpy breaks ties at random.
history = list(to_nashpy(game).fictitious_play(iterations=10_000))
rounds = np.geomspace(10, 10_000, 60).astype(int)
bounds = [assess(game, *from_vectors(game, history[played])) for played in rounds]
print(f"{bounds[-1].lower} <= p* = {p_star} <= {bounds[-1].upper}")

figure, ax = plt.subplots(layout="constrained")
ax.plot(rounds, [each.upper for each in bounds], label="the most that a scan catches of the attack")
ax.plot(rounds, [each.lower for each in bounds], label="what the defense guarantees")
ax.axhline(p_star, color="black", linestyle=":", label=f"p* = {p_star}")
ax.set(
    xscale="log", xlabel="rounds", ylabel="chance of a catch", title="Florentine families, λ = 3"
)
ax.legend()
plt.show()
