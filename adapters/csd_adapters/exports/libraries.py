"""The game as an object of nashpy, sympy, QuantEcon, OpenSpiel or pygambit."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from csd_adapters.exports.labels import player_labels, strategy_labels
from csd_adapters.exports.normal_form import MAX_NORMAL_FORM_CELLS, TITLE, payoff_tables
from csd_adapters.exports.size import count_within
from csd_adapters.kinds import AnyGame, check_any_game
from csd_adapters.views import PolymatrixView
from csd_games import DefenseGame, InvalidValueError
from csd_games.model.game import MAX_CELLS
from csd_games.support.optional import require

__all__ = ["to_gambit", "to_nashpy", "to_openspiel", "to_quantecon", "to_sympy"]

_MAX_SYMPY_CELLS = 1_000_000


def to_nashpy(game: AnyGame, *, max_cells: int = MAX_CELLS) -> Any:
    """A ``nashpy.Game`` of the defender against one attacker.

    nashpy holds two players, so this is one edge of the polymatrix star whatever
    ``game.attackers`` is. If every attacker copies its equilibrium, that is one of the whole
    game. In a ``DefenseGame`` the attacker's payoffs are lowered by 1, since nashpy's LP takes
    only zero-sum games, and the value is p*. A ``SecurityGame`` keeps both payoffs as given.

    >>> to_nashpy(DefenseGame(nx.path_graph(3), lam=2)).zero_sum
    True
    """
    import nashpy

    check_any_game(game)
    if isinstance(game, DefenseGame):
        return nashpy.Game(_numeric(game.payoff_matrix(max_cells)))
    return nashpy.Game(*map(_numeric, game.payoff_matrices(max_cells)))


def to_sympy(game: AnyGame, *, max_cells: int = _MAX_SYMPY_CELLS) -> Any:
    """The defender's payoffs against any one attacker, as a ``sympy.Matrix`` of exact numbers.

    A ``SecurityGame`` gives a pair: the defender's matrix and the attacker's, of the same shape.

    >>> to_sympy(DefenseGame(nx.path_graph(3), lam=2)).tolist()
    [[1, 1, 0], [0, 1, 1]]
    """
    import sympy

    check_any_game(game)
    if isinstance(game, DefenseGame):
        return sympy.Matrix(game.payoff_matrix(max_cells).tolist())
    return tuple(sympy.Matrix(matrix.tolist()) for matrix in game.payoff_matrices(max_cells))


def to_quantecon(game: AnyGame, *, max_cells: int = MAX_CELLS) -> Any:
    """A ``quantecon.game_theory.PolymatrixGame`` with all the attackers.

    QuantEcon keeps a matrix for every ordered pair of players, even two attackers, so
    ``max_cells`` limits 2kθn + k(k − 1)n².
    """
    view = PolymatrixView(game, max_cells=max_cells)
    n, k = len(game.vertices), game.attackers
    rows = count_within(
        game,
        max_cells,
        each=2 * k * n,
        extra=k * (k - 1) * n * n,
        form="polymatrix game in QuantEcon",
        way_out="Use PolymatrixView, which shares one matrix, or an .agg file (write_agg)",
    )
    library = require("quantecon.game_theory", package="quantecon", purpose="to_quantecon")
    defending, attacking = _numeric(view.matrix(0, 1)), _numeric(view.matrix(1, 0))
    edges = view.interaction_graph().to_directed().edges
    matrices = {edge: defending if edge[0] == 0 else attacking for edge in edges}
    return library.PolymatrixGame(matrices, nums_actions=[rows, *[n] * k])


def to_openspiel(game: AnyGame, *, max_cells: int = MAX_NORMAL_FORM_CELLS) -> Any:
    """An OpenSpiel matrix game for one attacker, or a tensor game for more.

    ``max_cells`` limits θ·n^k.
    """
    tables = [np.ascontiguousarray(_numeric(t), float) for t in payoff_tables(game, max_cells)]
    pyspiel = require("pyspiel", package="open_spiel", purpose="to_openspiel")
    if game.attackers == 1:
        return pyspiel.create_matrix_game("csd", TITLE, *strategy_labels(game), *tables)
    flat = [table.ravel() for table in tables]
    return pyspiel.create_tensor_game("csd", TITLE, strategy_labels(game), flat)


def to_gambit(game: AnyGame, *, max_cells: int = MAX_NORMAL_FORM_CELLS) -> Any:
    """A ``pygambit.Game`` in normal form, with exact payoffs and labelled strategies.

    ``max_cells`` limits θ·n^k.
    """
    tables = payoff_tables(game, max_cells)
    pygambit = require("pygambit", package="pygambit", purpose="to_gambit")
    exported = getattr(pygambit, "StrategicGame", pygambit.Game).from_arrays(*tables, title=TITLE)
    names = zip(list(exported.players), player_labels(game), strategy_labels(game), strict=True)
    for player, name, labels in names:
        if isinstance(player, str):  # From version 17 on, players and strategies are their labels.
            old = exported.get_strategies(player)
            exported.relabel_strategies(player, dict(zip(old, labels, strict=True)))
            exported.relabel_players({player: name})
        else:
            player.label = name
            for strategy, label in zip(player.strategies, labels, strict=True):
                strategy.label = label
    return exported


def _numeric(matrix: NDArray[Any]) -> NDArray[Any]:
    """Integers as they are, and fractions as floats."""
    try:
        return matrix.astype(float) if matrix.dtype == object else matrix
    except OverflowError:
        raise InvalidValueError(
            "A payoff is too large for the floats of this library. Scale the payoffs down, or use "
            "to_sympy or to_gambit, which are exact."
        ) from None
