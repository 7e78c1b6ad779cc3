"""The two kinds of game, and of solution, that the adapters take."""

from typing import TypeAlias

from csd_games import DefenseGame, InvalidTypeError, Solution
from csd_games.security import SecurityGame, SecuritySolution

__all__ = ["AnyGame", "AnySolution", "check_any_game"]

AnyGame: TypeAlias = DefenseGame | SecurityGame
AnySolution: TypeAlias = Solution | SecuritySolution


def check_any_game(game: object) -> None:
    """Raise unless this is a game of either kind."""
    if not isinstance(game, AnyGame):
        raise InvalidTypeError(
            f"Expected a DefenseGame or a SecurityGame, not {type(game).__name__}. "
            "Use DefenseGame(graph, lam)."
        )
