"""The commands ``sweep`` and ``sample``: choose λ, then draw a scan schedule."""

import json
import secrets
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import networkx as nx
from typer import Exit, Option

from csd_adapters.cli.graphs import GraphFile
from csd_adapters.cli.options import AsJson, Solving, check_picture, parse_lams, refuse_both
from csd_adapters.cli.spreadsheet import print_csv
from csd_adapters.cli.stored import load
from csd_adapters.cli.summary import note_small_components
from csd_adapters.cli.terminal import INTERRUPTED, live_status, note, say, table
from csd_games import DefenseGame, FileFormatError, Interrupted, InvalidValueError, Solution
from csd_games.io.solution_file import stored_bounds
from csd_games.io.solution_values import stored_vertex
from csd_games.model.game import in_graph_order
from csd_games.support.text import bounds, brief, listing, percent, rounded

__all__ = ["sample", "sweep"]

_AsCsv = Annotated[bool, Option("--csv", help="Print CSV, for a spreadsheet.")]
_DEFAULT_LAMS = 10


def sweep(
    graph: GraphFile,
    solving: Solving,
    lam: Annotated[
        str | None,
        Option("--lam", "-l", metavar="RANGE", help="As in 2,4,8 or 5-50:5. By default 1-10."),
    ] = None,
    target: Annotated[
        str | None,
        Option(metavar="P", help="Find the smallest λ whose p* reaches 0.25, 1/4 or 25%."),
    ] = None,
    as_json: AsJson = False,
    as_csv: _AsCsv = False,
    plot: Annotated[
        Path | None, Option(metavar="PICTURE", help="Draw the curve: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Show how p* grows with λ, or find the smallest λ that is enough."""
    refuse_both("--json", as_json, "--csv", as_csv)
    refuse_both("--lam", lam is not None, "--target", target is not None)
    check_picture(plot, graph.file)
    network = graph.read()
    lams = _lams(network, lam) if target is None else [_enough(network, target, solving)]
    curve, interrupted = _curve(network, lams, solving)
    _print_curve(curve, as_json, as_csv)
    if target is not None and not (as_json or as_csv):
        say(f"The smallest λ with p* >= {target} is {lams[0]}.", "bold")
    if zero := next((each for each in curve if each.game.small_components), None):
        note_small_components(zero.game)
    if plot is not None and curve:
        from csd_adapters.plots import plot_curve

        plot_curve(curve, plot)
    if interrupted:
        raise Exit(INTERRUPTED)


def sample(
    graph: GraphFile,
    solving: Solving,
    lam: Annotated[
        int | None, Option("--lam", "-l", help="Solve FILE for this λ. Leave out for a solution.")
    ] = None,
    count: Annotated[int, Option("--count", "-n", min=0, help="The number of scans.")] = 10,
    seed: Annotated[
        int | None, Option(min=0, help="Makes the schedule repeatable, and so predictable.")
    ] = None,
    as_json: AsJson = False,
    as_csv: _AsCsv = False,
) -> None:
    """Draw a scan schedule from a solution file, or from a graph file with --lam.

    Without --seed, each run draws a new schedule from a secret seed.
    """
    refuse_both("--json", as_json, "--csv", as_csv)
    solution = _stored(graph.file) if lam is None else solving.solve(DefenseGame(graph.read(), lam))
    game = solution.game
    note_small_components(game)
    drawn = solution.sample(count, secrets.randbits(128) if seed is None else seed)
    scans = (in_graph_order(game, subgraph) for subgraph in drawn)
    if as_json:
        print(json.dumps([list(map(stored_vertex, scan)) for scan in scans]))
    elif as_csv:
        header = ["scan", *(f"vertex_{place}" for place in range(1, game.lam + 1))]
        print_csv(header, ([number, *scan] for number, scan in enumerate(scans, start=1)))
    else:
        for number, scan in enumerate(scans, start=1):
            print(f"{number:>{len(str(count))}}  {listing(scan, game.lam)}")


def _lams(network: nx.Graph, text: str | None) -> list[int]:
    if text is None:
        largest = max(map(len, nx.connected_components(network)), default=1)
        return list(range(1, min(largest, _DEFAULT_LAMS) + 1))
    lams = parse_lams(text)
    DefenseGame(network, lams[-1])  # Refuses too large a λ before the others are solved.
    return lams


def _enough(network: nx.Graph, target: str, solving: Solving) -> int:
    from csd_games.theory import smallest_lam

    try:
        wanted = Fraction(target.removesuffix("%")) / (100 if target.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise InvalidValueError(
            f"--target {target} is not a probability. Use a form such as 0.25, 1/4 or 25%."
        ) from None
    with live_status("Searching for the smallest λ"):
        return smallest_lam(network, wanted, method=solving.method, time_limit=solving.time_limit)


def _curve(network: nx.Graph, lams: list[int], solving: Solving) -> tuple[list[Solution], bool]:
    """The solutions, and whether Ctrl-C cut them short."""
    curve: list[Solution] = []
    try:
        for lam in lams:
            curve.append(solving.solve(DefenseGame(network, lam)))
    except KeyboardInterrupt as stop:
        note("Interrupted. This is the curve so far.")
        return ([*curve, stop.solution] if isinstance(stop, Interrupted) else curve), True
    return curve, False


def _print_curve(curve: list[Solution], as_json: bool, as_csv: bool) -> None:
    points = [(each, Fraction(each.game.lam, len(each.game.vertices))) for each in curve]
    if as_json:
        print(json.dumps([{"lam": each.game.lam, **stored_bounds(each)} for each in curve]))
    elif as_csv:  # Decimals, since a spreadsheet takes 3/7 for a date.
        rows = ([s.game.lam, float(s.lower), float(s.upper), float(top)] for s, top in points)
        print_csv(["lam", "lower", "upper", "ceiling"], rows)
    else:
        table((_row(*point) for point in points), ("λ", "p*", "Guarantee", "λ/n", "Share of λ/n"))


def _row(solution: Solution, ceiling: Fraction) -> list[str]:
    lower = solution.lower
    value = bounds(lower, solution.upper) if solution.p_star is None else brief(lower)
    share = "optimal" if lower == ceiling else percent(lower / ceiling)
    return [str(solution.game.lam), value, rounded(lower), rounded(ceiling), share]


def _stored(file: str) -> Solution:
    try:
        return load(file, prove_upper=False)
    except FileFormatError as error:
        raise FileFormatError(f"{error} If it is a graph, add --lam.") from error
