"""The command ``assess``: what the user's own strategies are worth."""

import json
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from csd_adapters.cli.answers import Answer, Keeping
from csd_adapters.cli.games import GameFile, check_one_from_stdin
from csd_adapters.cli.graphs import tables_read
from csd_adapters.cli.options import AsJson, Solving
from csd_adapters.cli.stored import load
from csd_adapters.cli.summary import (
    by_expected_loss,
    note_unreachable,
    print_kept,
    print_weakest,
)
from csd_adapters.cli.terminal import INTERRUPTED, live_status, note, say
from csd_games import Interrupted, Solution, assess
from csd_games.io.solutions.fields import stored_fraction, stored_vertex
from csd_games.io.solutions.file import stored_bounds
from csd_games.io.tables.scans.table import LAYOUTS
from csd_games.io.tables.strategies import read_attack, read_defense
from csd_games.support.text import brief

__all__ = ["assess_file"]


def _table(help: str, metavar: str) -> Any:
    return Option(help=help, metavar=metavar, rich_help_panel="Tables of the defense and attack")


Column = Annotated[str | None, _table("Its column of probabilities or counts.", "COLUMN")]
Vertices = Annotated[str | None, _table("Its columns of vertices, by name or from 1.", "COLUMNS")]
Mark = Annotated[str | None, _table("Its decimal mark.", "point|comma")]
Sheet = Annotated[str | None, _table("Its sheet in a workbook, by name or from 1.", "SHEET")]
Encoding = Annotated[str | None, _table("Its text encoding, such as cp1251.", "NAME")]


@dataclass(frozen=True, kw_only=True)
class StrategyTables:
    """The options of reading ``--defense`` and ``--attack``."""

    defense_column: Column = None
    defense_layout: Annotated[
        str | None, _table(f"Its layout: {', '.join(LAYOUTS)}.", "LAYOUT")
    ] = None
    defense_vertex_column: Vertices = None
    defense_scan_column: Annotated[
        str | None, _table("Its columns in which the rows of one scan agree.", "COLUMNS")
    ] = None
    defense_decimal: Mark = None
    defense_sheet: Sheet = None
    defense_encoding: Encoding = None
    attack_column: Column = None
    attack_vertex_column: Vertices = None
    attack_decimal: Mark = None
    attack_sheet: Sheet = None
    attack_encoding: Encoding = None

    def of(self, role: str) -> dict[str, str | None]:
        options = asdict(self).items()
        return {name.removeprefix(f"{role}_"): x for name, x in options if name.startswith(role)}


def assess_file(
    game_file: GameFile,
    tables: StrategyTables,
    solving: Solving,
    keeping: Keeping,
    defense: Annotated[
        str,
        Option(
            metavar="TABLE",
            help="A table of scans, with or without probabilities. Or a .json solution file.",
        ),
    ],
    attack: Annotated[
        str | None, Option(metavar="TABLE", help="A row for each vertex, likewise.")
    ] = None,
    top: Annotated[int, Option(min=0, metavar="N", help="The rows of weak vertices to show.")] = 5,
    as_json: AsJson = False,
) -> None:
    """Say how much of p* your own defense keeps, and where it is weakest.

    The tables may be those of `sample --csv` and `show --csv`.
    """
    sources = [*game_file.sources, defense, attack]
    check_one_from_stdin(*sources)
    keeping.check(*sources)
    game, targets = game_file.read(), None
    if _is_stored(defense):
        scans = _stored(defense).defense
    else:
        scans = read_defense(defense, game, **tables.of("defense"))
    if attack is not None and _is_stored(attack):
        targets = _stored(attack).attack
    elif attack is not None:
        targets = read_attack(attack, game, **tables.of("attack"))
    with live_status("Assessing"):
        own = assess(game, scans, targets, time_limit=solving.time_limit)
    best, interrupted = own, False
    if own.p_star is None:
        try:
            best = solving.solve(game)
        except KeyboardInterrupt as stop:
            note("Interrupted. This compares the defense with the bounds so far.")
            best, interrupted = stop.solution if isinstance(stop, Interrupted) else own, True
    lower, upper = max(own.lower, best.lower), min(own.upper, best.upper)
    with keeping.kept(own):
        if as_json:
            print(json.dumps(_record(own, lower, upper) | tables_read()))
        else:
            print_kept("The defense", own, lower, upper)
            if attack is not None:
                _print_attack(own)
            print_weakest(own, top)
        note_unreachable(game)
    if interrupted:
        raise Exit(INTERRUPTED)


def _is_stored(file: str) -> bool:
    return Path(file).suffix.lower() == ".json"


def _stored(file: str) -> Answer:
    return load(file, prove_upper=False)


def _print_attack(own: Solution) -> None:
    say()
    if own.p_star is None:
        most = brief(own.upper, "ROUND_CEILING")
        say(f"The attack proves p* <= {most}. The bounds do not meet: no equilibrium is proven.")
    else:
        say("The defense and the attack are an equilibrium.", "green")


def _record(own: Solution, lower: Fraction, upper: Fraction) -> dict[str, Any]:
    _, weakest = by_expected_loss(own)[0]
    return {
        **stored_bounds(own),
        "best_lower": stored_fraction(lower),
        "best_upper": stored_fraction(upper),
        "kept": stored_fraction(own.lower / upper) if upper else None,
        "weakest": list(map(stored_vertex, weakest)),
    }
