import multiprocessing
import os
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import count, islice

import networkx as nx
import pytest

from csd_games import (
    DefenseGame,
    FileFormatError,
    InvalidTypeError,
    InvalidValueError,
    SolverError,
    solve,
    solve_many,
)
from csd_games.solvers import AutoSolver

SIZES = range(3, 25)
VALUES = [Fraction(1, -(-n // 3)) for n in SIZES]


def paths(sizes=SIZES):
    return (DefenseGame(nx.path_graph(n), 3) for n in sizes)


def processes():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


class Meddling(AutoSolver):
    """Calls a function before it solves a game."""

    def __init__(self, meddle):
        self.meddle = meddle

    def solve(self, game, options):
        self.meddle(len(game.vertices))
        return super().solve(game, options)


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, processes])
def test_outcomes_keep_the_order_of_the_games(pool):
    with pool() as executor:
        outcomes = list(solve_many(paths(), executor, max_pending=2))
    assert [outcome.index for outcome in outcomes] == list(range(len(SIZES)))
    assert [outcome.solution.p_star for outcome in outcomes] == VALUES


def test_threads_can_search_one_game_at_the_same_time():
    games = [DefenseGame(nx.karate_club_graph(), 4)] * 6
    with ThreadPoolExecutor(3) as executor:
        outcomes = list(solve_many(games, executor, method="column-generation"))
    assert {outcome.solution.p_star for outcome in outcomes} == {solve(games[0], "nashpy").p_star}


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(2)])
def test_a_failure_loses_no_other_game(executor):
    unreadable = FileFormatError("unreadable")
    games = [*paths([4, 5]), unreadable, "no game", *paths([7])]
    outcomes = list(solve_many(games, executor, method=Meddling(lambda n: 1 / (n - 5))))
    assert [o.solution and o.solution.p_star for o in outcomes] == [
        Fraction(1, 2),
        None,
        None,
        None,
        Fraction(1, 3),
    ]
    assert "ZeroDivisionError" in str(outcomes[1].error)
    assert outcomes[2].error is unreadable
    assert isinstance(outcomes[3].error, InvalidTypeError)


def test_a_game_that_cannot_travel_loses_none_of_its_companions():
    games = [*paths([3]), DefenseGame(nx.path_graph([threading.Lock(), 1]), 1), *paths([4])]
    with processes() as executor:
        first, stranded, last = solve_many(games, executor)
    assert (first.solution.p_star, last.solution.p_star) == (1, Fraction(1, 2))
    assert "pickle" in str(stranded.error)


def test_an_endless_stream_is_read_as_needed():
    sizes = count(40)
    with ThreadPoolExecutor(1) as executor:
        assert len(list(islice(solve_many(paths(sizes), executor, max_pending=3), 2))) == 2
    assert next(sizes) < 50


def test_unordered_outcomes_do_not_wait_for_a_slow_game():
    release = threading.Event()
    method = Meddling(lambda n: n == 40 and release.wait(30))
    with ThreadPoolExecutor(2) as executor:
        outcomes = solve_many(paths([40, 41]), executor, method=method, ordered=False)
        assert next(outcomes).index == 1
        release.set()
        assert next(outcomes).index == 0


def test_a_broken_executor_ends_the_run():
    with processes() as executor, pytest.raises(SolverError, match="broke down"):
        list(solve_many(paths(), executor, method=Meddling(os._exit)))


def test_an_executor_that_is_closed_loses_no_finished_game():
    executor, indices = ThreadPoolExecutor(1), []

    def games():
        yield from paths([40, 41, 42, 43])
        executor.shutdown()
        yield from paths([44])

    with pytest.raises(SolverError, match="was closed"):
        indices.extend(outcome.index for outcome in solve_many(games(), executor))
    assert indices == [0, 1, 2]


def test_games_that_finished_behind_a_lost_one_are_still_given():
    class Losing(Executor):
        def __init__(self):
            self.futures = []

        def submit(self, task):
            self.futures.append(future := Future())
            if len(self.futures) == 4:
                self.futures[0].cancel()
            if len(self.futures) > 1:
                future.set_result(task())
            return future

    indices = []
    with pytest.raises(SolverError, match="was closed"):
        indices.extend(outcome.index for outcome in solve_many(paths(range(40, 50)), Losing()))
    assert indices == [1, 2, 3]


@pytest.mark.parametrize("options", [{"method": "guess"}, {"gap": 5}, {"max_pending": 0}])
def test_bad_options_are_refused_before_any_game_runs(options):
    with pytest.raises(InvalidValueError):
        solve_many(paths(), **options)
