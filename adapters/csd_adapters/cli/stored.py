"""The commands ``verify`` and ``plot``, which work on a solution file."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from csd_adapters.cli.options import check_picture
from csd_adapters.cli.summary import print_value
from csd_adapters.cli.terminal import live_status, say
from csd_games import Solution, load_solution

__all__ = ["load", "plot", "verify_file"]

_SolutionFile = Annotated[
    str, Argument(metavar="SOLUTION", help="A file from `solve --output`, or - for standard input.")
]


def verify_file(file: _SolutionFile) -> None:
    """Prove a stored solution again, from the file alone. Fails if any claim in it is false."""
    with live_status("Proving the bounds"):
        solution = load(file, prove_upper=True)
    print_value(solution)
    say()
    if solution.p_star is None:
        say("Every claim holds. The bounds do not meet, so no equilibrium is claimed.", "green")
    else:
        say("Every claim holds. The defense and the attack are an equilibrium.", "green")


def plot(
    file: _SolutionFile,
    picture: Annotated[Path, Argument(metavar="PICTURE", help="A .png, .svg or .pdf to write.")],
    subgraphs: Annotated[
        int | None,
        Option(min=1, max=100, help="Draw this many of the likeliest subgraphs instead."),
    ] = None,
) -> None:
    """Draw a stored solution: its coverage and attack, or its likeliest subgraphs."""
    check_picture(picture, file)
    from csd_adapters.plots import plot_defense, plot_solution

    with live_status("Drawing"):
        solution = load(file, prove_upper=False)
        if subgraphs is None:
            plot_solution(solution, picture)
        else:
            plot_defense(solution, picture, count=subgraphs)


def load(file: str, *, prove_upper: bool) -> Solution:
    """The solution in a file, or on standard input."""
    return load_solution(sys.stdin.buffer if file == "-" else file, prove_upper=prove_upper)
