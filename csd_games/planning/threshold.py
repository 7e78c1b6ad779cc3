"""Decide whether p* reaches a value, which is often far quicker than finding p*."""

from fractions import Fraction

from csd_games.errors import CSDError, SolverError
from csd_games.model.game import DefenseGame
from csd_games.solvers import Progress, Solver, solve

__all__ = ["reaches"]


class _Settled(CSDError):
    """Stops a solver whose bounds have answered the question. It never reaches a user."""

    def __init__(self, reached: bool) -> None:
        self.reached = reached


def reaches(
    game: DefenseGame,
    target: Fraction,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> bool:
    """Whether p* ≥ target. The solver runs only until its proven bounds fall on one side."""

    def stop_if_settled(bounds: Progress) -> None:
        if not bounds.lower < target <= bounds.upper:
            raise _Settled(bounds.lower >= target)

    try:
        solution = solve(game, method, time_limit, seed=seed, progress=stop_if_settled)
    except _Settled as settled:
        return settled.reached
    raise SolverError(
        f"With lam={game.lam}, the method {solution.method!r} proved only "
        f"{float(solution.lower):.6g} <= p* <= {float(solution.upper):.6g}, which leaves open "
        f"whether p* reaches {target}. Use an exact method, or a longer time_limit."
    )
