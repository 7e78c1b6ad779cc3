"""Answer the games whose equilibrium is known in closed form."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

from csd_games.errors import NotApplicableError, TooLargeError
from csd_games.model.distributions import normalised, uniform
from csd_games.model.game import DefenseGame
from csd_games.solvers.protocol import Options, Proposal, why_not_valued

__all__ = ["ClosedFormSolver", "closed_form"]

_Turn: TypeAlias = tuple[list[int], int]  # A scan, and its weight in the defense.

_MOST_ENTRIES = 20_000_000  # Subgraphs times λ. As sets, that many take one to two gigabytes.
_NO_FORM = (
    "Closed forms are known for lam=1, lam=n, cycles, paths and stars, and this game is none of "
    "them. Use the method 'auto'."
)


class ClosedFormSolver:
    """The known equilibria for λ = 1, λ = n, cycles, paths and stars."""

    name = "closed-form"
    exact = takes_detection = True

    def why_not(self, game: DefenseGame) -> str | None:
        if game.has_equal_values and len(game.payoffs.terms) > 1:
            return "It holds only for one detection at all vertices. Use the method 'auto'."
        return why_not_valued(game) or (
            None if game.has_standard_moves and closed_form(game) else _NO_FORM
        )

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        form = closed_form(game)
        if form is None or self.why_not(game):
            raise NotApplicableError(self.why_not(game))
        return form(game)


def closed_form(game: DefenseGame) -> Callable[[DefenseGame], Proposal] | None:
    """The formula for one team on this graph, told from the degrees alone."""
    network, n = game.network, len(game.vertices)
    if game.lam in (1, n):
        return _blocks
    if len(network.components) > 1:
        return None
    largest_degree = max(map(len, network.neighbors))
    if largest_degree == 2:
        return _path if network.is_forest else _cycle
    return _star if largest_degree == n - 1 and network.is_forest else None


def _blocks(game: DefenseGame) -> Proposal:
    """With λ = 1 or λ = n the moves are disjoint, and both sides play uniformly."""
    n = len(game.vertices)
    return _play(game, _arcs(range(n), game.lam), range(n), Fraction(game.lam, n))


def _cycle(game: DefenseGame) -> Proposal:
    """Arcs laid end to end cover every vertex equally often."""
    n = len(game.vertices)
    outwards = game.network.components[0]  # Breadth first, so it alternates between two sides.
    ring = outwards[::2] + outwards[1::2][::-1]
    return _play(game, _arcs(ring, game.lam), range(n), Fraction(game.lam, n))


def _path(game: DefenseGame) -> Proposal:
    """⌈n/λ⌉ scans cover the path, and no scan holds two of every λ-th vertex."""
    line, n, lam = game.network.line, len(game.vertices), game.lam
    assert line is not None
    turns = ((line[min(start, n - lam) : start + lam], 1) for start in range(0, n, lam))
    targets = line[::lam]
    return _play(game, turns, targets, Fraction(1, len(targets)))


def _star(game: DefenseGame) -> Proposal:
    """Every scan holds the hub and λ − 1 leaves, so the leaves take turns and are attacked."""
    leaves = max(game.network.neighbors, key=len)
    (hub,) = game.network.neighbors[leaves[0]]
    turns = _shifts(hub, leaves, game.lam - 1)
    return _play(game, turns, leaves, Fraction(game.lam - 1, len(leaves)))


def _arcs(ring: Sequence[int], length: int) -> Iterator[_Turn]:
    """Arcs laid end to end around a ring, until one ends where the first began."""
    twice = [*ring, *ring]
    for start in range(0, len(ring), math.gcd(len(ring), length)):
        yield twice[start : start + length], 1


def _shifts(hub: int, leaves: list[int], places: int) -> Iterator[_Turn]:
    """Share the places beside the hub evenly in few scans, by the steps of Euclid's algorithm.

    The weight left is always ``len(waiting)``, and each waiting leaf is owed ``places`` of it.
    """
    staying, waiting = [hub], list(leaves)
    while waiting:
        spare = len(waiting) - places
        if 0 < spare < places:  # Those that sit this turn out must be in all the later ones.
            yield staying + waiting[:places], spare
            staying += waiting[places:]
            del waiting[places:]
            places -= spare
        else:  # One group gets all that it is owed.
            yield staying + waiting[spare:], places
            del waiting[spare:]


def _play(
    game: DefenseGame, turns: Iterable[_Turn], targets: Iterable[int], share: Fraction
) -> Proposal:
    most, p_star = _MOST_ENTRIES // game.lam, share * game.payoffs.terms[0].gain
    listed = list(islice(turns, most + 1))
    if len(listed) > most:
        raise TooLargeError(
            f"p* = {p_star}, but its defense has over {most:,} subgraphs of {game.lam:,} vertices, "
            "which is too large to hold. Use the method 'tight-cover' for a small defense."
        )
    defense = normalised({game.network.named(scan): weight for scan, weight in listed})
    return Proposal(defense, uniform([game.vertices[number] for number in targets]), p_star)
