"""One exact equilibrium, from which all the others are found."""

from csd_games.errors import NotApplicableError
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.solvers.running import solve
from csd_games.support.text import bounds

__all__ = ["exactly_solved"]


def exactly_solved(game: DefenseGame) -> Solution:
    """Solve the game, and refuse it if the bounds stay apart, as they may for crowded teams."""
    solution = solve(game, refine=None)
    if solution.p_star is None:
        proven = bounds(solution.lower, solution.upper)
        raise NotApplicableError(
            f"This needs p* exactly, but solving proves only {proven}. "
            "Use fewer teams, or assess for what given strategies prove."
        )
    return solution
