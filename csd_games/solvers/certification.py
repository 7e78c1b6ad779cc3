"""Prove the bounds that a solver's strategies give."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from csd_games.errors import CSDError, OracleError, SolverError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.distributions import likeliest_first
from csd_games.model.game import DefenseGame, demands_of
from csd_games.model.solution import Solution
from csd_games.model.strategies import (
    average,
    checked_attacks,
    checked_defense,
    coverage_of,
    guarantee_of,
)
from csd_games.model.tabled import TabledDefense
from csd_games.solvers.protocol import Options, Proposal
from csd_games.support.collector import collector_paused
from csd_games.support.deadline import Deadline
from csd_games.support.text import apart, brief

__all__ = ["certify", "seconds_to_certify", "with_defense"]

_GRACE = 0.3  # The seconds that a proof may take once time has run out.
_QUICK_DICT = 1_000_000  # Scans with so many vertices in all become sets in about half a second.
_SECONDS_PER_CELL = 3e-6  # What handing over and checking a defense costs, for each cell.


def seconds_to_certify(game: DefenseGame, time_limit: float | None) -> float:
    """The part of a time limit that a solver may leave for the check: at most a third."""
    if not time_limit:
        return 0
    n = len(game.vertices)
    # A defense has about as many scans as there are vertices that need cover.
    needy = n if game.payoffs.is_plain else sum(demands_of(game).plain_weights(game.moves.size))
    return min(time_limit / 3, 3, _SECONDS_PER_CELL * (needy * game.lam + 7 * n))


@collector_paused()
def certify(
    game: DefenseGame, proposal: Proposal, name: str, deadline: Deadline, options: Options
) -> Solution:
    """Check that the strategies are legal and compute both bounds, trusting nothing.

    A proof about this very attack stands in for the search that made it. If the
    deadline cuts the search for a best response short, or a bound that meets the options is at
    hand without one, ``upper`` is looser but still true.
    """
    try:
        defense, coverage = _checked_with_coverage(game, proposal.defense, proposal.interrupted)
        attack = average([each.probabilities for each in checked_attacks(game, proposal.attack)])
    except OracleError:
        raise
    except CSDError as error:
        raise SolverError(f"The method {name!r} proposed an illegal strategy. {error}") from error
    lower = guarantee_of(game, coverage)
    stakes = game.payoffs.stakes(attack)
    weights, floor = stakes.weights, stakes.floor(lower)
    proven = game.moves.proven(proposal.proof, weights)
    was_searched = proven is not None
    ceiling = min(sum(weights), game.moves.size * max(weights) if proven is None else proven)
    suffices = options.is_met_by(lower, stakes.payoff(ceiling))
    suffices |= was_searched and not deadline.remaining
    if ceiling > floor and (proposal.value is not None or not suffices):
        longer = Deadline(deadline.remaining + _GRACE)
        ceiling = min(ceiling, game.moves.ceiling(weights, floor, longer, proposal.proof, defense))
    upper = stakes.payoff(ceiling)
    claim = proposal.value
    if claim is not None and not (lower == claim and (claim == upper or not deadline.remaining)):
        raise SolverError(
            f"The method {name!r} claims p* = {_shown(claim)}, but its strategies prove only "
            f"{brief(lower)} <= p* <= {apart(upper, lower)}."
        )
    method = proposal.method or name
    return Solution(game, defense, attack, coverage, lower, upper, method, proposal.stages)


def with_defense(solution: Solution, proposed: object) -> Solution:
    """The solution with another defense, which is checked, and what that one guarantees."""
    defense, coverage = _checked_with_coverage(solution.game, proposed)
    lower = guarantee_of(solution.game, coverage)
    return replace(solution, defense=defense, coverage=coverage, lower=lower, refinement=None)


def _checked_with_coverage(
    game: DefenseGame, proposed: object, is_hurried: bool = False
) -> tuple[Mapping[Subgraph, Fraction], dict[Vertex, Fraction]]:
    """A legal defense by falling probability, and its coverage."""
    if isinstance(proposed, TabledDefense) and game.moves.owns(proposed):
        # A dict is what users expect, unless it might not fit in memory or would delay a stop.
        stays = game.teams > 1 or (is_hurried and proposed.table.size > _QUICK_DICT)
        return proposed if stays else dict(proposed.items()), coverage_of(game, proposed)
    defense = likeliest_first(checked_defense(game, proposed).probabilities)
    return defense, coverage_of(game, defense)


def _shown(claim: object) -> str:
    return brief(claim) if isinstance(claim, Fraction) else str(claim)
