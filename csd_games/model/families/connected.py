"""The paper's scans: every connected set of exactly λ vertices."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, islice

import networkx as nx
import numpy as np

from csd_games.errors import InvalidValueError
from csd_games.graphs.connectivity import are_connected
from csd_games.graphs.counting import count_connected_sets
from csd_games.graphs.covers import tight_cover
from csd_games.graphs.listing import LONGEST_LISTED, connected_sets
from csd_games.graphs.network import Network, Subgraph
from csd_games.model.families.family import Heaviest, Scans, shown
from csd_games.response import Responder, proven_ceiling
from csd_games.response.pricing.connected import ConnectedPricer
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.support.arrays import Integers
from csd_games.support.deadline import Deadline

__all__ = ["ConnectedScans"]

_MOST_TABLE_ENTRIES = 2_000_000  # Listing them takes about a second.


class ConnectedScans(Scans):
    is_local = True

    def __init__(self, graph: nx.Graph, network: Network, lam: int) -> None:
        largest = max(map(len, network.components))
        if lam > largest:
            where = "graph" if largest == len(network) else "largest component"
            raise InvalidValueError(
                f"lam={lam}, but the {where} has {largest} "
                f"{'vertex' if largest == 1 else 'vertices'}, so the defender has no move. "
                f"Use lam <= {largest}."
            )
        super().__init__(network, lam)
        self._graph, self.slots = graph, len(network)
        self.unreachable = sorted(v for part in network.components if len(part) < lam for v in part)

    def rows(self) -> Iterator[Sequence[int]]:
        return connected_sets(self.network, self.size)

    def count(self, limit: int | None = None) -> int:
        return count_connected_sets(self.network, self.size, limit)

    def has_at_most(self, most: int) -> bool:
        most = min(most, _MOST_TABLE_ENTRIES // max(self.size, self.size**2 // 10))
        return self.size <= LONGEST_LISTED and super().has_at_most(most)

    def dominating(self, avoided: Collection[int], deadline: Deadline) -> Integers | None:
        if "table" not in vars(self):
            if not self.has_at_most(_MOST_TABLE_ENTRIES):
                return None
            rows, parts = self.rows(), []
            while some := list(islice(rows, 10_000)):
                deadline.check()
                parts.append(self.padded(some))
            self.table = np.vstack(parts)
        return super().dominating(avoided, deadline)

    def inside(self, members: Collection[int]) -> Iterator[Sequence[int]]:
        part = nx.empty_graph(sorted(members))
        part.add_edges_from((u, v) for u in members for v in self.network.neighbors[u] if v in part)
        small = Network(part)
        order = sorted(members)
        return ([order[v] for v in scan] for scan in connected_sets(small, self.size))

    def check(self, scans: Collection[Subgraph]) -> None:
        numbers = np.array(self.numbered(list(chain.from_iterable(scans))), np.int64)
        for scan in scans:
            if len(scan) != self.size:
                raise InvalidValueError(
                    f"The defense plays {shown(scan)}, "
                    f"but a scan has exactly lam={self.size} different vertices."
                )
        connected = are_connected(self.network, numbers.reshape(-1, self.size))
        if broken := list(compress(scans, ~connected)):
            raise InvalidValueError(
                f"The defense plays {shown(broken[0])}, which is not connected in the graph."
            )

    def doubtful(self, table: Integers) -> Integers:
        if table.shape[1] != self.size or table.max() >= len(self.network):
            return super().doubtful(table)
        repeats = (np.diff(np.sort(table, axis=1)) == 0).any(axis=1)
        return np.flatnonzero(repeats | ~are_connected(self.network, table))

    def heaviest(
        self, weights: list[int], deadline: Deadline, slack: int = 0, known: Iterable[Subgraph] = ()
    ) -> Heaviest:
        rows = self.columns(islice(known, 1)).tolist()
        found = self._responder.heaviest(weights, slack=slack, guesses=rows, deadline=deadline)
        return Heaviest(self.network.named(found.members), found.weight, found.ceiling)

    def ceiling(
        self,
        weights: list[int],
        floor: int,
        deadline: Deadline,
        proof: object = None,
        known: Iterable[Subgraph] = (),
    ) -> int:
        return Responder(self.network, self.size).ceiling(weights, floor, deadline).ceiling

    def proven(self, proof: object, weights: list[int]) -> int | None:
        return proven_ceiling(proof, self.network, self.size, weights)

    @cached_property
    def first_columns(self) -> Integers:
        graph = self._graph
        if self.unreachable:
            graph = graph.copy()
            graph.remove_nodes_from(self.network.named(self.unreachable))
        return self.columns(tight_cover(graph, self.size))

    def pricer(self, means: Means) -> Pricer:
        return ConnectedPricer(self.network, self.first_columns, means)

    @cached_property
    def _responder(self) -> Responder:
        """Kept so that a small game is listed once. It remembers no question and no answer."""
        return Responder(self.network, self.size)
