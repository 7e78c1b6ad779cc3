"""The Connected Subgraph Defense game."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from csd_games.errors import InvalidTypeError, TooLargeError
from csd_games.graphs.conversion import GraphLike, as_networkx
from csd_games.graphs.network import Network, Subgraph, Vertex
from csd_games.model.demands import Demands
from csd_games.model.distributions import over_vertices
from csd_games.model.families.connected import ConnectedScans
from csd_games.model.families.family import MAX_CELLS, Family, Scans
from csd_games.model.families.listed import ListedScans
from csd_games.model.families.oracle import OracleScans, ScanOracle
from csd_games.model.families.unions import Unions
from csd_games.model.payoffs import Payoffs
from csd_games.model.values import checked_values
from csd_games.support.arguments import check_integer, check_time_limit
from csd_games.support.arrays import Integers, as_table
from csd_games.support.deadline import Deadline

__all__ = [
    "MAX_CELLS",
    "BestResponse",
    "DefenseGame",
    "check_game",
    "demands_of",
    "in_graph_order",
    "scan_matrix",
]

_MOST_TEAMS = 10**7


class BestResponse(tuple[Subgraph, Fraction]):
    """The pair of a move and what it earns, with a proven bound on what any move earns."""

    upper: Fraction
    """No move earns more. It equals the pair's payoff unless a time limit stopped the search."""


