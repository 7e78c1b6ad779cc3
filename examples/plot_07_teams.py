"""
Several teams on a backbone
===========================

Each team scans five connected German cities. How many teams catch an attacker half of the time?
Five do, by tossing a coin between these two moves.
"""

import matplotlib.pyplot as plt

from csd_adapters.plots import plot_curve, plot_zones
from csd_games import DefenseGame, example_network, solve
from csd_games.planning import fewest_teams, roster

germany = example_network("germany50")
teams = fewest_teams(germany, lam=5, target=0.5)
plan = roster(DefenseGame(germany, lam=5, teams=teams), scans=2)
assert (teams, plan.lower) == (5, 0.5)
figure = plot_zones(plan)

# %%
# If the cities are worth their traffic, each further team saves less than the last.

games = [DefenseGame(germany, lam=5, values="traffic", teams=teams) for teams in range(1, 6)]
figure = plot_curve(solve(game, gap=0.01) for game in games)
plt.show()
