"""A Nash equilibrium, from one solve of the zero-sum game.

See D. Korzhyk, Z. Yin, C. Kiekintveld, V. Conitzer and M. Tambe, "Stackelberg vs. Nash in security
games", Journal of Artificial Intelligence Research 41, 2011.
"""

from fractions import Fraction

from csd_games.errors import NotApplicableError
from csd_games.model.security_claims import payoffs_of
from csd_games.model.security_game import SecurityGame, check_security_game
from csd_games.model.security_solution import SecuritySolution
from csd_games.model.solution import Interrupted, Solution
from csd_games.solvers import Solver, solve

__all__ = ["nash"]


def nash(
    game: SecurityGame,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> SecuritySolution:
    """A Nash equilibrium: the attacker does not see the defense before it chooses.

    The attacker's payoff is the same in all of them, but the defender's need not be. At each
    vertex, cover must matter to both sides or to neither. The other arguments, and Ctrl-C, act as
    in :func:`~csd_games.solve`.

    >>> game = SecurityGame(
    ...     nx.path_graph("ab"), lam=1, defender_covered=0, defender_uncovered={"a": -1, "b": -4},
    ...     attacker_covered=-1, attacker_uncovered=2,
    ... )
    >>> nash(game)
    <SecuritySolution: Nash, defender -4/5, attacker 1/2>
    """
    check_security_game(game)
    for v in game.vertices:
        helps = game.defender_covered[v] != game.defender_uncovered[v]
        if helps != (game.attacker_covered[v] != game.attacker_uncovered[v]):
            who, other = ("defender", "attacker") if helps else ("attacker", "defender")
            raise NotApplicableError(
                f"At the vertex {v!r}, cover changes the {who}'s payoff but not the {other}'s. "
                "The method for Nash equilibria needs it to change both or neither. Change those "
                "payoffs slightly, or find the strong Stackelberg equilibrium."
            )
    try:
        return _equilibrium(game, solve(game.zero_sum, method, time_limit, seed=seed, refine=None))
    except Interrupted as stop:
        raise Interrupted(_equilibrium(game, stop.solution)) from None


def _equilibrium(game: SecurityGame, solved: Solution) -> SecuritySolution:
    """Reweigh the attack, so that a move gains the defender what it cost the attacker before."""
    shares = {}
    for v, share in solved.attack.items():
        gain = game.defender_covered[v] - game.defender_uncovered[v]
        harm = game.attacker_uncovered[v] - game.attacker_covered[v]
        shares[v] = share * harm / gain if gain else share
    total = sum(shares.values(), Fraction(0))
    attack = {v: share / total for v, share in shares.items()}
    unharmed = sum(share * game.attacker_uncovered[v] for v, share in solved.attack.items())
    upper = (unharmed - game.attacker_payoff_at(solved.upper)) / total
    upper += sum(share * game.defender_uncovered[v] for v, share in attack.items())
    return SecuritySolution(
        game,
        "nash",
        solved.defense,
        attack,
        solved.coverage,
        *payoffs_of(game, solved.coverage, attack),
        upper,
        game.attacker_payoff_at(solved.lower),
        solved.method,
        stages=solved.stages,
    )
