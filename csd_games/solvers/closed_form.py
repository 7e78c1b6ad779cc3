"""Answer the games whose equilibrium is known in closed form."""

from csd_games.game import DefenseGame
from csd_games.solvers.protocol import Options, Proposal
from csd_games.strategies import uniform

__all__ = ["ClosedFormSolver"]


class ClosedFormSolver:
    """Known equilibria."""

    name = "closed-form"
    exact = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None if game.lam in (1, len(game.vertices)) else "No closed form applies."

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return Proposal(uniform(list(game.subgraphs())), uniform(game.vertices))
