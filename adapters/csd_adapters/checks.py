"""Checks on the arguments that the views and exports share."""

from csd_games import DefenseGame, InvalidTypeError, TooLargeError
from csd_games.arguments import check_integer

__all__ = ["check_game", "count_within"]


def check_game(game: object) -> None:
    """Raise unless this is a game."""
    if not isinstance(game, DefenseGame):
        raise InvalidTypeError(
            f"Expected a DefenseGame, not {type(game).__name__}. Use DefenseGame(graph, lam)."
        )


def count_within(
    game: DefenseGame, max_cells: int, *, each: int, extra: int = 0, form: str, way_out: str
) -> int:
    """Count the subgraphs for a form that has ``each`` cells for every one, and ``extra`` more.

    The count stops with an error as soon as the form passes the limit.
    """
    most = max(0, check_integer("max_cells", max_cells, least=1) - extra) // each
    count = game.count_subgraphs(limit=most + 1)
    if count > most:
        raise TooLargeError(
            f"The {form} has at least {count * each + extra:,} cells, which passes "
            f"max_cells={max_cells:,}. {way_out}, or raise max_cells."
        )
    return count
