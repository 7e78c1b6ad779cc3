"""The Connected Subgraph Defense game, and what it shares with other games on a network."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any, TypeAlias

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
from csd_games.model.values import PerVertex, checked_chances, checked_values
from csd_games.support.arguments import check_integer, check_time_limit
from csd_games.support.arrays import Integers, as_table
from csd_games.support.deadline import Deadline

__all__ = [
    "MAX_CELLS",
    "Allowed",
    "BestResponse",
    "DefenseGame",
    "Game",
    "check_game",
    "demands_of",
    "in_graph_order",
    "in_walking_order",
    "on_the_moves_of",
    "scan_matrix",
]

_MOST_TEAMS = 10**7

Allowed: TypeAlias = Iterable[Iterable[Any]] | ScanOracle | None


class BestResponse(tuple[Subgraph, Fraction]):
    """The pair of a move and what it earns, with a proven bound on what any move earns."""

    upper: Fraction
    """No move earns more. It equals the pair's payoff unless a time limit stopped the search."""


class Game(ABC):
    """The network, the attackers and the defender's moves. A subclass adds the payoffs."""

    def __init__(
        self, graph: GraphLike, lam: int | None, attackers: int, teams: int, allowed: Allowed
    ) -> None:
        if type(self).subgraphs is not Game.subgraphs:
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

    @abstractmethod
    def payoff_matrices(self, max_cells: int = MAX_CELLS) -> tuple[NDArray[Any], NDArray[Any]]:
        """The payoffs of the defender and of one attacker, with a row for each move."""

    def _rules(self) -> dict[str, Any]:
        """The keyword arguments that give these moves, if they are not the paper's."""
        scans = self.moves.scans
        allowed = list(scans.routes.values()) if isinstance(scans, ListedScans) else self.allowed
        return {} if self.has_standard_moves else {"teams": self.teams, "allowed": allowed}

    def _described(self, name: str, extras: str) -> str:
        extras += f", teams={self.teams}" * (self.teams > 1) + self.moves.scans.rules
        return (
            f"<{name}: {len(self.vertices)} vertices, {self.graph.number_of_edges()} edges, "
            f"lam={self.lam}, attackers={self.attackers}{extras}>"
        )


class DefenseGame(Game):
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

    ``detection`` is the chance that a scan finds an attacker who is there: a number, a mapping or
    the name of an attribute. A second team at the same vertex adds nothing.

    >>> DefenseGame(nx.path_graph(3), lam=2, detection=0.8).payoff_matrix()[0].tolist()
    [Fraction(4, 5), Fraction(4, 5), Fraction(0, 1)]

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
        allowed: Allowed = None,
        detection: PerVertex | None = None,
    ) -> None:
        super().__init__(graph, lam, attackers, teams, allowed)
        self._set_payoffs(values, detection)

    def _set_payoffs(self, values: object, detection: object) -> None:
        graph, network = self._graph, self.network
        self._values = None if values is None else checked_values(graph, network, values)
        self._detection: dict[Vertex, Fraction] | None = None
        if detection is not None:
            advice = ", and 1 if a scan there never fails"
            self._detection = checked_chances(graph, network, detection, "detection", advice)
        self.payoffs = Payoffs.of(network, self._values, self._detection)

    def __reduce__(self) -> tuple[Any, ...]:
        """A game travels as its arguments, without what has been worked out from them."""
        rules = self._rules()
        rules.update({"detection": self._detection} if self._detection else {})
        build = partial(type(self), **rules) if rules else type(self)
        return build, (self.graph, self.lam, self.attackers, self._values)

    def __repr__(self) -> str:
        extras = ", with values" * bool(self._values) + ", with detection" * bool(self._detection)
        return self._described("DefenseGame", extras)

    @property
    def values(self) -> Mapping[Vertex, Fraction] | None:
        """What each vertex is worth, or None if no values were given."""
        return None if self._values is None else MappingProxyType(self._values)

    @property
    def detection(self) -> Mapping[Vertex, Fraction] | None:
        """For each vertex, the chance that a scan finds an attacker, or None if none was given."""
        return None if self._detection is None else MappingProxyType(self._detection)

    @property
    def has_certain_detection(self) -> bool:
        """Whether a scan finds every attacker in it."""
        return self._detection is None or all(x == 1 for x in self._detection.values())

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

    def with_values(self, values: Mapping[Any, Any] | str | None) -> "DefenseGame":
        """The same game with other values, or with none."""
        return on_the_moves_of(self, values, self._detection)

    def with_detection(self, detection: PerVertex | None) -> "DefenseGame":
        """The same game with another detection, or with none."""
        return on_the_moves_of(self, self._values, detection)

    def payoff_matrix(self, max_cells: int = MAX_CELLS) -> NDArray[Any]:
        """The defender's payoffs against one attacker: 0 and 1 in the paper's game, else fractions.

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

    def payoff_matrices(self, max_cells: int = MAX_CELLS) -> tuple[NDArray[Any], NDArray[Any]]:
        """:meth:`payoff_matrix`, and the attacker's, which is the rest of 1."""
        matrix = self.payoff_matrix(max_cells)
        return matrix, 1 - matrix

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
        way_out = "Use DefenseGame(graph, lam)."
        if isinstance(game, Game):
            way_out = "Use nash or strong_stackelberg, from csd_games.security, or game.zero_sum."
        raise InvalidTypeError(f"Expected a DefenseGame, not {type(game).__name__}. {way_out}")


def demands_of(game: DefenseGame, floors: Mapping[int, Fraction] = {}) -> Demands:
    """The cover that the game's vertices need. ``floors`` go by their numbers."""
    return Demands(game.payoffs, game.moves.scans.unreachable, floors)


def on_the_moves_of(
    game: Game, values: Mapping[Any, Any] | str | None, detection: PerVertex | None
) -> DefenseGame:
    """A game with other payoffs. It shares the network and the moves, so it is quick to make."""
    new = DefenseGame.__new__(DefenseGame)
    for name in "_graph", "network", "_lam", "_attackers", "_allowed", "moves":
        setattr(new, name, getattr(game, name))
    new._set_payoffs(values, detection)
    return new


def in_walking_order(game: Game, scan: Subgraph) -> list[Vertex]:
    """The vertices of a scan as its route gave them, as a path, or each next to an earlier one."""
    return game.moves.scans.walk(scan)


def in_graph_order(game: Game, subgraph: Subgraph) -> list[Vertex]:
    """The vertices of a subgraph in an order that does not depend on hashes."""
    return sorted(subgraph, key=game.network.number.__getitem__)


def scan_matrix(game: Game, max_cells: int) -> Integers:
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
