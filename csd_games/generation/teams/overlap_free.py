"""The overlap-free relaxation: one team, whose visits count once for each of the d teams.

A union holds at most d times the heaviest scan, so the relaxation's value is an upper bound on p*.
For one team it is the game itself.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import numpy as np

from csd_games.generation.teams.bounds import Bounds, Finished
from csd_games.model.attack_weights import attack_behind
from csd_games.model.tabled import TabledDefense
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["solve_overlap_free"]

_FEW_CELLS = 100_000  # Listing so few scans is quicker than loading the engine's kernels.


def solve_overlap_free(
    bounds: Bounds,
    suffices: Callable[[Fraction, Fraction], bool],
    seed: int,
    deadline: Deadline,
    gap: float,
) -> None:
    """Narrow the relaxation's bounds. They have a defense afterwards, even on Ctrl-C."""
    game, most = bounds.game, _FEW_CELLS // len(bounds.game.vertices)
    scans = game.allowed
    if scans is None and game.moves.scans.count(most + 1) <= most:
        scans = tuple(map(game.network.named, game.moves.scans))
    if scans is None:
        _by_the_engine(bounds, suffices, seed, deadline, gap)
        return
    with deadline.ended_by_ctrl_c(), suppress(Finished, OutOfTime):
        from csd_games.generation.teams.listed import Sifting

        Sifting(bounds, scans, deadline).run()


def _by_the_engine(
    bounds: Bounds,
    suffices: Callable[[Fraction, Fraction], bool],
    seed: int,
    deadline: Deadline,
    gap: float,
) -> None:
    from csd_games.generation.demands import Demands, demands_of
    from csd_games.generation.incumbents import Incumbents
    from csd_games.generation.loop import Generation

    game, teams, most = bounds.game, bounds.copies, bounds.upper
    hidden = set(game.moves.scans.unreachable)
    values = [value * (vertex not in hidden) for vertex, value in enumerate(game.relative_values)]
    if not any(values):  # Nothing of value can be scanned, so any defense is a best one.
        values = [Fraction(vertex not in hidden) for vertex in range(len(values))]
    if all(value == 1 for value in values):
        demands, factor = demands_of(game), teams
    else:  # A vertex of value w needs 1 − (1 − t)/w, and one team gives its share of that.
        kinds = {value: kind for kind, value in enumerate(sorted(set(values)))}
        nothing = Fraction(-1), Fraction(0)
        terms = [((1 - 1 / w) / teams, 1 / (w * teams)) if w else nothing for w in kinds]
        demands, factor = Demands(terms, np.array([kinds[value] for value in values])), 1

    def is_enough(found: Incumbents) -> bool:
        lower, upper = (min(most, factor * each.value) for each in (found.cover, found.packing))
        return suffices(lower, upper) or lower == upper

    generation = Generation(game, demands, seed, deadline, is_enough, gap)
    try:
        generation.run(None)
    finally:
        cover, packing = generation.incumbents.cover, generation.incumbents.packing
        bounds.defense = TabledDefense(game.network, cover.sets, cover.amounts)
        bounds.lower = min(most, factor * cover.value)
        if factor * packing.value < most:
            bounds.attack = attack_behind(game.network, game.relative_values, packing.weights)
            bounds.upper, bounds.proof = factor * packing.value, packing.proof
