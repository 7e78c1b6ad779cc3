"""All the equilibria of a small game."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import chain

import numpy as np

from csd_games.analysis.solved import exactly_solved
from csd_games.errors import TooLargeError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import common_denominator
from csd_games.model.game import DefenseGame, check_game, scan_matrix
from csd_games.support.arguments import check_integer
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline
from csd_games.support.text import brief, counted

__all__ = ["Equilibria", "all_equilibria"]

_MOST_MOVES = 500  # Of either player.
_ADVICE = "coverage_ranges and attack_ranges describe all equilibria without listing them."


@dataclass(frozen=True, repr=False)
class Equilibria:
    """Any mixture of ``defenses`` with any of ``attacks`` is an equilibrium, and no other is.

    Attackers may differ from one another, as long as their average is such a mixture.
    """

    p_star: Fraction
    defenses: list[dict[Subgraph, Fraction]]
    """The corners of the best defenses, those with the fewest moves first."""
    attacks: list[dict[Vertex, Fraction]]
    """The corners of the best attacks, likewise."""

    def __repr__(self) -> str:
        return (
            f"<Equilibria: p* = {brief(self.p_star)}, {counted(len(self.defenses), 'defense')}, "
            f"{counted(len(self.attacks), 'attack')}>"
        )


def all_equilibria(game: DefenseGame, *, max_corners: int = 10_000) -> Equilibria:
    """The exact corners of the best defenses and of the best attacks.

    The game is constant-sum, so each of the two is a polytope. Corners can be exponentially many:
    it refuses a game in which a player has over 500 moves, and stops once it holds more than
    ``max_corners`` candidates for one player.

    >>> found = all_equilibria(DefenseGame(nx.path_graph("abcd"), lam=2))
    >>> found
    <Equilibria: p* = 1/2, 1 defense, 3 attacks>
    >>> ["".join(attack) for attack in found.attacks]
    ['ac', 'ad', 'bd']
    """
    check_game(game)
    most = check_integer("max_corners", max_corners, least=1)
    if len(game.vertices) > _MOST_MOVES or game.count_subgraphs(_MOST_MOVES + 1) > _MOST_MOVES:
        player = "An attacker" if len(game.vertices) > _MOST_MOVES else "The defender"
        raise TooLargeError(
            f"{player} has over {_MOST_MOVES:,} moves, too many for all_equilibria. {_ADVICE}"
        )
    solved, moves = exactly_solved(game), list(game.subgraphs())
    # Each payoff less p*, scaled to integers.
    (value, *terms), _ = common_denominator([solved.lower, *chain(*game.payoffs.each)])
    missed, gain = np.array(terms, object).reshape(-1, 2).T
    gains = missed + gain * scan_matrix(game, _MOST_MOVES**2) - value

    # A best strategy plays only best replies to the equilibrium that is known.
    attack, _ = common_denominator([solved.attack.get(v, Fraction(0)) for v in game.vertices])
    defense, _ = common_denominator([solved.defense.get(move, Fraction(0)) for move in moves])
    rows = np.flatnonzero(gains @ np.array(attack, object) == 0)
    columns = np.flatnonzero(np.array(defense, object) @ gains == 0)
    defenses = _corners("defenses", gains[rows].T, most)
    attacks = _corners("attacks", -gains[:, columns], most)
    return Equilibria(
        solved.lower,
        [{moves[rows[i]]: p for i, p in corner.items()} for corner in defenses],
        [{game.vertices[columns[j]]: p for j, p in corner.items()} for corner in attacks],
    )


def _corners(kind: str, gains: Integers, most: int) -> list[dict[int, Fraction]]:
    from csd_games.exact.corners import corners

    if (found := corners(gains, most, Deadline())) is None:
        raise TooLargeError(
            f"Listing the corners of the best {kind} passed max_corners={most:,}. "
            f"Raise it if you can wait. {_ADVICE}"
        )
    return sorted(found, key=lambda corner: (len(corner), list(corner)))
