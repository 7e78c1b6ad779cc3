"""
Commitment pays
===============

The operator of a backbone loses a city's traffic if an attack there is missed. The attacker wants
something else: it gains 10 for each link of the city, and loses 10 if it is caught. An operator
who commits to a defense can steer it to a city that matters little.
"""

import matplotlib.pyplot as plt

from csd_adapters.plots import plot_solution
from csd_games import example_network
from csd_games.security import SecurityGame, nash, strong_stackelberg

germany = example_network("germany50")
game = SecurityGame(
    germany,
    lam=5,
    defender_covered=0,
    defender_uncovered={city: -traffic for city, traffic in germany.nodes(data="traffic")},
    attacker_covered=-10,
    attacker_uncovered={city: 10 * links for city, links in germany.degree},
)
hidden, committed = nash(game), strong_stackelberg(game)
assert committed.defender_payoff > hidden.defender_payoff

top = max(*hidden.coverage.values(), *committed.coverage.values())
figure, axes = plt.subplots(1, 2, figsize=(11, 8.5))
figure.subplots_adjust(left=0.02, right=0.98, bottom=0.08, top=0.88, wspace=0.05)
for ax, found in zip(axes, [hidden, committed], strict=True):
    plot_solution(found, ax=ax, max_coverage=top)
plt.show()

# %%
# The two defenses hold the attacker to the same payoff. The gain comes from its choice among the
# cities that tie for that payoff, which a slightly lower cover at the target would settle.

print(f"Nash:        {len(hidden.attack)} cities, loss {float(-hidden.defender_payoff):.1f}")
print(f"Stackelberg: {committed.target}, loss {float(-committed.defender_payoff):.1f}")
assert committed.attacker_payoff == hidden.attacker_payoff
