"""The command ``export``."""

from pathlib import Path
from typing import Annotated

from typer import Option

from csd_adapters.cli.games import AnyGameFile
from csd_adapters.cli.options import Attackers, check_writable
from csd_games import InvalidValueError, TooLargeError

__all__ = ["export"]


def export(
    game_file: AnyGameFile,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="Ends in .nfg, or in .agg for Gambit alone."),
    ],
    attackers: Attackers = 1,
    name_strategies: Annotated[
        bool, Option("--name-strategies", help="Put names in an .nfg, which only Gambit reads.")
    ] = False,
    max_cells: Annotated[int | None, Option(help="Change the limit on the file's size.")] = None,
) -> None:
    """Write the game as a file for Gambit or OpenSpiel."""
    from csd_adapters.exports.files import write_agg, write_nfg

    ending = output.suffix.lower()
    if ending not in (".nfg", ".agg"):
        raise InvalidValueError(
            f"Cannot tell the format of {output}. End the name in .nfg for the normal form, "
            "or in .agg for an action-graph game."
        )
    if name_strategies and ending == ".agg":
        raise InvalidValueError("An .agg file has no names. Use .nfg, or drop --name-strategies.")
    check_writable(output, *game_file.sources)
    game = game_file.read_any(attackers)
    limit = {} if max_cells is None else {"max_cells": max_cells}
    try:
        if ending == ".nfg":
            write_nfg(game, output, labels=name_strategies, **limit)
        else:
            write_agg(game, output, **limit)
    except TooLargeError as error:  # Its first sentence is the cause, and the rest is for Python.
        cause = str(error).partition(". ")[0]
        ways = [
            *(["raise --max-cells", "lower --lam or --teams"] if "max_cells" in cause else []),
            *(["write an .agg file"] if ending == ".nfg" else []),
            "or use `csd-games solve`, which takes far larger games",
        ]
        raise TooLargeError(f"{cause}. You can {', '.join(ways)}.") from error
