"""An equilibrium of a security game."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.security_game import SecurityGame
from csd_games.model.solution import StageRecord
from csd_games.model.strategies import sample_of
from csd_games.support.text import brief

__all__ = ["CommitmentProof", "Concept", "SecuritySolution"]

Concept: TypeAlias = Literal["nash", "strong_stackelberg"]


@dataclass(frozen=True)
class CommitmentProof:
    """Why no commitment pays the defender more. ``docs/theory.md`` has the argument."""

    attack: Mapping[Vertex, Fraction]
    attacker_lower: Fraction
    """That attack pays the attacker at least this against every move."""
    multipliers: Mapping[Vertex, Mapping[Vertex, Fraction]]
    """For each target t that needs more, Lagrange multipliers for "v pays no more than t"."""


@dataclass(frozen=True, repr=False)
class SecuritySolution:
    """What :func:`nash` and :func:`strong_stackelberg` return. Payoffs are for one attacker."""

    game: SecurityGame
    """The game that was solved."""
    concept: Concept
    """``"nash"`` or ``"strong_stackelberg"``."""
    defense: Mapping[Subgraph, Fraction]
    """The moves that the defender plays, with their probabilities, likeliest first."""
    attack: Mapping[Vertex, Fraction]
    """The vertices that each attacker plays, with their probabilities."""
    coverage: Mapping[Vertex, Fraction]
    """For every vertex, the probability that the defense scans it."""
    defender_payoff: Fraction
    """What these two strategies pay the defender."""
    attacker_payoff: Fraction
    """What they pay the attacker."""
    upper: Fraction
    """The most that the defender could earn.

    For Nash that is by any move against this attack, and for Stackelberg by any commitment.
    """
    attacker_upper: Fraction
    """The most that any vertex pays the attacker against this defense."""
    method: str
    """The method that solved the zero-sum game."""
    proof: CommitmentProof | None = field(default=None, compare=False)
    stages: tuple[StageRecord, ...] = field(default=(), compare=False)
    """What ran, in order. The bounds of a Stackelberg target's stage are the defender's payoffs."""

    def __repr__(self) -> str:
        name = "Nash" if self.target is None else f"strong Stackelberg, target {self.target!r}"
        doubt = f", not proven: the defender may get {brief(self.upper, 'ROUND_CEILING')}"
        return (
            f"<SecuritySolution: {name}, defender {brief(self.defender_payoff)}, "
            f"attacker {brief(self.attacker_payoff)}{doubt * (not self.is_proven)}"
            f"{', trusting the oracle' * self.trusts_oracle}>"
        )

    @property
    def is_proven(self) -> bool:
        """Whether neither side can do better. After an early stop only the bounds may hold."""
        return (self.upper, self.attacker_upper) == (self.defender_payoff, self.attacker_payoff)

    @property
    def target(self) -> Vertex | None:
        """The vertex that answers the commitment, or None for a Nash equilibrium."""
        return None if self.concept == "nash" else next(iter(self.attack))

    @property
    def trusts_oracle(self) -> bool:
        """Whether ``upper`` rests on the user's oracle."""
        return self.game.moves.scans.trusts_oracle

    def sample(self, count: int, seed: int = 0) -> list[Subgraph]:
        """Draw a scan schedule, as :meth:`csd_games.Solution.sample` does."""
        return sample_of(self.defense, count, seed)
