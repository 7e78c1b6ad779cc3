"""The game seen as a polymatrix game and as a Stackelberg game.

Payoffs are described for the paper's game. With values or detection an attacker earns the relative
value that it can expect to destroy, and the defender the rest of 1. A security game has its own.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import networkx as nx
from numpy.typing import NDArray

from csd_adapters.kinds import AnyGame, check_any_game
from csd_games import (
    DefenseGame,
    InvalidValueError,
    NotApplicableError,
    Solver,
    TooLargeError,
    solve,
    verify,
)
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import TOLERANCE
from csd_games.model.game import MAX_CELLS
from csd_games.model.strategies import (
    checked_attacks,
    checked_defense,
    coverage_of,
    payoff_against,
)
from csd_games.security import SecurityGame, strong_stackelberg
from csd_games.support.arguments import check_integer

__all__ = ["PolymatrixView", "StackelbergView"]

_Defense: TypeAlias = Mapping[Any, Any]
_Attacks: TypeAlias = Mapping[Any, Any] | Sequence[Mapping[Any, Any]]


class PolymatrixView:
    """The game as a star of two-player games: the defender plays one against each attacker.

    A player's payoff is the sum over its edges. Profiles are given as :func:`~csd_games.verify`
    takes them. Only :meth:`matrix` lists the subgraphs, up to ``max_cells`` cells.

    >>> view = PolymatrixView(DefenseGame(nx.path_graph(3), lam=2, attackers=2))
    >>> view.matrix(0, 1).tolist(), view.matrix(1, 0).tolist()
    ([[1, 1, 0], [0, 1, 1]], [[0, 1], [0, 0], [1, 0]])
    >>> [int(payoff) for payoff in view.payoffs({(0, 1): 1}, [{0: 1}, {2: 1}])]
    [1, 0, 1]
    """

    def __init__(self, game: AnyGame, *, max_cells: int = MAX_CELLS) -> None:
        check_any_game(game)
        self.game = game
        self._max_cells = check_integer("max_cells", max_cells, least=1)

    @property
    def players(self) -> range:
        """0 for the defender, then the attackers."""
        return range(self.game.attackers + 1)

    def interaction_graph(self) -> nx.Graph:
        """Who plays against whom: a star around player 0. Each vertex has a ``role``."""
        star = nx.star_graph(self.game.attackers)
        nx.set_node_attributes(star, "attacker", "role")
        star.nodes[0]["role"] = "defender"
        return star

    def matrix(self, player: int, opponent: int) -> NDArray[Any]:
        """A player's payoffs on one edge, with a row for each of that player's own strategies.

        ``matrix(0, i)`` and ``matrix(i, 0).T`` are the bimatrix game against attacker i. All
        edges share the same read-only arrays, which hold fractions outside the paper's game.
        """
        center, leaf = sorted(
            [check_integer("player", player, least=0), check_integer("opponent", opponent, least=0)]
        )
        if center != 0 or leaf not in self.players[1:]:
            raise InvalidValueError(
                f"No edge joins the players {player} and {opponent}. "
                f"Pair the defender, 0, with an attacker from 1 to {self.game.attackers}."
            )
        return self._matrices[player != 0]

    def payoffs(self, defense: _Defense, attack: _Attacks) -> tuple[Fraction, ...]:
        """Each player's expected payoff: the attackers caught, then each chance of escape."""
        game, coverage = self.game, _coverage(self.game, defense)
        defending = _expected(game, game.payoffs.protection(coverage), attack)
        attacking = _expected(game, _attacker_payoffs(game, coverage), attack)
        return (sum(defending, Fraction(0)), *attacking)

    def regrets(self, defense: _Defense, attack: _Attacks) -> tuple[Fraction, ...]:
        """What each player would gain by a best response. All are 0 in an equilibrium."""
        report = verify(self.game, defense, attack)
        return (report.defender_regret, *report.attacker_regrets)

    @cached_property
    def _matrices(self) -> tuple[NDArray[Any], NDArray[Any]]:
        defending, attacking = self.game.payoff_matrices(self._max_cells)
        return _read_only(defending), _read_only(attacking.T)


