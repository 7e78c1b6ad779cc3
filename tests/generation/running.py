"""Run a choice of the engine's stages."""

from csd_games.generation.incumbents import Goal
from csd_games.generation.run import Run
from csd_games.generation.stages import one_team
from csd_games.generation.teams.stages import several_teams
from csd_games.model.game import demands_of
from csd_games.response.pricing.pricer import Means


def run_of(game, choose=lambda stages: stages, gap=0):
    """``choose`` takes the usual list of stages, and returns those to run."""
    goal = Goal(lambda lower, upper: lower >= upper * (1 - gap) if gap else False, gap)
    run = Run(game.moves, demands_of(game), game.moves.pricer(Means()), goal)
    run.execute(choose(list(one_team() if game.teams == 1 else several_teams(1e9, None))))
    return run


def only(*names):
    return lambda stages: [stage for stage in stages if stage.name in names]


def without(*names):
    return lambda stages: [stage for stage in stages if stage.name not in names]


def closers(stages):
    """The names of the stages that gave the last lower bound, and the last upper bound."""
    return tuple(
        next(each.name for each in stages if getattr(each, bound) == getattr(stages[-1], bound))
        for bound in ("lower", "upper")
    )


def work_of(stages, name=None):
    return sum(stage.work for stage in stages if name in (None, stage.name))
