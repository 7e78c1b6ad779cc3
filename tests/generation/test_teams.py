"""The stages of several teams, and of listed scans."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from csd_games import DefenseGame, example_network, solve, verify
from csd_games.generation.run import Stage
from csd_games.generation.teams import grouping, stages
from csd_games.model.families import family, local_search
from csd_games.model.tabled import TabledDefense
from tests.generation.running import closers, only, run_of, without, work_of
from tests.model.unions import brute_value, random_game


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_unlisted_scans_go_through_the_floats_of_one_team(seed, monkeypatch):
    monkeypatch.setattr(family, "SMALL_GAME_CELLS", 0)
    monkeypatch.setattr(local_search, "MOST_LISTED_ENTRIES", 0)
    game = random_game(seed, 11)
    assert solve(game, "column-generation").p_star == pytest.approx(brute_value(game))


@pytest.mark.parametrize(
    ("graph", "lam", "teams"),
    [(nx.grid_2d_graph(11, 13), *rules) for rules in [(3, 16), (6, 9), (10, 4), (14, 3)]]
    + [(nx.triangular_lattice_graph(30, 60), 53, 6)],  # Its long scans must come out compact.
)
def test_the_timetable_alone_reaches_the_bound(graph, lam, teams):
    solution = solve(DefenseGame(graph, lam, teams=teams))
    assert solution.p_star == Fraction(teams * lam, len(graph))
    assert solution.stages[-2].name == "timetable"


@pytest.mark.parametrize(
    ("graph", "lam", "teams", "values", "expected"),
    [
        (nx.grid_2d_graph(11, 13), 22, 2, None, Fraction(44, 143)),
        (nx.grid_2d_graph(11, 13), 6, 12, None, Fraction(72, 143)),
        (nx.star_graph(100), 12, 3, None, Fraction(33, 100)),  # All the teams share the center.
        # The loss L has 30·(1 − L/9) + 30·(1 − L/10) = 24, and p* is 1 − L/10.
        (nx.complete_graph(60), 8, 3, {v: 9 + v % 2 for v in range(60)}, Fraction(41, 95)),
    ],
)
def test_new_moves_alone_reach_the_bound(graph, lam, teams, values, expected):
    game = DefenseGame(graph, lam, values=values, teams=teams)
    run = run_of(game, without("timetable", "exact LP", "rota"))
    assert (run.incumbents.lower, closers(run.records)[0]) == (expected, "exact cover")
    assert verify(game, run.incumbents.defense, run.incumbents.attack)


def test_the_floats_go_on_if_all_their_first_moves_drop_out(monkeypatch):
    def all_in_one_place(run, _):
        table, move = run.relaxed.defense.table, np.zeros((1, 12), np.int64)
        run.start = TabledDefense(run.family.network, table, [1], move)

    def choose(usual):
        return [usual[0], Stage("bad", all_in_one_place), *only("approach", "exact cover")(usual)]

    monkeypatch.setattr(stages, "PENALTY", 0.01)
    run = run_of(DefenseGame(nx.grid_2d_graph(11, 13), 6, teams=12), choose)
    assert run.incumbents.lower == Fraction(72, 143)


def test_the_rota_comes_close_where_the_lp_is_too_large(monkeypatch):
    monkeypatch.setattr(stages, "LARGEST_LP", 0)
    monkeypatch.setattr(stages, "MOST_MOVES", 200)
    run = run_of(DefenseGame(example_network("germany50"), 5, teams=8), only("relax", "rota"))
    assert Fraction(78, 100) <= run.incumbents.lower <= run.incumbents.upper == Fraction(4, 5)


@pytest.mark.parametrize("is_valued", [False, True])
def test_on_a_long_list_the_floats_spare_the_exact_lp_its_work(is_valued):
    draw, graph = random.Random(1), nx.empty_graph(400)
    allowed = [draw.sample(range(400), draw.randint(2, 4)) for _ in range(3000)]
    values = {v: draw.randint(9990, 10000) for v in graph} if is_valued else None
    game = DefenseGame(graph, values=values, allowed=allowed)
    usual, unaided = run_of(game), run_of(game, only("exact LP"))
    assert usual.incumbents.lower == usual.incumbents.upper == unaided.incumbents.lower
    assert (usual.records[-1].name, work_of(usual.records, "exact LP")) == ("simplex", 0)


def test_the_quick_defense_after_a_stop_parts_most_scans_that_overlap(monkeypatch):
    game = DefenseGame(nx.cycle_graph(600), 5, teams=6)
    arcs = TabledDefense(game.network, (np.arange(600)[:, None] + np.arange(5)) % 600, [1] * 600)

    def overlapping():
        return sum(
            len(move) < 6 * 5
            for move in grouping.grouped(game.moves, arcs, np.random.default_rng(0))
        )

    assert overlapping() <= 1
    monkeypatch.setattr(grouping, "TRADES", 0)
    assert overlapping() >= 10
