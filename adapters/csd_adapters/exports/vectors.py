"""Translate between our strategies and the probability vectors of other libraries."""

import reprlib
import warnings
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from csd_adapters.exports.size import count_within
from csd_adapters.kinds import AnyGame, AnySolution, check_any_game
from csd_games import InvalidTypeError, InvalidValueError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import labelled, normalised, vertex_entries
from csd_games.model.strategies import subgraph_entries
from csd_games.support.numerals import as_written

__all__ = ["Profile", "from_vectors", "to_vectors"]

_MAX_VECTOR_CELLS = 10_000_000
_MOST_PLAYS = 2**53  # Past this every float is a whole number, so being one says nothing.


class Profile(NamedTuple):
    """Every player's strategy. It unpacks into ``verify``, ``assess`` and ``make_exact``."""

    defense: dict[Subgraph, Any]
    """The defender's strategy."""
    attacks: list[dict[Vertex, Any]]
    """One strategy for each attacker."""


def to_vectors(
    solution: AnySolution, *, dtype: DTypeLike = float, max_cells: int = _MAX_VECTOR_CELLS
) -> list[NDArray[Any]]:
    """One probability vector for each player, in the order of the exports.

    ``dtype=object`` keeps the exact fractions. nashpy and sympy take the first two vectors.

    >>> from csd_games import DefenseGame, solve
    >>> to_vectors(solve(DefenseGame(nx.path_graph(3), lam=2)))
    [array([0.5, 0.5]), array([0.5, 0. , 0.5])]
    """
    if not isinstance(solution, AnySolution):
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


