"""The augmented Lagrangian method of :mod:`lagrangian`, with the moves of d teams as its sets.

One team's best defense may have long, winding scans that no timetable can keep apart. Here the
scans are made for each other instead: a new move is an old one in which some scans are regrown
around the others. If the cover reaches the overlap-free bound, then the relaxation's prices are
optimal for d teams too, and :mod:`exact_cover` makes the cover exact.

A move is a row of d·λ vertices, scan after scan. A second visit to the vertex v is written as
n + v, which needs no cover and so never has a price.
"""

import math

import numpy as np

from csd_games.generation import lagrangian_kernels, settings
from csd_games.generation.demands import demands_of
from csd_games.generation.exact_cover import exact_cover
from csd_games.generation.pool import Pool, cover_of
from csd_games.generation.teams.bounds import Bounds
from csd_games.generation.teams.restricted_game import rounded
from csd_games.model.attack_weights import attack_weights
from csd_games.model.scans import exact_array
from csd_games.model.tabled import TabledDefense
from csd_games.response.heuristics.pricing import Pricing
from csd_games.support.arrays import Floats, Integers
from csd_games.support.compiled import compiled
from csd_games.support.deadline import Deadline, OutOfTime

__all__ = ["Descent"]

_ROUNDS_PER_EPOCH = 10
_PENALTY = 0.4  # Lower than for one team, since the prices begin at the relaxation's optimum.
_LEAST_ERROR = 1e-11
_QUICK_OFFER = 10_000_000  # Moves with so many vertices in all can be checked once time is up.
_REGROWN_SHARE = 0.25  # Of the scans in a new move. With fewer, the moves are too much alike.
_MOVED_SHARE = 0.2  # Of those scans, the ones that go to another place altogether,
_PLACES = 4  # which is the best of so many random ones.


