"""Translate between our strategies and the probability vectors of other libraries."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from csd_adapters.exports.size import count_within
from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, Solution
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.game import check_game

__all__ = ["Profile", "from_vectors", "to_vectors"]

_MAX_VECTOR_CELLS = 10_000_000


class Profile(NamedTuple):
    """Every player's strategy. It unpacks into ``verify(game, *profile)``."""

    defense: dict[Subgraph, Any]
    """The defender's strategy."""
    attacks: list[dict[Vertex, Any]]
    """One strategy for each attacker."""


def to_vectors(
    solution: Solution, *, dtype: DTypeLike = float, max_cells: int = _MAX_VECTOR_CELLS
) -> list[NDArray[Any]]:
    """One probability vector for each player, in the order of the exports.

    ``dtype=object`` keeps the exact fractions. nashpy and sympy take the first two vectors.

    >>> from csd_games import solve
    >>> to_vectors(solve(DefenseGame(nx.path_graph(3), lam=2)))
    [array([0.5, 0.5]), array([0.5, 0. , 0.5])]
    """
    if not isinstance(solution, Solution):
        raise InvalidTypeError(
            f"Expected a Solution, not {type(solution).__name__}. Use to_vectors(solve(game))."
        )
    if dtype not in (float, np.float64, object):
        raise InvalidValueError(f"dtype={dtype!r} is not offered. Use float or object (fractions).")
    game, zero = solution.game, Fraction(0)
    way_out = "Use solution.defense, which holds only the subgraphs that are played"
    count_within(game, max_cells, each=1, form="defender's vector", way_out=way_out)
    defense = np.array([solution.defense.get(scan, zero) for scan in game.subgraphs()], dtype)
    attack = np.array([solution.attack.get(vertex, zero) for vertex in game.vertices], dtype)
    return [defense, *(attack.copy() for _ in range(game.attackers))]


def from_vectors(game: DefenseGame, vectors: Iterable[Iterable[Any]]) -> Profile:
    """Turn another library's vectors into strategies that :func:`~csd_games.verify` takes.

    Give the defender's vector, then one for each attacker or one for all. The numbers are kept
    as they are, so fractions are verified exactly and floats to within a tolerance.

    >>> from_vectors(DefenseGame(nx.path_graph(3), lam=2), [[1, 0], [0, 0, 1]])
    Profile(defense={frozenset({0, 1}): 1}, attacks=[{2: 1}])
    """
    check_game(game)
    rows = [_numbers(vector) for vector in _listed(vectors, "a list with each player's vector")]
    if len(rows) not in (2, game.attackers + 1):
        raise InvalidValueError(
            f"Got {len(rows)} vectors for a game with attackers={game.attackers}. "
            "Give the defender's, then one for each attacker or one for all."
        )
    defense, *attacks = rows
    moves = game.count_subgraphs(limit=len(defense) + 1)
    if moves != len(defense):
        raise InvalidValueError(
            f"The defender's vector has length {len(defense)}, but the game has "
            f"{'more' if moves > len(defense) else moves} subgraphs. "
            "Put it first, in the order of game.subgraphs()."
        )
    for attack in attacks:
        if len(attack) != len(game.vertices):
            raise InvalidValueError(
                f"An attacker's vector has length {len(attack)}, but the game has "
                f"{len(game.vertices)} vertices. Follow the order of game.vertices."
            )
    strategies = [_support(game.vertices, attack) for attack in attacks]
    copies = game.attackers // len(strategies)
    return Profile(_support(game.subgraphs(), defense), strategies * copies)


def _listed(items: Any, wanted: str) -> list[Any]:
    # Iterating over a mapping or a set would read the wrong numbers, or in the wrong order.
    if isinstance(items, Mapping | set | frozenset | str | bytes) or not np.iterable(items):
        raise InvalidTypeError(f"Expected {wanted}, not {type(items).__name__}.")
    return list(items)


def _numbers(vector: object) -> list[Any]:
    entries = _listed(vector, "a vector of probabilities for each player")
    for entry in entries:
        if not isinstance(entry, Real):
            raise InvalidTypeError(f"A vector holds {entry!r}. Use fractions or floats.")
    return entries


def _support(moves: Iterable[Any], vector: list[Any]) -> dict[Any, Any]:
    return {move: share for move, share in zip(moves, vector, strict=True) if share != 0}
