"""Solve the payoff matrix with nashpy, then make the answer exact."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress, islice
from typing import ClassVar

import numpy as np

from csd_games.errors import InvalidValueError
from csd_games.model.attack_weights import attack_weights
from csd_games.model.distributions import Move
from csd_games.model.game import DefenseGame, check_game, scan_matrix
from csd_games.model.scans import as_table, heaviest_rows
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.solvers.listing import why_too_large
from csd_games.solvers.protocol import Options, Proposal
from csd_games.support.arrays import Floats
from csd_games.support.deadline import Deadline

__all__ = ["NashpySolver", "exact_proposal"]

_NOISE = 1e-9
_SIMPLE = 10**6  # The largest denominator that a float of an LP can be trusted to show.


@dataclass(frozen=True)
class NashpySolver:
    """nashpy's linear program on the payoff matrix, made exact from the supports."""

    name: ClassVar[str] = "nashpy"
    exact: ClassVar[bool] = True
    takes_values: ClassVar[bool] = True
    takes_teams: ClassVar[bool] = True
    takes_allowed: ClassVar[bool] = True
    max_cells: int = 5_000_000

    def why_not(self, game: DefenseGame) -> str | None:
        return why_too_large(game, self.max_cells)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        import nashpy

        missed = 1 - np.array(game.relative_values, float)
        payoffs = np.where(scan_matrix(game, self.max_cells), 1.0, missed)
        # One matrix makes the game zero-sum, which is the only kind that nashpy's LP takes.
        return exact_proposal(game, *nashpy.Game(payoffs).linear_program())


def exact_proposal(game: DefenseGame, defense: Floats, attack: Floats) -> Proposal:
    """An exact equilibrium, from the float vectors of an LP on the game's payoff matrix.

    The simplest fractions near the floats are tried first. If they prove too little, the game is
    solved exactly on the moves that the floats play, and on more for as long as one does better.
    """
    check_game(game)
    rows, columns = np.size(defense), len(game.vertices)
    moves = list(islice(game.subgraphs(), rows + 1))
    if len(moves) != rows or (np.shape(defense), np.shape(attack)) != ((rows,), (columns,)):
        raise InvalidValueError(
            f"The vectors have the shapes {np.shape(defense)} and {np.shape(attack)}. Give a "
            f"probability for each of game.subgraphs(), and for each of the {columns} vertices."
        )
    simple_defense = _simplest(moves, np.asarray(defense))
    if simple_defense and (simple_attack := _simplest(game.vertices, np.asarray(attack))):
        lower = guarantee_of(game, coverage_of(game, simple_defense))
        stakes = attack_weights(game.network, game.relative_values, simple_attack)
        table = as_table(list(map(game.moves.scans.numbered, moves)), len(game.vertices))
        if lower == stakes.payoff(heaviest_rows(table, stakes.weights)[1]):
            return Proposal(simple_defense, simple_attack)

    from csd_games.generation.teams.bounds import Bounds, Finished
    from csd_games.generation.teams.listed import Sifting

    bounds = Bounds(game, lambda lower, upper: False)
    with suppress(Finished):
        Sifting(bounds, moves, Deadline()).run(compress(moves, np.asarray(defense) > _NOISE))
    return Proposal(bounds.defense, bounds.attack)


def _simplest(moves: Sequence[Move], shares: Floats) -> dict[Move, Fraction]:
    """The simplest fractions near the shares, or none if those are no distribution."""
    played = {moves[int(at)]: float(shares[at]) for at in np.flatnonzero(shares > _NOISE)}
    simple = {share: Fraction(share).limit_denominator(_SIMPLE) for share in set(played.values())}
    strategy = {move: simple[share] for move, share in played.items()}
    return strategy if sum(strategy.values()) == 1 else {}
