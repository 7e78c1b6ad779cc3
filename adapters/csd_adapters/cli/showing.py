"""The command ``show``: a stored solution as a table."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import islice
from typing import Annotated

from typer import Option

from csd_adapters.cli.answers import Answer
from csd_adapters.cli.options import AsCsv, SolutionFile
from csd_adapters.cli.schedule import print_moves_as_csv, print_moves_as_table
from csd_adapters.cli.spreadsheet import print_csv
from csd_adapters.cli.stored import load
from csd_adapters.cli.summary import by_expected_loss
from csd_adapters.cli.terminal import live_status, table
from csd_adapters.cli.typesetting import Typesetting
from csd_adapters.wording import amount, sure, sure_percent
from csd_games import NotApplicableError, Solution
from csd_games.graphs.network import Vertex
from csd_games.model.security_claims import payoffs_of
from csd_games.security import SecuritySolution

__all__ = ["show"]

_SHARES = "coverage", "attack", "detection"


def show(
    file: SolutionFile,
    typesetting: Typesetting,
    vertices: Annotated[
        bool, Option("--vertices", help="List the vertices instead, the most exposed first.")
    ] = False,
    weakest: Annotated[
        bool,
        Option(
            "--weakest", help="List the vertices, and mark the weakest under every best defense."
        ),
    ] = False,
    top: Annotated[int | None, Option(min=0, metavar="N", help="Only the first rows.")] = None,
    as_csv: AsCsv = False,
) -> None:
    """List the scans of a stored solution, or its vertices, as a table.

    --latex lists the vertices, and with --top the most attacked.
    """
    typesetting.check(csv=as_csv, weakest=weakest)
    solution = load(file, prove_upper=False)
    if isinstance(solution, SecuritySolution) and weakest:
        raise NotApplicableError("--weakest takes no security game. Use --vertices.")
    if typesetting.latex:
        typesetting.print(solution, top)
    elif not vertices and not weakest:
        _print_moves(solution, top, as_csv)
    elif isinstance(solution, SecuritySolution):
        _print_targets(solution, top, as_csv)
    elif weakest:
        from csd_games.planning import weakest_vertices

        with live_status("Finding the weakest vertices"):
            marked = weakest_vertices(solution.game)
        _print_vertices(solution, marked, top, as_csv)
    else:
        _print_vertices(solution, None, top, as_csv)


def _print_moves(solution: Answer, top: int | None, as_csv: bool) -> None:
    game, shown = solution.game, dict(islice(solution.defense.items(), top))
    if as_csv:  # Decimals, since a spreadsheet takes 3/7 for a date.
        print_moves_as_csv(game, shown, probability=list(map(float, shown.values())))
    else:
        print_moves_as_table(game, shown, "Probability", map(sure, shown.values()))


def _print_vertices(
    solution: Solution, weakest: Collection[Vertex] | None, top: int | None, as_csv: bool
) -> None:
    game = solution.game
    losses = {v: loss for loss, group in by_expected_loss(solution) for v in group}
    columns: dict[str, Mapping[Vertex, Fraction | str]] = {
        "value": game.values or dict.fromkeys(losses, Fraction(1)),
        "coverage": solution.coverage,
        "attack": solution.attack,
        "expected_loss": losses,
    }
    if game.detection is not None:
        columns["detection"] = game.detection
    if weakest is not None:
        columns["weakest"] = {v: "yes" if v in weakest else "no" for v in losses}
    _print_columns(list(losses)[:top], columns, as_csv)


def _print_targets(found: SecuritySolution, top: int | None, as_csv: bool) -> None:
    """What an attack on each vertex would pay both sides, the attacker's best first."""
    game, coverage = found.game, found.coverage
    earned = game.attacker_payoffs(coverage)
    kept = {v: payoffs_of(game, coverage, {v: Fraction(1)})[0] for v in game.vertices}
    columns = {"coverage": coverage, "attack": found.attack}
    columns |= {"attacker_payoff": earned, "defender_payoff": kept}
    ranked = sorted(game.vertices, key=lambda v: (earned[v], kept[v]), reverse=True)
    _print_columns(ranked[:top], columns, as_csv)


def _print_columns(
    vertices: list[Vertex], columns: Mapping[str, Mapping[Vertex, Fraction | str]], as_csv: bool
) -> None:
    def cell(name: str, vertex: Vertex) -> float | str:
        entry = columns[name].get(vertex, Fraction(0))
        if isinstance(entry, str) or as_csv:
            return entry if isinstance(entry, str) else float(entry)
        if name in _SHARES:
            return sure_percent(entry)
        return amount(entry, "ROUND_FLOOR" if name == "defender_payoff" else "ROUND_CEILING")

    header = ["vertex", *columns]
    rows = ([v, *(cell(name, v) for name in columns)] for v in vertices)
    if as_csv:
        print_csv(header, rows)
    else:
        headings = [name.replace("_", " ").capitalize() for name in header]
        table((list(map(str, row)) for row in rows), headings)
