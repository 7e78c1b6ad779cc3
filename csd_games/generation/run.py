"""One run of the engine: what its stages share, and the loop that takes them in turn.

Work is counted in *steps*, of which a core takes about two billion a second. Every decision depends
on counted steps and none on the clock, so a seed fixes the result.
"""

import logging
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from csd_games.errors import OracleError
from csd_games.generation.incumbents import Goal, Incumbents
from csd_games.generation.lagrangian import AugmentedLagrangian
from csd_games.generation.rounding import Rounding
from csd_games.model.demands import Demands
from csd_games.model.families.family import Family
from csd_games.model.solution import StageRecord
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Pricer
from csd_games.support.deadline import OutOfTime

__all__ = ["LOG", "Run", "Stage"]

LOG = logging.getLogger("csd_games.generation")


@dataclass(frozen=True)
class Stage:
    """A way to narrow the bounds. It may fail, and the next one then runs."""

    name: str
    action: Callable[["Run", float], object]
    """Takes the run and the budget, and offers what it finds to the run's incumbents."""
    applies: Callable[["Run"], object] = lambda run: True
    budget: Callable[["Run"], float] = lambda run: math.inf
    """In a unit that the action names."""


class Run:
    """The search for the best defense among a family's moves, given the vertices' demands."""

    def __init__(
        self,
        family: Family,
        demands: Demands,
        pricer: Pricer,
        goal: Goal = Goal(),  # noqa: B008
        first: TabledDefense | None = None,
    ) -> None:
        """``first`` is a defense that meets the floors, if there are any."""
        self.family, self.pricer, self.goal, self.means = family, pricer, goal, pricer.means
        self.demands, self.deadline = demands.padded(pricer.slots), pricer.means.deadline
        self.hints = pricer.first_columns
        """Columns that one stage has met, and that may be of use to the next."""
        first = first or family.defense(self.hints, np.ones(len(self.hints), np.int64))
        self.incumbents = Incumbents(family, self.demands, first, goal)
        self.rounding = Rounding(pricer, self.demands, self.incumbents, goal.gap)
        self.start: TabledDefense | None = None
        """A defense of a like game, to begin with."""
        self.relaxed: Incumbents | None = None
        """With several teams, the answer of the overlap-free relaxation."""
        self.near_ties = 0
        """How often the simplex method has run to its end, and left a gap within its tolerance."""
        self.records: list[StageRecord] = []

    @property
    def is_over(self) -> bool:
        return self.incumbents.is_enough

    @cached_property
    def floats(self) -> AugmentedLagrangian:
        """The float cover and prices. Making them loads compiled code."""
        return AugmentedLagrangian(self.pricer, self.demands, self.incumbents)

    @property
    def has_floats(self) -> bool:
        return "floats" in vars(self)

    def execute(self, stages: Iterable[Stage]) -> None:
        """Run the stages that apply, until the incumbents suffice or time is up."""
        self._attempt(Stage("first bounds", lambda run, _: run.incumbents.ask_goal()))
        for stage in stages:
            if self.is_over or not self._attempt(stage):
                break
        if not self.is_over and not self.deadline.remaining:
            self._attempt(Stage("last bounds", lambda run, _: run.rounding.offer_last_bounds()))
        if self.incumbents.error is not None:
            raise self.incumbents.error

    def _attempt(self, stage: Stage) -> bool:
        """Run a stage if it applies, and say whether it ended before the deadline."""
        start, work, recorded = self.deadline.elapsed, self._work, len(self.records)
        is_in_time, failure = True, None
        try:
            if not stage.applies(self):
                return True
            stage.action(self, stage.budget(self))
        except OutOfTime:
            is_in_time = False
        except OracleError:
            raise
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
            LOG.info("The stage %r failed.", stage.name, exc_info=True)
        seconds = self.deadline.elapsed - start - sum(r.seconds for r in self.records[recorded:])
        bounds = self.incumbents.lower, self.incumbents.upper
        self.records.append(StageRecord(stage.name, seconds, self._work - work, *bounds, failure))
        return is_in_time

    @property
    def _work(self) -> int:
        return self.pricer.work + self.rounding.work
