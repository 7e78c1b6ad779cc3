"""The best roster so far, which both searches keep."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from csd_games.graphs.network import Subgraph
from csd_games.model.demands import Demands
from csd_games.model.distributions import normalised
from csd_games.model.solution import Solution
from csd_games.model.strategies import coverage_of

__all__ = ["BestRoster", "visits_of"]


def visits_of(solution: Solution, turns: Counter[Subgraph]) -> list[int]:
    """For each vertex, the number of turns in which it is scanned."""
    covered, numbered = [0] * len(solution.game.vertices), solution.game.moves.numbered
    for move, count in turns.items():
        for vertex in numbered(move):
            covered[vertex] += count
    return covered


class BestRoster:
    """Of at most ``most`` turns, that meets the floors and guarantees anything."""

    def __init__(self, solution: Solution, demands: Demands, most: int) -> None:
        self.solution, self.demands, self.most = solution, demands, most
        self.ceiling = min(solution.stages[-1].upper, demands.cap)
        """No roster guarantees more."""
        self.turns: Counter[Subgraph] = Counter()
        """How often each move comes up. It is empty until a roster is found."""
        self.lower = Fraction(0)

    def guarantee(self, turns: Counter[Subgraph]) -> Fraction:
        """It is 0 if a floor is missed."""
        return self.demands.guarantee(visits_of(self.solution, turns), turns.total()) or Fraction(0)

    def offer(self, turns: Counter[Subgraph]) -> bool:
        """Keep a roster that guarantees more than the best, or the same in fewer turns."""
        if not 0 < (size := turns.total()) <= self.most:
            return False
        if ((lower := self.guarantee(turns)), -size) <= (self.lower, -self.turns.total()):
            return False
        self.turns, self.lower = +turns, lower
        return True

    def as_solution(self) -> Solution:
        defense = normalised(dict(self.turns.most_common()))
        coverage = coverage_of(self.solution.game, defense)
        found = replace(self.solution, defense=defense, coverage=coverage, lower=self.lower)
        return replace(found, method="roster", refinement=None)