class StackelbergView:
    """The game in which the defender leads: the attackers see its mixed strategy, then reply.

    A commitment is a defense. Evaluating one reads its support and never lists the subgraphs.

    >>> view = StackelbergView(DefenseGame(nx.path_graph(3), lam=2))
    >>> commitment = {(0, 1): Fraction(2, 3), (1, 2): Fraction(1, 3)}
    >>> view.best_responses(commitment), view.value(commitment)
    ((2,), Fraction(1, 3))
    >>> view.value(view.optimal_commitment())
    Fraction(1, 2)
    """

    def __init__(self, game: AnyGame) -> None:
        check_any_game(game)
        self.game = game

    def leader_payoff(self, commitment: _Defense, attack: _Attacks) -> Fraction:
        """The expected number of attackers caught, whether or not they reply well."""
        protection = self.game.payoffs.protection(_coverage(self.game, commitment))
        return sum(_expected(self.game, protection, attack), Fraction(0))

    def follower_payoffs(self, commitment: _Defense) -> dict[Vertex, Fraction]:
        """For every vertex, what a follower earns there: the chance that it escapes."""
        return _attacker_payoffs(self.game, _coverage(self.game, commitment))

    def best_responses(self, commitment: _Defense) -> tuple[Vertex, ...]:
        """The vertices that pay a follower most.

        With floats, payoffs count as tied within 1e-9 of the range of the follower's payoffs.
        """
        game = self.game.zero_sum if isinstance(self.game, SecurityGame) else self.game
        checked = checked_defense(game, commitment)
        protection = game.payoffs.protection(coverage_of(game, checked.probabilities))
        least = min(protection.values()) + Fraction(0 if checked.exact else TOLERANCE)
        return tuple(vertex for vertex, kept in protection.items() if kept <= least)

    def value(self, commitment: _Defense) -> Fraction:
        """The leader's payoff when every follower plays a best response.

        In a security game it matters which, and the followers break ties in the leader's favour.
        """
        game = self.game
        protection = game.payoffs.protection(_coverage(game, commitment))
        if isinstance(game, DefenseGame):
            return game.attackers * min(protection.values())
        return game.attackers * max(protection[v] for v in self.best_responses(commitment))

    def optimal_commitment(self, method: str | Solver = "auto") -> Mapping[Subgraph, Fraction]:
        """A commitment of the greatest value, proven in exact arithmetic.

        In a ``DefenseGame`` the value is k times the defense's guarantee, so any exact method finds
        one. The method ``stackelberg`` does so by playing the leader against
        :meth:`best_responses`. A security game goes to ``strong_stackelberg``, and takes no method.
        """
        if isinstance(self.game, SecurityGame):
            return _strong_commitment(self.game, method)
        solution = solve(self.game, method)
        if solution.p_star is None:
            raise InvalidValueError(
                f"The method {solution.method!r} did not prove its defense optimal. "
                "Use an exact method, such as 'auto'."
            )
        return solution.defense


def _strong_commitment(game: SecurityGame, method: str | Solver) -> Mapping[Subgraph, Fraction]:
    if method != "auto":
        raise NotApplicableError(
            f"The method {getattr(method, 'name', method)!r} cannot find the best commitment in a "
            "SecurityGame. Leave the method out."
        )
    found = strong_stackelberg(game)
    if not found.is_proven:
        raise TooLargeError(
            f"With teams={game.teams} the search could not prove a commitment optimal. Use "
            "strong_stackelberg, which returns its best with a bound."
        )
    return found.defense


def _coverage(game: AnyGame, defense: _Defense) -> dict[Vertex, Fraction]:
    return coverage_of(game, checked_defense(game, defense).probabilities)


def _attacker_payoffs(game: AnyGame, coverage: Mapping[Vertex, Fraction]) -> dict[Vertex, Fraction]:
    if isinstance(game, SecurityGame):
        return game.attacker_payoffs(coverage)
    return {vertex: 1 - kept for vertex, kept in game.payoffs.protection(coverage).items()}


def _expected(
    game: AnyGame, payoffs: Mapping[Vertex, Fraction], attack: _Attacks
) -> list[Fraction]:
    """For each attacker, the mean of these payoffs over the vertices that it plays."""
    attacks = checked_attacks(game, attack)
    means = [payoff_against(payoffs, strategy.probabilities) for strategy in attacks]
    return means * (game.attackers // len(attacks))


def _read_only(matrix: NDArray[Any]) -> NDArray[Any]:
    matrix.setflags(write=False)
    return matrix
