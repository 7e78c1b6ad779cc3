"""Solve the payoff matrix in sympy's rationals: the cross-check that shares no LP code."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from csd_games.model.game import DefenseGame
from csd_games.solvers.listing import why_too_large
from csd_games.solvers.protocol import Options, Proposal

__all__ = ["SympySolver"]


@dataclass(frozen=True)
class SympySolver:
    """sympy's simplex method on the payoff matrix, with no float anywhere."""

    name: ClassVar[str] = "sympy"
    exact: ClassVar[bool] = True
    takes_values: ClassVar[bool] = True
    takes_detection: ClassVar[bool] = True
    takes_teams: ClassVar[bool] = True
    takes_allowed: ClassVar[bool] = True
    max_cells: int = 20_000

    def why_not(self, game: DefenseGame) -> str | None:
        return why_too_large(game, self.max_cells)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        matrix = game.payoff_matrix(self.max_cells)
        # Adding 1 keeps the LP bounded where no scan protects a valuable vertex.
        attack = _minimax((matrix + int(not matrix.any(axis=0).all())).tolist())
        # The defender minimises the attacker's payoff, 1 − A. Adding 1 keeps the LP bounded.
        defense = _minimax((2 - matrix.T).tolist())
        return Proposal(
            dict(zip(game.subgraphs(), defense, strict=True)),
            dict(zip(game.vertices, attack, strict=True)),
        )


def _minimax(matrix: list[list[Fraction | int]]) -> list[Fraction]:
    """The distribution over columns that makes the largest row as small as it can be.

    It is posed as a packing LP, whose origin is feasible: where sympy 1.14 has to search for a
    feasible point first, as on the covering LP, it returns wrong optima (sympy issue 28089).
    """
    from sympy.solvers.simplex import linprog

    amounts: Iterable[Any]
    _, amounts = linprog([-1] * len(matrix[0]), matrix, [1] * len(matrix))
    fractions = [Fraction(int(amount.numerator), int(amount.denominator)) for amount in amounts]
    total = sum(fractions)
    return [amount / total for amount in fractions]
