"""Check whether a strategy profile is a Nash equilibrium."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from csd_games.errors import InvalidValueError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import TOLERANCE
from csd_games.model.game import DefenseGame, check_game
from csd_games.model.security_game import SecurityGame
from csd_games.model.strategies import (
    average,
    checked_attacks,
    checked_defense,
    coverage_of,
    payoff_against,
)
from csd_games.support.arguments import check_number, check_time_limit
from csd_games.support.deadline import Deadline
from csd_games.support.text import bounds, brief, guarantee

__all__ = ["Deviation", "Report", "verify"]

_WIDE_GAP = Fraction(1, 20)
_CONDITIONS = (
    "the defender plays only subgraphs that hold the most expected attackers",
    "every attacker plays only least-covered vertices",
)
_VALUED_CONDITIONS = (
    "the defender plays only subgraphs that save the most expected value",
    "every attacker plays only vertices of the largest expected loss",
)
_SECURITY_CONDITIONS = (
    "the defender plays only moves that pay it the most",
    "every attacker plays only vertices that pay it the most",
)


@dataclass(frozen=True, repr=False)
class Deviation:
    """An equilibrium condition that fails, and the move that shows it."""

    player: int
    """0 for the defender; the attackers count from 1."""
    condition: str
    """The condition that fails, in words."""
    better_move: Subgraph | Vertex
    """A best response of this player."""
    regret: Fraction
    """What the player gains by switching to it."""

    def described(self, exact: bool = True) -> str:
        """As two sentences, with the regret as a fraction or else as a decimal."""
        who, move = f"Attacker {self.player}", repr(self.better_move)
        if self.player == 0 and isinstance(self.better_move, frozenset):
            who = "The defender"
            move = "{" + ", ".join(sorted(map(repr, self.better_move))) + "}"
        gain = brief(self.regret) if exact else f"{float(self.regret):.3g}"
        return f"Fails: {self.condition}. {who} gains {gain} by playing {move}."

    def __repr__(self) -> str:
        return (
            f"<Deviation: player {self.player} gains {brief(self.regret)} by {self.better_move!r}>"
        )


@dataclass(frozen=True, repr=False)
class Report:
    """The verdict of :func:`verify`. It is true for an equilibrium, and prints as sentences."""

    deviations: tuple[Deviation, ...]
    """One for each player whose regret passes the tolerance."""
    expected_caught: Fraction
    """The defender's payoff."""
    defender_regret: Fraction
    """How many more attackers a best response would catch."""
    attacker_regrets: tuple[Fraction, ...]
    """For each attacker, how much more often a best response would escape."""
    exact: bool
    """Whether the profile was free of floats, so that the verdict is a proof."""
    tolerance: float
    """The regret that was let pass: 0 for an exact profile."""
    lower: Fraction = Fraction(0)
    """What the defense guarantees, so p* is at least this whatever the tolerance."""
    upper: Fraction = Fraction(1)
    """No subgraph earns more than this against the average attack, so p* is at most this."""
    is_complete: bool = True
    """False if the search for the defender's best response was cut short.

    Its regret is then the largest found, and ``upper`` is the bound proven so far.
    """
    trusts_oracle: bool = False
    """Whether the defender's regret and ``upper`` rest on the user's oracle."""
    is_general_sum: bool = False
    """Whether it is about a security game, which has no p*. Regrets are then in its payoffs.

    ``lower`` is the least that any vertex pays the defender, and ``upper`` the most that any move
    earns it against the average attack.
    """

    @property
    def is_equilibrium(self) -> bool:
        """Whether it is proven that no player gains by deviating."""
        return self.is_complete and not self.deviations

    def __bool__(self) -> bool:
        return self.is_equilibrium

    def __repr__(self) -> str:
        proven = "" if self.is_general_sum else f", {bounds(self.lower, self.upper)}"
        return f"<Report: {str(self).splitlines()[0][:-1]}{proven}>"

    def __str__(self) -> str:
        manner = "checked exactly" if self.exact else f"checked to within {self.tolerance:g}"
        manner += ", trusting the oracle" * self.trusts_oracle
        lines = [f"{'An' if self else 'Not an'} equilibrium ({manner})."]
        is_loose = self.upper - self.lower > _WIDE_GAP * self.upper + 2 * TOLERANCE
        if self and is_loose and not self.is_general_sum:
            lines = [
                f"Within the tolerance {self.tolerance:g}, which is too loose to tell: the defense "
                f"guarantees {guarantee(self.lower)}. Use assess or make_exact."
            ]
        if not self.is_complete and not self.deviations:
            lines = ["Undecided: the search found no better move, but was cut short."]
        if not (self.is_general_sum or (self.exact and self.is_complete)):
            lines.append(f"The profile proves {bounds(self.lower, self.upper)}.")
        return "\n".join([*lines, *(each.described(self.exact) for each in self.deviations)])


