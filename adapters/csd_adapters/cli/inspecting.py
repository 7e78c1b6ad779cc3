"""The commands ``info``, ``methods`` and ``cross-check``."""

import json
from dataclasses import replace
from fractions import Fraction
from typing import Annotated, Any

import networkx as nx
from typer import Exit, Option

from csd_adapters.cli.flags import in_flags
from csd_adapters.cli.games import AnyGameFile, GameFile
from csd_adapters.cli.graphs import tables_read
from csd_adapters.cli.options import AsJson, Attackers
from csd_adapters.cli.summary import note_unreachable
from csd_adapters.cli.table_options import numeric_attributes
from csd_adapters.cli.terminal import live_status, say, table
from csd_games import CSDError, DefenseGame, available_methods
from csd_games.io.solutions.fields import stored_fraction
from csd_games.model.game import Game
from csd_games.model.security_game import PAYOFF_NAMES, SecurityGame
from csd_games.solvers import get_solver
from csd_games.support.text import listing, rounded

__all__ = ["cross_check_file", "info", "methods"]

_MOST_COUNTED = 10**7
_MOST_UNIONS = 10**5  # Those of several teams are counted by keeping them.


def info(game_file: AnyGameFile, as_json: AsJson = False) -> None:
    """Show what a graph file holds, as it is read. With --lam or --allowed, count the moves."""
    if game_file.teams != 1:
        game_file.allowing.check_lam(game_file.lam)
    network = game_file.graph.read()
    found = _measurements(network)
    if attributes := numeric_attributes(network):
        found["numeric_attributes"] = attributes
    if game_file.has_scans:
        game = game_file.any_on(network)
        found |= _of_stakes(game) | _of_moves(game)
    elif game_file.stake_flags or game_file.paying.given:
        found |= _of_stakes(replace(game_file, lam=1).any_on(network))
    if as_json:
        print(json.dumps(tables_read() | found, default=stored_fraction))
    else:
        table((name.replace("_", " ").capitalize(), _spelled(x)) for name, x in found.items())


def methods() -> None:
    """List the installed methods, plug-ins included."""
    table((_method_row(name) for name in available_methods()), ("Method", "Exact", "What it does"))


def cross_check_file(
    game_file: GameFile,
    attackers: Attackers = 1,
    method: Annotated[
        list[str] | None, Option("--method", "-m", help="Run only this one. May be repeated.")
    ] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For each search.")] = 10,
) -> None:
    """Solve a game with every installed method, and fail unless they agree."""
    from csd_adapters.cross_checking import cross_check

    game = game_file.read(attackers)
    with live_status("Running each method"):
        check = cross_check(game, method or None, time_limit=time_limit)
    table((each.method, in_flags(each.summary)) for each in check.results)
    say(check.verdict, "bold")
    note_unreachable(game)
    if not check.agree:
        raise Exit(1)


def _measurements(graph: nx.Graph) -> dict[str, Any]:
    sizes = [len(component) for component in nx.connected_components(graph)]
    degrees = [degree for _, degree in graph.degree]
    return {
        "vertices": len(graph),
        "edges": graph.number_of_edges(),
        "components": len(sizes),
        "largest_component": max(sizes, default=0),
        "smallest_component": min(sizes, default=0),
        "largest_degree": max(degrees, default=0),
        "leaves": degrees.count(1),
        "with_coordinates": len(nx.get_node_attributes(graph, "pos")),
    }


def _of_stakes(game: DefenseGame | SecurityGame) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if isinstance(game, DefenseGame) and game.values is not None:
        found = {
            "with_a_value_above_zero": sum(map(bool, game.values.values())),
            "largest_value": game.largest_value,
            "total_value": sum(game.values.values()),
        }
    for name in PAYOFF_NAMES if isinstance(game, SecurityGame) else ["detection"]:
        if (numbers := getattr(game, name)) is not None:
            found |= {
                f"least_{name}": min(numbers.values()),
                f"largest_{name}": max(numbers.values()),
            }
    return found


def _of_moves(game: Game) -> dict[str, int]:
    found = {}
    if isinstance(game.allowed, tuple):
        found = {
            "allowed_scans": len(game.allowed),
            "largest_scan": max(map(len, game.allowed)),
            "in_no_scan": len(game.unreachable),
        }
    name = "subgraphs" if game.has_standard_moves else "moves"
    most = _MOST_COUNTED if game.teams == 1 else _MOST_UNIONS
    with live_status(f"Counting {name}"):
        count = game.count_subgraphs(limit=most)
    return found | {name if count < most else f"{name}_at_least": count}


def _spelled(figure: int | Fraction | list[str]) -> str:
    if isinstance(figure, list):
        return listing(figure)
    return f"{int(figure):,}" if figure.denominator == 1 else rounded(Fraction(figure))


def _method_row(name: str) -> tuple[str, str, str]:
    try:
        solver = get_solver(name)
    except CSDError as error:
        return name, "broken", str(error)
    first_line = (type(solver).__doc__ or "").strip().partition("\n")[0]
    return name, "yes" if solver.exact else "no", first_line
