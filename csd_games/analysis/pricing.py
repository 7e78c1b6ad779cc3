"""Find moves above a weight, other than those that a linear program already has.

To a program over defenses they are new columns, and to one over attacks violated constraints.
"""

from collections.abc import Collection

import numpy as np

from csd_games.graphs.network import Subgraph
from csd_games.model.families.family import Family
from csd_games.response.pricing.pricer import Means, Pricer

__all__ = ["heavier", "pricer_for"]

_MOST_LISTED = 10**6  # Many programs are solved in turn, so a list soon pays.
_MOST_LISTED_UNIONS = 100_000  # Listing as many takes about a second.


def pricer_for(family: Family) -> Pricer:
    """One that looks through a list of all moves if they are few, and otherwise searches."""
    most = _MOST_LISTED if family is family.scans else _MOST_LISTED_UNIONS
    return family.pricer_on_a_list(Means(), most)


def heavier(
    family: Family,
    pricer: Pricer,
    weights: list[int],
    floor: int,
    known: Collection[Subgraph],
    wanted: int = 1,
    sure: bool = True,
) -> list[Subgraph]:
    """Some moves that outweigh ``floor`` and are not known, and ``wanted`` if that is easy.

    If it must be ``sure``, it finds one unless there is none. Weights have either sign.
    """
    weights = weights + [0] * (pricer.slots - len(weights))
    search = pricer.violations(weights, floor)
    found = {move: None for move in map(family.move, search.columns) if move not in known}
    if search.ceiling <= floor or len(found) >= wanted:
        return list(found)
    near = np.vstack([search.columns, family.columns(known)])
    for move in map(family.move, pricer.more(weights, floor, near, sure=False)):
        found |= {} if move in known else {move: None}
        if len(found) >= wanted:
            break
    if sure and not found:
        every = map(family.move, pricer.more(weights, floor, pricer.no_columns, sure=True))
        return next(([move] for move in every if move not in known), [])
    return list(found)
