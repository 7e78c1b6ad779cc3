"""The game and the strategies in a stored solution. What it claims of them is checked elsewhere."""

import json
import reprlib
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from csd_games.errors import CSDError, FileFormatError
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.io.solutions.fields import (
    NUMBERED_FORMAT,
    PLAIN_FORMAT,
    TEAMS_FORMAT,
    VALUED_FORMAT,
    fraction_in,
    position_of,
    read_field,
    read_fraction,
    read_vertex,
    unique,
)
from csd_games.model.distributions import TOLERANCE, common_denominator, distribution
from csd_games.model.game import DefenseGame, Game
from csd_games.model.security_game import PAYOFF_NAMES, SecurityGame
from csd_games.model.strategies import checked_attack
from csd_games.model.tabled import TabledDefense
from csd_games.support.deadline import Deadline

__all__ = [
    "is_about_security",
    "read_attack",
    "read_defense",
    "read_document",
    "read_game",
    "read_security_game",
    "read_shares",
]


def read_document(content: bytes, deadline: Deadline) -> dict[str, Any]:
    """The JSON object of a file in a known format."""
    scans: dict[str, object] = {}

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        deadline.check()
        fields = unique("field", pairs)
        if type(move := fields.get("scans")) is list and move[1:] and type(move[0]) is list:
            move[:] = map(scans.setdefault, map(repr, move), move)  # Format 3 repeats its scans.
        return fields

    try:
        document: dict[str, Any] = json.loads(content, object_pairs_hook=record)
    except CSDError:
        raise
    except ValueError as error:
        raise FileFormatError(
            f"It is not a stored solution, since it is not JSON ({error}). "
            "Make one with save_solution or with `csd-games solve --json`."
        ) from error
    version = read_field(document, "format", int)
    if version > NUMBERED_FORMAT:
        raise FileFormatError(
            f"It has the newer format {version}, but this release reads formats up to "
            f"{NUMBERED_FORMAT}. Upgrade csd-games to open it."
        )
    if version < PLAIN_FORMAT:
        raise FileFormatError(f"It has the unknown format {version}. The file is damaged.")
    return document


def is_about_security(document: dict[str, Any]) -> bool:
    """Whether it holds an equilibrium of a security game."""
    return document["format"] >= NUMBERED_FORMAT and "concept" in document


def read_game(document: dict[str, Any]) -> DefenseGame:
    stored, version = read_field(document, "graph", dict), document["format"]
    graph = _graph(stored)
    claims_values = "values" in stored or "loss" in document
    has_values = claims_values if version >= TEAMS_FORMAT else version == VALUED_FORMAT
    has_detection = version >= NUMBERED_FORMAT and "detection" in stored
    return DefenseGame(
        graph,
        values=_by_vertex(stored, graph, "values") if has_values else None,
        detection=_by_vertex(stored, graph, "detection") if has_detection else None,
        **_rules(document),
    )


def read_security_game(document: dict[str, Any]) -> SecurityGame:
    stored = read_field(document, "graph", dict)
    graph = _graph(stored)
    payoffs = {name: _by_vertex(stored, graph, name, signed=True) for name in PAYOFF_NAMES}
    arguments: dict[str, Any] = {**_rules(document), **payoffs}
    return SecurityGame(graph, **arguments)


def _rules(document: dict[str, Any]) -> dict[str, Any]:
    rules: dict[str, Any] = {name: read_field(document, name, int) for name in ("lam", "attackers")}
    if document["format"] >= TEAMS_FORMAT:
        rules["teams"] = read_field(document, "teams", int)
        if read_field(document, "allowed", object) is not None:
            rules["allowed"] = list(map(_route, read_field(document, "allowed", list)))
    return rules


