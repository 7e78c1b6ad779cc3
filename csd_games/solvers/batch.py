"""Solve many games, on any ``concurrent.futures`` executor."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import starmap
from queue import Empty, SimpleQueue
from typing import TypeAlias

from csd_games.errors import CSDError, InvalidTypeError, SolverError
from csd_games.model.game import DefenseGame
from csd_games.model.solution import Solution
from csd_games.solvers.protocol import Solver
from csd_games.solvers.refining import Refine, checked_refine
from csd_games.solvers.registry import get_solver
from csd_games.solvers.running import checked_options, solve
from csd_games.support.arguments import check_integer
from csd_games.support.threads import one_thread

__all__ = ["Outcome", "solve_many"]

# Sending a task to another machine costs more than solving a tiny game, so games travel together
# until the squares of their sizes add up to this: 16 games of 8 vertices, or one of 32.
_TASK_WEIGHT = 1024
_POLL_SECONDS = 0.2

_Task: TypeAlias = list[tuple[int, DefenseGame | CSDError]]
_Solve: TypeAlias = Callable[[DefenseGame], Solution]


@dataclass(frozen=True)
class Outcome:
    """What became of one game in :func:`solve_many`: a solution, or else an error."""

    index: int
    """The game's place in the input, from 0."""
    solution: Solution | None = None
    """The solution, if there was no error."""
    error: CSDError | None = None
    """Why there is no solution."""


def solve_many(
    games: Iterable[DefenseGame | CSDError],
    executor: Executor | None = None,
    *,
    method: str | Solver = "auto",
    time_limit: float | None = None,
    gap: float = 0,
    seed: int = 0,
    refine: Refine = "auto",
    ordered: bool = True,
    max_pending: int = 128,
) -> Iterator[Outcome]:
    """Solve each game as :func:`solve` would, and yield an :class:`Outcome` for each.

    ``executor`` may be a process pool, Dask's ``client.get_executor()``, or any other; it is
    left running. Without one, the games are solved in this process. A game that fails gives an
    outcome with the error, and the rest go on. So does an error in place of a game, which lets
    an unreadable graph keep its place in the order. Only an executor that breaks or is
    closed ends the run: every outcome that was finished comes first, then a :class:`SolverError`.

    ``games`` is read lazily and may be endless: at most ``max_pending`` tasks are out at a time,
    each a game or a few tiny ones. Outcomes come in the order of the games, or as they finish if
    ``ordered`` is false, in which case a slow game holds up no other.

    >>> games = (DefenseGame(nx.path_graph(n), lam=3) for n in (3, 5, 7))
    >>> [str(outcome.solution.p_star) for outcome in solve_many(games)]
    ['1', '1/2', '1/3']
    """
    get_solver(method)
    checked_options(time_limit, gap, seed, None)
    max_pending = check_integer("max_pending", max_pending, least=1)
    if not isinstance(games, Iterable):
        raise InvalidTypeError(f"games is of type {type(games).__name__}. Use a list of games.")
    run = partial(
        solve,
        method=method,
        time_limit=time_limit,
        gap=gap,
        seed=seed,
        refine=checked_refine(refine),
    )
    if executor is None:
        return starmap(partial(_outcome, run), enumerate(games))
    if not isinstance(executor, Executor):
        raise InvalidTypeError(
            f"executor is of type {type(executor).__name__}. Use a concurrent.futures.Executor; "
            "a Dask client gives one with client.get_executor()."
        )
    return _Dispatcher(executor, run, ordered).outcomes(_tasks(games), max_pending)


class _ExecutorLost(Exception):
    """The executor takes no more tasks. Its own error is the cause."""


