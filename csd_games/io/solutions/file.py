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

from csd_games.errors import CSDError, FileFormatError, InvalidTypeError, NotApplicableError
from csd_games.graphs.network import Subgraph
from csd_games.io.atomic import atomic_writer
from csd_games.io.solutions.fields import (
    NUMBERED_FORMAT,
    PLAIN_FORMAT,
    TEAMS_FORMAT,
    VALUED_FORMAT,
    position_of,
    read_field,
    read_fraction,
    stored_fraction,
    stored_vertex,
)
from csd_games.io.solutions.reading import read_attack, read_defense, read_document, read_game
from csd_games.model.deployment import scans_of
from csd_games.model.families.oracle import ScanOracle
from csd_games.model.game import in_graph_order
from csd_games.model.solution import Solution, UnprovenError
from csd_games.model.strategies import coverage_of, guarantee_of
from csd_games.support.arguments import check_time_limit
from csd_games.support.collector import collector_paused
from csd_games.support.deadline import Deadline, OutOfTime
from csd_games.support.text import apart, bounds, brief

__all__ = ["load_solution", "save_solution", "stored_bounds", "stored_form"]

_MOST_REPEATED_BYTES = 3_000_000  # Moves that would take more in format 3 are stored in format 4.
_READING_GRACE = 1  # The seconds by which reading may pass a time limit, to give some bounds.


@collector_paused()
def save_solution(solution: Solution, target: str | os.PathLike[str] | BinaryIO) -> None:
    """Write a solution and its game to a binary stream, or to a file, whole or not at all.

    Vertices may be strings, integers, floats, and tuples or frozensets of these. Of the graph's
    attributes only the coordinates ``pos`` are kept, beside the game's values.
    """
    if not isinstance(solution, Solution):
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
) -> Solution:
    """Read a stored solution, and prove its bounds again from the file alone.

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
            solution = _solution(read_document(_content(source), reading), reading)
        with deadline.ended_by_ctrl_c():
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
        raise UnprovenError(
            f"{name}: The claim upper = {brief(solution.upper)} is still open: the search was cut "
            f"short, and proves only {bounds(solution.lower, proven)}. Use {way_out}.",
            replace(solution, upper=proven),
        )
    return solution


def stored_form(solution: Solution) -> dict[str, Any]:
    """A solution in the types of JSON."""
    game = solution.game
    if isinstance(game.allowed, ScanOracle):
        raise NotApplicableError(
            f"This upper bound rests on the oracle {type(game.allowed).__name__}, so no checker "
            "could prove it from a file. Keep solution.defense and solution.attack by other means, "
            "or solve the game with allowed=list(solution.defense) for a file on just those scans."
        )
    names = {vertex: stored_vertex(vertex) for vertex in game.vertices}
    graph = {
        "vertices": list(names.values()),
        "edges": [[names[u], names[v]] for u, v in game.graph.edges],
    }
    positions = [position_of(value) for _, value in game.graph.nodes(data="pos")]
    if any(positions):
        graph["positions"] = positions
    if game.values is not None:
        graph["values"] = list(map(stored_fraction, game.values.values()))

    def listed(scan: Subgraph) -> list[object]:
        return [names[vertex] for vertex in in_graph_order(game, scan)]

    head: dict[str, Any] = {"format": PLAIN_FORMAT if game.values is None else VALUED_FORMAT}
    head |= {"lam": game.lam, "attackers": game.attackers}
    body: dict[str, Any] = {"graph": graph}
    number: dict[Subgraph, int] = {}
    moves: list[Any] = [
        [number.setdefault(scan, len(number)) for scan in scans_of(move)]
        for move in solution.defense
    ]
    scans = list(map(listed, number))
    if not game.has_standard_moves:
        head |= {"format": TEAMS_FORMAT, "teams": game.teams}
        body["allowed"] = None if game.allowed is None else list(map(listed, game.allowed))
    if game.has_standard_moves:
        moves = [{"vertices": scans[k]} for (k,) in moves]
    elif game.teams > 1 and _bytes_spelled_out(moves, scans) > _MOST_REPEATED_BYTES:
        head["format"], body["scans"] = NUMBERED_FORMAT, scans
        moves = [{"scans": move} for move in moves]
    else:
        moves = [{"scans": [scans[k] for k in move]} for move in moves]
    return {
        **head,
        **stored_bounds(solution),
        **body,
        "defense": [
            move | {"probability": stored_fraction(p)}
            for move, p in zip(moves, solution.defense.values(), strict=True)
        ],
        "attack": [
            {"vertex": names[v], "probability": stored_fraction(p)}
            for v, p in solution.attack.items()
        ],
    }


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


def _bytes_spelled_out(moves: list[list[int]], scans: list[list[object]]) -> int:
    lengths = [len(json.dumps(scan)) for scan in scans]
    return sum(sum(map(lengths.__getitem__, move)) for move in moves)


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


def _solution(document: dict[str, Any], deadline: Deadline) -> Solution:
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
        what = "least coverage" if game.has_equal_values else "guarantee"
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
        what = f"catches {earned} of" if game.has_equal_values else f"earns {earned} against"
        who = "subgraph" if game.has_standard_moves else "move"
        raise FileFormatError(
            f"The claim upper = {brief(solution.upper)} is false: a {who} {what} the attack."
        )
    return max(solution.upper, stakes.payoff(min(ceiling, found.ceiling)))
