"""Decide whether p* reaches a value, which is often far quicker than finding p*."""

from dataclasses import dataclass
from fractions import Fraction

from csd_games.errors import InvalidTypeError, InvalidValueError, SolverError
from csd_games.model.demands import Demands
from csd_games.model.game import DefenseGame
from csd_games.solvers import Solver, solve
from csd_games.support.arguments import check_number, check_target
from csd_games.support.numerals import as_written, simplest
from csd_games.support.text import listing

__all__ = ["Threshold", "reaches", "threshold_of"]


@dataclass(frozen=True)
class Threshold:
    """A value for p* to reach, and how the user put it."""

    value: Fraction
    words: str
    needs: list[Fraction]
    """The coverage that each vertex needs for it."""


def threshold_of(
    game: DefenseGame, target: Fraction | float | None, max_loss: Fraction | float | None
) -> Threshold:
    """Check a target or a largest loss, and that scanning everything would reach it."""
    if (target is None) == (max_loss is None):
        raise InvalidTypeError("Give either a target for p* or a max_loss, and not both.")
    if target is not None:
        value, words = check_target(target), f"p* >= {target}"
    else:
        check_number("max_loss", max_loss)
        loss = min(max_loss or 0, game.largest_value)
        loss = simplest(Fraction(as_written(loss) or 0)) if isinstance(loss, float) else loss
        value, words = (
            1 - Fraction(as_written(loss) or 0) / game.largest_value,
            f"loss <= {max_loss}",
        )
    at_best = game.payoffs.protection(dict.fromkeys(game.vertices, Fraction(1)))
    if lost := [vertex for vertex, payoff in at_best.items() if payoff < value]:
        raise InvalidValueError(
            f"No defense reaches {words}, since the detection at {listing(lost, 5)} is too low "
            "even with a scan every time. Ask for less."
        )
    return Threshold(value, words, Demands(game.payoffs, unreachable=()).needs(value))


def reaches(
    game: DefenseGame,
    target: Fraction,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    seed: int = 0,
) -> bool:
    """Whether p* ≥ target. The solver runs only until its proven bounds fall on one side."""
    solution = solve(game, method, time_limit, seed=seed, target=target, refine=None)
    if not solution.lower < target <= solution.upper:
        return solution.lower >= target
    way_out = "an exact method" if game.teams == 1 else "a slightly different target"
    raise SolverError(
        f"With lam={game.lam}, the method {solution.method!r} proved only "
        f"{float(solution.lower):.6g} <= p* <= {float(solution.upper):.6g}, which leaves open "
        f"whether p* reaches {target}. Use {way_out}, or a longer time_limit."
    )
