"""Prove an equilibrium again, trusting nothing but its game."""

from dataclasses import replace

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.model.security_claims import check_payoffs, proven_upper
from csd_games.model.security_solution import SecuritySolution
from csd_games.model.solution import UnprovenError
from csd_games.model.strategies import checked_attack, checked_defense, coverage_of
from csd_games.support.arguments import check_time_limit
from csd_games.support.deadline import Deadline
from csd_games.support.text import brief

__all__ = ["check"]


def check(found: SecuritySolution, time_limit: float | None = None) -> None:
    """Prove every claim of a solution, as :func:`~csd_games.load_solution` does for a file.

    A false claim raises :class:`~csd_games.InvalidValueError`, and a search that is cut short
    :class:`~csd_games.UnprovenError`. For strategies of your own, use :func:`~csd_games.verify`.
    """
    if not isinstance(found, SecuritySolution):
        raise InvalidTypeError(f"Expected a SecuritySolution, not {type(found).__name__}.")
    game, deadline = found.game, Deadline(check_time_limit(time_limit))
    if coverage_of(game, checked_defense(game, found.defense, 0).probabilities) != found.coverage:
        raise InvalidValueError("The coverage is not that of the defense.")
    for attack in [found.attack, *([found.proof.attack] if found.proof else [])]:
        checked_attack(game, attack, 0)
    check_payoffs(found)
    with deadline.ended_by_ctrl_c():
        proven = proven_upper(found, deadline)
    if proven > found.upper:
        raise UnprovenError(
            f"The claim upper = {brief(found.upper)} is still open: the search was cut short.",
            replace(found, upper=proven),
        )
