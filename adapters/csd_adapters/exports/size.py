"""The limit on the size of an export."""

from csd_adapters.kinds import AnyGame
from csd_games import TooLargeError
from csd_games.support.arguments import check_integer

__all__ = ["count_within"]


def count_within(
    game: AnyGame, max_cells: int, *, each: int, extra: int = 0, form: str, way_out: str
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
