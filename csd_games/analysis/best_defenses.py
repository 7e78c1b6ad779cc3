"""Linear programs over all the best defenses of a solved game, by column generation.

A defense is best if it gives each vertex the coverage that p* demands. It then plays only best
replies to the known attack, so no other move is priced.
"""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction
from functools import cached_property

from csd_games.analysis.neighborhood import Neighborhood, Point, Row, likely_error
from csd_games.analysis.pricing import heavier
from csd_games.generation.master import Master
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import common_denominator
from csd_games.model.game import demands_of
from csd_games.model.solution import Solution
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.response.pricing.pricer import Pricer

__all__ = ["BestDefenses"]

_MOST_NEW_MOVES = 50_000  # A defense that needs more, each rounded to zero, is not looked for.
_LEAST_GAIN = Fraction(1, 10**6)  # Prices from floats bring in only the moves that gain more.
# A point near a given one is chosen by three wishes: few new moves, ties, and little movement.
_NEW_MOVE_COST, _SLACK_COST, _MOVEMENT_COST = 10**5, 10**3, 1


class BestDefenses:
    """The defenses that guarantee p*."""

    def __init__(self, solved: Solution, pricer: Pricer) -> None:
        game = self.game = solved.game
        self.known, self._value = solved.defense, solved.lower
        stakes = game.payoffs.stakes(solved.attack)
        self._weights, self._most = stakes.weights, stakes.floor(solved.lower)
        self._all_moves = pricer
        self._replies = pricer.narrowed(
            self._weights + [0] * (pricer.slots - len(game.vertices)), self._most
        )
        self.demands = demands_of(game).needs(solved.lower)
        """The least coverage that p* allows at each vertex."""

    def replies(
        self, weights: list[int], floor: int, known: Collection[Subgraph], wanted: int, sure: bool
    ) -> list[Subgraph]:
        """Like :func:`heavier`, among the best replies to the known attack."""
        if self._replies is self._all_moves:  # Its weights are scaled until they decide first.
            scale = sum(map(abs, weights)) + abs(floor) + 1
            weights = [
                scale * one + other for one, other in zip(self._weights, weights, strict=True)
            ]
            floor += scale * self._most
        return heavier(self.game.moves, self._replies, weights, floor, known, wanted, sure)

    def hold(self, defense: Mapping[Subgraph, Fraction]) -> bool:
        """Whether this distribution is one of them."""
        return guarantee_of(self.game, coverage_of(self.game, defense)) == self._value

    def extreme(self, vertex: Vertex, cost: int) -> Mapping[Vertex, Fraction]:
        """The coverage of one that covers this vertex least (cost 1) or most (cost −1)."""
        point = self._master.maximise({self.game.network.number[vertex]: -cost})
        return coverage_of(self.game, point.defense)

    def near(
        self, given: Mapping[Subgraph, Fraction], radius: Fraction, thorough: bool
    ) -> Mapping[Subgraph, Fraction] | None:
        """One within the radius. Unless ``thorough``, it gives up if many new moves are needed."""
        numbered = self.game.moves.numbered
        kept = [m for m in given if sum(self._weights[v] for v in numbered(m)) == self._most]
        if any(given[move] > radius for move in given.keys() - kept):
            return None
        if 1 - sum(given.values()) > radius * (len(given) + _MOST_NEW_MOVES):
            return None
        program = _Cover(self, [*kept, *self.known], given, radius)
        return program.tidiest() if program.can_be_met(thorough) else None

    @cached_property
    def _master(self) -> Master:
        family, value = self.game.moves, self._value
        master = Master(family, self._replies, demands_of(self.game), value, least=value)
        master.add(family.columns(self.known))
        return master


class _Cover:
    """The LP near a given defense: a row for each vertex's demand, and one for the sum."""

    def __init__(
        self,
        best: BestDefenses,
        moves: Collection[Subgraph],
        given: Mapping[Subgraph, Fraction],
        radius: Fraction,
    ) -> None:
        self._replies, self._given, self._radius = best.replies, given, radius
        self._numbered, self._size = best.game.moves.numbered, best.game.moves.size
        self._n = len(best.demands)
        self._members = {move: sorted(self._numbered(move)) for move in moves}
        self._lp = Neighborhood(given, radius)
        self._lp.add_unknowns({move: {} for move in self._members})
        holding: list[dict[Subgraph, int]] = [{} for _ in best.demands]
        for move, members in self._members.items():
            for vertex in members:
                holding[vertex][move] = 1
        total = Row(dict.fromkeys(self._members, 1), 1, equal=True)
        self._rows = [*map(Row, holding, best.demands), total]
        self._lp.add_rows(self._rows)

    def can_be_met(self, thorough: bool) -> bool:
        """Phase one: make up what each row lacks by an artificial unknown, and minimise those."""
        lacks, n = list(map(self._lp.lack, self._rows)), self._n
        artificial = {row: {row: 1} for row, lack in enumerate(lacks) if lack > 0}
        artificial[n] = {n: 1 if lacks[n] > 0 else -1}
        # No move makes up for passing the sum of 1 by what it covers.
        costs = dict.fromkeys(artificial, 1) | {n: 1 if lacks[n] > 0 else self._size + 1}
        self._lp.add_unknowns(artificial, costs.__getitem__, max(map(abs, lacks)) + self._radius)

        def shortfall(point: Point) -> Fraction:
            return sum(
                (point.values[row] for row in artificial if row in point.values), Fraction(0)
            )

        def extend(point: Point) -> bool:
            moves_needed = math.ceil(shortfall(point) / self._radius / (self._size + 1))
            if not moves_needed or (moves_needed > 1 and not thorough):
                return False
            wanted = min(moves_needed, _MOST_NEW_MOVES)
            return self._price(point, wanted, sure=thorough and not point.error)

        point = self._lp.optimum(extend)
        self._lp.add_rows([Row(dict.fromkeys(artificial, 1), 0, equal=True)])
        return point is not None and not shortfall(point)

    def tidiest(self) -> dict[Subgraph, Fraction]:
        """Phase two: a defense that keeps zeros and ties where it can.

        So the rounding of a corner, which is what solvers return, gives that corner back and not
        a neighbor with longer fractions.
        """
        is_tied = [
            self._lp.lack(row)
            >= -likely_error(sum(m in self._given for m in row.entries), self._radius)
            for row in self._rows
        ]
        costs = {
            move: _SLACK_COST * sum(is_tied[v] for v in members)
            + _NEW_MOVE_COST * (move not in self._given)
            for move, members in self._members.items()
        }
        self._lp.set_costs(costs, dict.fromkeys(costs, _MOVEMENT_COST))
        point = self._lp.optimum(lambda _: False)
        assert point is not None
        return point.values

    def _price(self, point: Point, wanted: int, sure: bool) -> bool:
        """Add moves whose reduced cost is negative, and say whether there were any."""
        bar = _LEAST_GAIN * bool(point.error) - point.prices[self._n]
        (*weights, floor), _ = common_denominator([*point.prices[: self._n], bar])
        found = self._replies(weights, floor, self._members, wanted, sure)
        self._members |= {move: sorted(self._numbered(move)) for move in found}
        self._lp.add_unknowns({m: dict.fromkeys([*self._members[m], self._n], 1) for m in found})
        return bool(found)
