"""The exact method that never lists the subgraphs."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from csd_games.model.game import DefenseGame, demands_of
from csd_games.model.tabled import TabledDefense
from csd_games.response.pricing.pricer import Means
from csd_games.solvers.certification import seconds_to_certify
from csd_games.solvers.closed_form import closed_form
from csd_games.solvers.protocol import Options, Progress, Proposal
from csd_games.support.deadline import Deadline
from csd_games.support.threads import two_threads

__all__ = ["ColumnGenerationSolver", "by_the_engine"]

_SHARE_OF_THE_RELAXATION = 0.85  # Of the time limit. The rest is for sharing its scans out.


class ColumnGenerationSolver:
    """Keep a few subgraphs in an LP, and add better ones until a search proves that none is left.

    It honours every option, and when stopped early it returns its best strategies so far.
    """

    name = "column-generation"
    exact = True
    takes_values = takes_detection = takes_teams = takes_allowed = takes_oracle = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return by_the_engine(game, options)


def by_the_engine(
    game: DefenseGame,
    options: Options,
    floors: Mapping[int, Fraction] = {},
    first: TabledDefense | None = None,
) -> Proposal:
    """Run the engine's stages. If vertices have ``floors``, the ``first`` defense meets them."""
    limit, family, interrupted = options.time_limit, game.moves, False
    reserve = seconds_to_certify(game, limit)
    deadline = Deadline(limit and limit - reserve)
    from csd_games.generation.incumbents import Goal
    from csd_games.generation.run import Run
    from csd_games.generation.stages import one_team
    from csd_games.generation.teams.stages import several_teams

    def report(lower: Fraction, upper: Fraction) -> None:
        if options.progress is not None:
            options.progress(Progress(lower, upper, deadline.elapsed))

    with two_threads() as both:
        pricer = family.pricer(Means(deadline, np.random.default_rng(options.seed), both))
        goal = Goal(options.is_met_by, options.gap, report)
        run = Run(family, demands_of(game, floors), pricer, goal, first)
        if family is family.scans:
            stages = one_team()
            if options.start is not None:
                run.start = TabledDefense.of(options.start.game.network, options.start.defense)
        else:
            seconds = min(
                _SHARE_OF_THE_RELAXATION * deadline.remaining, deadline.remaining - reserve
            )
            stages = several_teams(seconds, None if floors else _known_for_one_team(game))
        try:
            with deadline.ended_by_ctrl_c():
                run.execute(stages)
        except KeyboardInterrupt:
            interrupted = True
    found, records = run.incumbents, tuple(run.records)
    return Proposal(
        found.defense, found.attack, None, None, interrupted, found.packing.proof, records
    )


def _known_for_one_team(game: DefenseGame) -> tuple[TabledDefense, list[int], int] | None:
    """A best defense, and the weights and the ceiling of a best attack, from a closed form."""
    if game.allowed is not None or not game.payoffs.is_plain or not (form := closed_form(game)):
        return None
    single = form(game)
    assert isinstance(single.attack, Mapping)
    assert single.value is not None
    stakes = game.payoffs.stakes(single.attack)
    return (
        TabledDefense.of(game.network, single.defense),
        stakes.weights,
        stakes.floor(single.value),
    )