class DefenseGame:
    """A defender scans ``lam`` connected vertices of a graph, and each attacker picks a vertex.

    The defender earns 1 for each attacker inside the scanned subgraph, and an attacker earns 1
    outside it. ``graph`` comes from networkx, igraph or rustworkx, or is a list of edges. The game
    keeps its own networkx copy, with the vertices' attributes but no loops, parallel edges or
    weights. igraph's vertices go by their ``name`` if they have one, and rustworkx's by index.

    >>> game = DefenseGame(nx.path_graph(4), lam=2)
    >>> [sorted(subgraph) for subgraph in game.subgraphs()]
    [[0, 1], [1, 2], [2, 3]]

    ``values`` says what each vertex is worth: a mapping, a pandas Series, or the name of a vertex
    attribute. They are taken exactly, so 0.1 is 1/10. An attacker who is missed at a vertex of
    value w then earns w/W, where W is the largest value, and the defender earns the rest of 1.

    >>> game = DefenseGame(nx.path_graph("abc"), lam=2, values={"a": 2.5, "b": 0, "c": 1})
    >>> print(*game.relative_values)
    1 0 2/5

    ``teams`` scans run at once. They may overlap, and an attacker in any of them is caught. A move
    is then a :class:`Deployment`. ``allowed`` lists the only scans there are, each with at most
    ``lam`` vertices, connected or not. ``lam`` then defaults to the size of the largest. Scans
    that are too many to list can come from a :class:`ScanOracle`.

    >>> game = DefenseGame(nx.path_graph(4), teams=2, allowed=[{0, 3}, {1}, {2}])
    >>> [sorted(move) for move in game.subgraphs()]
    [[0, 3], [1], [2], [0, 1, 3], [0, 2, 3], [1, 2]]
    """

    def __init__(
        self,
        graph: GraphLike,
        lam: int | None = None,
        attackers: int = 1,
        values: Mapping[Any, Any] | str | None = None,
        *,
        teams: int = 1,
        allowed: Iterable[Iterable[Any]] | ScanOracle | None = None,
    ) -> None:
        if type(self).subgraphs is not DefenseGame.subgraphs:
            raise InvalidTypeError(
                f"{type(self).__name__} overrides subgraphs(), which the solvers do not call, so "
                "they would solve another game. Use DefenseGame(graph, allowed=scans)."
            )
        graph = as_networkx(graph)
        if lam is not None or allowed is None:
            lam = check_integer("lam", lam, least=1)
        self._attackers = check_integer("attackers", attackers, least=1)
        teams = check_integer("teams", teams, least=1)
        if teams > _MOST_TEAMS:
            raise TooLargeError(
                f"teams={teams:,}, but a move names a scan for each team, and that many do not fit "
                f"in memory. Use teams <= {len(graph):,}: one for each vertex is always enough."
            )
        self._graph = _simple_copy(graph)
        self.network = Network(self._graph)
        self._values = None if values is None else checked_values(graph, self.network, values)
        scans: Scans
        self._allowed: tuple[Subgraph, ...] | ScanOracle | None = None
        if allowed is None and lam is not None:
            scans = ConnectedScans(self._graph, self.network, lam)
        elif hasattr(allowed, "heaviest"):
            scans = OracleScans(self.network, lam, allowed)
            self._allowed = scans.oracle
        else:
            scans = ListedScans(self.network, lam, allowed)
            self._allowed = scans.listed
        self._lam = lam or scans.size
        self.moves: Family = scans if teams == 1 else Unions(scans, teams)
        self.payoffs = Payoffs.of(self.network, self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        """A game travels as its arguments, without what has been worked out from them."""
        rules: dict[str, Any] = {"teams": self.teams, "allowed": self.allowed}
        build = type(self) if self.has_standard_moves else partial(type(self), **rules)
        return build, (self.graph, self.lam, self.attackers, self._values)

    def __repr__(self) -> str:
        extras = ", with values" * bool(self._values) + f", teams={self.teams}" * (self.teams > 1)
        extras += self.moves.scans.rules
        return (
            f"<DefenseGame: {len(self.vertices)} vertices, {self.graph.number_of_edges()} edges, "
            f"lam={self.lam}, attackers={self.attackers}{extras}>"
        )

    @property
    def graph(self) -> nx.Graph:
        """The game's frozen copy of the graph."""
        return self._graph

    @property
    def lam(self) -> int:
        """λ, the number of vertices in a scan. An allowed scan may have fewer."""
        return self._lam

    @property
    def attackers(self) -> int:
        """The number of attackers."""
        return self._attackers

    @property
    def teams(self) -> int:
        """The number of scans that run at once."""
        return self.moves.teams

    @property
    def allowed(self) -> tuple[Subgraph, ...] | ScanOracle | None:
        """The only scans there are, each once, or their oracle. None stands for connected scans."""
        return self._allowed

    @property
    def has_standard_moves(self) -> bool:
        """Whether the moves are the paper's: one team, which scans any λ connected vertices."""
        return self.teams == 1 and self.allowed is None

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """An attacker's moves, in the graph's order."""
        return self.network.vertices

    @property
    def values(self) -> Mapping[Vertex, Fraction] | None:
        """What each vertex is worth, or None if no values were given."""
        return None if self._values is None else MappingProxyType(self._values)

    @cached_property
    def largest_value(self) -> Fraction:
        """W, the most that one attacker can destroy. It is 1 without values."""
        return Fraction(1) if self._values is None else max(self._values.values())

    @cached_property
    def relative_values(self) -> tuple[Fraction, ...]:
        """Each vertex's value as a share of the largest, by its *place* in :attr:`vertices`.

        :attr:`relative_value_of` has the same numbers by vertex.
        """
        shares = [1 - payoff.missed for payoff in self.payoffs.terms]
        return tuple(map(shares.__getitem__, self.payoffs.kinds.tolist()))

    @property
    def relative_value_of(self) -> Mapping[Vertex, Fraction]:
        """For each vertex, its value as a share of the largest."""
        return MappingProxyType(self._relative_value_of)

    @cached_property
    def _relative_value_of(self) -> dict[Vertex, Fraction]:
        return dict(zip(self.vertices, self.relative_values, strict=True))

    @property
    def has_equal_values(self) -> bool:
        """Whether no values were given, or all are the same."""
        return not any(payoff.missed for payoff in self.payoffs.terms)

    @cached_property
    def unreachable(self) -> tuple[Vertex, ...]:
        """The vertices that no scan reaches.

        With equal values any makes p* zero. Otherwise the loss is at least their largest value.
        """
        return tuple(self.vertices[number] for number in self.moves.scans.unreachable)

    @cached_property
    def small_components(self) -> tuple[tuple[Vertex, ...], ...]:
        """The components that are :attr:`unreachable` because they have fewer than λ vertices."""
        return tuple(
            tuple(self.vertices[number] for number in sorted(component))
            for component in self.network.components
            if len(component) < self.lam and self.allowed is None
        )

    def with_values(self, values: Mapping[Any, Any] | str | None) -> "DefenseGame":
        """The same game with other values, or with none."""
        rules: dict[str, Any] = {"teams": self.teams, "allowed": self.allowed}
        return DefenseGame(self.graph, self.lam, self.attackers, values, **rules)

    def subgraphs(self) -> Iterator[Subgraph]:
        """Yield the defender's moves lazily, each once and always in the same order."""
        return iter(self.moves)

    def count_subgraphs(self, limit: int | None = None) -> int:
        """Count the defender's moves, and stop on reaching ``limit``.

        >>> game = DefenseGame(nx.complete_graph(10), lam=5)
        >>> game.count_subgraphs(), game.count_subgraphs(limit=100)
        (252, 100)
        """
        if limit is not None:
            limit = check_integer("limit", limit, least=0)
        return self.moves.count(limit)

    def payoff_matrix(self, max_cells: int = MAX_CELLS) -> NDArray[Any]:
        """The defender's payoffs against one attacker: 0 and 1, or fractions if values differ.

        Rows follow :meth:`subgraphs` and columns follow :attr:`vertices`. A matrix of more than
        ``max_cells`` entries is refused before it is built.

        >>> DefenseGame(nx.path_graph(3), lam=2).payoff_matrix().tolist()
        [[1, 1, 0], [0, 1, 1]]
        """
        scanned = scan_matrix(self, max_cells)
        if self.payoffs.is_plain:
            return scanned
        missed, gain = np.array(self.payoffs.each, object).T
        return np.asarray(np.where(scanned, missed + gain, missed))

    def best_response(
        self, attack: Mapping[Any, Any], *, time_limit: float | None = None
    ) -> BestResponse:
        """A move that earns the most against an attack, and exactly what it earns.

        With equal values that is the share of the attack that it catches. For one team on a
        forest it takes O(nλ) steps; in general the problem is NP-hard. After ``time_limit``
        seconds it returns the best move so far, and the pair's ``upper`` bounds what any earns.

        >>> game = DefenseGame(nx.path_graph(4), lam=2)
        >>> subgraph, share = game.best_response({0: Fraction(1, 3), 3: Fraction(2, 3)})
        >>> sorted(subgraph), share
        ([2, 3], Fraction(2, 3))
        """
        deadline = Deadline(check_time_limit(time_limit))
        checked = over_vertices(self.network, attack).probabilities
        stakes = self.payoffs.stakes(checked)
        with deadline.ended_by_ctrl_c():
            found = self.moves.heaviest(stakes.weights, deadline)
        if found.ceiling > found.weight and time_limit is None:
            raise TooLargeError(
                f"With teams={self.teams}, an exact best response to this attack needs a list of "
                "all scans, and there are too many. Give a time_limit, to get a good move and a "
                "proven bound."
            )
        response = BestResponse((found.move, stakes.payoff(found.weight)))
        response.upper = stakes.payoff(found.ceiling)
        return response


def check_game(game: object) -> None:
    """Raise unless this is a game."""
    if not isinstance(game, DefenseGame):
        raise InvalidTypeError(
            f"Expected a DefenseGame, not {type(game).__name__}. Use DefenseGame(graph, lam)."
        )


def demands_of(game: DefenseGame, floors: Mapping[int, Fraction] = {}) -> Demands:
    """The cover that the game's vertices need. ``floors`` go by their numbers."""
    return Demands(game.payoffs, game.moves.scans.unreachable, floors)


def in_graph_order(game: DefenseGame, subgraph: Subgraph) -> list[Vertex]:
    """The vertices of a subgraph in an order that does not depend on hashes."""
    return sorted(subgraph, key=game.network.number.__getitem__)


def scan_matrix(game: DefenseGame, max_cells: int) -> Integers:
    """A row for each move, with 1 at its vertices and 0 elsewhere."""
    most_rows = check_integer("max_cells", max_cells, least=1) // len(game.vertices)
    rows = game.count_subgraphs(limit=most_rows + 1)
    if rows > most_rows:
        raise TooLargeError(
            f"The payoff matrix has over {most_rows:,} rows of {len(game.vertices):,} cells, "
            f"which passes max_cells={max_cells:,}. Solve the game with the method "
            "'column-generation', which needs no matrix, or raise max_cells."
        )
    n, moves = len(game.vertices), list(map(game.moves.numbered, game.moves))
    matrix = np.zeros((rows, n + 1), np.int64)
    np.put_along_axis(matrix, as_table(moves, n), 1, axis=1)
    return np.ascontiguousarray(matrix[:, :n])


def _simple_copy(graph: nx.Graph) -> nx.Graph:
    copy = nx.Graph()
    copy.graph.update(graph.graph)
    copy.add_nodes_from(graph.nodes(data=True))
    copy.add_edges_from((u, v) for u, v in graph.edges() if u is not v and u != v)
    return nx.freeze(copy)
