"""A defense that is kept in arrays. A large one is far quicker to check in this form.

It is smaller too: the moves of several teams share their scans, and as sets of vertices they could
take gigabytes. So each such set is made when it is asked for, and is not kept.
"""

from collections.abc import ItemsView, Iterator, Mapping, Set, ValuesView
from fractions import Fraction
from functools import cached_property, lru_cache
from hashlib import blake2b
from itertools import count, repeat

import numpy as np
from numpy.typing import NDArray

from csd_games.graphs.network import Network, Subgraph
from csd_games.model.deployment import Deployment, scans_of
from csd_games.model.distributions import common_denominator
from csd_games.support.arrays import Integers, as_table

__all__ = ["TabledDefense"]

_MOST_SPELLED_OUT = 5_000_000  # So many vertices in sets take some 300 MB.
_ENTRIES_AT_ONCE = 500_000  # Moves are spelled out in parts of this size, to save memory.


class TabledDefense(Mapping[Subgraph, Fraction]):
    """Moves that are played in proportion to integer amounts. They are listed likeliest first.

    ``table`` has a row for each scan, as in :func:`as_table`. ``moves`` has a row for each move,
    with the number of a scan for each team. Without it, each scan is a move. Moves with the same
    vertices count as one.
    """

    def __init__(
        self, network: Network, table: Integers, amounts: list[int], moves: Integers | None = None
    ) -> None:
        self._network, self.table, self.amounts, self.total = network, table, amounts, sum(amounts)
        self.moves = np.arange(len(table))[:, np.newaxis] if moves is None else moves
        self._teams, self._size = self.moves.shape[1], self.moves.shape[1] * table.shape[1]
        self._amounts = np.array(amounts, np.int64 if self.total * self._teams < 2**63 else object)

    @classmethod
    def of(cls, network: Network, defense: Mapping[Subgraph, Fraction]) -> "TabledDefense":
        """A checked defense in this form."""
        if isinstance(defense, cls) and defense._network is network:
            return defense
        known: dict[Subgraph, int] = {}
        moves = [[known.setdefault(scan, len(known)) for scan in scans_of(m)] for m in defense]
        rows = [list(map(network.number.__getitem__, scan)) for scan in known]
        table, (amounts, _) = as_table(rows, len(network)), common_denominator(defense.values())
        return cls(network, np.sort(table, axis=1), amounts, np.array(moves))

    def __getitem__(self, move: Subgraph) -> Fraction:
        number, (first_with, amounts) = self._network.number, self._merged
        if not isinstance(move, Set) or not move <= number.keys():
            raise KeyError(move)
        members = sorted(map(number.__getitem__, move)) + [len(number)] * (self._size - len(move))
        if (row := first_with.get(_digest(np.array(members, np.int32)))) is None:
            raise KeyError(move)
        return Fraction(int(amounts[row]), self.total)

    def __iter__(self) -> Iterator[Subgraph]:
        if self._teams == 1:
            return self.scans_in(self.moves[self._order, 0])
        return (Deployment(self._scans[self.moves[row]]) for row in self._order)

    def __len__(self) -> int:
        return len(self._order)

    def __bool__(self) -> bool:
        return bool(self.amounts)

    def __repr__(self) -> str:
        return repr(dict(self.items()))

    def values(self) -> ValuesView[Fraction]:
        return _Values(self)

    def items(self) -> ItemsView[Subgraph, Fraction]:
        return _Items(self)

    def probabilities(self) -> Iterator[Fraction]:
        """Those of the moves, in their order. Equal ones are one object."""
        amounts = self._merged[1][self._order].tolist()
        return map(lru_cache(1)(Fraction), amounts, repeat(self.total))

    def spelled_out(self) -> Mapping[Subgraph, Fraction]:
        """A dict, which is what users expect, unless several teams would make it very large."""
        is_large = self._teams > 1 and len(self.moves) * self._size > _MOST_SPELLED_OUT
        return self if is_large else dict(self.items())

    def is_for(self, network: Network, teams: int) -> bool:
        """Whether its numbers are those of these vertices and teams."""
        return self._network is network and self._teams == teams

    def of_one_team(self) -> "TabledDefense":
        """What a team does that is drawn at random."""
        amounts = self.amounts_of_scans()
        return TabledDefense(self._network, self.table[amounts > 0], amounts[amounts > 0].tolist())

    def amounts_of_scans(self) -> Integers:
        """For each scan, the total amount that the teams run it."""
        played = np.zeros(len(self.table), self._amounts.dtype)
        np.add.at(played, self.moves.ravel(), self._amounts.repeat(self._teams))
        return played

    @cached_property
    def covered(self) -> list[int]:
        """For each vertex, the total amount of the moves that hold it."""
        table, amounts = self.table, self._amounts
        covered = np.zeros(len(self._network) + 1, amounts.dtype)
        np.add.at(covered, table.ravel(), self.amounts_of_scans().repeat(table.shape[1]))
        for at, visits in self._visits() if self._teams > 1 else ():  # A second one adds nothing.
            rows, places = np.nonzero(visits[:, 1:] == visits[:, :-1])
            np.subtract.at(covered, visits[rows, places], amounts[at + rows])
        return covered[:-1].tolist()  # type: ignore[no-any-return]

    @cached_property
    def _merged(self) -> tuple[dict[bytes, int], Integers]:
        """The first move with each set of vertices, and amounts in which it has those of all."""
        digests: list[bytes] = []
        for _, visits in self._visits():
            visits[:, 1:][visits[:, 1:] == visits[:, :-1]] = len(self._network)
            digests += map(_digest, np.sort(visits, axis=1))
        first_with, amounts = dict[bytes, int](), np.zeros_like(self._amounts)
        np.add.at(amounts, list(map(first_with.setdefault, digests, count())), self._amounts)
        return first_with, amounts

    @cached_property
    def _order(self) -> Integers:
        first_with, amounts = self._merged
        return np.argsort(-amounts, kind="stable")[: len(first_with)]

    def _visits(self) -> Iterator[tuple[int, Integers]]:
        """Yield the number of a move, and the sorted vertices of some moves from there on."""
        table, stride = self.table.astype(np.int32), 1 + _ENTRIES_AT_ONCE // self._size
        for at in range(0, len(self.moves), stride):
            yield at, np.sort(table[self.moves[at : at + stride]].reshape(-1, self._size), axis=1)

    def scans_in(self, rows: Integers) -> Iterator[Subgraph]:
        """Yield the scans in these rows of the table."""
        n, stride = len(self._network), 1 + _ENTRIES_AT_ONCE // self.table.shape[1]
        vertices = np.fromiter(self._network.vertices, object, n)
        for at in range(0, len(rows), stride):
            if (part := self.table[rows[at : at + stride]]).max() < n:
                yield from map(frozenset, vertices[part].tolist())
            else:
                yield from (frozenset(vertices[row[row < n]]) for row in part)

    @cached_property
    def _scans(self) -> NDArray[np.object_]:
        """All scans, for moves to share."""
        return np.fromiter(self.scans_in(np.arange(len(self.table))), object)


class _Values(ValuesView[Fraction]):
    _mapping: TabledDefense

    def __iter__(self) -> Iterator[Fraction]:
        return self._mapping.probabilities()


class _Items(ItemsView[Subgraph, Fraction]):
    _mapping: TabledDefense

    def __iter__(self) -> Iterator[tuple[Subgraph, Fraction]]:
        return zip(self._mapping, self._mapping.probabilities(), strict=True)


def _digest(members: Integers) -> bytes:
    return blake2b(members.tobytes(), digest_size=20).digest()
