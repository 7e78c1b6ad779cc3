"""A move of several teams."""

import reprlib
from collections.abc import Iterable
from typing import Any

from csd_games.errors import InvalidTypeError
from csd_games.graphs.network import Subgraph

__all__ = ["Deployment", "scans_of"]


class Deployment(frozenset[Any]):
    """A move of several teams: the set of all the vertices that they scan.

    It equals any other set of those vertices, however they are shared out.

    >>> move = Deployment([{1, 2}, {2, 3}])
    >>> move == {1, 2, 3}, move.scans
    (True, (frozenset({1, 2}), frozenset({2, 3})))
    """

    __slots__ = ("_scans",)
    _scans: tuple[Subgraph, ...]

    def __new__(cls, scans: Iterable[Iterable[Any]]) -> "Deployment":
        try:
            each = tuple(map(frozenset, scans))
        except TypeError:
            raise InvalidTypeError(
                f"scans={reprlib.repr(scans)}. Use a collection of vertices for each team."
            ) from None
        move = super().__new__(cls, frozenset().union(*each))
        move._scans = each
        return move

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._scans,)

    def __repr__(self) -> str:
        return f"Deployment({list(map(set, self._scans))})"

    @property
    def scans(self) -> tuple[Subgraph, ...]:
        """Where each team goes."""
        return self._scans


def scans_of(move: Subgraph) -> tuple[Subgraph, ...]:
    """Where each team goes. The move of a single team is its own scan."""
    return move.scans if isinstance(move, Deployment) else (move,)
