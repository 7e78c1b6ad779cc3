"""The commands ``roster`` and ``sample``: a short plan, and a schedule drawn from a plan."""

import secrets
import sys
from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Exit, Option

from csd_adapters.cli.answers import Answer, Keeping, as_file, best_found
from csd_adapters.cli.games import GameFile, check_one_from_stdin
from csd_adapters.cli.graphs import GraphFile
from csd_adapters.cli.minimums import Requiring
from csd_adapters.cli.options import AsCsv, AsJson, Refining, Seed, refuse_both
from csd_adapters.cli.schedule import (
    print_moves_as_csv,
    print_moves_as_json,
    print_moves_as_table,
    print_schedule,
)
from csd_adapters.cli.stored import load
from csd_adapters.cli.summary import Rows, minimums_rows, note_unreachable, print_kept
from csd_adapters.cli.terminal import INTERRUPTED, live_status, note, say
from csd_adapters.wording import move_noun
from csd_games import FileFormatError, InvalidValueError, Solution
from csd_games.graphs.network import Subgraph
from csd_games.model.distributions import common_denominator
from csd_games.support.text import counted

__all__ = ["roster_file", "sample"]


@dataclass(frozen=True, kw_only=True)
class _SolutionOrGraph(GraphFile):
    file: Annotated[
        str, Argument(metavar="FILE", help="A solution file or a graph file. - is stdin.")
    ]


@dataclass(frozen=True, kw_only=True)
class _SolutionOrGame(GameFile):
    graph: _SolutionOrGraph


def roster_file(
    game_file: GameFile,
    requiring: Requiring,
    keeping: Keeping,
    scans: Annotated[
        int, Option("--scans", "-n", min=1, metavar="N", help="The most rounds, counting repeats.")
    ],
    seed: Seed = 0,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Stop after this long.", rich_help_panel="Solving"),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the solution file.")] = False,
    as_csv: AsCsv = False,
) -> None:
    """Find a few equally likely scans, and say how much of p* they keep.

    A roster protects only while its order is secret: draw each scan with `csd-games sample`.
    """
    from csd_games.planning import roster

    refuse_both("--json", as_json, "--csv", as_csv)
    check_one_from_stdin(*game_file.sources, requiring.file)
    keeping.check(*game_file.sources, requiring.file)
    game_file.allowing.check_lam(game_file.lam)
    network = game_file.graph.read()
    game, minimums = game_file.on(network), requiring.of(network)
    with live_status("Searching for a roster"):
        plan, interrupted = best_found(
            lambda: roster(game, scans, time_limit, seed, minimums=minimums)
        )
    counts, _ = common_denominator(plan.defense.values())
    turns = dict(zip(plan.defense, counts, strict=True))
    with keeping.kept(plan):
        if as_json:
            sys.stdout.buffer.write(as_file(plan))
        elif as_csv:
            print_moves_as_csv(game, (scan for scan, count in turns.items() for _ in range(count)))
        else:
            _print_roster(plan, turns, minimums_rows(plan, minimums))
        note_unreachable(game)
        note("Note: The guarantee holds only while the order is secret. Draw it with `sample`.")
    if interrupted:
        raise Exit(INTERRUPTED)


def sample(
    game_file: _SolutionOrGame,
    solving: Refining,
    count: Annotated[
        int, Option("--count", "-n", min=0, metavar="N", help="The number of rounds.")
    ] = 10,
    seed: Annotated[
        int | None, Option(min=0, help="Makes the schedule repeatable, and so predictable.")
    ] = None,
    as_json: AsJson = False,
    as_csv: AsCsv = False,
) -> None:
    """Draw a scan schedule from a solution file, or from a graph file with --lam or --allowed.

    Without --seed, each run draws a new schedule from a secret seed.
    """
    refuse_both("--json", as_json, "--csv", as_csv)
    if solving.wants_proof and not game_file.has_scans:
        raise InvalidValueError(
            "--refine needs a graph file and --lam. A solution file has its own defense."
        )
    solution = solving.solve(game_file.read()) if game_file.has_scans else _stored(game_file)
    note_unreachable(solution.game)
    drawn = solution.sample(count, secrets.randbits(128) if seed is None else seed)
    write = print_moves_as_json if as_json else print_moves_as_csv if as_csv else print_schedule
    write(solution.game, drawn)


def _print_roster(plan: Solution, turns: dict[Subgraph, int], more: Rows) -> None:
    subject = f"A roster of {counted(sum(turns.values()), move_noun(plan.game))}"
    lower = max([plan.lower, *(stage.lower for stage in plan.stages)])
    print_kept(subject, plan, lower, plan.upper, more)
    say()
    print_moves_as_table(plan.game, turns, "Turns", map(str, turns.values()))


def _stored(given: GameFile) -> Answer:
    if flags := given.stake_flags + ["--teams"] * (given.teams != 1):
        raise InvalidValueError(
            f"{flags[0]} needs a graph file and --lam. A solution file has its own game."
        )
    try:
        return load(given.graph.file, prove_upper=False)
    except FileFormatError as error:
        raise FileFormatError(f"{error} If it is a graph, add --lam.") from error
