"""Names for players and strategies that Gambit accepts, whatever the vertices are called."""

import re
import unicodedata
from functools import cache

from csd_adapters.kinds import AnyGame
from csd_adapters.names import vertex_name
from csd_adapters.wording import move_name
from csd_games.graphs.network import Vertex

__all__ = ["player_labels", "strategy_labels"]


def player_labels(game: AnyGame) -> list[str]:
    """The defender, then the attackers."""
    return ["Defender", *(f"Attacker {number}" for number in range(1, game.attackers + 1))]


def strategy_labels(game: AnyGame) -> list[list[str]]:
    """Each player's labels. They begin with the strategy's index, which keeps them unique."""
    name = cache(_plain)
    scans = [f"{i}: {move_name(game, move, name)}" for i, move in enumerate(game.subgraphs())]
    targets = [f"{i}: {name(vertex)}" for i, vertex in enumerate(game.vertices)]
    return [scans, *[targets] * game.attackers]


def _plain(vertex: Vertex) -> str:
    """Printable ASCII with no quote, no backslash and no outer or double space."""
    letters = unicodedata.normalize("NFKD", vertex_name(vertex))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r'[^ -~]|["\\]', "_", " ".join(unaccented.split())) or "_"
