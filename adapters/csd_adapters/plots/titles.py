"""The numbers in a picture, as text.

Every share is rounded down, as a guarantee must be, so that one number always reads the same.
"""

from fractions import Fraction

from csd_adapters.wording import amount, is_optimal, rules, sure_percent
from csd_games.model.solution import Solution
from csd_games.support.text import percent

__all__ = ["result", "share"]

_LONG = 1000  # From this denominator on, a title gives only the decimal.


def result(solution: Solution) -> str:
    """The rules and what is proven. With values the loss comes first.

    >>> from csd_games import DefenseGame, solve
    >>> result(solve(DefenseGame(nx.karate_club_graph(), lam=3)))
    'λ = 3, p* = 12/143 (8.39%)'
    >>> result(solve(DefenseGame(nx.path_graph(3), lam=2, values={0: 6, 1: 0, 2: 3})))
    'Loss 2 at λ = 2, p* = 2/3 (66.6%)'
    """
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
    return f"{loss}{rules(game)}, {known}{': defense-optimal' * is_optimal(solution)}"


def share(value: float) -> str:
    """A float as a percentage. Its last digits are dropped first, or 0.3 would read 29.9%.

    >>> share(0.3), share(3 / 7)
    ('30%', '42.8%')
    """
    return sure_percent(Fraction(f"{value:.12g}"))