def read_defense(document: dict[str, Any], game: Game, deadline: Deadline) -> TabledDefense:
    """The defense, once it is checked that it is a distribution over legal moves."""
    version, places = document["format"], dict[int, int]()
    table = read_field(document, "scans", list) if version == NUMBERED_FORMAT else []
    scans = list(map(_scan, table))
    place_as_written: dict[Vertex, int] = {}

    def place_of(stored: object) -> int:
        if id(stored) not in places:  # A scan that is repeated is one object.
            places[id(stored)] = place_as_written.setdefault(read_vertex(stored), len(scans))
            if places[id(stored)] == len(scans):
                scans.append(_scan(stored))
        return places[id(stored)]

    moves: list[tuple[tuple[int, ...], object]] = []
    for entry in read_field(document, "defense", list):
        deadline.check()
        move: list[Any]
        if version < TEAMS_FORMAT:
            move = [read_field(entry, "vertices", list)]
        elif len(move := read_field(entry, "scans", list)) != game.teams:
            raise FileFormatError(f"A move has {len(move)} scans, but teams is {game.teams}.")
        if version < NUMBERED_FORMAT:
            move = list(map(place_of, move))
        elif set(map(type, move)) != {int} or min(move) < 0 or max(move) >= len(scans):
            raise FileFormatError(
                f"The move {reprlib.repr(move)} names a scan that is not in the field 'scans'."
            )
        moves.append((tuple(move), read_fraction(entry, "probability")))
    if len(dict(moves)) < len(moves):
        raise FileFormatError("A move of the defense is listed twice.")
    family = game.moves.scans
    family.check(scans)
    played = distribution("defense", moves, TOLERANCE).probabilities
    deadline.check()
    amounts, _ = common_denominator(played.values())
    return TabledDefense(
        game.network, family.columns(scans), amounts, np.array(list(played), np.int64)
    )


def read_attack(document: object, game: Game, name: str = "attack") -> dict[Vertex, Fraction]:
    return checked_attack(game, read_shares(document, name, "probability")).probabilities


def read_shares(record: object, name: str, unit: str) -> dict[Vertex, Fraction]:
    """A field that lists vertices, each with a fraction in the field ``unit``."""
    shares = (
        (read_vertex(read_field(entry, "vertex", object)), read_fraction(entry, unit))
        for entry in read_field(record, name, list)
    )
    return unique("attacked vertex" if name == "attack" else "vertex", shares)


def _route(stored: object) -> tuple[Vertex, ...]:
    stops = tuple(map(read_vertex, stored)) if isinstance(stored, list) else ()
    if not isinstance(stored, list) or len(set(stops)) < len(stored):
        raise FileFormatError(
            f"The scan {reprlib.repr(stored)} is not a list of different vertices."
        )
    return stops


def _scan(stored: object) -> Subgraph:
    return frozenset(_route(stored))


def _graph(stored: dict[str, Any]) -> nx.Graph:
    vertices = [read_vertex(name) for name in read_field(stored, "vertices", list)]
    graph = nx.Graph()
    if None in vertices:
        raise FileFormatError("The graph lists null as a vertex.")
    graph.add_nodes_from(unique("vertex", ((v, {}) for v in vertices)).items())
    for edge in map(read_vertex, read_field(stored, "edges", list)):
        if not (isinstance(edge, tuple) and len(edge) == 2 and all(v in graph for v in edge)):
            raise FileFormatError(f"The edge {reprlib.repr(edge)} is not two listed vertices.")
        graph.add_edge(*edge)
    if "positions" in stored:
        positions = read_field(stored, "positions", list)
        if len(positions) != len(vertices):
            raise FileFormatError("The graph must have as many positions as vertices.")
        pairs = zip(vertices, map(position_of, positions), strict=True)
        nx.set_node_attributes(graph, {vertex: pos for vertex, pos in pairs if pos}, "pos")
    return graph


def _by_vertex(
    stored: dict[str, Any], graph: nx.Graph, name: str, signed: bool = False
) -> dict[Any, Fraction]:
    texts, what = read_field(stored, name, list), f"An entry of {name!r}"
    if len(texts) != len(graph):
        raise FileFormatError(f"The graph must have as many entries in {name!r} as vertices.")
    return {v: fraction_in(text, what, signed) for v, text in zip(graph, texts, strict=True)}
