"""What two strategies of a security game pay, and the proof that the defender can get no more."""

from collections.abc import Mapping
from fractions import Fraction

from csd_games.errors import InvalidValueError
from csd_games.graphs.network import Vertex
from csd_games.model.distributions import common_denominator
from csd_games.model.security_game import SecurityGame
from csd_games.model.security_solution import CommitmentProof, SecuritySolution
from csd_games.response.pricing.pricer import Means
from csd_games.support.deadline import Deadline
from csd_games.support.text import apart, brief

__all__ = ["check_payoffs", "most_cover", "payoffs_of", "proven_upper", "target_bounds"]


def payoffs_of(
    game: SecurityGame, coverage: Mapping[Vertex, Fraction], attack: Mapping[Vertex, Fraction]
) -> tuple[Fraction, Fraction]:
    """What the defender earns, and what the attacker does."""
    of_defender = of_attacker = Fraction(0)
    for v, share in attack.items():
        found, missed = share * coverage[v], share * (1 - coverage[v])
        of_defender += found * game.defender_covered[v] + missed * game.defender_uncovered[v]
        of_attacker += found * game.attacker_covered[v] + missed * game.attacker_uncovered[v]
    return of_defender, of_attacker


def most_cover(game: SecurityGame, target: Vertex, attacker_lower: Fraction) -> Fraction:
    """The largest coverage with which the target still pays the attacker so much."""
    covered, uncovered = game.attacker_covered[target], game.attacker_uncovered[target]
    is_enough = covered >= attacker_lower
    return Fraction(1) if is_enough else (uncovered - attacker_lower) / (uncovered - covered)


def target_bounds(game: SecurityGame, attacker_lower: Fraction) -> dict[Vertex, Fraction]:
    """The vertices that can be a best response, each with the most that it then pays the defender.

    The attacker must be sure of ``attacker_lower`` against every defense.
    """
    targets = (v for v, payoff in game.attacker_uncovered.items() if payoff >= attacker_lower)
    covered, uncovered = game.defender_covered, game.defender_uncovered
    return {
        t: uncovered[t] + (covered[t] - uncovered[t]) * most_cover(game, t, attacker_lower)
        for t in targets
    }


def check_payoffs(found: SecuritySolution) -> None:
    """Raise if a claim is false that needs no search. The strategies must be legal."""
    game, names = found.game, ("defender_payoff", "attacker_payoff", "attacker_upper")
    best = max(game.attacker_payoffs(found.coverage).values())
    payoffs = payoffs_of(game, found.coverage, found.attack)
    for name, true in zip(names, (*payoffs, best), strict=True):
        if (claim := getattr(found, name)) != true:
            raise _false(f"{name} = {apart(claim, true)}", f"it is {brief(true)}")
    if found.upper < found.defender_payoff:
        raise _false(f"upper = {brief(found.upper)}", "it is below defender_payoff")
    is_answered = len(found.attack) == 1 and found.attacker_payoff == best
    if found.concept != "nash" and not (is_answered and found.proof):
        raise _false("of a commitment", "it takes a proof, and one target that is a best response")


def proven_upper(found: SecuritySolution, deadline: Deadline) -> Fraction:
    """The claimed ``upper``, or a larger one if a search is cut short. A false one raises."""
    game = found.game
    if found.concept != "nash" and found.proof:
        return _best_commitment(game, found.proof, found.upper, deadline)
    stakes = {v: a * _gain(game, v) for v, a in found.attack.items()}
    missed = sum(a * game.defender_uncovered[v] for v, a in found.attack.items())
    if (ceiling := _ceiling(game, stakes, found.upper - missed, deadline)) is None:
        raise _false(f"upper = {brief(found.upper)}", "a move earns more against the attack")
    return missed + ceiling


def _best_commitment(
    game: SecurityGame, proof: CommitmentProof, claim: Fraction, deadline: Deadline
) -> Fraction:
    uncovered, proven = game.attacker_uncovered, claim
    stakes = {v: a * _harm(game, v) for v, a in proof.attack.items()}
    unharmed = sum(a * uncovered[v] for v, a in proof.attack.items())
    ceiling = _ceiling(game, stakes, unharmed - proof.attacker_lower, deadline)
    if ceiling is None:
        raise _false(f"attacker_lower = {brief(proof.attacker_lower)}", "a move leaves it less")
    is_cut_short = unharmed - ceiling < proof.attacker_lower
    for t, bound in target_bounds(game, unharmed - ceiling).items():
        if bound > claim and not is_cut_short:
            # The Lagrangian: t's payoff, plus y_v times the attacker's preference for t over v.
            multipliers = {v: y for v, y in proof.multipliers.get(t, {}).items() if y > 0}
            stakes = {v: y * _harm(game, v) for v, y in multipliers.items()}
            stakes[t] = (
                stakes.get(t, 0) + _gain(game, t) - _harm(game, t) * sum(multipliers.values())
            )
            fixed = game.defender_uncovered[t]
            fixed += sum(y * (uncovered[t] - uncovered[v]) for v, y in multipliers.items())
            if (most := _ceiling(game, stakes, claim - fixed, deadline)) is None:
                raise InvalidValueError(
                    f"The claim upper = {brief(claim)} is not proven for the target {t!r}."
                )
            proven = max(proven, min(bound, fixed + most))
        else:
            proven = max(proven, bound)
    return proven


def _ceiling(
    game: SecurityGame, stakes: Mapping[Vertex, Fraction], limit: Fraction, deadline: Deadline
) -> Fraction | None:
    """The limit if no move holds more of the stakes, None if one does, or else a looser bound."""
    family, (amounts, unit) = game.moves, common_denominator(stakes.values())
    weights, floor = [0] * len(game.vertices), limit * unit // 1
    for number, amount in zip(family.numbered(stakes), amounts, strict=True):
        weights[number] = amount
    if min(weights) >= 0:
        ceiling = family.ceiling(weights, max(0, floor), deadline)
        is_passed = ceiling > floor and family.heaviest(weights, deadline).weight > floor
    else:
        padded = weights + [0] * (family.slots - len(weights))
        search = family.quick_pricer(Means(deadline)).violations(padded, floor)
        ceiling, is_passed = search.ceiling, len(search.columns) > 0
    return None if is_passed else max(limit, Fraction(ceiling, unit))


def _gain(game: SecurityGame, vertex: Vertex) -> Fraction:
    return game.defender_covered[vertex] - game.defender_uncovered[vertex]


def _harm(game: SecurityGame, vertex: Vertex) -> Fraction:
    return game.attacker_uncovered[vertex] - game.attacker_covered[vertex]


def _false(claim: str, reason: str) -> InvalidValueError:
    return InvalidValueError(f"The claim {claim} is false: {reason}.")
