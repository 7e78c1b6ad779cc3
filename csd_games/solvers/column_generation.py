"""The exact method that never lists the subgraphs."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

from csd_games.model.attack_weights import attack_behind
from csd_games.model.game import DefenseGame
from csd_games.model.tabled import TabledDefense
from csd_games.solvers.certification import seconds_to_certify
from csd_games.solvers.protocol import Options, Progress, Proposal
from csd_games.solvers.variants import solve_variant
from csd_games.support.deadline import Deadline

if TYPE_CHECKING:
    from csd_games.generation.incumbents import Incumbents

__all__ = ["ColumnGenerationSolver"]


class ColumnGenerationSolver:
    """Keep a few subgraphs in an LP, and add better ones until a search proves that none is left.

    It honours every option, and when stopped early it returns its best strategies so far.
    """

    name = "column-generation"
    exact = True
    takes_values = takes_teams = takes_allowed = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        if not game.has_standard_moves:
            return solve_variant(game, options)
        limit = options.time_limit
        deadline = Deadline(limit and limit - seconds_to_certify(game, limit))
        from csd_games.generation.demands import demands_of
        from csd_games.generation.loop import Generation

        hidden = [vertex for component in game.small_components for vertex in component]
        shares = dict(zip(game.vertices, game.relative_values, strict=True))
        # No scan reaches a small component, so its best vertex bounds p*.
        prize = max(hidden, key=shares.__getitem__, default=None)
        most = Fraction(1) if prize is None else 1 - shares[prize]

        def suffices(incumbents: Incumbents) -> bool:
            lower, upper = min(incumbents.cover.value, most), min(incumbents.packing.value, most)
            if options.progress is not None:
                options.progress(Progress(lower, upper, deadline.elapsed))
            return options.is_met_by(lower, upper)

        generation = Generation(
            game, demands_of(game), options.seed, deadline, suffices, options.gap
        )
        interrupted = False
        try:
            generation.run(options.start)
        except KeyboardInterrupt:
            interrupted = True
        cover, packing = generation.incumbents.cover, generation.incumbents.packing
        attack = {prize: Fraction(1)}
        if packing.value <= most:
            attack = attack_behind(game.network, game.relative_values, packing.weights)
        defense = TabledDefense(game.network, cover.sets, cover.amounts)
        return Proposal(defense, attack, interrupted=interrupted, proof=packing.proof)
