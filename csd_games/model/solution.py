"""What every method returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, Protocol

from csd_games.errors import CSDError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.deployment import scans_of
from csd_games.model.distributions import common_denominator
from csd_games.model.game import DefenseGame, Game, in_graph_order, in_walking_order
from csd_games.model.strategies import payoff_against, sample_of
from csd_games.support.text import (
    bounds,
    brief,
    counted,
    html_table,
    listing,
    printable,
    with_decimal,
)

__all__ = ["Interrupted", "Solution", "StageRecord", "UnprovenError", "facts", "most_attacked"]

_NOTEBOOK_ROWS = 5


@dataclass(frozen=True, repr=False)
class StageRecord:
    """What one stage of a solve took, and the proven bounds on p* after it."""

    name: str
    seconds: float
    work: int
    """The counted steps, of which a core takes about two billion a second, or 0."""
    lower: Fraction
    upper: Fraction
    failure: str | None = None
    """The error that ended it, if one did. The next stage then ran."""

    def __repr__(self) -> str:
        outcome = f"failed with {self.failure}" if self.failure else bounds(self.lower, self.upper)
        return f"<StageRecord: {self.name}, {self.seconds:.3f} s, {outcome}>"


@dataclass(frozen=True, repr=False)
class Solution:
    """A defense, an attack, and the bounds on p* that the two prove in exact arithmetic."""

    game: DefenseGame
    """The game that was solved."""
    defense: Mapping[Subgraph, Fraction]
    """The moves that the defender plays, with their probabilities, likeliest first.

    With several teams each is a :class:`Deployment`, whose ``scans`` say which team goes where.
    """
    attack: Mapping[Vertex, Fraction]
    """The vertices that each attacker plays, with their probabilities."""
    coverage: Mapping[Vertex, Fraction]
    """For every vertex, the probability that the defense scans it."""
    lower: Fraction
    """What the defense guarantees: its least coverage, or with values 1 − loss/W."""
    upper: Fraction
    """No move earns more than this against the attack."""
    method: str
    """The method that ran."""
    stages: tuple[StageRecord, ...] = field(default=(), compare=False)
    """What :func:`solve` ran, in order. A solution file does not keep it."""
    refinement: str | None = field(default=None, compare=False)
    """``"total"`` or ``"leximin"``, if that is proven of the defense. A file does not keep it."""

    def __repr__(self) -> str:
        method = self.method + ", trusting the oracle" * self.trusts_oracle
        return f"<Solution: {bounds(self.lower, self.upper)}, {_played(self)}, by {method}>"

    def _repr_html_(self) -> str:
        def shown(move: Subgraph) -> str:
            return " | ".join(listing(in_walking_order(self.game, scan)) for scan in scans_of(move))

        moves = islice(self.defense.items(), _NOTEBOOK_ROWS)
        return html_table(
            {
                bounds(self.lower, self.upper): facts(self),
                f"Likeliest of {_played(self)}": [(brief(p), shown(move)) for move, p in moves],
                f"Likeliest of {len(self.attack):,} attacked vertices": [
                    (brief(p), listing(group)) for p, group in most_attacked(self)[:_NOTEBOOK_ROWS]
                ],
            }
        )

    @property
    def p_star(self) -> Fraction | None:
        """The defender's payoff from each attacker in equilibrium, or None unless the bounds meet.

        With equal values it is the chance of a catch.
        """
        return self.lower if self.lower == self.upper else None

    @property
    def trusts_oracle(self) -> bool:
        """Whether ``upper`` rests on the user's oracle. ``lower`` is proven move by move."""
        return self.game.moves.scans.trusts_oracle

    @property
    def loss(self) -> Fraction:
        """The most that one attacker can expect to destroy. Without values a vertex is worth 1."""
        return self.game.largest_value * (1 - self.lower)

    @property
    def total_loss(self) -> Fraction:
        """The sum, over all vertices, of what an attack there can expect to destroy."""
        payoffs, unit = common_denominator(self.game.payoffs.protection(self.coverage).values())
        return self.game.largest_value * (len(payoffs) - Fraction(sum(payoffs), unit))

    @property
    def gap(self) -> Fraction:
        """The relative gap between the bounds, (upper − lower)/upper."""
        return 1 - self.lower / self.upper if self.upper else Fraction(0)

    @property
    def catch_chance(self) -> Fraction:
        """How often this defense catches an attacker who plays this attack.

        With equal values it is p* in an equilibrium. Where values differ it can be far lower.
        """
        found = self.game.detection or dict.fromkeys(self.attack, Fraction(1))
        return payoff_against({v: found[v] * self.coverage[v] for v in self.attack}, self.attack)

    @property
    def defense_ratio(self) -> Fraction | float:
        """1/lower, or infinity. With equal values: the attackers for each one that is caught.

        Where values differ it counts no attackers: it is 1 over the defender's payoff.
        """
        return 1 / self.lower if self.lower else math.inf

    @property
    def expected_caught(self) -> Fraction:
        """The defender's sure payoff, attackers × lower. With equal values: how many it catches.

        Where values differ it is no number of catches, since a cheap vertex that is missed pays
        the defender nearly as much as a catch. See :attr:`catch_chance` and :attr:`loss`.
        """
        return self.game.attackers * self.lower

    def sample(self, count: int, seed: int = 0) -> list[Subgraph]:
        """Draw a scan schedule: independent moves, each with its exact probability.

        Whoever knows the seed knows the schedule. To use one for real, pass a secret seed such
        as ``secrets.randbits(128)``.
        """
        return sample_of(self.defense, count, seed)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped :func:`solve`, or its like. ``solution`` is the best proven by then."""

    def __init__(self, solution: Any) -> None:
        super().__init__(solution)
        self.solution = solution


class UnprovenError(CSDError):
    """A stored ``upper`` was neither proven nor refuted, since the search was cut short."""

    def __init__(self, message: str, solution: Any) -> None:
        super().__init__(message, solution)
        self.solution = solution
        """The stored solution, with the upper bound that was proven in its place.

        It is None if time ran out while a very large file was read.
        """

    def __str__(self) -> str:
        return str(self.args[0])


def _played(solution: Solution) -> str:
    return counted(
        len(solution.defense), "subgraph" if solution.game.has_standard_moves else "move"
    )


class _Attacked(Protocol):
    @property
    def game(self) -> Game: ...
    @property
    def attack(self) -> Mapping[Vertex, Fraction]: ...


def most_attacked(solution: _Attacked) -> list[tuple[Fraction, list[Vertex]]]:
    """Each probability in the attack, highest first, with the vertices that have it."""
    groups: dict[Fraction, list[Vertex]] = {}
    for vertex in in_graph_order(solution.game, frozenset(solution.attack)):
        groups.setdefault(solution.attack[vertex], []).append(vertex)
    return sorted(groups.items(), reverse=True)


def facts(solution: Solution) -> list[tuple[str, str]]:
    """What a summary says beside the bounds, as pairs of a label and a text."""
    game, ratio = solution.game, solution.defense_ratio
    vertices = counted(len(game.vertices), "vertex", "vertices")
    edges = counted(game.graph.number_of_edges(), "edge")
    attackers = counted(game.attackers, "attacker")
    rows = [
        ("Game", f"{vertices}, {edges}, λ = {game.lam}{game.moves.rules}, {attackers}"),
        ("Method", printable(solution.method)),
    ]
    if solution.trusts_oracle:
        rows.append(("Upper bound", "true if the oracle finds the heaviest scan"))
    if game.detection is not None:
        least, most = min(game.detection.values()), max(game.detection.values())
        rows.append(("Detection", brief(least) + f" to {brief(most)}" * (least < most)))
    if game.has_equal_values:
        rows += [
            ("Defense ratio", with_decimal(ratio) if isinstance(ratio, Fraction) else "infinite"),
            ("Expected caught", with_decimal(solution.expected_caught, "ROUND_FLOOR")),
        ]
    if game.values is not None:
        rows += [
            ("Largest value", with_decimal(game.largest_value)),
            ("Loss", with_decimal(solution.loss, "ROUND_CEILING") + " for each attacker, at most"),
        ]
    if not game.has_equal_values:
        rows.append(("Catch chance", with_decimal(solution.catch_chance) + " against this attack"))
    return rows
