"""Linear programs over all the best attacks of a solved game, by constraint generation.

An attack is best if no move earns more than p* against it. It then plays only vertices where the
known defense earns just p*. A move's constraint is added once a solution violates it.
"""

import math
import random
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, partial

from csd_games.analysis.neighborhood import Neighborhood, Point, Row, likely_error
from csd_games.analysis.pricing import heavier
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.solution import Solution
from csd_games.response.pricing.pricer import Pricer

__all__ = ["BestAttacks"]

_AT_STAKE = -1  # Beside the vertices' numbers, the unknown for the sum of value times probability.
_MOVEMENT_COST = Fraction(1, 1000)  # Near a given point, a tie counts for more than distance.
_TIES_PER_VERTEX = 10  # Keeping more takes many rounds, and coarse rounding makes most false.


class BestAttacks:
    """The attacks that hold the defender to p*. ``played`` are moves of other best defenses."""

    def __init__(self, solved: Solution, pricer: Pricer, played: Iterable[Subgraph] = ()) -> None:
        game = self._game = solved.game
        self.known, self._value = solved.attack, solved.lower
        self._heavier = partial(heavier, game.moves, pricer)
        protection = game.payoffs.protection(solved.coverage)
        self.candidates = [v for v in game.vertices if protection[v] == solved.lower]
        """No other vertex is attacked by any of them."""
        terms = {v: game.payoffs.each[v] for v in game.moves.numbered(self.candidates)}
        self._worth = {v: _plain(1 - missed) for v, (missed, _) in terms.items()}
        self._gain = {v: _plain(gain) for v, (_, gain) in terms.items()}
        self._played = dict.fromkeys([*solved.defense, *played])

    def hold(self, attack: Mapping[Vertex, Fraction]) -> bool:
        """Whether this distribution is one of them."""
        stakes = self._game.payoffs.stakes(attack)
        best, numbered = stakes.weight(self._value), self._game.moves.numbered
        if any(sum(stakes.weights[v] for v in numbered(move)) != best for move in self._played):
            return False
        return not self._heavier(stakes.weights, math.floor(best), ())

    def extreme(self, vertex: Vertex, cost: int) -> Mapping[Vertex, Fraction]:
        """One that attacks this candidate least (cost 1) or most (cost −1)."""
        lp, moves = self._all
        lp.set_costs({self._game.network.number[vertex]: cost})
        attack = self._optimum(lp, moves)
        assert attack is not None
        return attack

    def near(
        self, given: Mapping[Vertex, Fraction], radius: Fraction, thorough: bool
    ) -> Mapping[Vertex, Fraction] | None:
        """One within the radius, if there is any."""
        number = self._game.network.number
        if any(p > radius for v, p in given.items() if number[v] not in self._worth):
            return None
        centers = {number[v]: p for v, p in given.items() if number[v] in self._worth}
        centers[_AT_STAKE] = sum((self._worth[v] * p for v, p in centers.items()), Fraction(0))
        lp, moves = self._program(centers, radius)
        # Unequal costs make the point unique, so that one more constraint moves it only locally.
        draw = random.Random(0).randrange
        moving = {v: _MOVEMENT_COST * Fraction(draw(1000, 1250), 1000) for v in self._worth}
        lp.set_costs(self._slack_of_ties(given, radius), moving)
        return self._optimum(lp, moves)

    def _slack_of_ties(self, given: Mapping[Vertex, Fraction], radius: Fraction) -> Counter[int]:
        """The sum of the unplayed vertices, and of the rows of moves that earn p* but for rounding.

        Minimising it gives back a corner that was rounded, not a neighbor with longer fractions.
        """
        game, numbered = self._game, self._game.moves.numbered
        stakes = game.payoffs.stakes(given)
        played = [sum(stakes.weights[v] for v in numbered(move)) for move in self._played]
        error = math.ceil(stakes.unit * likely_error(game.moves.size, radius))
        floor, most = sum(played) // len(played) - error, _TIES_PER_VERTEX * len(self._worth)
        ties = self._heavier(stakes.weights, floor, self._played, most, sure=False)
        slack = Counter(v for v in self._worth if game.vertices[v] not in given)
        for move in ties if len(ties) < most else ():
            slack.update(self._row(move).entries)
        return slack

    @cached_property
    def _all(self) -> tuple[Neighborhood, dict[Subgraph, None]]:
        return self._program({}, radius=Fraction(2))  # No probability reaches it.

    def _program(
        self, centers: Mapping[int, Fraction], radius: Fraction
    ) -> tuple[Neighborhood, dict[Subgraph, None]]:
        """The LP, and the moves that have a row in it. Those of a best defense earn just p*."""
        lp = Neighborhood(centers, radius)
        lp.add_unknowns({vertex: {} for vertex in self._worth})
        lp.add_unknowns({_AT_STAKE: {}}, radius=radius * len(self._worth))
        total = Row(dict.fromkeys(self._worth, 1), 1, equal=True)
        at_stake = Row({**self._worth, _AT_STAKE: -1}, 0, equal=True)
        lp.add_rows([total, at_stake, *(self._row(move, equal=True) for move in self._played)])
        return lp, dict(self._played)

    def _row(self, move: Subgraph, equal: bool = False) -> Row:
        """What the attack would destroy, less what this move saves, is at least the least loss."""
        members = sorted(self._game.moves.numbered(move))
        saved = {v: -self._gain[v] for v in members if v in self._worth}
        return Row({_AT_STAKE: 1, **saved}, 1 - self._value, equal)

    def _optimum(
        self, lp: Neighborhood, moves: dict[Subgraph, None]
    ) -> dict[Vertex, Fraction] | None:
        game = self._game

        def extend(point: Point) -> bool:
            stakes = game.payoffs.stakes(self._attack_at(point))
            floor = math.floor(stakes.weight(self._value + len(self._worth) * point.error))
            found = self._heavier(stakes.weights, floor, moves, 1, sure=not point.error)
            moves.update(dict.fromkeys(found))
            lp.add_rows(map(self._row, found))
            return bool(found)

        point = lp.optimum(extend)
        return None if point is None else self._attack_at(point)

    def _attack_at(self, point: Point) -> dict[Vertex, Fraction]:
        return {self._game.vertices[v]: point.values[v] for v in self._worth if v in point.values}


def _plain(number: Fraction) -> Fraction | int:
    """An int is quicker."""
    return int(number) if number.denominator == 1 else number
