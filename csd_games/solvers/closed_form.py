"""Answer the games whose equilibrium is known in closed form."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from csd_games.errors import NotApplicableError
from csd_games.game import DefenseGame
from csd_games.network import Vertex
from csd_games.solvers.protocol import Options, Proposal
from csd_games.strategies import uniform

__all__ = ["ClosedFormSolver"]

_NO_FORM = (
    "Closed forms are known for lam=1, lam=n, cycles, paths and stars, and this game is none of "
    "them. Use the method 'auto'."
)


class ClosedFormSolver:
    """The known equilibria for λ = 1, λ = n, cycles, paths and stars."""

    name = "closed-form"
    exact = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None if _form(game) else _NO_FORM

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        form = _form(game)
        if form is None:
            raise NotApplicableError(_NO_FORM)
        return form(game)


def _form(game: DefenseGame) -> Callable[[DefenseGame], Proposal] | None:
    """The formula that fits the game, told from the degrees alone."""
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
    return _uniform_play(game, _arcs(range(n), game.lam), game.vertices, Fraction(game.lam, n))


def _cycle(game: DefenseGame) -> Proposal:
    """Arcs laid end to end cover every vertex equally often."""
    n = len(game.vertices)
    outwards = game.network.components[0]  # Breadth first, so it alternates between two sides.
    ring = outwards[::2] + outwards[1::2][::-1]
    return _uniform_play(game, _arcs(ring, game.lam), game.vertices, Fraction(game.lam, n))


def _path(game: DefenseGame) -> Proposal:
    """⌈n/λ⌉ scans cover the path, and no scan holds two of every λ-th vertex."""
    network, n, lam = game.network, len(game.vertices), game.lam
    line = network.grow([network.components[0][-1]], n)  # A farthest vertex is an end.
    scans = (line[min(start, n - lam) : start + lam] for start in range(0, n, lam))
    targets = [game.vertices[number] for number in line[::lam]]
    return _uniform_play(game, scans, targets, Fraction(1, len(targets)))


def _star(game: DefenseGame) -> Proposal:
    """Every scan holds the hub and λ − 1 leaves, so the leaves take turns and are attacked."""
    leaves = max(game.network.neighbors, key=len)
    (hub,) = game.network.neighbors[leaves[0]]
    scans = ([hub, *arc] for arc in _arcs(leaves, game.lam - 1))
    targets = [game.vertices[number] for number in leaves]
    return _uniform_play(game, scans, targets, Fraction(game.lam - 1, len(leaves)))


def _arcs(ring: Sequence[int], length: int) -> Iterator[list[int]]:
    """Arcs laid end to end around a ring, until one ends where the first began."""
    for start in range(0, math.lcm(len(ring), length), length):
        yield [ring[place % len(ring)] for place in range(start, start + length)]


def _uniform_play(
    game: DefenseGame, scans: Iterator[list[int]], targets: Sequence[Vertex], p_star: Fraction
) -> Proposal:
    return Proposal(uniform([game.network.named(scan) for scan in scans]), uniform(targets), p_star)
