"""Small games of every kind, and linear programs over all their moves, in floats."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from csd_games import DefenseGame


def drawn_game(seed):
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(n := draw.randint(4, 10), 0.35, seed)
    rules = {"lam": draw.randint(1, min(3, max(map(len, nx.connected_components(graph)))))}
    if draw.random() < 0.25:
        rules = {"allowed": [set(draw.sample(range(n), draw.randint(1, 3))) for _ in range(9)]}
    if draw.random() < 0.75:
        rules["values"] = {v: draw.randint(0, 9) + (v == 0) for v in graph}
    if draw.random() < 0.3:
        rules["detection"] = {v: Fraction(draw.randint(1, 5), 5) for v in graph}
    return DefenseGame(graph, teams=draw.choice([1, 1, 2]), **rules)


class ListedLosses:
    """``losses`` and ``scanned`` have a row for each vertex and a column for each move."""

    def __init__(self, game, minimums=()):
        minimums = dict(minimums)
        moves = list(game.subgraphs())
        self.scanned = np.array([[v in move for move in moves] for v in game.vertices], float)
        worth, found = (
            np.array([given[v] if given else 1 for v in game.vertices], float)[:, None]
            for given in (game.values, game.detection)
        )
        self.losses = worth * (1 - found * self.scanned)
        self.minimums = np.array([minimums.get(v, 0) for v in game.vertices], float)

    def least(self, costs, most, is_free=0):
        """The least cost, plus a level that the free vertices' losses keep to. None if none can."""
        n, moves = self.losses.shape
        level = np.zeros((n, 1)) + np.reshape(is_free, (-1, 1))
        rows = np.block([[self.losses, -level], [-self.scanned, np.zeros((n, 1))]])
        limits = np.append(np.zeros(n) + most, -self.minimums)
        return linprog([*costs, 1], rows, limits, [[1] * moves + [0]], [1]).fun

    def worst(self):
        return self.least(0 * self.losses[0], 0, is_free=1)

    def total(self):
        return self.least(self.losses.sum(axis=0), self.worst() + 1e-10)

    def leximin(self):
        """Each vertex's loss. One is settled once an LP of its own cannot lower it."""
        losses = np.full(len(self.losses), np.nan)
        while (is_free := np.isnan(losses)).any():
            level = self.least(0 * self.losses[0], np.nan_to_num(losses + 1e-10), is_free)
            most = np.where(is_free, level, losses) + 1e-10
            for v in np.flatnonzero(is_free):
                if self.least(self.losses[v], most) > level - 1e-6:
                    losses[v] = level
        return losses


def losses_of(solution):
    game = solution.game
    worth, found = (x or dict.fromkeys(game.vertices, 1) for x in (game.values, game.detection))
    return [float(worth[v] * (1 - found[v] * solution.coverage[v])) for v in game.vertices]