def verify(
    game: DefenseGame | SecurityGame,
    defense: Mapping[Any, Any],
    attack: Mapping[Any, Any] | Sequence[Mapping[Any, Any]],
    *,
    tolerance: float = TOLERANCE,
    time_limit: float | None = None,
) -> Report:
    """Check a profile against the equilibrium conditions, without listing the subgraphs.

    ``attack`` is one mapping that every attacker plays, or a sequence with one for each. The
    attackers must play only least-covered vertices, and the defender only subgraphs that hold
    the most expected attackers. Together these imply the paper's remaining condition, that no
    defense has a larger least coverage. With values, expected loss takes the place of both.
    In a :class:`~csd_games.security.SecurityGame` each side must play only what pays it the most.

    Fractions, integers, text like ``"1/3"`` and decimals that sum to 1 are checked exactly. With
    floats, sums and regrets may be off by ``tolerance``, whose default widens to 1e-6 for float32.
    The report's bounds hold whatever the tolerance. What is not a distribution over legal moves
    raises an error: rounded numbers are for :func:`assess` and :func:`make_exact`.

    The search for the defender's best response stops after ``time_limit`` seconds, or if several
    teams have too many scans to list. A report that is not ``is_complete`` is never true.

    >>> game = DefenseGame(nx.path_graph(3), lam=2)
    >>> half = Fraction(1, 2)
    >>> print(verify(game, {(0, 1): half, (1, 2): half}, {0: half, 2: half}))
    An equilibrium (checked exactly).
    >>> verify(game, {(0, 1): 1}, {0: 1}).deviations[0].better_move
    2
    """
    if not isinstance(game, SecurityGame):
        check_game(game)
    deadline = Deadline(check_time_limit(time_limit))
    tolerance = check_number("tolerance", tolerance)
    if tolerance >= 1:
        raise InvalidValueError(f"tolerance={tolerance} lets anything pass. Use tolerance < 1.")
    checked = checked_defense(game, defense, tolerance)
    attacks = checked_attacks(game, attack, tolerance)
    exact = checked.exact and all(strategy.exact for strategy in attacks)
    tolerance = max(checked.tolerance, *(strategy.tolerance for strategy in attacks))

    coverage = coverage_of(game, checked.probabilities)
    # An attacker looks for the least of `deterrence`, which is its own payoff with the sign turned.
    protection = deterrence = game.payoffs.protection(coverage)
    of_defender, of_attacker = _CONDITIONS if game.payoffs.is_plain else _VALUED_CONDITIONS
    if isinstance(game, SecurityGame):
        deterrence = {v: -payoff for v, payoff in game.attacker_payoffs(coverage).items()}
        of_defender, of_attacker = _SECURITY_CONDITIONS
    weakest = min(deterrence, key=deterrence.__getitem__)
    caught = [payoff_against(protection, strategy.probabilities) for strategy in attacks]
    copies = game.attackers // len(attacks)
    expected_caught = sum(caught, Fraction(0)) * copies
    deterred = (payoff_against(deterrence, strategy.probabilities) for strategy in attacks)
    attacker_regrets = tuple(mean - deterrence[weakest] for mean in deterred) * copies

    stakes = game.payoffs.stakes(average([each.probabilities for each in attacks]))
    # Rounding turns the ties of an equilibrium into countless near ties. The slack skips them.
    slack = int(stakes.unit * Fraction(tolerance) / (1000 * game.attackers))
    with deadline.ended_by_ctrl_c():
        response = game.moves.heaviest(stakes.weights, deadline, slack, checked.probabilities)
    most_caught = game.attackers * stakes.payoff(response.weight)
    defender_regret = max(Fraction(0), most_caught - expected_caught)

    deviations = [
        Deviation(player, of_attacker, weakest, regret)
        for player, regret in enumerate(attacker_regrets, start=1)
        if regret > tolerance
    ]
    if defender_regret > tolerance:
        deviations.insert(0, Deviation(0, of_defender, response.move, defender_regret))
    regrets = defender_regret, attacker_regrets
    proven = min(protection.values()), stakes.payoff(min(response.ceiling, sum(stakes.weights)))
    is_complete = response.ceiling <= response.weight + slack
    manner = is_complete, game.moves.scans.trusts_oracle, isinstance(game, SecurityGame)
    return Report(tuple(deviations), expected_caught, *regrets, exact, tolerance, *proven, *manner)