def from_vectors(game: AnyGame, vectors: Iterable[Iterable[Any]]) -> Profile:
    """Turn another library's vectors into strategies that :func:`~csd_games.verify` takes.

    Give the defender's vector, then one for each attacker or one for all. The numbers are kept
    as they are, so fractions are verified exactly and floats to within a tolerance.

    What learning code returns will do too. Whole numbers are counts of plays, as in nashpy's
    fictitious play, and become exact frequencies. Rows of one length, as in OpenSpiel's tabular
    policies, may be padded with zeros.

    A pandas Series is read by its labels, in any order. Only an index 0, 1, 2, … that does not
    name the player's moves counts as no labels.

    >>> from csd_games import DefenseGame
    >>> from_vectors(DefenseGame(nx.path_graph(3), lam=2), [[1, 0], [0, 0, 1]])
    Profile(defense={frozenset({0, 1}): 1}, attacks=[{2: 1}])
    >>> from_vectors(DefenseGame(nx.path_graph(3), lam=2), [[4, 0, 0], [1, 0, 3]]).attacks
    [{0: Fraction(1, 4), 2: Fraction(3, 4)}]
    """
    check_any_game(game)
    # An OpenSpiel policy keeps its rows in this attribute.
    vectors = getattr(vectors, "action_probability_array", vectors)
    rows = _listed(vectors, "a list with each player's vector")
    if len(rows) not in (2, game.attackers + 1):
        raise InvalidValueError(
            f"Got {len(rows)} vectors for a game with attackers={game.attackers}. "
            "Give the defender's, then one for each attacker or one for all. "
            "Of a history of play, give one step, such as the last."
        )
    rows = _unpadded(game, rows)
    defense, attacks = _defense(game, rows[0]), [_attack(game, row) for row in rows[1:]]
    return Profile(defense, attacks * (game.attackers // len(attacks)))


def _unpadded(game: AnyGame, rows: list[Any]) -> list[Any]:
    """The rows without the zeros that fill them up to the length of the longest strategy."""
    if any(labelled(row) is not None for row in rows):
        return rows
    rows = [_numbers(row) for row in rows]
    width = len(rows[0])
    sizes = [game.count_subgraphs(limit=width + 1), *[len(game.vertices)] * (len(rows) - 1)]
    if max(sizes) != width or any(len(row) != width for row in rows):
        return rows
    # A row with more than zeros past its end stays too long, and is refused as such.
    return [
        row[:size] if all(map(_is_zero, row[size:])) else row
        for row, size in zip(rows, sizes, strict=True)
    ]


def _defense(game: AnyGame, vector: Any) -> dict[Subgraph, Any]:
    numbers = _numbers(vector)
    if _has_labels(vector, ()):
        return _support([scan for scan, _ in subgraph_entries(game, vector)], numbers)
    moves = game.count_subgraphs(limit=len(numbers) + 1)
    if moves != len(numbers):
        raise InvalidValueError(
            f"The defender's vector has length {len(numbers)}, but the game has "
            f"{'more' if moves > len(numbers) else moves} subgraphs. "
            "Put it first, in the order of game.subgraphs()."
        )
    return _support(game.subgraphs(), numbers)


def _attack(game: AnyGame, vector: Any) -> dict[Vertex, Any]:
    numbers, n = _numbers(vector), len(game.vertices)
    if _has_labels(vector, game.network.number):
        attack = _support([vertex for vertex, _ in vertex_entries(game.network, vector)], numbers)
        could_be_default = list(vector.keys()) == list(range(n)) and vector.keys().name is None
        if could_be_default and attack != _support(game.vertices, numbers):
            warnings.warn(
                "The index 0, 1, 2, … of an attacker's Series was read as the names of vertices. "
                "If it follows the order of game.vertices instead, pass series.to_numpy(). "
                "If it does name them, say so with series.rename_axis('vertex').",
                stacklevel=4,
            )
        return attack
    if len(numbers) != n:
        raise InvalidValueError(
            f"An attacker's vector has length {len(numbers)}, but the game has "
            f"{n} vertices. Follow the order of game.vertices."
        )
    return _support(game.vertices, numbers)


def _has_labels(vector: object, moves: Collection[Any]) -> bool:
    labels = [label for label, _ in labelled(vector) or []]
    is_default = labels == list(range(len(labels)))
    return bool(labels) and (not is_default or all(label in moves for label in labels))


def _listed(items: Any, wanted: str) -> list[Any]:
    # Iterating over these would read the wrong numbers, or in the wrong order.
    misleads = isinstance(items, Mapping | set | frozenset | str | bytes) or hasattr(
        items, "columns"
    )
    if misleads or not np.iterable(items):
        raise InvalidTypeError(f"Expected {wanted}, not {type(items).__name__}.")
    return list(items) if (entries := labelled(items)) is None else [x for _, x in entries]


def _numbers(vector: object) -> list[Any]:
    entries = _listed(vector, "a vector of probabilities for each player")
    for entry in entries:
        if isinstance(entry, list | tuple | np.ndarray):
            raise InvalidTypeError(
                "Expected a vector for each player, but got several. Of a history of play, give "
                "each player's last, and of (counts, distributions), give one of the two."
            )
        if not isinstance(entry, Real) and as_written(entry) is None:
            raise InvalidTypeError(
                f"A vector holds {reprlib.repr(entry)}. Use fractions or floats."
            )
    return entries


def _support(moves: Iterable[Any], vector: list[Any]) -> dict[Any, Any]:
    support = {}
    for move, share in zip(moves, vector, strict=True):
        if move in support:
            raise InvalidValueError(f"A vector has the label {reprlib.repr(move)} twice.")
        support[move] = share
    return _frequencies({move: share for move, share in support.items() if not _is_zero(share)})


def _is_zero(entry: Any) -> bool:
    return bool(entry == 0 or as_written(entry) == 0)


def _frequencies(support: dict[Any, Any]) -> dict[Any, Any]:
    """Counts of plays as shares of their sum. Anything else is returned as it is."""
    counts = {}
    for move, entry in support.items():
        number = as_written(entry)
        if number is None or not 1 <= number < _MOST_PLAYS or number != int(number):
            return support
        counts[move] = int(number)
    return normalised(counts) if sum(counts.values()) > 1 else support
