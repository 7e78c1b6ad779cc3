"""Run a solver on a game."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from csd_games.errors import (
    CSDError,
    InvalidTypeError,
    InvalidValueError,
    NotApplicableError,
    SolverError,
)
from csd_games.model.distributions import TOLERANCE, distribution, uniform
from csd_games.model.game import DefenseGame, check_game, on_the_moves_of
from csd_games.model.solution import Interrupted, Solution, StageRecord
from csd_games.model.strategies import coverage_of
from csd_games.solvers.auto import AutoSolver
from csd_games.solvers.certification import certify, seconds_to_certify
from csd_games.solvers.column_generation import ColumnGenerationSolver
from csd_games.solvers.protocol import Options, Progress, Proposal, Solver, refusal
from csd_games.solvers.refining import Refine, checked_refine, refined
from csd_games.solvers.registry import get_solver
from csd_games.support.arguments import check_integer, check_number, check_target, check_time_limit
from csd_games.support.deadline import Deadline
from csd_games.support.text import apart, brief

__all__ = ["solve"]


def solve(
    game: DefenseGame,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    *,
    target: Fraction | float | None = None,
    start: Solution | None = None,
    refine: Refine = "auto",
) -> Solution:
    """Find a defense and an attack, and prove the bounds on p* that they give.

    ``method`` is a name from :func:`available_methods` or a :class:`Solver`. Column generation
    stops after ``time_limit`` seconds, or once (upper − lower)/upper is at most ``gap``, and
    calls ``progress`` with the bounds as it goes. On Ctrl-C it raises :class:`Interrupted`,
    which holds the best solution so far. The methods that list every subgraph run to their end.

    With several teams the bounds may stay apart even without a limit, if overlaps are hard to avoid
    and the moves are too many to list. ``p_star`` is then None.

    With a ``target`` it also stops once the bounds settle whether p* is at least that. ``start``
    is a solution on the same graph, such as that for the last λ, whose strategies it begins with.
    Games with several teams or allowed scans ignore it.

    ``refine`` chooses among the best defenses, and never changes p*. ``"total"`` takes one with the
    least sum of expected losses. ``"leximin"`` makes the worst loss least, then the second worst,
    and so on. ``"auto"`` goes towards ``"total"`` for about as much work again as solving took, but
    leaves the answer of a plug-in or of a method for cross-checks as it is. None takes the first
    that is found. A stop keeps the best so far, and ``solution.refinement`` says what was proven.

    The same game and ``seed`` give the same solution in any process, unless time runs out.

    >>> solve(DefenseGame(nx.karate_club_graph(), lam=3)).p_star
    Fraction(12, 143)
    """
    check_game(game)
    solver = get_solver(method)
    options = checked_options(time_limit, gap, seed, progress)
    if checked_refine(refine) == "auto" and not isinstance(
        solver, AutoSolver | ColumnGenerationSolver
    ):
        refine = None
    wanted = None if target is None else check_target(target)
    options = replace(options, target=wanted, start=_checked_start(game, start))
    deadline = Deadline(options.time_limit)
    played = game
    if game.payoffs.is_plain and (game.values or game.detection):  # Every method takes this one.
        played = on_the_moves_of(game, None, None)
    if played.small_components and played.payoffs.is_plain and played.has_standard_moves:
        solution, interrupted = _run_beside_small_components(played, solver, options, deadline)
    else:
        solution, interrupted = _run(played, solver, options, deadline)
    solution = replace(solution, game=game)
    if interrupted:
        raise Interrupted(solution)
    solution = refined(solution, refine, options, deadline)
    if progress is not None:
        progress(Progress(solution.lower, solution.upper, deadline.elapsed))
    return solution


def checked_options(
    time_limit: float | None, gap: float, seed: int, progress: Callable[[Progress], object] | None
) -> Options:
    time_limit = check_time_limit(time_limit)
    if check_number("gap", gap) > 1:
        raise InvalidValueError(f"gap={gap} is a share of the upper bound. Use 0.01 for 1%.")
    if progress is not None and not callable(progress):
        raise InvalidTypeError(f"progress={progress!r}. Use a function that takes a Progress.")
    return Options(time_limit, float(gap), check_integer("seed", seed, least=0), progress)


def _checked_start(game: DefenseGame, start: Solution | None) -> Solution | None:
    if start is None:
        return None
    if not isinstance(start, Solution):
        raise InvalidTypeError(f"start is of type {type(start).__name__}. Use a Solution.")
    theirs = start.game.network
    if (theirs.vertices, theirs.neighbors) != (game.network.vertices, game.network.neighbors):
        raise InvalidValueError("start is a solution on another graph. Use one on the game's own.")
    if isinstance(start.defense, dict):  # It may have been put together by hand.
        defense = distribution("start", list(start.defense.items()), TOLERANCE)
        return replace(start, defense=defense.probabilities)
    return start


def _run(
    game: DefenseGame, solver: Solver, options: Options, deadline: Deadline
) -> tuple[Solution, bool]:
    try:
        reason = refusal(solver, game)
        if reason is not None:
            raise NotApplicableError(f"The method {solver.name!r} cannot take this game. {reason}")
        proposal = solver.solve(game, options)
    except CSDError:
        raise
    except Exception as error:
        raise SolverError(
            f"The method {solver.name!r} failed: {type(error).__name__}: {error}"
        ) from error
    if not isinstance(proposal, Proposal):
        raise SolverError(
            f"The method {solver.name!r} returned {type(proposal).__name__}, not a Proposal."
        )
    solved = deadline.elapsed
    solution = certify(
        game, proposal, solver.name, Deadline(0) if proposal.interrupted else deadline, options
    )
    proven = solution.lower, solution.upper
    stages = proposal.stages or [StageRecord(solution.method, solved, 0, *proven)]
    checking = StageRecord("certify", deadline.elapsed - solved, 0, *proven)
    solution = replace(solution, stages=(*stages, checking))
    falls_short = (
        not options.is_met_by(solution.lower, solution.upper)
        and solver.exact
        and not proposal.interrupted
        and deadline.remaining > seconds_to_certify(game, options.time_limit)
    )
    if falls_short and (failure := stages[-1].failure):
        message = f"The bounds stay apart, since the last stage failed with {failure}"
        warnings.warn(f"{message}. Try another seed.", RuntimeWarning, stacklevel=3)
    elif falls_short and game.moves.is_tractable(deadline):
        raise SolverError(
            f"The method {solver.name!r} claims to be exact, but its strategies prove only "
            f"{brief(solution.lower)} <= p* <= {apart(solution.upper, solution.lower)}."
        )
    return solution, proposal.interrupted


def _run_beside_small_components(
    game: DefenseGame, solver: Solver, options: Options, deadline: Deadline
) -> tuple[Solution, bool]:
    """p* is 0, and every defense attains it. So the solver's first defense of the rest will do."""
    hidden = [vertex for component in game.small_components for vertex in component]
    rest = game.graph.copy()
    rest.remove_nodes_from(hidden)
    hasty = replace(options, gap=1, progress=None, start=None)
    found, interrupted = _run(DefenseGame(rest, game.lam, game.attackers), solver, hasty, deadline)
    coverage, zero = coverage_of(game, found.defense), Fraction(0)
    stages = tuple(replace(stage, lower=zero, upper=zero) for stage in found.stages)
    solution = Solution(
        game, found.defense, uniform(hidden), coverage, zero, zero, found.method, stages
    )
    return solution, interrupted
