"""Names for players and strategies that Gambit accepts, whatever the vertices are called."""

import re
import unicodedata

from csd_games import DefenseGame
from csd_games.graphs.listing import connected_sets
from csd_games.graphs.network import Vertex

__all__ = ["player_labels", "strategy_labels"]


def player_labels(game: DefenseGame) -> list[str]:
    """The defender, then the attackers."""
    return ["Defender", *(f"Attacker {number}" for number in range(1, game.attackers + 1))]


def strategy_labels(game: DefenseGame) -> list[list[str]]:
    """Each player's labels. They begin with the strategy's index, which keeps them unique."""
    names = [_plain(vertex) for vertex in game.vertices]
    scans = [
        f"{index}: {', '.join(names[number] for number in sorted(members))}"
        for index, members in enumerate(connected_sets(game.network, game.lam))
    ]
    targets = [f"{index}: {name}" for index, name in enumerate(names)]
    return [scans, *[targets] * game.attackers]


def _plain(vertex: Vertex) -> str:
    """Printable ASCII with no quote, no backslash and no outer or double space."""
    letters = unicodedata.normalize("NFKD", str(vertex))
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r'[^ -~]|["\\]', "_", " ".join(unaccented.split())) or "_"
