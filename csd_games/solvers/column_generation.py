"""The exact method that never lists the subgraphs."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from csd_games.graphs.network import Subgraph
from csd_games.model.distributions import normalised
from csd_games.model.game import DefenseGame
from csd_games.solvers.protocol import Options, Progress, Proposal
from csd_games.support.deadline import Deadline

if TYPE_CHECKING:
    from csd_games.generation.bracket import Bracket

__all__ = ["ColumnGenerationSolver"]


class ColumnGenerationSolver:
    """Keep a few subgraphs in an LP, and add better ones until a search proves that none is left.

    It honours every option, and when stopped early it returns its best strategies so far.
    """

    name = "column-generation"
    exact = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        deadline = Deadline(options.time_limit)
        from csd_games.generation.loop import Generation

        def suffices(bracket: Bracket) -> bool:
            lower, upper = 1 / bracket.cover.cost, 1 / bracket.packing.value
            if options.progress is not None:
                options.progress(Progress(lower, upper, deadline.elapsed))
            return options.is_met_by(lower, upper)

        demand = np.ones(len(game.vertices), np.int64)
        generation = Generation(game, demand, options.seed, deadline, suffices)
        try:
            generation.run()
        except KeyboardInterrupt:
            return _proposal(game, generation.bracket, interrupted=True)
        return _proposal(game, generation.bracket, interrupted=False)


def _proposal(game: DefenseGame, bracket: Bracket, interrupted: bool) -> Proposal:
    cover, weights = bracket.cover, bracket.packing.weights
    amounts: dict[Subgraph, int] = {}
    for subgraph, amount in zip(
        map(game.network.named, cover.sets.tolist()), cover.amounts, strict=True
    ):
        amounts[subgraph] = amounts.get(subgraph, 0) + amount
    attack = {
        vertex: weight for vertex, weight in zip(game.vertices, weights, strict=True) if weight
    }
    proof = bracket.packing.proof
    return Proposal(normalised(amounts), normalised(attack), interrupted=interrupted, proof=proof)
