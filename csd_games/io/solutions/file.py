"""Store a solution as JSON, and prove it again on the way back in.

``docs/reference/solution-file.md`` describes the format. Every later release opens it.
"""

import json
import math
import os
import reprlib
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

from csd_games.errors import CSDError, FileFormatError, InvalidTypeError
from csd_games.io.atomic import atomic_writer
from csd_games.io.solutions.fields import (
    NUMBERED_FORMAT,
    read_field,
    read_fraction,
    stored_fraction,
)
from csd_games.io.solutions.reading import (
    is_about_security,
    read_attack,
    read_defense,
    read_document,
    read_game,
)
from csd_games.io.solutions.security import read_equilibrium, stored_equilibrium
from csd_games.io.solutions.writing import stored_play
from csd_games.model.security_claims import check_payoffs, proven_upper
from csd_games.model.security_solution import SecuritySolution
from csd_games.model.solution import Solution, UnprovenError
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.support.arguments import check_time_limit
from csd_games.support.collector import collector_paused
from csd_games.support.deadline import Deadline, OutOfTime
from csd_games.support.text import apart, bounds, brief

__all__ = ["load_solution", "save_solution", "stored_bounds", "stored_form"]

_READING_GRACE = 1  # The seconds by which reading may pass a time limit, to give some bounds.


@collector_paused()
def save_solution(
    solution: Solution | SecuritySolution, target: str | os.PathLike[str] | BinaryIO
) -> None:
    """Write a solution and its game to a binary stream, or to a file, whole or not at all.

    Vertices may be strings, integers, floats, and tuples or frozensets of these. Of the graph's
    attributes only the coordinates ``pos`` are kept, beside the game's payoffs.
    """
    if not isinstance(solution, Solution | SecuritySolution):
        raise InvalidTypeError(
            f"Expected a Solution, not {type(solution).__name__}. "
            "Use save_solution(solve(game), path)."
        )
    _check_place("target", target, "write")
    stored = stored_form(solution)
    is_dense = stored["format"] == NUMBERED_FORMAT
    fields = (f' "{name}": {_laid_out(value, is_dense)}' for name, value in stored.items())
    content = ("{\n" + ",\n".join(fields) + "\n}\n").encode("ascii")
    if isinstance(target, str | os.PathLike):
        with atomic_writer(target) as stream:
            stream.write(content)
    else:
        target.write(content)


def load_solution(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    prove_upper: bool = True,
    time_limit: float | None = None,
) -> Solution | SecuritySolution:
    """Read a stored solution, and prove its bounds again from the file alone.

    The equilibrium of a security game comes back as a ``SecuritySolution``.
    A broken file or a false claim raises :class:`FileFormatError`. The upper bound takes one
    exact best response, which can be slow on a hard game; ``prove_upper=False`` takes that one
    claim on trust. If it is still open after ``time_limit`` seconds, :class:`UnprovenError` holds
    the solution with the bound proven so far, or None if the file was not even read by then.

    >>> import io
    >>> from csd_games import DefenseGame, solve
    >>> stream = io.BytesIO()
    >>> save_solution(solve(DefenseGame(nx.grid_2d_graph(2, 3), lam=2)), stream)
    >>> loaded = load_solution(io.BytesIO(stream.getvalue()))
    >>> loaded.p_star, loaded.game.vertices[0]
    (Fraction(1, 3), (0, 0))
    """
    _check_place("source", source, "read")
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", "<stream>")
    deadline = Deadline(check_time_limit(time_limit))
    try:
        with collector_paused():
            reading = Deadline(deadline.remaining + _READING_GRACE)
            solution = _read(read_document(_content(source), reading), reading)
        with deadline.ended_by_ctrl_c():
            if isinstance(solution, SecuritySolution):
                check_payoffs(solution)
                proven = proven_upper(solution, deadline) if prove_upper else solution.upper
            else:
                proven = _proven_upper(solution, deadline) if prove_upper else solution.upper
    except OutOfTime:
        raise UnprovenError(
            f"{name}: Time ran out while it was read. Use a longer time_limit.", None
        ) from None
    except CSDError as error:
        raise FileFormatError(f"{name}: {error}") from error
    except RecursionError:
        raise FileFormatError(f"{name}: It is nested too deeply to be a solution.") from None
    if proven > solution.upper:
        way_out = "prove_upper=False" if deadline.remaining else "a longer time_limit"
        known = f"upper = {brief(proven, 'ROUND_CEILING')}"
        known = bounds(solution.lower, proven) if isinstance(solution, Solution) else known
        raise UnprovenError(
            f"{name}: The claim upper = {brief(solution.upper)} is still open: the search was cut "
            f"short, and proves only {known}. Use {way_out}.",
            replace(solution, upper=proven),
        )
    return solution


