"""Print moves as rows. With several teams a move has a row for each, which says where it goes."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from csd_adapters.cli.spreadsheet import print_csv
from csd_adapters.cli.terminal import table
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.solutions.fields import stored_vertex
from csd_games.model.deployment import scans_of
from csd_games.model.game import Game, in_walking_order
from csd_games.support.text import listing

__all__ = ["print_moves_as_csv", "print_moves_as_json", "print_moves_as_table", "print_schedule"]


def print_moves_as_csv(game: Game, moves: Iterable[Subgraph], **columns: Sequence[object]) -> None:
    """Number the moves, and put each one's entry of the ``columns`` before its vertices."""
    header = ["scan", *columns] if game.teams == 1 else ["round", *columns, "team"]
    rows = (
        [number, *(column[number - 1] for column in columns.values()), *team]
        + (scan + [""] * (game.lam - len(scan)))
        for number, move in enumerate(moves, start=1)
        for team, scan in _by_team(game, move)
    )
    print_csv([*header, *(f"vertex_{place}" for place in range(1, game.lam + 1))], rows)


def print_moves_as_table(
    game: Game, moves: Iterable[Subgraph], heading: str, texts: Iterable[str]
) -> None:
    """Number the moves, and put a text under the ``heading`` before each one's vertices."""
    rows = []
    for number, (move, text) in enumerate(zip(moves, texts, strict=True), start=1):
        opening = [str(number), text]
        for team, scan in _by_team(game, move):
            rows.append([*opening, *map(str, team), listing(scan, game.lam)])
            opening = ["", ""]
    table(
        rows, [*(["Scan", heading] if game.teams == 1 else ["Move", heading, "Team"]), "Vertices"]
    )


def print_moves_as_json(game: Game, moves: Iterable[Subgraph]) -> None:
    """A list with each move's vertices, or with several teams its list of scans."""

    def stored(move: Subgraph) -> list[Any]:
        scans = [list(map(stored_vertex, scan)) for _, scan in _by_team(game, move)]
        return scans if scans[1:] else scans[0]

    print(json.dumps(list(map(stored, moves))))


def print_schedule(game: Game, moves: Sequence[Subgraph]) -> None:
    """A plain line for each scan, since a schedule may be far too long for a table."""
    width, team_width = len(str(len(moves))), len(str(game.teams))
    for number, move in enumerate(moves, start=1):
        for team, scan in _by_team(game, move):
            who = (f"team {each:<{team_width}}" for each in team)
            print(f"{number:>{width}}", *who, listing(scan, game.lam), sep="  ")


def _by_team(game: Game, move: Subgraph) -> Iterator[tuple[list[int], list[Vertex]]]:
    """Each scan's cell of the column of teams, which a single team lacks, and its vertices."""
    scans = scans_of(move)
    for team, scan in enumerate(scans, start=1):
        yield [team] if scans[1:] else [], in_walking_order(game, scan)
