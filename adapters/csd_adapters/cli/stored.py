"""The commands ``verify`` and ``plot``, which work on a solution file."""

import subprocess
import sys
from importlib.resources import as_file, files
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from csd_adapters.cli.answers import Answer, draw
from csd_adapters.cli.options import SolutionFile, check_picture, refuse_both
from csd_adapters.cli.summary import print_value
from csd_adapters.cli.terminal import live_status, note, say
from csd_games import Solution, UnprovenError, load_solution
from csd_games.support.arguments import check_number
from csd_games.support.text import bounds, rounded

__all__ = ["load", "plot", "verify_file"]

_UNPROVEN = 3  # The exit status when a search is cut short, as that of the checker.


def verify_file(
    file: SolutionFile,
    independent: Annotated[
        bool, Option("--independent", help="Run the checker, which shares no code with the solver.")
    ] = False,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Give up after this long, with the status 3."),
    ] = None,
    plain: Annotated[
        bool, Option("--plain", help="Run the checker, and trust only its plainest search.")
    ] = False,
) -> None:
    """Prove a stored solution again, from the file alone. Fails if any claim in it is false."""
    if independent or plain:
        raise Exit(_run_checker(file, time_limit, plain))
    try:
        with live_status("Proving the bounds"):
            solution = load(file, prove_upper=True, time_limit=time_limit)
    except UnprovenError as stop:
        _print_undecided(stop.solution, time_limit)
        raise Exit(_UNPROVEN) from None
    except MemoryError as error:
        error.__traceback__ = None  # It holds on to the memory that a message needs.
        say("Undecided: memory ran out before the proof ended. Try a larger machine.", "yellow")
        raise Exit(_UNPROVEN) from None
    _print_proven(solution)


def _print_undecided(so_far: Answer | None, time_limit: float | None) -> None:
    way_out = "--independent" if time_limit is None else "a longer --time-limit"
    if so_far is None:
        say(f"Undecided: time ran out while the file was read. Try {way_out}.", "yellow")
        return
    proven = f"the defender earns at most {rounded(so_far.upper, 'ROUND_CEILING')}"
    proven = bounds(so_far.lower, so_far.upper) if isinstance(so_far, Solution) else proven
    say(f"The stored upper bound is neither proven nor refuted. So far: {proven}.", "yellow")
    say(f"Every other claim holds. Try {way_out}.")


def _print_proven(solution: Answer) -> None:
    print_value(solution)
    say()
    if not (
        solution.lower == solution.upper if isinstance(solution, Solution) else solution.is_proven
    ):
        say("Every claim holds. The bounds do not meet, so no equilibrium is claimed.", "green")
    else:
        say("Every claim holds. The defense and the attack are an equilibrium.", "green")


def plot(
    file: SolutionFile,
    picture: Annotated[Path, Argument(metavar="PICTURE", help="A .png, .svg or .pdf to write.")],
    subgraphs: Annotated[
        int | None,
        Option(min=1, max=100, metavar="N", help="Draw the likeliest moves, in a panel each."),
    ] = None,
    zones: Annotated[
        bool | None,
        Option("--zones/--coverage", help="The scans as zones, or the coverage and the attack."),
    ] = None,
) -> None:
    """Draw a stored solution: its coverage and attack, or its scans."""
    refuse_both(
        "--subgraphs",
        subgraphs is not None,
        "--zones" if zones else "--coverage",
        zones is not None,
    )
    check_picture(picture, file)
    from csd_adapters.plots import plot_defense

    with live_status("Drawing"):
        solution = load(file, prove_upper=False)
        if subgraphs is not None:
            plot_defense(solution, picture, count=subgraphs)
        else:
            draw(solution, picture, zones)


def _run_checker(file: str, time_limit: float | None, plain: bool) -> int:
    """Run it in a Python of its own, which can import no installed package. Returns its status."""
    flags = [] if time_limit is None else [f"--time-limit={check_number('time_limit', time_limit)}"]
    flags += ["--plain"] * plain
    content = sys.stdin.buffer.read() if file == "-" else None
    with as_file(files("csd_games") / "checker.py") as checker, live_status("Checking"):
        command = [sys.executable, "-I", "-S", "-X", "utf8", str(checker), *flags, "--", file]
        done = subprocess.run(command, input=content, capture_output=True)
    for line in done.stdout.decode(errors="replace").splitlines():
        say(line, "green")
    for line in done.stderr.decode(errors="replace").splitlines():
        note(line, "red")
    if done.returncode < 0:
        note(f"Error: The signal {-done.returncode} ended the checker. Nothing is proven.", "red")
        return 128 - done.returncode
    return done.returncode


def load(file: str, *, prove_upper: bool, time_limit: float | None = None) -> Answer:
    """The solution in a file, or on standard input."""
    source = sys.stdin.buffer if file == "-" else file
    return load_solution(source, prove_upper=prove_upper, time_limit=time_limit)
