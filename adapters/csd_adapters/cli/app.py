"""Put the commands together, and turn errors and warnings into messages."""

import atexit
import gc
import io
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from csd_adapters.cli import (
    assessing,
    census,
    exporting,
    inspecting,
    planning,
    ranges,
    showing,
    solving,
    stored,
    sweeping,
)
from csd_adapters.cli.answers import note_unsaved, unsaved
from csd_adapters.cli.flags import in_flags, offered
from csd_adapters.cli.graphs import noting_columns
from csd_adapters.cli.options import with_groups_spread
from csd_adapters.cli.terminal import INTERRUPTED, note
from csd_games import CSDError, GraphFileWarning, NotApplicableError
from csd_games.support.compiled import on_compile

__all__ = ["run"]

_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": solving.demo,
    "solve": solving.solve_file,
    "info": inspecting.info,
    "show": showing.show,
    "verify": stored.verify_file,
    "plot": stored.plot,
    "sample": planning.sample,
    "sweep": sweeping.sweep,
    "fewest-teams": sweeping.fewest_teams_file,
    "roster": planning.roster_file,
    "assess": assessing.assess_file,
    "ranges": ranges.ranges,
    "batch": census.batch,
    "export": exporting.export,
    "methods": inspecting.methods,
    "cross-check": inspecting.cross_check_file,
}


def run(arguments: Sequence[str] | None) -> int:
    """Run the command that the arguments name, and return the exit status."""
    atexit.register(gc.freeze)  # Collecting the libraries' objects would only delay the exit.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Its encoding may lack λ, or a vertex's name.
            stream.reconfigure(errors="backslashreplace")
    unsaved.clear()
    try:
        with warnings.catch_warnings(), on_compile(_say_compiling), noting_columns():
            warnings.simplefilter("always", GraphFileWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"Note: {in_flags(message)}")
            typer.main.get_command(_application()).main(arguments, "csd-games")
    except KeyboardInterrupt:
        note_unsaved()
        return INTERRUPTED
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            note_unsaved()
        return int(stop.code or 0)
    except (CSDError, OSError) as error:
        note(f"Error: {in_flags(error)}", style="red")
    except MemoryError:
        note("Error: Out of memory. Try a smaller --lam, or a larger machine.", style="red")
    return 1


def _say_compiling() -> None:
    note("Note: Compiling the search. It takes some seconds, and later runs reuse it.")


class _PlainHelp:
    """Shows a flag without a value, and an option with its name in place of a Python type."""

    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)  # type: ignore[misc]
        for each in parameters:
            if each.param_type_name == "option" and each.metavar is None:
                each.metavar = "" if each.is_flag else each.name.upper()
        return parameters


class _Command(_PlainHelp, TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        offered.clear()
        offered.update(flag for each in self.params for flag in each.opts)
        given = {argument.partition("=")[0] for argument in args}
        if "--payoffs" in given - offered and not ctx.resilient_parsing:
            raise NotApplicableError(
                f"`csd-games {self.name}` takes no security game, and so no --payoffs. Use "
                "`csd-games solve --payoffs`; show, sample, verify and plot take its --output."
            )
        return super().parse_args(ctx, args)


class _Group(_PlainHelp, TyperGroup):
    pass


def _application() -> typer.Typer:
    application = typer.Typer(cls=_Group, no_args_is_help=True, rich_markup_mode="markdown")
    application.callback(context_settings={"help_option_names": ["-h", "--help"]})(_overview)
    for name, command in _COMMANDS.items():
        application.command(name, cls=_Command)(with_groups_spread(command))
    return application


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"csd-games {version('csd-games')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Exact, proven solutions of Connected Subgraph Defense games.

    A defender scans λ connected vertices of a network, and attackers hide on vertices.
    The best defense catches each attacker with probability p*. Start with: csd-games demo
    """
