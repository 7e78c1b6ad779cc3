"""The commands ``solve`` and ``demo``."""

import sys
from typing import Annotated

from typer import Exit, Option

from csd_adapters.cli.answers import Keeping, Plot, as_file, best_found, draw
from csd_adapters.cli.games import GameFile
from csd_adapters.cli.graphs import EXAMPLE
from csd_adapters.cli.options import Attackers, Seed, Solving, check_picture
from csd_adapters.cli.summary import note_unreachable, print_summary
from csd_adapters.cli.terminal import INTERRUPTED, say
from csd_adapters.wording import sure_percent
from csd_games import DefenseGame, example_network

__all__ = ["demo", "solve_file"]

_DEMO_NETWORK, _DEMO_LAM = "forthnet", 3


def solve_file(
    game_file: GameFile,
    solving: Solving,
    keeping: Keeping,
    attackers: Attackers = 1,
    seed: Seed = 0,
    top: Annotated[int, Option(min=0, metavar="N", help="The rows to show of each strategy.")] = 5,
    as_json: Annotated[
        bool, Option("--json", help="Print the solution file in place of the summary.")
    ] = False,
) -> None:
    """Find the best defense of a network, and prove it.

    Ctrl-C stops a long search, and gives the best defense so far with proven bounds.
    """
    keeping.check(*game_file.sources)
    game = game_file.read(attackers)
    solution, interrupted = best_found(lambda: solving.solve(game, seed))
    with keeping.kept(solution):
        if as_json:
            sys.stdout.buffer.write(as_file(solution))
        else:
            print_summary(solution, top)
        note_unreachable(game)
    if interrupted:
        raise Exit(INTERRUPTED)


def demo(plot: Plot = None) -> None:
    """Solve a real network that ships with the package."""
    source = EXAMPLE + _DEMO_NETWORK
    check_picture(plot, source)
    say("Forthnet is a Greek backbone (from the Internet Topology Zoo). A defender scans")
    say(f"{_DEMO_LAM} connected sites at a time, and an attacker hides at one site.")
    say()
    solution = Solving().solve(DefenseGame(example_network(_DEMO_NETWORK), _DEMO_LAM))
    print_summary(solution, top=5)
    say()
    found = sure_percent(solution.lower)
    say(f"Wherever the attacker hides, a scan finds it at least {found} of the")
    say("time, and the attack above shows that no defense does better. Next, try:")
    say(f"  csd-games sweep {source} --lam 1-10")
    say("  csd-games solve YOUR_FILE --lam 5")
    draw(solution, plot)
