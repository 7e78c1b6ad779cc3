"""What every method returns."""

import math
import random
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from csd_games.arguments import check_integer
from csd_games.display import bounds, counted, html_table
from csd_games.game import DefenseGame
from csd_games.network import Subgraph, Vertex
from csd_games.strategies import common_denominator

__all__ = ["Interrupted", "Solution"]


@dataclass(frozen=True, repr=False)
class Solution:
    """A defense, an attack, and the bounds on p* that the two prove in exact arithmetic."""

    game: DefenseGame
    """The game that was solved."""
    defense: Mapping[Subgraph, Fraction]
    """The subgraphs that the defender plays, with their probabilities, likeliest first."""
    attack: Mapping[Vertex, Fraction]
    """The vertices that each attacker plays, with their probabilities."""
    coverage: Mapping[Vertex, Fraction]
    """For every vertex, the probability that the defense scans it."""
    lower: Fraction
    """The least coverage."""
    upper: Fraction
    """No subgraph catches more than this share of the attack."""
    method: str
    """The method that ran."""

    def __repr__(self) -> str:
        value, subgraphs = bounds(self.lower, self.upper), counted(len(self.defense), "subgraph")
        return f"<Solution: {value}, {subgraphs}, by {self.method}>"

    def _repr_html_(self) -> str:
        return html_table(self)

    @property
    def p_star(self) -> Fraction | None:
        """The chance of catching an attacker in equilibrium, or None unless the bounds meet."""
        return self.lower if self.lower == self.upper else None

    @property
    def gap(self) -> Fraction:
        """The relative gap between the bounds, (upper − lower)/upper."""
        return 1 - self.lower / self.upper if self.upper else Fraction(0)

    @property
    def defense_ratio(self) -> Fraction | float:
        """Attackers for each one that this defense is sure to catch: 1/lower, or infinity."""
        return 1 / self.lower if self.lower else math.inf

    @property
    def expected_caught(self) -> Fraction:
        """How many attackers this defense catches on average, whatever they do."""
        return self.game.attackers * self.lower

    def sample(self, count: int, seed: int = 0) -> list[Subgraph]:
        """Draw a scan schedule: independent subgraphs, each with its exact probability.

        Whoever knows the seed knows the schedule. To use one for real, pass a secret seed such
        as ``secrets.randbits(128)``.
        """
        count = check_integer("count", count, least=0)
        draw = random.Random(check_integer("seed", seed, least=0)).randrange
        numerators, total = common_denominator(self.defense.values())
        subgraphs, steps = list(self.defense), list(accumulate(numerators))
        return [subgraphs[bisect_right(steps, draw(total))] for _ in range(count)]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped :func:`solve`. Its ``solution`` is the best that was proven by then."""

    def __init__(self, solution: Solution) -> None:
        super().__init__(solution)
        self.solution = solution
