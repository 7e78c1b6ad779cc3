"""Solve one game with every installed method, and compare the answers."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from csd_games import (
    CSDError,
    DefenseGame,
    InvalidTypeError,
    MissingDependencyError,
    NotApplicableError,
    Solution,
    Solver,
    SolverError,
    available_methods,
    solve,
)
from csd_games.model.game import check_game
from csd_games.solvers import get_solver
from csd_games.solvers.protocol import refusal
from csd_games.support.arguments import check_number
from csd_games.support.text import bounds, html_table, in_full

__all__ = ["CrossCheck", "MethodResult", "cross_check"]

# These methods cannot be stopped, so their time is estimated from the size of the payoff matrix.
_CELLS_A_SECOND = {"sympy": 400, "nashpy": 500_000, "polymatrix": 500_000, "stackelberg": 350_000}


@dataclass(frozen=True)
class MethodResult:
    """How one method fared."""

    method: str
    """The method's name."""
    status: Literal["solved", "skipped", "failed"]
    """Skipped: it cannot load, take the game or end in time. Failed: it crashed or was refuted."""
    solution: Solution | None = None
    """Its answer, if the status is ``solved``."""
    reason: str | None = None
    """Why it was skipped or how it failed."""
    seconds: float = 0
    """The time that it took to solve the game, imports included."""

    @property
    def summary(self) -> str:
        """What it proved, with a long fraction rounded, or why it proved nothing."""
        if self.solution is None:
            return f"{self.status}: {self.reason}"
        return bounds(self.solution.lower, self.solution.upper)

    def __str__(self) -> str:
        if self.solution is None or self.solution.p_star is None:
            return self.summary
        return f"p* = {in_full(self.solution.p_star)}"


@dataclass(frozen=True, repr=False)
class CrossCheck:
    """The verdict of :func:`cross_check`. It is true if the methods agree, and prints as a list."""

    results: tuple[MethodResult, ...]
    """One for each method, in the order in which they ran."""

    @property
    def solutions(self) -> dict[str, Solution]:
        """The answers of the methods that gave one."""
        return {result.method: result.solution for result in self.results if result.solution}

    @property
    def independent(self) -> tuple[str, ...]:
        """The methods behind the answers. One that hands the game on, like ``auto``, adds none."""
        return tuple(dict.fromkeys(map(_worked_out_by, self.solutions.values())))

    @property
    def agree(self) -> bool:
        """Whether some method answered, none failed, and one value lies within all their bounds."""
        found = self.solutions.values()
        if not found or any(result.status == "failed" for result in self.results):
            return False
        return max(each.lower for each in found) <= min(each.upper for each in found)

    @property
    def p_star(self) -> Fraction | None:
        """The exact value, or None unless the methods that proved one all proved the same."""
        proven = {solution.p_star for solution in self.solutions.values()} - {None}
        return proven.pop() if len(proven) == 1 else None

    @property
    def verdict(self) -> str:
        """Whether the methods agree, and how many answered independently."""
        count, repeats = len(self.independent), len(self.solutions) - len(self.independent)
        if self.agree and count == 1:
            return f"No second opinion: only {self.independent[0]} worked out an answer."
        opening = "The methods agree" if self.agree else "No agreement"
        more = f" {repeats} more ran one of those again." if repeats else ""
        return f"{opening}: {count} of {len(self.results)} gave an answer.{more}"

    def __bool__(self) -> bool:
        return self.agree

    def __str__(self) -> str:
        width = max((len(result.method) for result in self.results), default=0)
        lines = [f"{result.method:<{width}}  {result}" for result in self.results]
        return "\n".join([*lines, self.verdict])

    def __repr__(self) -> str:
        return f"<CrossCheck: {self.verdict}>"

    def _repr_html_(self) -> str:
        return html_table({self.verdict: [(each.method, each.summary) for each in self.results]})


def cross_check(
    game: DefenseGame,
    methods: Iterable[str | Solver] | None = None,
    *,
    time_limit: float | None = 10,
) -> CrossCheck:
    """Run every installed method that can take the game, or just these ``methods``.

    A method that searches gets ``time_limit`` seconds and reports the bounds that it proved by
    then. One that lists the subgraphs cannot be stopped, so it is skipped, with the reason, when
    they look too many for that time.

    >>> check = cross_check(DefenseGame(nx.path_graph(5), lam=2), ["sympy", "tight-cover"])
    >>> print(check)
    sympy        p* = 1/3
    tight-cover  0.333333 <= p* <= 0.4
    The methods agree: 2 of 2 gave an answer.
    """
    check_game(game)
    if time_limit is not None:
        check_number("time_limit", time_limit)
    if methods is None:
        methods = available_methods()
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        raise InvalidTypeError(f"methods={methods!r}. Use a list, such as ['nashpy', 'sympy'].")
    loaded = [_load(method) for method in methods]  # A misspelt name fails before anything runs.
    results = (
        each if isinstance(each, MethodResult) else _try(game, each, time_limit) for each in loaded
    )
    return CrossCheck(tuple(results))


def _worked_out_by(solution: Solution) -> str:
    """A plug-in such as ``tree`` may run the engine under its own name."""
    is_engine = bool(solution.stages) and solution.stages[0].name == "first bounds"
    return "column-generation" if is_engine else solution.method


def _load(method: str | Solver) -> Solver | MethodResult:
    try:
        return get_solver(method)
    except SolverError as error:
        return MethodResult(str(method), "skipped", reason=str(error))


def _try(game: DefenseGame, solver: Solver, time_limit: float | None) -> MethodResult:
    name, start = solver.name, time.perf_counter()
    try:
        _check_time(game, solver, time_limit)
        solution = solve(game, solver, time_limit)
    except (NotApplicableError, MissingDependencyError) as error:
        reason = str(error).removeprefix(f"The method {name!r} cannot take this game. ")
        return MethodResult(name, "skipped", reason=reason)
    except CSDError as error:
        return MethodResult(name, "failed", reason=str(error))
    return MethodResult(name, "solved", solution, seconds=time.perf_counter() - start)


def _check_time(game: DefenseGame, solver: Solver, time_limit: float | None) -> None:
    """Raise if the method would take the game, but run well past the time limit."""
    if time_limit is None or solver.name not in _CELLS_A_SECOND or refusal(solver, game):
        return
    cells = game.count_subgraphs() * len(game.vertices)
    seconds = round(cells / _CELLS_A_SECOND[solver.name])
    if seconds > time_limit:
        raise NotApplicableError(
            f"It would need roughly {seconds} s for the {cells:,} cells of the payoff matrix, and "
            "cannot be stopped. Raise the time limit."
        )
