"""
A float solver caught out
=========================

Each German city is worth its traffic, but Frankfurt's value is multiplied by up to ten billion.
The other cities' payoffs then differ by less than an LP solver's tolerance. It gives no warning,
but ``assess`` shows what its defense really loses.
"""

import matplotlib.pyplot as plt

from csd_adapters import from_vectors, to_nashpy
from csd_games import DefenseGame, assess, example_network, solve

graph = example_network("germany50")
traffic = dict(graph.nodes(data="traffic"))
factors = [10**power for power in range(11)]

in_floats, exact = [], []
for factor in factors:
    game = DefenseGame(graph, 5, values=traffic | {"Frankfurt": factor * traffic["Frankfurt"]})
    profile = from_vectors(game, to_nashpy(game).linear_program())
    in_floats.append(assess(game, *profile).loss)
    exact.append(solve(game).loss)

figure, ax = plt.subplots(layout="constrained")
ax.plot(factors, in_floats, "o-", color="tab:red", label="the LP's defense, in floats")
ax.plot(factors, exact, ".-", color="black", label="the best defense, proven")
ax.set(xscale="log", xlabel="factor on Frankfurt's value", ylabel="expected loss")
ax.set_ylim(bottom=0)
ax.legend()
plt.show()
