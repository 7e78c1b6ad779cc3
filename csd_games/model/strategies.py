"""Turn what a user or a solver calls a strategy into an exact distribution over legal moves."""

import random
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, islice
from operator import mul

from csd_games.errors import InvalidValueError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import (
    TOLERANCE,
    Strategy,
    common_denominator,
    distribution,
    entries_of,
    labelled,
    over_vertices,
)
from csd_games.model.game import DefenseGame, Game
from csd_games.model.tabled import TabledDefense
from csd_games.support.arguments import check_integer

__all__ = [
    "average",
    "checked_attack",
    "checked_attacks",
    "checked_defense",
    "checked_subgraph",
    "coverage_of",
    "each_attack",
    "guarantee_of",
    "payoff_against",
    "sample_of",
    "subgraph_entries",
]


def coverage_of(game: Game, defense: Mapping[Subgraph, Fraction]) -> dict[Vertex, Fraction]:
    """For every vertex, the probability that a checked defense scans it."""
    tabled = TabledDefense.of(game.network, defense)
    reduced = {count: Fraction(count, tabled.total) for count in set(tabled.covered)}
    return dict(zip(game.vertices, map(reduced.__getitem__, tabled.covered), strict=True))


def guarantee_of(game: DefenseGame, coverage: Mapping[Vertex, Fraction]) -> Fraction:
    """The lower bound on p* that a defense with this coverage proves."""
    return game.payoffs.guarantee(*common_denominator([coverage[v] for v in game.vertices]))


def payoff_against(
    protection: Mapping[Vertex, Fraction], attack: Mapping[Vertex, Fraction]
) -> Fraction:
    """What a defense with this protection earns against one attacker."""
    shares, share_unit = common_denominator(attack.values())
    payoffs, payoff_unit = common_denominator([protection[vertex] for vertex in attack])
    return Fraction(sum(map(mul, shares, payoffs)), share_unit * payoff_unit)


def checked_defense(
    game: Game, defense: object, tolerance: float = TOLERANCE
) -> Strategy[Subgraph]:
    """Check a mapping from moves, each any collection of vertices, to probabilities."""
    return distribution("defense", subgraph_entries(game, defense), tolerance)


def subgraph_entries(game: Game, defense: object) -> list[tuple[Subgraph, object]]:
    """The pairs of a checked subgraph and its unchecked probability."""
    entries = entries_of("defense", "subgraphs", defense)
    moves = game.moves.checked(move for move, _ in entries)
    return [(move, probability) for move, (_, probability) in zip(moves, entries, strict=True)]


def checked_attack(game: Game, attack: object, tolerance: float = TOLERANCE) -> Strategy[Vertex]:
    """Check a mapping from vertices to probabilities."""
    return over_vertices(game.network, attack, tolerance)


def checked_attacks(
    game: Game, attack: object, tolerance: float = TOLERANCE
) -> list[Strategy[Vertex]]:
    """Check one attack that all attackers play, or a sequence with one for each."""
    return [checked_attack(game, each, tolerance) for each in each_attack(game, attack)]


def each_attack(game: Game, attack: object) -> Sequence[object]:
    """The one attack that all attackers play, or that of each, still unchecked."""
    if not isinstance(attack, Sequence) or any(labelled(each) is None for each in attack):
        return [attack]
    if len(attack) != game.attackers:
        raise InvalidValueError(
            f"There are {len(attack)} attacks for attackers={game.attackers}. "
            "Give one mapping for all attackers, or one for each."
        )
    return attack


def average(attacks: Sequence[Mapping[Vertex, Fraction]]) -> dict[Vertex, Fraction]:
    """The attack of an attacker who is drawn at random, which is all that the defender faces."""
    if len(attacks) == 1:
        return dict(attacks[0])
    mean: dict[Vertex, Fraction] = {}
    for attack in attacks:
        for vertex, share in attack.items():
            mean[vertex] = mean.get(vertex, 0) + share / len(attacks)
    return mean


def checked_subgraph(game: Game, move: object) -> Subgraph:
    """Check that a collection of vertices is a move of the defender."""
    return game.moves.checked([move])[0]


def sample_of(defense: Mapping[Subgraph, Fraction], count: int, seed: int) -> list[Subgraph]:
    """Independent moves, each with its exact probability."""
    count = check_integer("count", count, least=0)
    draw = random.Random(check_integer("seed", seed, least=0)).randrange
    numerators, total = common_denominator(defense.values())
    steps = list(accumulate(numerators))
    places = [bisect_right(steps, draw(total)) for _ in range(count)]
    wanted = set(places)  # All the moves of several teams might not fit in memory.
    moves = islice(defense, max(places, default=-1) + 1)
    drawn = {place: move for place, move in enumerate(moves) if place in wanted}
    return [drawn[place] for place in places]
