"""A game, a solution or a list of solutions as a labelled table of exact numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from csd_adapters.exports.size import count_within
from csd_adapters.kinds import AnyGame, AnySolution
from csd_adapters.names import vertex_name
from csd_adapters.wording import move_name
from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, Solution
from csd_games.security import SecurityGame, SecuritySolution
from csd_games.support.optional import require

__all__ = ["Subject", "Table", "table_of", "to_frame"]

Subject: TypeAlias = AnyGame | AnySolution | Iterable[AnySolution] | Mapping[Any, AnySolution]

_MAX_FRAME_CELLS = 1_000_000
_PLAYERS = ["defender", "attacker"]


@dataclass(frozen=True)
class Table:
    """Rows of cells. ``corner`` says what the rows' labels are. A bimatrix has pairs as cells."""

    corner: str
    labels: list[Any]
    headings: list[Any]
    rows: Any


def to_frame(subject: Subject, *, max_cells: int = _MAX_FRAME_CELLS) -> Any:
    """A game, a solution or a list of solutions as a ``pandas.DataFrame`` of exact numbers.

    A game gives the defender's payoffs, with a row for each move of ``game.subgraphs()`` and a
    column for each vertex. ``max_cells`` limits its size.

    >>> game = DefenseGame(nx.path_graph("abc"), lam=2)
    >>> print(to_frame(game))
    vertex  a  b  c
    move
    a, b    1  1  0
    b, c    0  1  1

    A solution gives a row for each vertex, with the columns ``coverage`` and ``attack``.

    >>> from csd_games import solve
    >>> to_frame(solve(game)).loc["a", "coverage"]
    Fraction(1, 2)

    A list gives a row for each solution: its λ, the teams and whatever else differs, the loss if
    there are values, and p* or its bounds. The keys of a mapping name the rows.

    >>> print(to_frame([solve(DefenseGame(game.graph, lam)) for lam in (1, 2)]))
        p*
    λ
    1  1/3
    2  1/2

    A ``SecurityGame`` gives two matrices side by side, ``frame["defender"]`` and
    ``frame["attacker"]``. Its solution has those two columns too, with what an attack on the vertex
    would pay each side. A list of them gives the target and the payoffs of each equilibrium.
    """
    table = table_of(subject, max_cells)
    pandas = require("pandas", package="pandas", purpose="to_frame")

    def index(labels: list[Any], name: str | None) -> Any:
        # pandas would turn 1 beside 2.5 into a float, and spread a tuple over several levels.
        kind = object if len(set(map(type, labels))) > 1 else None
        return pandas.Index(labels, kind, name=name, tupleize_cols=False)

    rows = index(table.labels, table.corner)
    if isinstance(subject, SecurityGame):
        n, levels = len(table.headings), [_PLAYERS, index(table.headings, None)]
        columns = pandas.MultiIndex(levels, divmod(np.arange(2 * n), n), names=["player", "vertex"])
        return pandas.DataFrame(np.hstack(np.moveaxis(table.rows, 2, 0)), rows, columns)
    if isinstance(subject, DefenseGame):
        return pandas.DataFrame(table.rows, rows, index(table.headings, "vertex"))
    return pandas.DataFrame(table.rows, rows, table.headings, dtype=object)


def table_of(subject: object, max_cells: int) -> Table:
    """The table that :func:`to_frame` describes."""
    if isinstance(subject, AnyGame):
        return _by_move(subject, max_cells)
    if isinstance(subject, AnySolution):
        return _by_vertex(subject)
    listed = subject.values() if isinstance(subject, Mapping) else subject
    is_list = isinstance(listed, Iterable) and not hasattr(listed, "nodes")
    solutions: list[Any] = list(listed) if is_list else [listed]  # type: ignore[call-overload]
    if not solutions:
        raise InvalidValueError("The list of solutions is empty, so there is no table.")
    for each in solutions:
        if not isinstance(each, AnySolution):
            raise InvalidTypeError(
                f"Expected a DefenseGame or a Solution, not {type(each).__name__}. Pass "
                "DefenseGame(graph, lam), solve(game), or a list of solutions."
            )
    if len({isinstance(each, Solution) for each in solutions}) > 1:
        raise InvalidValueError(
            "The list mixes solutions of a DefenseGame and of a SecurityGame, whose payoffs do not "
            "compare. Make a table of each."
        )
    return _by_solution(solutions, list(subject) if isinstance(subject, Mapping) else None)


def _by_move(game: AnyGame, max_cells: int) -> Table:
    way_out = "Pass solve(game), which has a row for each vertex"
    count_within(game, max_cells, each=len(game.vertices), form="payoff matrix", way_out=way_out)
    moves = [move_name(game, move, vertex_name) for move in game.subgraphs()]
    if isinstance(game, DefenseGame):
        return Table("move", moves, list(game.vertices), game.payoff_matrix(max_cells))
    return Table("move", moves, list(game.vertices), np.dstack(game.payoff_matrices(max_cells)))


def _by_vertex(solution: AnySolution) -> Table:
    game, coverage = solution.game, solution.coverage
    columns = {"coverage": coverage, "attack": solution.attack}
    if isinstance(game, SecurityGame):
        columns["defender"] = game.payoffs.protection(coverage)
        columns["attacker"] = game.attacker_payoffs(coverage)
    rows = [[column.get(v, Fraction(0)) for column in columns.values()] for v in game.vertices]
    return Table("vertex", list(game.vertices), list(columns), rows)


def _by_solution(solutions: list[Any], keys: list[Any] | None) -> Table:
    games = [each.game for each in solutions]
    rules: dict[str, list[Any]] = {
        "n": [len(game.vertices) for game in games],
        "λ": [game.lam for game in games],
        "teams": [game.teams for game in games],
        "attackers": [game.attackers for game in games],
        "detection": list(map(_detection, games)),
    }
    columns = {name: cells for name, cells in rules.items() if len(set(cells)) > 1 or name == "λ"}
    if keys is not None and keys not in columns.values():
        columns = {"game": keys} | columns
    columns |= (_outcomes if isinstance(solutions[0], Solution) else _equilibria)(solutions)
    corner, *headings = columns
    labels = columns.pop(corner)
    return Table(corner, labels, headings, list(zip(*columns.values(), strict=True)))


def _detection(game: AnyGame) -> Fraction | str:
    given = game.detection if isinstance(game, DefenseGame) else None
    chances = set(given.values()) if given else {Fraction(1)}
    return chances.pop() if len(chances) == 1 else "by vertex"


def _equilibria(solutions: list[SecuritySolution]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        "concept": ["Nash" if each.concept == "nash" else "Stackelberg" for each in solutions]
    }
    if any(each.concept != "nash" for each in solutions):
        columns["target"] = [each.target for each in solutions]
    columns["defender"] = [each.defender_payoff for each in solutions]
    columns["attacker"] = [each.attacker_payoff for each in solutions]
    if not all(each.is_proven for each in solutions):
        columns["upper"] = [each.upper for each in solutions]
        columns["proven"] = [each.is_proven for each in solutions]
    return columns


def _outcomes(solutions: list[Solution]) -> dict[str, list[Any]]:
    columns = {}
    if any(each.game.values is not None for each in solutions):
        columns["loss"] = [each.loss for each in solutions]
    lower, upper = [each.lower for each in solutions], [each.upper for each in solutions]
    return columns | ({"p*": lower} if lower == upper else {"lower": lower, "upper": upper})
