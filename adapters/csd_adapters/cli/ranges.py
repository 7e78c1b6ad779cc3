"""The command ``ranges``: what is the same in all equilibria, and what is not."""

import json
import sys
from fractions import Fraction

from csd_adapters.cli.games import GameFile
from csd_adapters.cli.graphs import tables_read
from csd_adapters.cli.options import AsCsv, AsJson, refuse_both
from csd_adapters.cli.spreadsheet import print_csv
from csd_adapters.cli.summary import note_unreachable
from csd_adapters.cli.terminal import say, table
from csd_games.analysis import attack_ranges, coverage_ranges
from csd_games.io.solutions.fields import stored_fraction, stored_vertex
from csd_games.support.text import brief, counted

__all__ = ["ranges"]

_COLUMNS = ("least_coverage", "most_coverage", "least_attack", "most_attack")


def ranges(game_file: GameFile, as_json: AsJson = False, as_csv: AsCsv = False) -> None:
    """Show how each vertex's coverage and attack vary over all equilibria.

    A solver whose numbers lie outside these ranges has not found an equilibrium.
    """
    refuse_both("--json", as_json, "--csv", as_csv)
    game = game_file.read()
    coverage = coverage_ranges(game, progress=sys.stderr.isatty())
    attack = attack_ranges(game, progress=sys.stderr.isatty())
    ends = {vertex: (*coverage[vertex], *attack[vertex]) for vertex in game.vertices}
    if as_json:
        records = [
            {
                "vertex": stored_vertex(v),
                **dict(zip(_COLUMNS, map(stored_fraction, four), strict=True)),
                **tables_read(),
            }
            for v, four in ends.items()
        ]
        print(json.dumps(records))
    elif as_csv:
        print_csv(["vertex", *_COLUMNS], ([v, *map(float, four)] for v, four in ends.items()))
    else:
        covered, attacked = (sum(a == b for a, b in each.values()) for each in (coverage, attack))
        say(
            f"Of {counted(len(ends), 'vertex', 'vertices')}, all equilibria agree on the coverage "
            f"of {covered:,} and on the attack on {attacked:,}."
        )
        say()
        rows = ((str(v), _shown(*coverage[v]), _shown(*attack[v])) for v in game.vertices)
        table(rows, ("Vertex", "Coverage", "Attack"))
    note_unreachable(game)


def _shown(least: Fraction, most: Fraction) -> str:
    if least == most:
        return brief(least)
    return f"{brief(least, 'ROUND_FLOOR')} to {brief(most, 'ROUND_CEILING')}"
