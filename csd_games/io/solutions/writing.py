"""A game and two strategies in the types of JSON, in the oldest format that can hold them."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from csd_games.errors import NotApplicableError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.solutions.fields import (
    NUMBERED_FORMAT,
    PLAIN_FORMAT,
    TEAMS_FORMAT,
    VALUED_FORMAT,
    position_of,
    stored_fraction,
    stored_vertex,
)
from csd_games.model.deployment import scans_of
from csd_games.model.families.oracle import ScanOracle
from csd_games.model.game import Game, in_graph_order, in_walking_order
from csd_games.model.security_game import PAYOFF_NAMES
from csd_games.model.security_solution import SecuritySolution
from csd_games.model.solution import Solution

__all__ = ["stored_play", "stored_shares"]

_MOST_REPEATED_BYTES = 3_000_000  # Moves that would take more in format 3 are stored in format 4.
_FIRST_FORMAT_WITH = {
    "values": VALUED_FORMAT,
    **dict.fromkeys(["detection", *PAYOFF_NAMES], NUMBERED_FORMAT),
}


def stored_play(solution: Solution | SecuritySolution, claims: Mapping[str, Any]) -> dict[str, Any]:
    """A whole file: the rules, then these claims, and then the graph and the strategies."""
    game = solution.game
    if isinstance(game.allowed, ScanOracle):
        raise NotApplicableError(
            f"This upper bound rests on the oracle {type(game.allowed).__name__}, so no checker "
            "could prove it from a file. Keep solution.defense and solution.attack by other means, "
            "or solve the game with allowed=list(solution.defense) for a file on just those scans."
        )
    names = {vertex: stored_vertex(vertex) for vertex in game.vertices}
    graph = _stored_graph(game, names)
    number: dict[Subgraph, int] = {}
    moves: list[Any] = [
        [number.setdefault(scan, len(number)) for scan in scans_of(move)]
        for move in solution.defense
    ]
    scans = [[names[vertex] for vertex in in_graph_order(game, scan)] for scan in number]
    version = max(_FIRST_FORMAT_WITH.get(name, PLAIN_FORMAT) for name in graph)
    if game.teams > 1 and _bytes_spelled_out(moves, scans) > _MOST_REPEATED_BYTES:
        version = NUMBERED_FORMAT
    elif not game.has_standard_moves:
        version = max(version, TEAMS_FORMAT)

    head: dict[str, Any] = {"format": version, "lam": game.lam, "attackers": game.attackers}
    body: dict[str, Any] = {"graph": graph}
    if version >= TEAMS_FORMAT:
        routes = (in_walking_order(game, scan) for scan in game.allowed or ())
        head["teams"] = game.teams
        body["allowed"] = [[names[vertex] for vertex in route] for route in routes] or None
    if version == NUMBERED_FORMAT:
        body["scans"], moves = scans, [{"scans": move} for move in moves]
    elif version == TEAMS_FORMAT:
        moves = [{"scans": [scans[k] for k in move]} for move in moves]
    else:
        moves = [{"vertices": scans[k]} for (k,) in moves]
    played = zip(moves, solution.defense.values(), strict=True)
    body["defense"] = [move | {"probability": stored_fraction(p)} for move, p in played]
    return {**head, **claims, **body, "attack": stored_shares(solution.attack, "probability")}


def stored_shares(shares: Mapping[Vertex, Fraction], unit: str) -> list[dict[str, object]]:
    """Vertices, each with its fraction in the field ``unit``."""
    return [{"vertex": stored_vertex(v), unit: stored_fraction(x)} for v, x in shares.items()]


def _stored_graph(game: Game, names: Mapping[Vertex, object]) -> dict[str, list[Any]]:
    graph: dict[str, list[Any]] = {
        "vertices": list(names.values()),
        "edges": [[names[u], names[v]] for u, v in game.graph.edges],
    }
    positions = [position_of(value) for _, value in game.graph.nodes(data="pos")]
    if any(positions):
        graph["positions"] = positions
    for name in _FIRST_FORMAT_WITH:
        if numbers := getattr(game, name, None):
            graph[name] = list(map(stored_fraction, numbers.values()))
    return graph


def _bytes_spelled_out(moves: list[list[int]], scans: list[list[object]]) -> int:
    lengths = [len(json.dumps(scan)) for scan in scans]
    return sum(sum(map(lengths.__getitem__, move)) for move in moves)
