"""The security game, in which the defender and the attacker each have payoffs of their own."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.graphs.conversion import GraphLike
from csd_games.graphs.network import Vertex
from csd_games.model.game import MAX_CELLS, Allowed, DefenseGame, Game, on_the_moves_of, scan_matrix
from csd_games.model.payoffs import Payoff, Payoffs
from csd_games.model.values import PerVertex, checked_numbers
from csd_games.support.text import apart

__all__ = ["PAYOFF_NAMES", "SecurityGame", "check_security_game"]

PAYOFF_NAMES = "defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered"


class SecurityGame(Game):
    """An attack on a vertex pays each side one amount if a scan covers it, and another if not.

    This is the game of Kiekintveld et al., "Computing optimal randomized resource allocations for
    massive security games" (AAMAS 2009). Each payoff is a number, a mapping or the name of a vertex
    attribute, of any sign, and is taken exactly. Cover must not hurt the defender or help the
    attacker. The other arguments are those of :class:`~csd_games.DefenseGame`. Several attackers
    choose independently, and the defender earns the sum.

    >>> game = SecurityGame(
    ...     nx.path_graph("ab"), lam=1, defender_covered=0, defender_uncovered={"a": -1, "b": -4},
    ...     attacker_covered=-1, attacker_uncovered=2,
    ... )
    >>> print(game.payoff_matrices()[0].astype(int))
    [[ 0 -4]
     [-1  0]]
    """

    def __init__(
        self,
        graph: GraphLike,
        lam: int | None = None,
        *,
        defender_covered: PerVertex,
        defender_uncovered: PerVertex,
        attacker_covered: PerVertex,
        attacker_uncovered: PerVertex,
        attackers: int = 1,
        teams: int = 1,
        allowed: Allowed = None,
    ) -> None:
        super().__init__(graph, lam, attackers, teams, allowed)

        def checked(given: PerVertex, name: str) -> Mapping[Vertex, Fraction]:
            numbers = checked_numbers(self.graph, self.network, given, f"{name} payoff")
            return MappingProxyType(numbers)

        self.defender_covered = checked(defender_covered, "defender_covered")
        """For each vertex, what an attack there pays the defender if the vertex is covered."""
        self.defender_uncovered = checked(defender_uncovered, "defender_uncovered")
        """And if it is not."""
        self.attacker_covered = checked(attacker_covered, "attacker_covered")
        """For each vertex, what an attack there pays the attacker if the vertex is covered."""
        self.attacker_uncovered = checked(attacker_uncovered, "attacker_uncovered")
        """And if it is not."""
        self._check_order("hurts the defender", "defender_covered", "defender_uncovered")
        self._check_order("helps the attacker", "attacker_uncovered", "attacker_covered")

    def _check_order(self, harm: str, higher: str, lower: str) -> None:
        pairs = zip(getattr(self, higher).values(), getattr(self, lower).values(), strict=True)
        for vertex, (high, low) in zip(self.vertices, pairs, strict=True):
            if high < low:
                raise InvalidValueError(
                    f"Cover {harm} at the vertex {vertex!r}: {higher} is {apart(high, low)}, but "
                    f"{lower} is {apart(low, high)}. Use {higher} >= {lower}; a loss is negative."
                )

    def __reduce__(self) -> tuple[Any, ...]:
        payoffs: dict[str, Any] = {name: dict(getattr(self, name)) for name in PAYOFF_NAMES}
        build = partial(type(self), attackers=self.attackers, **payoffs, **self._rules())
        return build, (self.graph, self.lam)

    def __repr__(self) -> str:
        return self._described("SecurityGame", "")

    @cached_property
    def payoffs(self) -> Payoffs:
        """The defender's, as affine functions of the coverage."""
        pairs = zip(self.defender_uncovered.values(), self.defender_covered.values(), strict=True)
        terms = [Payoff(missed, covered - missed) for missed, covered in pairs]
        return Payoffs(self.network, terms, range(len(terms)))

    @cached_property
    def zero_sum(self) -> DefenseGame:
        """The game in which the defender wants only to hold the attacker's payoff down.

        A vertex's value is what an attack there pays above the attacker's lowest payoff, and its
        detection is the share of that which cover takes away.
        """
        values = {v: payoff - self._lowest for v, payoff in self.attacker_uncovered.items()}
        detection = {
            v: (self.attacker_uncovered[v] - payoff) / values[v] if values[v] else 1
            for v, payoff in self.attacker_covered.items()
        }
        return on_the_moves_of(self, values, detection)

    def attacker_payoff_at(self, guarantee: Fraction) -> Fraction:
        """What the attacker earns where the defender of :attr:`zero_sum` earns this."""
        return self._lowest + self.zero_sum.largest_value * (1 - guarantee)

    def attacker_payoffs(
        self, coverage: Mapping[Vertex, Fraction], among: Iterable[Vertex] | None = None
    ) -> dict[Vertex, Fraction]:
        """What an attack pays the attacker under this coverage, at some vertices or at all."""
        covered, uncovered = self.attacker_covered, self.attacker_uncovered
        return {
            v: uncovered[v] + coverage[v] * (covered[v] - uncovered[v])
            for v in (self.vertices if among is None else among)
        }

    def payoff_matrices(self, max_cells: int = MAX_CELLS) -> tuple[NDArray[Any], NDArray[Any]]:
        """The payoffs of the defender and of one attacker, as fractions.

        Rows follow :meth:`subgraphs` and columns follow :attr:`vertices`.
        """
        scanned = scan_matrix(self, max_cells)
        rows = [np.array(list(getattr(self, name).values()), object) for name in PAYOFF_NAMES]
        return np.where(scanned, rows[0], rows[1]), np.where(scanned, rows[2], rows[3])

    @cached_property
    def _lowest(self) -> Fraction:
        """The attacker's lowest payoff, or less if all are equal, since some value must be > 0."""
        lowest = min(self.attacker_covered.values())
        return lowest - (lowest == max(self.attacker_uncovered.values()))


def check_security_game(game: object) -> None:
    """Raise unless this is a security game."""
    if not isinstance(game, SecurityGame):
        way_out = "solve" if isinstance(game, DefenseGame) else "SecurityGame(graph, lam, ...)"
        raise InvalidTypeError(
            f"Expected a SecurityGame, not {type(game).__name__}. Use {way_out}."
        )
