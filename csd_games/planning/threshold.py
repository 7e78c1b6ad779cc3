"""Decide whether p* reaches a value, which is often far quicker than finding p*."""

from fractions import Fraction

from csd_games.errors import SolverError
from csd_games.model.demands import Demands
from csd_games.model.game import DefenseGame
from csd_games.solvers import Solver, solve

__all__ = ["needs_of", "reaches"]


def needs_of(game: DefenseGame, target: Fraction) -> list[Fraction]:
    """The coverage that each vertex needs if p* is to reach the target."""
    return Demands(game.payoffs, unreachable=()).needs(target)


def reaches(
    game: DefenseGame,
    target: Fraction,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> bool:
    """Whether p* ≥ target. The solver runs only until its proven bounds fall on one side."""
    solution = solve(game, method, time_limit, seed=seed, target=target)
    if not solution.lower < target <= solution.upper:
        return solution.lower >= target
    way_out = "an exact method" if game.teams == 1 else "a slightly different target"
    raise SolverError(
        f"With lam={game.lam}, the method {solution.method!r} proved only "
        f"{float(solution.lower):.6g} <= p* <= {float(solution.upper):.6g}, which leaves open "
        f"whether p* reaches {target}. Use {way_out}, or a longer time_limit."
    )
