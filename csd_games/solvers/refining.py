"""Choose among the best defenses, by further linear programs on the master.

The leximin defense is M. Dresher's procedure (*Games of Strategy*, 1961), for the defender.
"""

import logging
import math
import reprlib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

import numpy as np

from csd_games.errors import InvalidValueError, OracleError, TooLargeError
from csd_games.model.demands import Demands
from csd_games.model.distributions import common_denominator
from csd_games.model.game import demands_of
from csd_games.model.solution import Interrupted, Solution, StageRecord
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Means, Pricer
from csd_games.solvers.certification import with_defense
from csd_games.solvers.protocol import Options, Progress
from csd_games.support.deadline import Deadline, OutOfTime

if TYPE_CHECKING:
    from csd_games.generation.master import Master

__all__ = ["Refine", "checked_refine", "refined"]

Refine: TypeAlias = Literal["auto", "total", "leximin"] | None

LEAST_WORK = 30_000_000  # The steps that "auto" gets on top of the solve's own, for its overhead.
STEPS_PER_CELL = 40  # A first solve of the LP takes so many, for each of its rows and entries.
GROWTH = 4  # "total" makes its defense exact whenever its work has grown so many times.
MOST_LISTED = 20_000  # Leximin prices so often that a list of this many moves pays.


def checked_refine(refine: Refine) -> Refine:
    if refine is not None and refine not in get_args(get_args(Refine)[0]):
        raise InvalidValueError(
            f"refine={reprlib.repr(refine)}. Use 'auto', 'total', 'leximin' or None."
        )
    return refine


def refined(
    solution: Solution,
    refine: Refine,
    options: Options,
    deadline: Deadline,
    floors: Mapping[int, Fraction] = {},
) -> Solution:
    """A solution with no less of a guarantee that still meets the floors. Ctrl-C raises with it."""
    if refine is None:
        return solution
    is_best = solution.stages[-1].lower == solution.stages[-1].upper
    if refine != "leximin" and _has_least_total(solution, floors):
        return replace(solution, refinement="total" if is_best else None)
    job = _Refinement(solution, demands_of(solution.game, floors), options, deadline)
    start, failure, is_interrupted = deadline.elapsed, None, False
    try:
        with deadline.ended_by_ctrl_c():
            deadline.check()
            job.leximin() if refine == "leximin" else job.total(is_brief=refine == "auto")
    except KeyboardInterrupt:
        is_interrupted = True
    except (OutOfTime, TooLargeError):
        pass
    except OracleError:
        raise
    except Exception as error:
        if error is job.error_of_progress:
            raise
        failure = f"{type(error).__name__}: {error}"
        logging.getLogger("csd_games.solvers").info("The refinement failed.", exc_info=True)
        if refine != "auto":
            warnings.warn(f"The refinement failed with {failure}.", RuntimeWarning, stacklevel=3)
    if job.defense is not None:
        solution = with_defense(solution, job.defense)
    proven = solution.lower, solution.stages[-1].upper
    record = StageRecord("refine", deadline.elapsed - start, job.work, *proven, failure)
    kind = job.proven if is_best else None
    solution = replace(solution, stages=(*solution.stages, record), refinement=kind)
    if is_interrupted:
        raise Interrupted(solution)
    return solution


def _has_least_total(solution: Solution, floors: Mapping[int, Fraction]) -> bool:
    """Whether that is plain to see: no coverage is free, or every move gains the most possible."""
    game, payoffs = solution.game, solution.game.payoffs
    if game.has_standard_moves and len(payoffs.terms) == 1:
        return True
    by_kind, _ = common_denominator([gain for _, gain in payoffs.terms])
    gains = [by_kind[kind] for kind in payoffs.kinds.tolist()]
    is_free = (
        gain and v not in solution.attack for v, gain in zip(game.vertices, gains, strict=True)
    )
    if solution.p_star is not None and not any(is_free):
        return True
    covered, total = common_denominator(solution.coverage.values())
    most = sum(sorted(gains)[-game.moves.size :])
    return sum(map(int.__mul__, gains, covered)) == most * total


@dataclass
class _Refinement:
    """Keeps the best defense so far, so that a stop loses nothing."""

    solution: Solution
    demands: Demands
    options: Options
    deadline: Deadline
    defense: TabledDefense | None = None
    proven: str | None = None
    work: int = 0
    error_of_progress: Exception | None = None

    def total(self, is_brief: bool) -> None:
        """Maximise the sum of all payoffs, in about the solve's own work if it must be brief."""
        from csd_games.generation.master import Guess

        solution, family = self.solution, self.solution.game.moves
        budget = LEAST_WORK + sum(stage.work for stage in solution.stages)
        rows = np.count_nonzero(self.demands.is_needy(solution.lower))
        if is_brief and STEPS_PER_CELL * rows * len(solution.defense) * family.size > budget:
            return
        pricer = family.quick_pricer(self._means)
        master = self._master(pricer, highest=solution.lower)
        gains = {v: gain for v, (_, gain) in enumerate(solution.game.payoffs.each) if gain}
        for point in master.rounds(gains, level=0, most_work=budget if is_brief else math.inf):
            self.work = master.work + pricer.work
            if not isinstance(point, Guess):
                self.defense, self.proven = point.defense, "total" if point.is_proven else None
            elif self.work > budget:
                self.defense = master.exact_point().defense
            if self.work > budget:
                if is_brief:
                    return
                budget = GROWTH * self.work

    def leximin(self) -> None:
        """Raise the least payoff, fix the vertices that hold it back, and go on with the rest."""
        game = self.solution.game
        pricer = game.moves.pricer_on_a_list(self._means, MOST_LISTED)
        master = self._master(pricer, highest=Fraction(1))
        while master.rising:
            point = master.maximise()
            master.settle(point)
            self.defense, self.work = point.defense, master.work + pricer.work
            self._report(len(game.vertices) - len(master.rising))
        self.proven = "leximin"

    def _master(self, pricer: Pricer, highest: Fraction) -> "Master":
        from csd_games.generation.master import Master

        family, lower = self.solution.game.moves, self.solution.lower
        master = Master(family, pricer, self.demands, highest, least=lower)
        master.add(family.columns(self.solution.defense))
        return master

    def _report(self, settled: int) -> None:
        if self.options.progress is not None:
            bounds = self.solution.lower, self.solution.upper
            try:
                self.options.progress(Progress(*bounds, self.deadline.elapsed, settled))
            except Exception as error:
                self.error_of_progress = error
                raise

    @cached_property
    def _means(self) -> Means:
        return Means(self.deadline, np.random.default_rng(self.options.seed))
