"""Small random security games, and their equilibria from the whole payoff matrix."""

import json
import random
from functools import cache

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from csd_games.security import SecurityGame, strong_stackelberg
from tests.oracles import shared

PAYOFFS = "defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered"


def drawn_game(seed, ties=False):
    """With ``ties``, payoffs are few, and cover may change nothing for one side."""
    draw = random.Random(seed)
    n, top, least = draw.randint(3, 8), 3 if ties else 20, 0 if ties else 1
    graph = nx.gnp_random_graph(n, 0.4, seed)
    rules = {"lam": draw.randint(1, min(3, max(map(len, nx.connected_components(graph)))))}
    if draw.random() < 0.4:
        rules = {"allowed": [draw.sample(range(n), draw.randint(1, 3)) for _ in range(5)]}
    missed = {v: draw.randint(-top, 2) for v in graph}
    won = {v: draw.randint(-2, top) for v in graph}
    return SecurityGame(
        graph,
        defender_uncovered=missed,
        defender_covered={v: missed[v] + draw.randint(least, top) for v in graph},
        attacker_uncovered=won,
        attacker_covered={v: won[v] - draw.randint(least, top) for v in graph},
        teams=draw.choice([1, 1, 2]),
        **rules,
    )


@cache
def hard_games():
    """Games in which some target misses the bound that the zero-sum game gives it."""
    games = (drawn_game(seed, ties=seed % 2) for seed in range(500))
    return [game for game in games if strong_stackelberg(game).proof.multipliers]


def matrices(game):
    scanned = np.array([[v in move for v in game.vertices] for move in game.subgraphs()])
    rows = [[getattr(game, name)[v] for v in game.vertices] for name in PAYOFFS]
    return np.where(scanned, *rows[:2]), np.where(scanned, *rows[2:])


def best_commitment(game):
    """One float LP for each target, over all moves."""
    defender, attacker = (matrix.astype(float) for matrix in matrices(game))
    moves, n = defender.shape
    results = (
        linprog(-defender[:, t], (attacker - attacker[:, [t]]).T, np.zeros(n), [[1] * moves], [1])
        for t in range(n)
    )
    return max(-result.fun for result in results if result.success)


def published_games():
    for row in json.loads(shared("security/games.json").read_text()):
        payoffs = {name: dict(zip(row["vertices"], row[name], strict=True)) for name in PAYOFFS}
        graph = nx.empty_graph(row["vertices"])
        yield SecurityGame(graph, allowed=row["allowed"], teams=row["teams"], **payoffs), row
