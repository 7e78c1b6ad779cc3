"""Solve the payoff matrix with nashpy, then make the answer exact."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import ClassVar

import numpy as np

from csd_games.errors import InvalidValueError, SolverError
from csd_games.model.distributions import Move
from csd_games.model.game import DefenseGame, check_game, demands_of, scan_matrix
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.response.pricing.pricer import Means
from csd_games.response.pricing.table import TablePricer, heaviest_rows
from csd_games.solvers.listing import why_too_large
from csd_games.solvers.protocol import Options, Proposal
from csd_games.support.arrays import Floats, as_table

__all__ = ["NashpySolver", "exact_proposal"]

_NOISE = 1e-9
_SIMPLE = 10**6  # The largest denominator that a float of an LP can be trusted to show.


@dataclass(frozen=True)
class NashpySolver:
    """nashpy's linear program on the payoff matrix, made exact from the supports."""

    name: ClassVar[str] = "nashpy"
    exact: ClassVar[bool] = True
    takes_values: ClassVar[bool] = True
    takes_detection: ClassVar[bool] = True
    takes_teams: ClassVar[bool] = True
    takes_allowed: ClassVar[bool] = True
    max_cells: int = 5_000_000

    def why_not(self, game: DefenseGame) -> str | None:
        return why_too_large(game, self.max_cells)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        import nashpy

        missed, gain = game.payoffs.floats[game.payoffs.kinds].T
        payoffs = np.where(scan_matrix(game, self.max_cells), missed + gain, missed)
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
        stakes = game.payoffs.stakes(simple_attack)
        table = as_table(list(map(game.moves.numbered, moves)), len(game.vertices))
        if lower == stakes.payoff(heaviest_rows(table, [*stakes.weights, 0])[1]):
            return Proposal(simple_defense, simple_attack)

    from csd_games.generation.run import Run
    from csd_games.generation.stages import EXACT_LP

    family, listed = game.moves, game.moves.columns(moves)
    pricer = TablePricer(listed, columns, family.first_columns, family.slots, Means())
    run = Run(family, demands_of(game), pricer)
    run.hints = listed[np.asarray(defense) > _NOISE]
    run.execute([EXACT_LP])
    if failure := run.records[-1].failure:
        raise SolverError(f"The exact linear program failed with {failure}")
    return Proposal(run.incumbents.defense, run.incumbents.attack)


def _simplest(moves: Sequence[Move], shares: Floats) -> dict[Move, Fraction]:
    """The simplest fractions near the shares, or none if those are no distribution."""
    played = {moves[int(at)]: float(shares[at]) for at in np.flatnonzero(shares > _NOISE)}
    simple = {share: Fraction(share).limit_denominator(_SIMPLE) for share in set(played.values())}
    strategy = {move: simple[share] for move, share in played.items()}
    return strategy if sum(strategy.values()) == 1 else {}
