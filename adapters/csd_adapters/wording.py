"""What the command line and the pictures both say of a solution.

Each number is rounded to its safe side, so that no text promises more than was proven.
"""

from collections.abc import Callable
from decimal import Context
from fractions import Fraction

from csd_games import Solution
from csd_games.graphs.network import Subgraph, Vertex
from csd_games.model.deployment import scans_of
from csd_games.model.game import Game, in_walking_order
from csd_games.model.security_solution import SecuritySolution
from csd_games.support.text import counted, percent, with_decimal

__all__ = [
    "amount",
    "described",
    "is_optimal",
    "move_name",
    "move_noun",
    "moves_played",
    "rules",
    "size_bound",
    "size_bound_name",
    "sure",
    "sure_percent",
]


def sure(chance: Fraction) -> str:
    """A probability with its decimal, which is rounded down like the guarantees beside it."""
    return with_decimal(chance, "ROUND_FLOOR")


def sure_percent(share: Fraction) -> str:
    """A guarantee as a percentage, rounded down."""
    return percent(share, "ROUND_FLOOR")


def amount(value: Fraction, rounding: str = "ROUND_CEILING") -> str:
    """A loss or a value with six significant digits, by default rounded up.

    >>> amount(Fraction(1, 3)), amount(Fraction(12345678)), amount(Fraction(5, 2))
    ('0.333334', '12,345,700', '2.5')
    """
    number = Context(6, rounding).divide(value.numerator, value.denominator).normalize()
    return f"{number:,f}" if -7 < number.adjusted() < 15 else f"{number:e}"


def rules(game: Game) -> str:
    """What the defender has, in a few words."""
    return f"λ = {game.lam}{game.moves.rules}"


def described(game: Game) -> str:
    """The size of the graph, the rules and the attackers."""
    sizes = counted(len(game.vertices), "vertex", "vertices"), counted(game.graph.size(), "edge")
    return ", ".join([*sizes, rules(game), counted(game.attackers, "attacker")])


def move_noun(game: Game) -> str:
    """What one play of the defender is called."""
    return "scan" if game.teams == 1 else "move"


def moves_played(solution: Solution | SecuritySolution) -> str:
    """How many moves the defense has. In the paper's game each is a subgraph."""
    game = solution.game
    return counted(
        len(solution.defense), "subgraph" if game.has_standard_moves else move_noun(game)
    )


def move_name(game: Game, move: Subgraph, name: Callable[[Vertex], str] = str) -> str:
    """A move's vertices in walking order, with a bar between the teams.

    >>> from csd_games import DefenseGame
    >>> game = DefenseGame(nx.path_graph(3), lam=2, teams=2)
    >>> [move_name(game, move) for move in game.subgraphs()]
    ['0, 1 | 0, 1', '1, 2 | 1, 2', '0, 1 | 1, 2']
    """
    return " | ".join(", ".join(map(name, in_walking_order(game, scan))) for scan in scans_of(move))


def size_bound(game: Game) -> Fraction:
    """The share of the vertices that a move can hold. With equal values no p* passes it."""
    return min(Fraction(1), Fraction(game.teams * game.lam, len(game.vertices)))


def size_bound_name(*games: Game) -> str:
    """The formula of :func:`size_bound` for these games, where d is the number of teams."""
    return "λ/n" if all(game.teams == 1 for game in games) else "dλ/n"


def is_optimal(solution: Solution) -> bool:
    """Whether this is the paper's game and the defense reaches λ/n: it is defense-optimal."""
    game = solution.game
    return game.has_standard_moves and game.payoffs.is_plain and solution.lower == size_bound(game)
