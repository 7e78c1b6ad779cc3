"""Prove the bounds that a solver's strategies give."""

import math
from fractions import Fraction

from csd_games.deadline import Deadline
from csd_games.errors import CSDError, SolverError
from csd_games.game import DefenseGame
from csd_games.solution import Solution
from csd_games.solvers.protocol import Proposal
from csd_games.strategies import checked_attack, checked_defense, coverage_of

__all__ = ["certify"]

_GRACE = 0.3  # The seconds that a proof may take once time has run out.


def certify(
    game: DefenseGame, proposal: Proposal, name: str, deadline: Deadline, gap: float
) -> Solution:
    """Check that the strategies are legal and compute both bounds, trusting nothing.

    If the deadline cuts the search for a best response short, or a bound within ``gap`` is at
    hand without one, ``upper`` is looser but still true.
    """
    try:
        defense = checked_defense(game, proposal.defense).probabilities
        attack = checked_attack(game, proposal.attack).probabilities
    except CSDError as error:
        raise SolverError(f"The method {name!r} proposed an illegal strategy. {error}") from error
    coverage = coverage_of(game, defense)
    lower = min(set(coverage.values()))
    weights, total = game.weigh(attack)
    # The defense catches at least `lower` of any attack, and so does one of its subgraphs.
    floor = math.ceil(lower * total)
    ceiling = game.responder.known_ceiling(weights)
    was_searched = ceiling < game.lam * max(weights)
    suffices = 1 - lower * total / ceiling <= gap or (was_searched and not deadline.remaining)
    if proposal.value is not None or not suffices:
        ceiling = game.responder.ceiling(weights, floor, Deadline(deadline.remaining + _GRACE))
    upper = Fraction(ceiling, total)
    claim = proposal.value
    if claim is not None and not (lower == claim and (claim == upper or not deadline.remaining)):
        raise SolverError(
            f"The method {name!r} claims p* = {claim}, but its strategies prove only "
            f"{float(lower):.17g} <= p* <= {float(upper):.17g}."
        )
    # Floats compare far faster than long fractions, which are left to break the ties.
    likeliest = sorted(defense.items(), key=lambda entry: (float(entry[1]), entry[1]), reverse=True)
    return Solution(game, dict(likeliest), attack, coverage, lower, upper, proposal.method or name)
