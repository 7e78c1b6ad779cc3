"""The exact equilibrium behind rounded strategies."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Protocol

from csd_games.analysis.assessing import rounded_attacks, rounded_defense
from csd_games.analysis.pricing import pricer_for
from csd_games.analysis.solved import exactly_solved
from csd_games.errors import InvalidValueError
from csd_games.model.distributions import Move
from csd_games.model.game import DefenseGame, check_game
from csd_games.model.rounding import FLOAT64_PLACES, FLOAT_PLACES
from csd_games.model.solution import Solution
from csd_games.model.strategies import average
from csd_games.model.verification import verify
from csd_games.solvers.certification import certify
from csd_games.solvers.protocol import Options, Proposal
from csd_games.support.arguments import check_number
from csd_games.support.deadline import Deadline
from csd_games.support.text import bounds

__all__ = ["make_exact"]

_OVER_HALF = Fraction(51, 100)  # Rounding moves a number by half a unit, and its float a bit more.
_UNDER_ONE = Fraction(999_999, 10**6)  # 0.6 is no rounding of 1/2.
_RELIABLE_PLACES = 14  # Places beyond these may be the noise of a solver's floats.
_SOLVER_PLACES = 9  # Between float32 and float64 lies the usual tolerance of an LP solver.
_HIDDEN_ZEROS = 8  # All the different numbers together are taken to have dropped at most as many.


class _BestStrategies(Protocol[Move]):
    known: Mapping[Move, Fraction]

    def hold(self, strategy: Mapping[Move, Fraction], /) -> bool: ...

    def near(
        self, given: Mapping[Move, Fraction], radius: Fraction, thorough: bool
    ) -> Mapping[Move, Fraction] | None: ...


def make_exact(
    game: DefenseGame,
    defense: Mapping[Any, Any] | Iterable[Iterable[Any]],
    attack: Mapping[Any, Any] | Sequence[Mapping[Any, Any]],
    *,
    within: float | None = None,
) -> Solution:
    """The exact equilibrium that these strategies are a rounding of.

    If they were rounded to d places, no probability moves by more than 10^-d, and for unrounded
    floats by no more than 10^-6. ``within`` sets another limit. Small probabilities may have been
    rounded to zero. Attackers who differ are averaged, since a solution has one attack. Where no
    equilibrium is that near, the error gives the bounds that they prove and a better move.

    It solves the game first, so it takes at least as long as :func:`solve`.

    >>> game = DefenseGame(nx.path_graph("abcde"), lam=2)
    >>> defense = {("a", "b"): 0.333, ("c", "d"): 0.333, ("d", "e"): 0.333}
    >>> make_exact(game, defense, {"a": 0.333, "c": 0.333, "e": 0.333}).attack["a"]
    Fraction(1, 3)
    """
    from csd_games.analysis.best_attacks import BestAttacks
    from csd_games.analysis.best_defenses import BestDefenses

    check_game(game)
    if within is not None and not 0 < check_number("within", within) <= 1:
        raise InvalidValueError(f"within={within} is out of range. Use 0 < within <= 1.")
    scans, attacks = rounded_defense(game, defense), rounded_attacks(game, attack)
    targets = average([each.given for each in attacks])
    shown = scans.places, max((each.places or 0 for each in attacks), default=0) or None
    solved, pricer = exactly_solved(game), pricer_for(game.moves)

    def failure(role: str, limit: Fraction) -> InvalidValueError:
        profile = scans.rescaled(), [each.rescaled() for each in attacks]
        report = verify(game, profile[0], profile[1] if attacks[1:] else profile[1][0])
        return InvalidValueError(
            f"No equilibrium has its {role} within {float(limit):.3g} of this one. Use assess for "
            "what the strategies prove, or a larger `within` to go further.\n"
            f"They prove {bounds(report.lower, report.upper)}, and in fact "
            f"{bounds(solved.lower, solved.upper)}."
            + "".join(f"\n{deviation.described()}" for deviation in report.deviations)
        )

    radii = _radii(scans.given, *shown, within)
    exact_defense = _nearest(BestDefenses(solved, pricer), scans.given, radii)
    if exact_defense is None:
        raise failure("defense", max(radii))
    radii = _radii(targets, *shown[::-1], within)
    exact_attack = _nearest(BestAttacks(solved, pricer, exact_defense), targets, radii)
    if exact_attack is None:
        raise failure("attack", max(radii))
    proposal = Proposal(exact_defense, exact_attack, solved.p_star)
    return certify(game, proposal, "make-exact", Deadline(), Options())


def _radii(
    given: Mapping[Any, Fraction], places: int | None, others: int | None, within: float | None
) -> dict[Fraction, bool]:
    """The radii to try, each with whether it is a promise, which calls for a thorough search.

    A float drops the zeros at its end, so 0.25 may have been 0.25000. The fewer different numbers
    there are, the more places they may all hide, so finer radii come first. One place says so
    little that the other strategy's are taken.
    """
    places = (others or 1) if places == 1 else places or FLOAT64_PLACES
    promised = _UNDER_ONE / 10**places
    limit = (
        max(promised, _UNDER_ONE / 10**FLOAT_PLACES) if within is None else Fraction(str(within))
    )
    hidden = _HIDDEN_ZEROS // max(1, len(set(given.values()))) if places <= FLOAT_PLACES else 0
    usual = {*range(1, FLOAT_PLACES + 1), _SOLVER_PLACES, FLOAT64_PLACES, places}
    steps = [k for k in usual if k <= places + hidden]
    # Where probabilities have vanished, so may all the digits that would have shown the places.
    vanished = 1 - sum(given.values()) > len(given) * promised / 2
    radii = {_OVER_HALF / 10**k: vanished and k <= FLOAT_PLACES for k in steps}
    radii[promised] = places <= _RELIABLE_PLACES
    return {radius: radii[radius] for radius in sorted(radii) if radius < limit} | {limit: True}


def _nearest(
    best: _BestStrategies[Move], given: Mapping[Move, Fraction], radii: dict[Fraction, bool]
) -> Mapping[Move, Fraction] | None:
    """A best strategy within the first radius that has one. Two need no linear program."""

    def distance(strategy: Mapping[Move, Fraction]) -> Fraction:
        zero = Fraction(0)
        return max(abs(strategy.get(m, zero) - given.get(m, zero)) for m in {*given, *strategy})

    total = sum(given.values())
    rescaled = {move: probability / total for move, probability in given.items()}
    ready = [best.known]
    if rescaled and distance(rescaled) <= max(radii) and best.hold(rescaled):
        if total == 1:
            return rescaled
        ready.append(rescaled)
    apart = list(map(distance, ready))
    for radius, thorough in radii.items():
        for strategy, gap in zip(ready, apart, strict=True):
            if gap <= radius:
                return strategy
        if (found := best.near(given, radius, thorough)) is not None:
            return found
    return None
