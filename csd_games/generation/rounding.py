"""Turn float estimates into proven bounds, for a run that may be stopped at any time."""

import math
from fractions import Fraction

import numpy as np

from csd_games.deadline import Deadline
from csd_games.generation.bracket import Bracket, packing_of
from csd_games.generation.pricing import GRID, Pricing, on_grid
from csd_games.network import Floats, Integers
from csd_games.response import Responder

__all__ = ["rounded_cover", "tighten_packing"]

_MARGINS = (Fraction(1, 16), Fraction(1, 128), Fraction(1, 1024), Fraction(0))


def rounded_cover(
    pricing: Pricing, sets: Integers, amounts: Floats, demand: Floats
) -> tuple[Integers, Integers]:
    """Integer amounts that cover everything: the least covered vertices get sets of their own."""
    n = len(demand)
    rounded = on_grid(amounts)
    covered = np.bincount(sets.ravel(), rounded.repeat(pricing.lam), n) / demand
    order = np.argsort(covered, kind="stable")
    levels = np.maximum(covered[order], GRID / n)
    # Raising the first i vertices to the level of the next costs this much for each unit of level.
    raised = levels * np.cumsum(demand[order]) - np.cumsum((covered * demand)[order])
    level = levels[np.argmin((rounded.sum() + raised) / levels)]
    lack = np.maximum(level - covered, 0) * demand
    roots = np.flatnonzero(lack)
    patches = pricing.grown(lack, roots)
    return np.concatenate([sets, patches]), np.concatenate(
        [rounded, np.ceil(lack[roots]).astype(np.int64)]
    )


def tighten_packing(
    bracket: Bracket,
    responder: Responder,
    weights: list[int],
    demand: Integers,
    deadline: Deadline,
    most_work: float,
) -> None:
    """Prove ever lower ceilings for the weights, until one is false or takes too much work.

    A search just above the heaviest set is far quicker than one at it, where sets tie.
    """
    if not any(weights):
        return
    known = packing_of(weights, responder.known_ceiling(weights), demand)
    bracket.offer_packing(known)
    lowest = known.ceiling * known.value / bracket.cover.cost
    for margin in _MARGINS:
        if margin < bracket.gap:
            floor = math.ceil(lowest * (1 + margin))
            ceiling = responder.ceiling(weights, floor, deadline, most_work)
            bracket.offer_packing(packing_of(weights, ceiling, demand))
            if ceiling > floor:
                return
