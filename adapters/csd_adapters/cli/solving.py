"""The commands ``solve`` and ``demo``."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from csd_adapters.cli.graphs import EXAMPLE, GraphFile
from csd_adapters.cli.options import Attackers, Lam, Seed, Solving, check_picture, check_writable
from csd_adapters.cli.summary import note_small_components, print_summary
from csd_adapters.cli.terminal import INTERRUPTED, note, say
from csd_games import DefenseGame, Interrupted, Solution, example_network, save_solution
from csd_games.support.text import percent

__all__ = ["demo", "solve_file"]

_Plot = Annotated[
    Path | None,
    Option(metavar="PICTURE", help="Draw the coverage and the attack: .png, .svg or .pdf."),
]
_DEMO_NETWORK, _DEMO_LAM = "forthnet", 3


def solve_file(
    graph: GraphFile,
    solving: Solving,
    lam: Lam,
    attackers: Attackers = 1,
    seed: Seed = 0,
    top: Annotated[int, Option(min=0, help="The rows to show of each strategy.")] = 5,
    as_json: Annotated[
        bool, Option("--json", help="Print the solution file in place of the summary.")
    ] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the solution file.")
    ] = None,
    plot: _Plot = None,
) -> None:
    """Find the best defense of a network, and prove it.

    Ctrl-C stops a long search, and gives the best defense so far with proven bounds.
    """
    check_writable(output, graph.file)
    check_picture(plot, graph.file)
    game = DefenseGame(graph.read(), lam, attackers)
    solution, interrupted = _best_found(game, solving, seed)
    try:
        if output is not None:
            save_solution(solution, output)
    finally:  # If either the file or the pipe fails, the other still gets the answer.
        if as_json:
            save_solution(solution, sys.stdout.buffer)
        else:
            print_summary(solution, top)
    note_small_components(game)
    _draw(solution, plot)
    if interrupted:
        raise Exit(INTERRUPTED)


def demo(plot: _Plot = None) -> None:
    """Solve a real network that ships with the package."""
    source = EXAMPLE + _DEMO_NETWORK
    check_picture(plot, source)
    say("Forthnet is a Greek backbone (from the Internet Topology Zoo). A defender scans")
    say(f"{_DEMO_LAM} connected sites at a time, and an attacker hides at one site.")
    say()
    solution = Solving().solve(DefenseGame(example_network(_DEMO_NETWORK), _DEMO_LAM))
    print_summary(solution, top=5)
    say()
    say(f"Wherever the attacker hides, a scan finds it at least {percent(solution.lower)} of the")
    say("time, and the attack above shows that no defense does better. Next, try:")
    say(f"  csd-games sweep {source} --lam 1-10")
    say("  csd-games solve YOUR_FILE --lam 5")
    _draw(solution, plot)


def _best_found(game: DefenseGame, solving: Solving, seed: int) -> tuple[Solution, bool]:
    try:
        return solving.solve(game, seed), False
    except Interrupted as stop:
        note("Interrupted. This is the best defense so far.")
        return stop.solution, True
    except KeyboardInterrupt:
        note("Interrupted before any defense was found.")
        raise


def _draw(solution: Solution, path: Path | None) -> None:
    if path is not None:
        from csd_adapters.plots import plot_solution

        plot_solution(solution, path)