def stored_form(solution: Solution | SecuritySolution) -> dict[str, Any]:
    """A solution in the types of JSON."""
    if isinstance(solution, SecuritySolution):
        return stored_equilibrium(solution)
    return stored_play(solution, stored_bounds(solution))


def stored_bounds(solution: Solution) -> dict[str, str | None]:
    """The fields that say what was proven, and by which method."""
    fields = {
        "method": solution.method,
        "lower": stored_fraction(solution.lower),
        "upper": stored_fraction(solution.upper),
        "p_star": None if solution.p_star is None else stored_fraction(solution.p_star),
    }
    if solution.game.values is not None:
        fields["loss"] = stored_fraction(solution.loss)
    return fields


def _check_place(name: str, place: object, method: str) -> None:
    if not isinstance(place, str | os.PathLike) and not hasattr(place, method):
        raise InvalidTypeError(f"{name}={reprlib.repr(place)}. Use a path or a binary stream.")


def _laid_out(value: object, is_dense: bool) -> str:
    """JSON with a line for each move and for each part of the graph."""
    if isinstance(value, list):
        line = json.JSONEncoder(separators=(",", ":") if is_dense else None).encode
        return "[\n" + ",\n".join(f"  {line(move)}" for move in value) + "\n ]"
    if isinstance(value, dict):
        return "{\n" + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in value.items()) + "\n }"
    return json.dumps(value)


def _content(source: str | os.PathLike[str] | BinaryIO) -> bytes:
    try:
        return Path(source).read_bytes() if isinstance(source, str | os.PathLike) else source.read()
    except OSError as error:
        raise FileFormatError(f"Cannot read it: {error.strerror or error}.") from error


def _read(document: dict[str, Any], deadline: Deadline) -> Solution | SecuritySolution:
    if is_about_security(document):
        return read_equilibrium(document, deadline)
    game = read_game(document)
    defense, attack = read_defense(document, game, deadline), read_attack(document, game)
    lower, upper = read_fraction(document, "lower"), read_fraction(document, "upper")
    deadline.check()
    coverage, method = coverage_of(game, defense), read_field(document, "method", str)
    solution = Solution(game, defense.spelled_out(), attack, coverage, lower, upper, method)
    is_open = read_field(document, "p_star", object) is None
    _check_bounds(solution, None if is_open else read_fraction(document, "p_star"))
    if game.values is not None and (loss := read_fraction(document, "loss")) != solution.loss:
        raise FileFormatError(
            f"The claim loss = {apart(loss, solution.loss)} is false: the defense's is "
            f"{brief(solution.loss)}."
        )
    return solution


def _check_bounds(solution: Solution, p_star: Fraction | None) -> None:
    game, lower, upper = solution.game, solution.lower, solution.upper
    least = guarantee_of(game, solution.coverage)
    if lower != least:
        what = "least coverage" if game.payoffs.is_plain else "guarantee"
        raise FileFormatError(
            f"The claim lower = {apart(lower, least)} is false: the defense's {what} is "
            f"{brief(least)}."
        )
    if not lower <= upper:
        raise FileFormatError(f"The claim upper = {brief(upper)} is false: it is below lower.")
    if p_star != solution.p_star:
        raise FileFormatError(
            f"The claim p_star = {'null' if p_star is None else brief(p_star)} is false: "
            f"lower is {brief(lower)} and upper is {brief(upper)}."
        )


def _proven_upper(solution: Solution, deadline: Deadline) -> Fraction:
    """The claimed upper bound, or a larger one if the search is cut short. A false one raises."""
    game = solution.game
    stakes = game.payoffs.stakes(solution.attack)
    claimed = math.floor(stakes.weight(solution.upper))
    ceiling = game.moves.ceiling(stakes.weights, max(0, claimed), deadline)
    if ceiling <= claimed:
        return solution.upper
    found = game.moves.heaviest(stakes.weights, deadline)
    if found.weight > claimed:
        earned = apart(stakes.payoff(found.weight), solution.upper)
        what = f"catches {earned} of" if game.payoffs.is_plain else f"earns {earned} against"
        who = "subgraph" if game.has_standard_moves else "move"
        raise FileFormatError(
            f"The claim upper = {brief(solution.upper)} is false: a {who} {what} the attack."
        )
    return max(solution.upper, stakes.payoff(min(ceiling, found.ceiling)))