class Descent:
    """Seeks moves that guarantee as much as the relaxation does. It begins with some defense."""

    def __init__(
        self, bounds: Bounds, relaxed: Bounds, start: TabledDefense, seed: int, deadline: Deadline
    ) -> None:
        self._bounds, self._relaxed, self._deadline = bounds, relaxed, deadline
        self._game = game = bounds.game
        self._n, self._demands = len(game.vertices), demands_of(game)
        self._pricing = Pricing(game.network, game.lam, deadline)
        self._random, self._kernels = np.random.default_rng(seed), compiled(lagrangian_kernels)
        weights = attack_weights(game.network, game.relative_values, relaxed.attack).weights
        self._weights = exact_array([*weights, *[0] * (self._n - 1)])
        self._ceiling = game.teams * int(self._weights[start.table].sum(axis=1).max())
        self._prices = (self._weights / max(self._ceiling, *weights)).astype(float)
        self._aim_at(float(relaxed.lower))
        moves = self._marked(start.table[start.moves].reshape(len(start.moves), -1))
        self._pool = Pool(moves, np.array([amount / start.total for amount in start.amounts]))
        self._first_moves = self._pool.sets.copy()

    def run(self, patience: int) -> None:
        """Offer what it finds. It gives up after so many epochs that fail to halve the error."""
        least, idle, usable = math.inf, 0, settings.USABLE
        try:
            while idle < patience and least > _LEAST_ERROR and len(self._needy):
                error = self._epoch()
                least, idle = (error, 0) if error < least / 2 else (least, idle + 1)
                if error < usable and self._meets_bound(error):
                    usable = error / 100
                    self._offer_exact()
                elif not idle and error > settings.ROUGH:
                    self._offer_rounded()
        except OutOfTime:
            if self._pool.sets.size <= _QUICK_OFFER:
                self._offer_rounded()
            raise
        self._offer_rounded()

    def _epoch(self) -> float:
        """Play some rounds, and return by what share the cover misses the demand."""
        pool, prices, demand, needy = self._pool, self._prices, self._demand, self._needy
        size = (demand > 0)[pool.sets].sum(axis=1) @ pool.amounts / (pool.amounts.sum() or 1)
        penalty = _PENALTY / max(1, size) / demand[needy].mean()
        trial = prices + penalty * (demand - cover_of(pool.sets, pool.amounts, len(demand)))
        guide, count = np.maximum(trial, 0), 8 + int(settings.IMPROVED_SHARE * len(needy))
        for _ in range(_ROUNDS_PER_EPOCH):
            parents = pool.sets if len(pool) else self._first_moves  # At first all may drop out.
            moves = parents[self._random.integers(len(parents), size=count)] % np.int64(self._n)
            for _ in range(math.ceil(_REGROWN_SHARE * self._game.teams)):
                self._regrow(moves.reshape(count, self._game.teams, -1), guide)
            pool.admit(self._marked(moves), trial)
            pool.minimise(trial, penalty, int(self._random.integers(1, 2**31 - 1)))
            self._kernels.update_multipliers(np.arange(len(demand)), prices, trial, guide)
        error = np.abs(np.maximum(trial, 0) - prices).sum() / penalty / demand[needy].sum()
        if not self._demands.scales and (slope := prices[: self._n] @ self._demands.rate):
            # A damped Newton step towards the value whose cover has the total probability 1.
            step = (1 - pool.amounts.sum()) / slope / 2
            self._aim_at(min(self._value + step, float(self._relaxed.lower)))
        return float(error)

    def _aim_at(self, value: float) -> None:
        self._value = value
        self._demand = np.append(self._demands.float_demand(value), np.full(self._n, -1))
        self._needy = np.flatnonzero(self._demand > 0)

    def _meets_bound(self, error: float) -> bool:
        """Whether the cover guarantees the upper bound, as far as the floats can tell."""
        total, slack = self._pool.amounts.sum(), 3 * error + settings.LEAST_UNCERTAINTY
        return bool(self._value > total * float(self._relaxed.upper) * (1 - slack))

    def _regrow(self, moves: Integers, guide: Floats) -> None:
        """Regrow one scan of each move, under the prices that the others leave."""
        count, teams, lam, random = len(moves), self._game.teams, self._game.lam, self._random
        rows, team, prices = np.arange(count), random.integers(teams, size=count), guide[: self._n]
        taken = moves[np.arange(teams) != team[:, np.newaxis]].reshape(count, -1)
        own = moves[rows, team]
        places = self._needy[random.integers(len(self._needy), size=(count, _PLACES))]
        is_free = (taken[:, np.newaxis] != places[:, :, np.newaxis]).all(axis=2)
        is_moved = random.random(count) < _MOVED_SHARE
        roots = np.where(
            is_moved,
            places[rows, (prices[places] * is_free).argmax(axis=1)],
            own[rows, random.integers(lam, size=count)],
        )
        own[is_moved] = -1
        moves[rows, team] = self._pricing.improved(
            teams * prices, own, roots, random.random(count), taken=taken
        )

    def _marked(self, moves: Integers) -> Integers:
        """These moves, with n added to all but one visit to each vertex."""
        places, last = np.arange(moves.shape[1]), np.empty(self._n, np.int64)
        for move in moves:
            last[move] = places
            move[last[move] != places] += self._n
        return moves

    def _offer_exact(self) -> None:
        game, moves, amounts = self._game, self._pool.sets, self._pool.amounts
        is_tight = (self._weights[moves].sum(axis=1) == self._ceiling) & (amounts > 0)
        tight = moves[is_tight].astype(np.int64), amounts[is_tight] / self._demand.max()
        demand = self._demands.demand(self._relaxed.upper)
        demand = np.append(demand, np.full(self._n, -demand.max(), object))
        cover = exact_cover(
            game.network, *tight, demand, self._weights, self._deadline, teams=game.teams
        )
        if cover is not None:
            self._offer(*cover)

    def _offer_rounded(self) -> None:
        if self._pool.amounts.any():
            self._offer(self._pool.sets, np.array(rounded(self._pool.amounts)))

    def _offer(self, moves: Integers, amounts: Integers) -> None:
        game, known = self._game, dict[bytes, int]()
        scans = np.sort((moves[amounts > 0] % self._n).reshape(-1, game.lam), axis=1)
        numbers = np.array([known.setdefault(scan.tobytes(), len(known)) for scan in scans])
        table = scans[np.unique(numbers, return_index=True)[1]].astype(np.int64)
        played, moves = amounts[amounts > 0].tolist(), numbers.reshape(-1, game.teams)
        self._bounds.offer_defense(TabledDefense(game.network, table, played, moves))
