"""A defense that is kept in arrays. A large one is far quicker to check in this form.

It is smaller too: the moves of several teams share their scans, and as sets of vertices they could
take gigabytes. So each such set is made when it is asked for, and is not kept.
"""

from collections.abc import Iterator, Mapping, ValuesView
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from csd_games.errors import InvalidValueError
from csd_games.graphs.network import Network, Subgraph
from csd_games.model.distributions import common_denominator, normalised
from csd_games.model.moves import Deployment, Moves
from csd_games.model.scans import Scans, as_table
from csd_games.support.arrays import Integers
from csd_games.support.collector import collector_paused

__all__ = ["TabledDefense"]

_ENTRIES_AT_ONCE = 500_000  # Moves are spelled out in parts of this size, to save memory.


class TabledDefense(Mapping[Subgraph, Fraction]):
    """Moves that are played in proportion to integer amounts. They are listed likeliest first.

    ``table`` has a row for each scan, as in :func:`as_table`. ``moves`` has a row for each move,
    with the number of a scan for each team. Without it, each scan is a move.
    """

    def __init__(
        self, network: Network, table: Integers, amounts: list[int], moves: Integers | None = None
    ) -> None:
        self._network, self.table, self.amounts, self.total = network, table, amounts, sum(amounts)
        self.moves = np.arange(len(table))[:, np.newaxis] if moves is None else moves
        self._teams = self.moves.shape[1]

    @classmethod
    def of(cls, scans: Scans, defense: Mapping[Subgraph, Fraction]) -> "TabledDefense":
        """One team's defense in this form."""
        if isinstance(defense, cls):
            return defense
        table = as_table([sorted(scans.numbered(scan)) for scan in defense], len(scans.network))
        return cls(scans.network, table, common_denominator(defense.values())[0])

    def __getitem__(self, move: Subgraph) -> Fraction:
        return self._shares[move]

    def __iter__(self) -> Iterator[Subgraph]:
        return (key.move() if isinstance(key, _Key) else key for key in self._shares)

    def __len__(self) -> int:
        return len(self._shares)

    def __bool__(self) -> bool:
        return bool(self.amounts)

    def __repr__(self) -> str:
        return repr(dict(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        """The keys stay behind, since their hashes differ from one process to the next."""
        return type(self), (self._network, self.table, self.amounts, self.moves)

    def values(self) -> ValuesView[Fraction]:
        return self._shares.values()

    def is_for(self, moves: Moves) -> bool:
        """Whether its numbers are those of this game's vertices and teams."""
        return self._network is moves.scans.network and self._teams == moves.teams

    def checked(self, scans: Scans) -> Mapping[Subgraph, Fraction]:
        """What a solution holds, which for one team is a plain dict. An illegal scan raises."""
        if self.table.min() < 0 or min(self.amounts) <= 0:
            raise InvalidValueError("The defense has a negative vertex, or a move with no amount.")
        scans.check(self._named, self.table)
        return self._shares if self._teams == 1 else self

    @cached_property
    def covered(self) -> list[int]:
        """For each vertex, the total amount of the moves that hold it."""
        teams, table, size = self._teams, self.table.astype(np.int32), self.table.shape[1]
        amounts = np.array(self.amounts, np.int64 if self.total * teams < 2**63 else object)
        played, covered = (np.zeros(k, amounts.dtype) for k in (len(table), len(self._network) + 1))
        np.add.at(played, self.moves.ravel(), amounts.repeat(teams))
        np.add.at(covered, table.ravel(), played.repeat(size))
        stride = 1 + _ENTRIES_AT_ONCE // (teams * size)
        for at in range(0, len(amounts), stride):  # A second visit to a vertex does not count.
            visits = np.sort(table[self.moves[at : at + stride]].reshape(-1, teams * size), axis=1)
            rows, places = np.nonzero(visits[:, 1:] == visits[:, :-1])
            np.subtract.at(covered, visits[rows, places], amounts[at + rows])
        return covered[:-1].tolist()  # type: ignore[no-any-return]

    @cached_property
    @collector_paused()
    def _shares(self) -> dict[Any, Fraction]:
        """The probabilities, by scan or by :class:`_Key`. Moves with the same vertices are one."""
        named = np.fromiter(self._named, object, len(self._named))
        keys = named[self.moves[:, 0]] if self._teams == 1 else (_Key(named, m) for m in self.moves)
        amounts: dict[Any, int] = {}
        for key, amount in zip(keys, self.amounts, strict=True):
            amounts[key] = amounts.get(key, 0) + amount
        return normalised(dict(sorted(amounts.items(), key=itemgetter(1), reverse=True)))

    @cached_property
    @collector_paused()
    def _named(self) -> list[Subgraph]:
        network, n = self._network, len(self._network)
        if self.table.max() == n:
            return [network.named(v for v in row if v < n) for row in self.table.tolist()]
        members = iter(np.fromiter(network.vertices, object, n)[self.table].ravel().tolist())
        return list(map(frozenset, zip(*[members] * self.table.shape[1], strict=True)))


class _Key:
    """Stands in a dict for the move that runs these rows of scans, and equals that move."""

    __slots__ = ("_hash", "_rows", "_scans")

    def __init__(self, scans: NDArray[np.object_], rows: Integers) -> None:
        self._scans, self._rows = scans, rows
        self._hash = hash(self.move())

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self.move() == other

    def move(self) -> Deployment:
        return Deployment(self._scans[self._rows])
