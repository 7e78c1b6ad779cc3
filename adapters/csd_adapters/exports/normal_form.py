"""The game as one table of payoffs for each player."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from csd_adapters.exports.size import count_within
from csd_adapters.kinds import AnyGame, check_any_game
from csd_games import TooLargeError

__all__ = ["MAX_NORMAL_FORM_CELLS", "TITLE", "payoff_tables"]

MAX_NORMAL_FORM_CELLS = 1_000_000
"""The default limit on θ·n^k, the number of pure profiles."""

TITLE = "Connected Subgraph Defense game"

_MOST_ATTACKERS = 30  # Every player is an axis, and parts of NumPy stop at 32.
_WAY_OUT = "Use the polymatrix form (PolymatrixView, to_quantecon) or an .agg file (write_agg)"


def payoff_tables(game: AnyGame, max_cells: int) -> list[NDArray[Any]]:
    """Each player's payoffs, with one axis for the subgraph and one for each attacker's vertex."""
    check_any_game(game)
    n, k = len(game.vertices), game.attackers
    if k > _MOST_ATTACKERS:
        raise TooLargeError(
            f"attackers={k}, but a normal form holds at most {_MOST_ATTACKERS}. {_WAY_OUT}."
        )
    rows = count_within(game, max_cells, each=n**k, form="normal form", way_out=_WAY_OUT)
    shape = (rows, *[n] * k)
    others = [[axis for axis in range(1, k + 1) if axis != own] for own in range(1, k + 1)]
    defending, attacking = (
        [np.expand_dims(matrix, axes) for axes in others]
        for matrix in game.payoff_matrices(max_cells)
    )
    defender = sum(defending, np.zeros(shape, defending[0].dtype))
    return [defender, *(np.broadcast_to(table, shape) for table in attacking)]
