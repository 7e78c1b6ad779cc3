"""What a solver is given and what it gives back. Solvers propose; exact arithmetic decides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol, runtime_checkable

from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution, StageRecord
from csd_games.support.text import bounds

__all__ = ["Options", "Progress", "Proposal", "Solver", "refusal", "takes_values", "why_not_valued"]


@dataclass(frozen=True, repr=False)
class Progress:
    """The proven bounds on p* during a run, and the seconds since it began."""

    lower: Fraction
    upper: Fraction
    elapsed: float
    settled: int | None = None
    """During a leximin refinement, the number of vertices whose loss is final."""

    def __repr__(self) -> str:
        return f"<Progress: {bounds(self.lower, self.upper)} after {self.elapsed:.1f} s>"


@dataclass(frozen=True)
class Options:
    """The checked arguments of :func:`solve`. A solver ignores those that it has no use for."""

    time_limit: float | None = None
    gap: float = 0
    seed: int = 0
    progress: Callable[[Progress], object] | None = None
    target: Fraction | None = None
    start: Solution | None = None

    def is_met_by(self, lower: Fraction, upper: Fraction) -> bool:
        """Whether these bounds are within the gap, or settle whether p* reaches the target."""
        if self.target is not None and not lower < self.target <= upper:
            return True
        return lower == upper or 1 - lower / upper <= self.gap


@dataclass(frozen=True)
class Proposal:
    """A solver's strategies, from which :func:`solve` proves the bounds."""

    defense: Mapping[Any, Any]
    """Probabilities of moves. Floats are allowed, but they rarely prove p* exactly."""
    attack: Mapping[Any, Any] | Sequence[Mapping[Any, Any]]
    """Probabilities of vertices. Of a list with those of each attacker, the average counts."""
    value: Fraction | None = None
    """p*, if the solver claims to know it. It is an error if the strategies do not prove it."""
    method: str | None = None
    """The method that ran, if the solver handed the game on to another."""
    interrupted: bool = False
    """Whether Ctrl-C cut the run short."""
    proof: object = None
    """The library's own search against this attack, so that it need not be repeated."""
    stages: tuple[StageRecord, ...] = ()
    """What ran, if the solver keeps a record."""


@runtime_checkable
class Solver(Protocol):
    """A method of solving games. Register one under the entry-point group ``csd_games.solvers``.

    A solver meets only the paper's game, with every component at least λ vertices large, unless it
    declares more by attributes: ``takes_values = True`` for values that differ,
    ``takes_detection = True`` for scans that may miss an attacker,
    ``takes_teams = True`` for several teams, ``takes_allowed = True`` for a list of allowed scans,
    and ``takes_oracle = True`` for scans from an oracle. It gets those games whole, with any
    vertices that no scan reaches.
    """

    @property
    def name(self) -> str:
        """The name that selects it."""

    @property
    def exact(self) -> bool:
        """Whether it promises to prove p*, when no time limit or gap stops it.

        With several teams the promise holds only if the moves can be listed.
        """

    def why_not(self, game: DefenseGame) -> str | None:
        """Why it cannot take this game, as a sentence, or None if it can. This should be quick."""

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        """Propose a defense and an attack."""


def takes_values(solver: Solver) -> bool:
    """Whether the solver declares that it can play vertices of unequal value."""
    return getattr(solver, "takes_values", False) is True


def why_not_valued(game: DefenseGame) -> str | None:
    """The reason of a method that holds only for equal values, if this game's differ."""
    if game.has_equal_values:
        return None
    return (
        "It holds only for vertices of equal value, and these values differ. Use the method 'auto'."
    )


def refusal(solver: Solver, game: DefenseGame) -> str | None:
    """Why the solver cannot be given this game, or None if it can."""
    if not takes_values(solver) and (reason := why_not_valued(game)):
        return reason
    if not game.has_certain_detection and getattr(solver, "takes_detection", False) is not True:
        return (
            "It holds only where a scan finds every attacker in it, and this game has a detection "
            "below 1. Use the method 'auto'."
        )
    if game.teams > 1 and getattr(solver, "takes_teams", False) is not True:
        return f"It holds only for one team, and teams={game.teams}. Use the method 'auto'."
    if game.moves.scans.trusts_oracle:
        if getattr(solver, "takes_oracle", False) is not True:
            return "It needs to list the scans, and an oracle gives no list. Use the method 'auto'."
    elif game.allowed is not None and getattr(solver, "takes_allowed", False) is not True:
        return (
            "It holds only where any lam connected vertices are a scan, and this game lists its "
            "allowed scans. Use the method 'auto'."
        )
    return solver.why_not(game)
