"""The numbers in a picture, as text.

Every share is rounded down, as a guarantee must be, so that one number always reads the same.
"""

from fractions import Fraction

from csd_adapters.kinds import AnyGame, AnySolution
from csd_adapters.wording import amount, is_optimal, rules, sure_percent
from csd_games import DefenseGame
from csd_games.security import SecuritySolution
from csd_games.support.text import percent

__all__ = ["detection", "result", "setting", "share", "signed"]

_LONG = 1000  # From this denominator on, a title gives only the decimal.


def result(solution: AnySolution) -> str:
    """The rules and what is proven. With values the loss comes first.

    >>> from csd_games import DefenseGame, solve
    >>> result(solve(DefenseGame(nx.karate_club_graph(), lam=3)))
    'λ = 3, p* = 12/143 (8.39%)'
    >>> result(solve(DefenseGame(nx.path_graph(3), lam=2, values={0: 6, 1: 0, 2: 3})))
    'Loss 2 at λ = 2, p* = 2/3 (66.6%)'
    """
    if isinstance(solution, SecuritySolution):
        return _equilibrium(solution)
    game, lower = solution.game, sure_percent(solution.lower)
    if solution.p_star is not None:
        is_short = solution.p_star.denominator < _LONG
        known = f"p* = {solution.p_star} ({lower})" if is_short else f"p* ≈ {lower}"
    elif game.values is None:
        known = f"guarantee {lower}, p* ≤ {percent(solution.upper, 'ROUND_CEILING')}"
    else:
        known = (
            f"best possible ≥ {amount(game.largest_value * (1 - solution.upper), 'ROUND_FLOOR')}"
        )
    loss = "" if game.values is None else f"Loss {amount(solution.loss)} at "
    return f"{loss}{setting(game)}, {known}{': defense-optimal' * is_optimal(solution)}"


def _equilibrium(found: SecuritySolution) -> str:
    name = "Nash" if found.concept == "nash" else "Stackelberg"
    payoffs = f"defender {signed(found.defender_payoff)}, attacker {signed(found.attacker_payoff)}"
    return f"{name}{', not proven,' * (not found.is_proven)} at {setting(found.game)}: {payoffs}"


def setting(game: AnyGame) -> str:
    """The defender's moves and, if a scan may fail, the detection."""
    return rules(game) + detection(game)


def detection(game: AnyGame) -> str:
    """Words to follow λ, or none if a scan never fails.

    >>> detection(DefenseGame(nx.path_graph(2), 1, detection={0: 0.5, 1: 0.8}))
    ', detection 50% to 80%'
    """
    if not isinstance(game, DefenseGame) or game.detection is None or game.has_certain_detection:
        return ""
    ends = min(game.detection.values()), max(game.detection.values())
    return ", detection " + " to ".join(dict.fromkeys(map(sure_percent, ends)))


def signed(payoff: Fraction) -> str:
    """A payoff as the nearest decimal of six digits.

    >>> signed(Fraction(-2, 3))
    '−0.666667'
    """
    return "−" * (payoff < 0) + amount(abs(payoff), "ROUND_HALF_EVEN")


def share(value: float) -> str:
    """A float as a percentage. Its last digits are dropped first, or 0.3 would read 29.9%.

    >>> share(0.3), share(3 / 7)
    ('30%', '42.8%')
    """
    return sure_percent(Fraction(f"{value:.12g}"))
