"""The methods that solve the game as a polymatrix game and as a Stackelberg game."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from csd_adapters import PolymatrixView, StackelbergView
from csd_games import DefenseGame, Options, Proposal
from csd_games.solvers import exact_proposal

__all__ = ["PolymatrixSolver", "StackelbergSolver"]


@dataclass(frozen=True)
class _MatrixSolver:
    """An exact method for any game whose payoff matrix is small enough."""

    exact: ClassVar[bool] = True
    takes_values: ClassVar[bool] = True
    takes_detection: ClassVar[bool] = True
    takes_teams: ClassVar[bool] = True
    takes_allowed: ClassVar[bool] = True
    max_cells: int = 5_000_000

    def why_not(self, game: DefenseGame) -> str | None:
        most_rows = self.max_cells // len(game.vertices)
        if game.count_subgraphs(limit=most_rows + 1) <= most_rows:
            return None
        return (
            f"Its payoff matrix has more than max_cells={self.max_cells:,} cells. "
            "Use the method 'auto', which needs no matrix."
        )


class PolymatrixSolver(_MatrixSolver):
    """The linear program of a constant-sum polymatrix game, on the view's edge matrices.

    It minimises the sum of all players' best-response payoffs. Each depends on the opponent alone,
    so the program splits into a zero-sum game on each edge. All edges are alike: one will do.
    """

    name = "polymatrix"

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        escapes = PolymatrixView(game, max_cells=self.max_cells).matrix(1, 0)
        # Subtracting 1 changes no best response, and makes the matrix sparse.
        attack, defense = _equilibrium(escapes.astype(float) - 1)
        return exact_proposal(game, defense, attack)


class StackelbergSolver(_MatrixSolver):
    """The leader commits against the replies it has met, until the followers find no new one."""

    name = "stackelberg"

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        view, moves = StackelbergView(game), list(game.subgraphs())
        payoffs = game.payoff_matrix(self.max_cells).astype(float)
        column, met = {vertex: place for place, vertex in enumerate(game.vertices)}, [0]
        while True:
            defense, over_met = _equilibrium(payoffs[:, met])
            commitment = {moves[row]: defense[row] for row in defense.nonzero()[0]}
            replies = [column[vertex] for vertex in view.best_responses(commitment)]
            if not set(replies).isdisjoint(met):  # The commitment is worth what was planned.
                break
            met += replies
        attack = np.zeros(len(column))
        attack[met] = over_met
        return exact_proposal(game, defense, attack)


def _equilibrium(payoffs: NDArray[Any]) -> list[NDArray[Any]]:
    """The strategies over the rows and the columns of a zero-sum game, in floats."""
    import nashpy

    strategies = [each.clip(min=0) for each in nashpy.Game(payoffs).linear_program()]
    return [each / each.sum() for each in strategies]