class _Dispatcher:
    """Keeps an executor supplied with tasks, and collects what it finishes."""

    def __init__(self, executor: Executor, run: _Solve, ordered: bool) -> None:
        self._executor, self._run, self._ordered = executor, run, ordered
        self._pending: dict[Future[list[Outcome]], _Task] = {}
        self._finished: SimpleQueue[Future[list[Outcome]]] = SimpleQueue()
        self._waiting: dict[int, list[Outcome]] = {}  # Finished tasks, by their first index.
        self._next_index = 0

    def outcomes(self, tasks: Iterable[_Task], max_pending: int) -> Iterator[Outcome]:
        try:
            for task in tasks:
                self._submit(task)
                while (
                    len(self._pending) + len(self._waiting) >= max_pending
                    or not self._finished.empty()
                ):
                    yield from self._collect()
            while self._pending:
                yield from self._collect()
        except _ExecutorLost as lost:
            yield from self._salvage()
            raise SolverError(
                "The executor broke down or was closed, so the run cannot go on: "
                f"{lost.__cause__!r}. The games without an outcome are still to be solved."
            ) from lost.__cause__
        finally:
            for future in self._pending:
                future.cancel()

    def _submit(self, task: _Task) -> None:
        # Inside a partial, the list is safe from Dask, which would search it for tasks of its own.
        try:
            future = self._executor.submit(partial(_outcomes, self._run, task))
        except (
            Exception
        ) as error:  # Each kind of executor has its own way to say that it is closed.
            raise _ExecutorLost from error
        self._pending[future] = task
        future.add_done_callback(self._finished.put)

    def _collect(self) -> Iterator[Outcome]:
        future = self._next_finished()
        task, error = self._pending.pop(future), _error_of(future)
        if isinstance(error, BrokenExecutor | CancelledError):
            raise _ExecutorLost from error
        if error is not None and len(task) > 1:  # Find out which of the games is to blame.
            for entry in task:
                self._submit([entry])
            return
        first = task[0][0]
        outcomes = future.result() if error is None else [_failure(first, error)]
        if not self._ordered:
            yield from outcomes
            return
        self._waiting[first] = outcomes
        while self._next_index in self._waiting:
            outcomes = self._waiting.pop(self._next_index)
            self._next_index += len(outcomes)
            yield from outcomes

    def _next_finished(self) -> Future[list[Outcome]]:
        while True:
            with suppress(Empty):  # On Windows, Ctrl-C cannot end a wait that has no timeout.
                return self._finished.get(timeout=_POLL_SECONDS)

    def _salvage(self) -> Iterator[Outcome]:
        """What has been finished, though games before it are lost."""
        finished = list(self._waiting.values())
        finished += [f.result() for f in self._pending if f.done() and _error_of(f) is None]
        for outcomes in sorted(finished, key=lambda outcomes: outcomes[0].index):
            yield from outcomes


def _error_of(future: Future[list[Outcome]]) -> BaseException | None:
    return CancelledError() if future.cancelled() else future.exception()


def _tasks(games: Iterable[DefenseGame | CSDError]) -> Iterator[_Task]:
    task: _Task = []
    room = _TASK_WEIGHT
    for index, game in enumerate(games):
        weight = len(game.vertices) ** 2 if isinstance(game, DefenseGame) else 1
        if task and weight > room:
            yield task
            task, room = [], _TASK_WEIGHT
        task.append((index, game))
        room -= weight
    if task:
        yield task


def _outcomes(run: _Solve, task: _Task) -> list[Outcome]:
    with one_thread():  # The executor's other workers have the other cores.
        return [_outcome(run, index, game) for index, game in task]


def _outcome(run: _Solve, index: int, game: DefenseGame | CSDError) -> Outcome:
    if isinstance(game, CSDError):
        return Outcome(index, error=game)
    try:
        return Outcome(index, run(game))
    except Exception as error:
        return _failure(index, error)


def _failure(index: int, error: BaseException) -> Outcome:
    if isinstance(error, CSDError):
        return Outcome(index, error=error)
    return Outcome(index, error=SolverError(f"{type(error).__name__}: {error}"))
