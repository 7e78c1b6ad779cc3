"""Find solvers by name: the built-in ones, and those that installed packages add."""

from collections.abc import Callable
from importlib.metadata import EntryPoint, entry_points

from csd_games.errors import InvalidTypeError, InvalidValueError, SolverError
from csd_games.solvers.auto import AutoSolver
from csd_games.solvers.closed_form import ClosedFormSolver
from csd_games.solvers.column_generation import ColumnGenerationSolver
from csd_games.solvers.protocol import Solver
from csd_games.solvers.with_nashpy import NashpySolver
from csd_games.solvers.with_sympy import SympySolver

__all__ = ["available_methods", "get_solver"]

_GROUP = "csd_games.solvers"
_PROTOCOL = "a Solver has name, exact, why_not(game) and solve(game, options)"
_BUILT_IN: dict[str, Callable[[], Solver]] = {
    solver.name: solver
    for solver in (AutoSolver, ClosedFormSolver, NashpySolver, SympySolver, ColumnGenerationSolver)
}


def available_methods() -> list[str]:
    """The names of the built-in methods, then those of plug-ins. No plug-in is loaded.

    >>> available_methods()[:5]
    ['auto', 'closed-form', 'nashpy', 'sympy', 'column-generation']
    """
    return [*_BUILT_IN, *sorted(entry_points(group=_GROUP).names - _BUILT_IN.keys())]


def get_solver(method: str | Solver) -> Solver:
    """The solver of this name; a solver object is passed through.

    A plug-in is loaded only when it is asked for, so a broken one harms no other method.
    """
    if not isinstance(method, str):
        if isinstance(method, type) or not isinstance(method, Solver):
            raise InvalidTypeError(
                f"method={method!r} is neither a name nor a Solver object: {_PROTOCOL}."
            )
        return method
    if method in _BUILT_IN:
        return _BUILT_IN[method]()
    offers = list(entry_points(group=_GROUP, name=method))
    if not offers:
        raise InvalidValueError(
            f"There is no method {method!r}. Use one of: {', '.join(available_methods())}."
        )
    targets = sorted({offer.value for offer in offers})
    if len(targets) > 1:
        raise SolverError(
            f"Several plug-ins are named {method!r}: {', '.join(targets)}. "
            "Uninstall all but one, or pass the Solver object."
        )
    return _load(offers[0])


def _load(offer: EntryPoint) -> Solver:
    label = f"The plug-in {offer.name!r} ({offer.value})"
    try:
        target = offer.load()
        solver = target() if isinstance(target, type) else target
    except (Exception, SystemExit) as error:
        raise SolverError(
            f"{label} failed to load: {type(error).__name__}: {error}. Repair or uninstall it."
        ) from error
    if not isinstance(solver, Solver):
        raise SolverError(f"{label} is not a solver: {_PROTOCOL}.")
    return solver
