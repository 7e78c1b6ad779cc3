"""What makes a roster better to carry out, once its guarantee is settled."""

from collections import Counter
from contextlib import suppress

import numpy as np

from csd_games.graphs.network import Network, Subgraph
from csd_games.model.deployment import Deployment, scans_of
from csd_games.planning.best_roster import BestRoster, visits_of
from csd_games.planning.tasks import visits
from csd_games.response.pricing.pricer import Means
from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["keep_teams_in_areas", "use_spare_cover"]

_MOST_TRIES = 3_000_000  # Searches for a better move, times the vertices: some seconds.
_LEAST_GAIN = 1e-9
_PASSES = 3


def use_spare_cover(best: BestRoster, seed: int, deadline: Deadline) -> None:
    """Lower the sum of all expected losses, by local search.

    A move gives way to one that covers more value, and still holds each vertex that would otherwise
    fall short of the guarantee or of its floor.
    """
    game, turns, n = best.solution.game, best.turns.copy(), len(best.solution.game.vertices)
    if game.has_standard_moves and len(game.payoffs.terms) == 1:
        return  # Every scan covers the same value.
    pricer = game.moves.quick_pricer(Means(deadline, np.random.default_rng(seed)))
    needed = visits(np.array(best.demands.needs(best.lower), float), turns.total())
    spare, gains = np.zeros(pricer.slots, np.int64), np.zeros(pricer.slots)
    spare[:n] = visits_of(best.solution, turns) - needed
    gains[:n] = game.payoffs.floats[game.payoffs.kinds, 1]
    tries, is_improving = _MOST_TRIES // (n + 1000) // game.moves.teams, True

    def replace_some(move: Subgraph) -> bool:
        deadline.check()
        old, prices = game.moves.numbered(move), gains.copy()
        prices[[v for v in old if spare[v] <= 0]] += game.moves.size
        bar = prices[old].sum() + _LEAST_GAIN
        if not len(found := pricer.proposed(prices, bar, game.moves.columns([move]))):
            return False
        better = game.moves.move(found[prices[found].sum(axis=1).argmax()])
        new = game.moves.numbered(better)
        count = int(spare[np.setdiff1d(old, new)].min(initial=turns[move]))
        if count <= 0 or gains[new].sum() <= gains[old].sum():
            return False
        spare[old] -= count
        spare[new] += count
        turns.update({move: -count, better: count})
        return True

    with suppress(OutOfTime):
        while is_improving and tries > 0:
            moves = sorted(+turns, key=lambda move: gains[game.moves.numbered(move)].sum())[:tries]
            tries, is_improving = tries - len(moves), any(list(map(replace_some, moves)))
    if (lower := best.guarantee(turns)) >= best.lower:  # Floats chose the demands.
        best.turns, best.lower = +turns, lower


def keep_teams_in_areas(best: BestRoster, deadline: Deadline) -> None:
    """Hand each move's scans to the teams so that each team ever visits few vertices, close by.

    Each move in turn is an assignment problem, given the others. The likeliest sets the areas.
    """
    game, moves = best.solution.game, [move for move, _ in best.turns.most_common()]
    if game.teams == 1 or len(moves) == 1:
        return
    from scipy.optimize import linear_sum_assignment

    scans, n = [list(scans_of(move)) for move in moves], len(game.vertices)
    tables = [np.minimum(game.moves.scans.columns(each), n) for each in scans]
    far, teams = _distances(game.network, tables[0]), np.arange(len(tables[0]))[:, np.newaxis]
    seen = np.zeros(far.shape, np.int64)  # For each team and vertex, the moves with that visit.
    with suppress(OutOfTime):
        for turn in range(_PASSES * len(moves)):
            deadline.check()
            table = tables[at := turn % len(moves)]
            seen[teams, table] -= turn >= len(moves)
            is_new = (seen[:, table] == 0) & (table < n)
            # A vertex that is new to a team costs 1, and less than 1 more for its distance.
            _, order = linear_sum_assignment((is_new * (1 + far[:, table])).sum(axis=2))
            tables[at], scans[at] = table[order], [scans[at][team] for team in order]
            seen[teams, tables[at]] += 1
    pairs = zip(scans, moves, strict=True)
    best.turns = Counter({Deployment(each): best.turns[move] for each, move in pairs})


def _distances(network: Network, table: Integers) -> Floats:
    """From each row's vertices to each vertex and to the filler n, as a share of the largest."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    (first, neighbors), n = network.arrays, len(network)
    edges = csr_array((np.ones(len(neighbors)), neighbors, first), shape=(n, n))
    steps = np.array([dijkstra(edges, indices=row[row < n], min_only=True) for row in table])
    longest = 1 + steps[np.isfinite(steps)].max()
    return np.pad(np.minimum(steps / longest, 1), ((0, 0), (0, 1)))
