"""Runs are cut short by a clock that ticks once for each look at it, so no test is timed."""

import signal
from itertools import count, pairwise
from types import SimpleNamespace

import networkx as nx
import pytest

from csd_games import DefenseGame, Interrupted, solve, verify
from csd_games.solvers import certification
from csd_games.support import deadline


def new_game():
    graph = nx.random_labeled_tree(150, seed=1)
    graph.add_edges_from((v, v + 1) for v in range(0, 150, 15))
    return DefenseGame(graph, 8)


@pytest.fixture(scope="module")
def p_star():
    return solve(new_game(), "nashpy").p_star


def use_clock(monkeypatch, read):
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=read))


def ticks_of_a_whole_run(monkeypatch):
    ticks = count()
    use_clock(monkeypatch, lambda: next(ticks))
    solve(new_game(), "column-generation")
    return next(ticks)


def assert_proven(solution, p_star):
    report = verify(new_game(), solution.defense, solution.attack)
    assert solution.lower == report.expected_caught - report.attacker_regrets[0]
    assert solution.upper >= report.expected_caught + report.defender_regret
    assert solution.lower <= p_star <= solution.upper


def test_a_time_limit_leaves_the_best_proven_bounds(monkeypatch, p_star):
    whole, solutions = ticks_of_a_whole_run(monkeypatch), []
    for stop in [1, whole // 2, 2 * whole // 3, *range(whole - 45, whole, 3)]:
        ticks = count()
        use_clock(monkeypatch, lambda ticks=ticks, stop=stop: 100 * (next(ticks) > stop))
        solutions.append(solve(new_game(), "column-generation", time_limit=50))
        assert_proven(solutions[-1], p_star)
    first, early, *_ = solutions
    assert first.lower < early.lower < p_star < early.upper < first.upper


@pytest.mark.parametrize("is_large", [False, True])
def test_ctrl_c_hands_over_the_best_so_far(is_large, monkeypatch, p_star):
    if is_large:
        monkeypatch.setattr(certification, "_QUICK_DICT", 0)
    whole, gaps = ticks_of_a_whole_run(monkeypatch), []
    for stop in [whole // 3, *range(whole - 45, whole - 5, 3)]:
        ticks = count()

        def read(ticks=ticks, stop=stop):
            if next(ticks) == stop:
                signal.raise_signal(signal.SIGINT)
            return 0

        use_clock(monkeypatch, read)
        with pytest.raises(Interrupted) as caught:
            solve(new_game(), "column-generation")
        assert_proven(caught.value.solution, p_star)
        assert isinstance(caught.value.solution.defense, dict) != is_large
        gaps.append(caught.value.solution.gap)
    assert 0 < max(gaps) < 0.1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("gap", [1, 0.5, 0.1, 0.01])
def test_stops_at_the_gap(gap, p_star):
    solution = solve(new_game(), "column-generation", gap=gap)
    assert solution.gap <= gap
    assert gap < 0.5 or solution.p_star is None
    assert_proven(solution, p_star)


def test_progress_narrows_to_the_answer_and_does_not_change_it(p_star):
    seen = []
    solution = solve(new_game(), "column-generation", progress=seen.append)
    assert seen[0].lower < seen[-1].lower == p_star == seen[-1].upper < seen[0].upper
    assert all(a.lower <= b.lower and a.upper >= b.upper for a, b in pairwise(seen))
    assert solution.defense == solve(new_game(), "column-generation").defense


def test_the_seed_alone_decides():
    game = new_game()
    first, other, again = (solve(game, "column-generation", seed=seed) for seed in (1, 2, 1))
    assert (first.defense, first.attack) == (again.defense, again.attack)
    assert first.defense != other.defense
    assert first.p_star == other.p_star
