"""A fixed number of equally likely moves, improved one at a time.

Each move in turn becomes a good response to weights that grow exponentially with a vertex's
expected loss, as in the multiplicative weights method for covering LPs.
"""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import accumulate

import numpy as np

from csd_games.graphs.network import Subgraph
from csd_games.model.demands import Demands
from csd_games.model.distributions import common_denominator
from csd_games.model.families.family import Family
from csd_games.model.families.local_search import LocalSearch
from csd_games.support.arrays import Floats

__all__ = ["evenly_drawn", "improved_rotas", "wrapped_around"]

_SHARPNESS = 0.7  # One visit less makes a top vertex exp(this) times as heavy.
_BOOST, _MEMORY = 0.3, 0.9  # Each sweep adds to the exponent of the worst vertices, and it fades.
_RENEWALS = 4  # The new pools of scans in one sweep.


def evenly_drawn(defense: Mapping[Subgraph, Fraction], count: int) -> list[Subgraph]:
    """Systematic sampling: each move comes up as often as it should, rounded up or down."""
    amounts, total = common_denominator(defense.values())
    moves, steps = list(defense), list(accumulate(amounts))
    return [moves[bisect_right(steps, (2 * k + 1) * total // (2 * count))] for k in range(count)]


def wrapped_around(family: Family, scans: list[Subgraph]) -> list[Subgraph]:
    """Deal scans to as few moves as hold them, like cards, so that neighbors in the list part."""
    count = -(-len(scans) // family.teams)
    return [family.of(scans[start::count]) for start in range(count)]


def improved_rotas(
    demands: Demands, search: LocalSearch, moves: list[Subgraph], sweeps: int, patience: int
) -> Iterator[Counter[Subgraph]]:
    """Yield ever better rotas of as many moves, until ``patience`` sweeps bring no gain."""
    size, moves = len(moves), list(moves)
    missed, gains = np.vstack([demands.payoffs.floats[demands.payoffs.kinds], [1, 0]]).T
    gains[list(demands.unreachable)] = 0
    sure = np.where(gains > 0, size * (1 - missed - gains), 0)  # Lost in spite of every scan.
    misses, boost = np.full(len(gains), size), np.zeros(len(gains))
    for move in moves:
        misses[search.family.numbered(move)] -= 1

    floored = np.array(list(demands.floors), np.int64)
    most_misses = np.array([size - math.ceil(size * f) for f in demands.floors.values()], np.int64)

    def weights() -> Floats:
        exponent = _SHARPNESS * (sure + gains * misses) + boost
        heavy: Floats = gains * np.exp(np.maximum(exponent - exponent.max(), -30))
        # The move that is being chosen counts as a miss. A floor comes before any loss.
        heavy[floored] += search.family.size * np.maximum(misses[floored] - most_misses, 0)
        return heavy

    least, idle = np.inf, 0
    for _ in range(sweeps):
        for part in np.array_split(search.means.random.permutation(size), min(size, _RENEWALS)):
            search.renew(weights(), [moves[turn] for turn in part])
            for turn in part:
                rows = search.rows(moves[turn])
                misses[search.members(rows)] += 1
                search.improve(weights(), rows)
                misses[search.members(rows)] -= 1
                moves[turn] = search.move(rows)
        losses = sure + gains * misses
        boost = _MEMORY * boost + _BOOST * (losses >= min(least, losses.max()))
        is_better = losses.max() < least and (misses[floored] <= most_misses).all()
        least, idle = (losses.max(), 0) if is_better else (least, idle + 1)
        if idle == 0:
            yield Counter(moves)
        elif idle >= patience:
            return
