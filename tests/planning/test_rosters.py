"""Rosters: legal, proven, as good as an integer program finds, and honest when too short."""

import math
import random
import re
import signal
import subprocess
import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from csd_games import (
    DefenseGame,
    Interrupted,
    InvalidTypeError,
    InvalidValueError,
    example_network,
    load_solution,
    save_solution,
    solve,
)
from csd_games.planning import repair, roster, roster_search
from tests.oracles import brute_subgraphs, shared_network
from tests.planning.valued import valued_graphs


def guarantee(game, plan, most):
    """Check a roster from its definition, and return what it guarantees."""
    assert sum(plan.defense.values()) == 1
    assert math.lcm(*(p.denominator for p in plan.defense.values())) <= most
    missed = dict.fromkeys(game.graph, Fraction(1))
    for scan, p in plan.defense.items():
        assert len(scan) == game.lam
        assert nx.is_connected(game.graph.subgraph(scan))
        for vertex in scan:
            missed[vertex] -= p
    assert plan.coverage == {vertex: 1 - p for vertex, p in missed.items()}
    values = game.values or dict.fromkeys(game.graph, 1)
    return 1 - max(values[vertex] * missed[vertex] for vertex in missed) / max(values.values())


def best_guarantee(game, most):
    """For each size, an integer program over every subgraph minimises the loss."""
    subgraphs = brute_subgraphs(game.graph, game.lam)
    values = np.array([(game.values or {}).get(vertex, 1) for vertex in game.graph], int)
    saved = np.array([[v in s for s in subgraphs] for v in game.graph]) * values[:, None]
    is_count = np.append(np.ones(len(subgraphs)), 0)
    losses = []
    for size in range(most // 2 + 1, most + 1):
        covered = LinearConstraint(np.c_[saved, np.ones(len(values))], lb=size * values)
        rows = [covered, LinearConstraint(is_count, size, size)]
        losses.append(
            Fraction(round(milp(1 - is_count, constraints=rows, integrality=1).fun), size)
        )
    return 1 - min(losses) / int(values.max())


@given(valued_graphs(), st.sampled_from([None, "worth"]), st.integers(1, 4), st.integers(1, 9))
def test_a_small_game_gets_the_best_roster_or_is_told_that_none_exists(graph, values, lam, scans):
    game = DefenseGame(graph, lam, values=values)
    best = best_guarantee(game, scans)
    if best == 0:
        with pytest.raises(InvalidValueError, match="reach"):
            roster(game, scans)
    else:
        plan, solution = roster(game, scans), solve(game)
        assert guarantee(game, plan, scans) == plan.lower == best
        assert (plan.attack, plan.upper, plan.method) == (solution.attack, solution.upper, "roster")


@pytest.mark.parametrize(("name", "lam"), [("Cogentco", 10), ("iceland", 15), ("TataNld", 40)])
def test_on_a_real_network_it_reaches_the_largest_fraction_below_p_star(name, lam):
    game = DefenseGame(shared_network(name), lam)
    p_star = solve(game).p_star
    scans = 3 * math.ceil(1 / p_star)
    ceiling = max(Fraction(math.floor(size * p_star), size) for size in range(1, scans + 1))
    plan = roster(game, scans)
    assert guarantee(game, plan, scans) == plan.lower == ceiling


def test_it_uses_no_more_scans_than_its_guarantee_takes():
    plan = roster(DefenseGame(nx.grid_2d_graph(4, 6), 4), scans=13)
    assert list(plan.defense.values()) == [Fraction(1, 6)] * 6


def test_a_scan_may_come_up_twice():
    values = {0: 3, 1: 0, 2: 0, 3: Fraction(3, 2)}
    plan = roster(DefenseGame(nx.path_graph(4), 2, values=values), scans=3)
    assert plan.defense == {frozenset({0, 1}): Fraction(2, 3), frozenset({2, 3}): Fraction(1, 3)}


@pytest.mark.parametrize("scans", [143 * 6, 10**30])
def test_enough_scans_keep_all_of_p_star(scans):
    game = DefenseGame(nx.karate_club_graph(), 3)
    assert guarantee(game, roster(game, scans), scans) == Fraction(12, 143)


def test_values_of_very_different_sizes_are_no_trouble():
    values = {0: 10**400, 1: 0, 2: 1, 3: 10**400 - 1, 4: Fraction(1, 10**400)}
    game = DefenseGame(nx.path_graph(5), 2, values=values)
    assert guarantee(game, roster(game, 4), 4) == Fraction(1, 2)


def test_a_roster_is_stored_like_any_solution(tmp_path):
    plan = roster(DefenseGame(nx.cycle_graph(7), 3), 6)
    save_solution(plan, tmp_path / "plan.json")
    stored = load_solution(tmp_path / "plan.json")
    assert (stored.defense, stored.lower, stored.upper) == (plan.defense, plan.lower, plan.upper)


TRIANGLES = nx.disjoint_union_all([nx.cycle_graph(3)] * 4)
ENDS = dict.fromkeys(range(9), 9) | {0: 10, 4: 10, 8: 10}


@pytest.mark.parametrize(
    ("game", "needed"),
    [
        (DefenseGame(nx.path_graph(10), 3), 4),
        (DefenseGame(nx.grid_2d_graph(6, 6), 4), 9),
        (DefenseGame(TRIANGLES, 2), 8),
        (DefenseGame(nx.path_graph(9), 2, values=ENDS), 3),
    ],
)
def test_too_few_scans_are_told_how_many_it_takes(game, needed):
    for scans in 1, needed - 1:
        with pytest.raises(InvalidValueError, match=f"too few .* It takes {needed}\\. "):
            roster(game, scans)
    assert roster(game, needed).lower > 0


def test_a_number_that_is_not_proven_least_is_not_called_so():
    """Three triangles around a hub: 1/p* is 5, but whole scans need 6."""
    graph = nx.disjoint_union_all([nx.cycle_graph(3)] * 3)
    graph.add_edges_from(("hub", corner) for corner in (0, 3, 6))
    with pytest.raises(InvalidValueError, match=r"no such roster.*at least 5, and 6 are enough"):
        roster(DefenseGame(graph, 2), 5)


def test_a_component_too_small_to_scan_is_named():
    graph = nx.Graph([(0, 1), (1, 2), ("a", "b")])
    with pytest.raises(InvalidValueError, match=r"component of 'a' has 2 vertices.*lam <= 2"):
        roster(DefenseGame(graph, 3), 100)


def test_without_time_it_gives_a_true_roster_or_a_number_that_is_enough():
    game = DefenseGame(example_network("germany50"), 10)
    with pytest.raises(InvalidValueError, match="within the time limit") as refusal:
        roster(game, 5, time_limit=0)
    enough = int(re.search(r"scans >= (\d+)", str(refusal.value))[1])
    plan = roster(game, enough, time_limit=0)
    assert 0 < guarantee(game, plan, enough) == plan.lower < Fraction(1, 5) <= plan.upper


def test_ctrl_c_during_the_search_keeps_the_best_roster(monkeypatch):
    mended = repair.Repair.mended

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return mended(*arguments)

    game = DefenseGame(example_network("germany50"), 7)
    finished = roster(game, 24)
    monkeypatch.setattr(repair.Repair, "mended", interrupted)
    with pytest.raises(Interrupted) as stop:
        roster(game, 24)
    plan = stop.value.solution
    assert 0 < guarantee(game, plan, 24) == plan.lower < finished.lower


def test_ctrl_c_during_the_solve_gives_a_roster_and_not_the_long_defense(monkeypatch):
    def interrupted(game, **_):
        raise Interrupted(solve(game))

    monkeypatch.setattr("csd_games.planning.minimums.solve", interrupted)
    game = DefenseGame(nx.cycle_graph(11), 3)
    with pytest.raises(Interrupted) as stop:
        roster(game, 5)
    assert guarantee(game, stop.value.solution, 5) > 0
    with pytest.raises(KeyboardInterrupt) as stop:
        roster(game, 2)
    assert type(stop.value) is KeyboardInterrupt


def test_the_seed_alone_fixes_the_roster_whether_compiled_or_not(monkeypatch):
    draw = random.Random(0)
    graph = nx.grid_2d_graph(5, 5)
    game = DefenseGame(graph, 4, values={vertex: draw.randint(20, 21) for vertex in graph})
    monkeypatch.setattr(roster_search, "_MOST_PATIENCE", 30_000)
    plans = []
    for compiles, seed in (False, 1), (True, 1), (True, 2):
        monkeypatch.setattr(repair.Repair, "_compiles", lambda _, answer=compiles: answer)
        plans.append(list(roster(game, 20, seed=seed).defense.items()))
    assert plans[0] == plans[1] != plans[2]


def test_a_small_roster_does_not_load_numba():
    program = """
import sys, networkx as nx
from csd_games import DefenseGame
from csd_games.planning import roster
print(roster(DefenseGame(nx.karate_club_graph(), 3), 25).lower, "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "1/12 False\n"


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((0,), InvalidValueError, "scans=0"),
        ((2.0,), InvalidTypeError, "scans=2.0"),
        ((2, -1), InvalidValueError, "time_limit=-1"),
        ((2, None, "x"), InvalidTypeError, "seed='x'"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        roster(DefenseGame(nx.path_graph(4), 2), *arguments)
    with pytest.raises(InvalidTypeError, match="DefenseGame"):
        roster(nx.path_graph(4), *arguments)
