"""The master and the pricers behind it, against one float LP over all the moves."""

import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

from csd_games import DefenseGame, solve
from csd_games.generation.master import Master
from csd_games.model.game import demands_of
from csd_games.response.pricing.pricer import Means
from tests.model.oracles import Listing
from tests.model.unions import brute_unions, random_game


def game_of(seed):
    """Each family of moves in turn, and its moves by brute force."""
    listed = random_game(seed, 7)
    rules = listed.graph, listed.lam, 1, listed.values
    listed = DefenseGame(*rules, teams=1 + seed // 4 % 2, allowed=listed.allowed)
    is_oracle = seed % 4 == 3
    game = (
        DefenseGame(*rules, teams=listed.teams, allowed=Listing(listed.allowed))
        if is_oracle
        else listed
    )
    return game, list(brute_unions(listed))


@pytest.mark.parametrize("seed", range(48))
def test_a_pricer_tells_the_heaviest_from_one_less_under_weights_of_either_sign(seed):
    (game, moves), draw = game_of(seed), random.Random(seed)
    pricer = game.moves.pricer(Means())
    weights = [draw.randint(-4, 9) * draw.choice([1, 10**30]) for _ in game.vertices]
    weight_of = dict(zip(game.vertices, weights, strict=True))
    best = max(sum(map(weight_of.get, move)) for move in moves)
    weights += [0] * (pricer.slots - len(weights))
    assert pricer.violations(weights, best).ceiling == best
    found = list(map(game.moves.move, pricer.violations(weights, best - 1).columns))
    assert found
    assert all(move in moves and sum(map(weight_of.get, move)) == best for move in found)


@pytest.mark.parametrize("seed", range(48))
def test_floors_and_an_objective_of_either_sign(seed):
    (game, moves), draw = game_of(seed), random.Random(seed)
    solution, n = solve(game), len(game.vertices)
    floors = {
        v: solution.coverage[game.vertices[v]] * Fraction(2, 3) for v in draw.sample(range(n), 2)
    }
    objective = {v: draw.randint(0, 3) for v in range(n)} | {draw.randrange(n): -2}
    least = solution.lower / 2
    master = Master(game.moves, game.moves.pricer(Means()), demands_of(game, floors), least, least)
    master.add(game.moves.columns(solution.defense))
    point = master.maximise(objective)

    holds = np.array([[v in move for move in moves] for v in game.vertices], float)
    needs = [
        max(floors.get(v, 0), 1 - (1 - least) / w if w else 0)
        for v, w in enumerate(game.relative_values)
    ]
    costs = -np.array([objective[v] for v in range(n)]) @ holds
    best = linprog(costs, -holds, -np.array(needs, float), [[1] * len(moves)], [1])
    assert point.is_proven
    assert point.value == pytest.approx(-best.fun)
    assert all(
        c >= need * point.defense.total
        for c, need in zip(point.defense.covered, needs, strict=True)
    )
