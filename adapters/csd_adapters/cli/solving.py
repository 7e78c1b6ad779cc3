"""The commands ``solve`` and ``demo``."""

import sys
from contextlib import redirect_stdout
from typing import Annotated, Any

from typer import Exit, Option

from csd_adapters.cli.answers import Answer, Keeping, Plot, as_file, best_found, draw
from csd_adapters.cli.games import AnyGameFile, check_one_from_stdin
from csd_adapters.cli.graphs import EXAMPLE
from csd_adapters.cli.minimums import Requiring
from csd_adapters.cli.options import Attackers, Refining, Seed, Solving, check_picture, refuse_both
from csd_adapters.cli.summary import (
    note_unreachable,
    print_stages,
    print_strategies,
    print_value,
    print_with_minimums,
    refinement_rows,
)
from csd_adapters.cli.terminal import INTERRUPTED, live_status, say
from csd_adapters.wording import sure_percent
from csd_games import DefenseGame, InvalidValueError, Solution, example_network
from csd_games.graphs.network import Vertex
from csd_games.security import SecurityGame, SecuritySolution, nash, strong_stackelberg

__all__ = ["demo", "solve_file"]

_DEMO_NETWORK, _DEMO_LAM = "forthnet", 3


def solve_file(
    game_file: AnyGameFile,
    solving: Refining,
    requiring: Requiring,
    keeping: Keeping,
    attackers: Attackers = 1,
    seed: Seed = 0,
    stackelberg: Annotated[
        bool,
        Option(
            "--stackelberg",
            help="The attacker sees the defense first. Without this, find a Nash equilibrium.",
            rich_help_panel="Security games",
        ),
    ] = False,
    stats: Annotated[
        bool,
        Option("--stats", help="List the stages that ran.", rich_help_panel="Solving"),
    ] = False,
    top: Annotated[int, Option(min=0, metavar="N", help="The rows to show of each strategy.")] = 5,
    as_json: Annotated[
        bool, Option("--json", help="Print the solution file in place of the summary.")
    ] = False,
) -> None:
    """Find the best defense of a network, and prove it.

    Ctrl-C stops a long search, and gives the best defense so far with proven bounds.
    """
    check_one_from_stdin(*game_file.sources, requiring.file)
    keeping.check(*game_file.sources, requiring.file)
    if stackelberg and not game_file.paying.given:
        raise InvalidValueError(
            "--stackelberg needs --payoffs. Without them the game is constant-sum, and its best "
            "defense is already the best commitment."
        )
    _refuse_clashes(solving, bool(game_file.paying.given), stackelberg, bool(requiring.at_least))
    game_file.allowing.check_lam(game_file.lam)
    network = game_file.graph.read()
    game, minimums = game_file.any_on(network, attackers), requiring.of(network)

    def search() -> Answer:
        if isinstance(game, SecurityGame):
            return _equilibrium(game, stackelberg, solving, seed)
        if minimums is not None:
            return _with_minimums(game, minimums, solving, seed)
        return solving.solve(game, seed)

    solution, interrupted = best_found(search)
    with keeping.kept(solution):
        if as_json:
            sys.stdout.buffer.write(as_file(solution))
        else:
            more = refinement_rows(solution, solving.refinement)
            if minimums is not None and isinstance(solution, Solution):
                print_with_minimums(solution, minimums, more)
            else:
                print_value(solution, more)
            print_strategies(solution, top)
        if stats:
            with redirect_stdout(sys.stderr if as_json else sys.stdout):
                print_stages(solution)
        note_unreachable(game)
    if interrupted:
        raise Exit(INTERRUPTED)


def _refuse_clashes(solving: Refining, payoffs: bool, stackelberg: bool, at_least: bool) -> None:
    has_method, has_gap = solving.method != "auto", bool(solving.gap)
    refuse_both("--payoffs", payoffs, "--gap", has_gap)
    refuse_both("--payoffs", payoffs, "--refine", solving.wants_proof)
    refuse_both("--payoffs", payoffs, "--at-least", at_least)
    refuse_both("--stackelberg", stackelberg, "--method", has_method)
    refuse_both("--at-least", at_least, "--method", has_method)
    refuse_both("--at-least", at_least, "--gap", has_gap)


def _with_minimums(
    game: DefenseGame, minimums: dict[Vertex, Any], solving: Refining, seed: int
) -> Solution:
    from csd_games.planning import solve_with_minimums

    with live_status("Solving with the minimums"):
        return solve_with_minimums(
            game, minimums, time_limit=solving.time_limit, seed=seed, refine=solving.refinement
        )


def _equilibrium(
    game: SecurityGame, stackelberg: bool, solving: Solving, seed: int
) -> SecuritySolution:
    with live_status("Searching for the equilibrium"):
        if stackelberg:
            return strong_stackelberg(game, solving.time_limit, seed)
        return nash(game, solving.method, solving.time_limit, seed)


def demo(plot: Plot = None) -> None:
    """Solve a real network that ships with the package."""
    source = EXAMPLE + _DEMO_NETWORK
    check_picture(plot, source)
    say("Forthnet is a Greek backbone (from the Internet Topology Zoo). A defender scans")
    say(f"{_DEMO_LAM} connected sites at a time, and an attacker hides at one site.")
    say()
    solution = Refining().solve(DefenseGame(example_network(_DEMO_NETWORK), _DEMO_LAM))
    print_value(solution)
    print_strategies(solution, top=5)
    say()
    found = sure_percent(solution.lower)
    say(f"Wherever the attacker hides, a scan finds it at least {found} of the")
    say("time, and the attack above shows that no defense does better. Next, try:")
    say(f"  csd-games sweep {source} --lam 1-10")
    say("  csd-games solve YOUR_FILE --lam 5")
    draw(solution, plot)
