"""The graphs and games that the paper builds."""

from collections.abc import Iterable

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.model.game import DefenseGame
from csd_games.support.arguments import check_integer
from csd_games.theory.price import checked_sizes

__all__ = ["paper_example", "three_partition_game", "worst_case_graph"]

_NON_UNIFORM = "non-uniform"
_SPIDERS = {"spider-15-6": (15, 6), "spider-19-7": (19, 7), "spider-20-7": (20, 7)}


def worst_case_graph(n: int, lam: int) -> nx.Graph:
    """The paper's spider, whose defense ratio is ``price_of_defense(n, lam)``.

    Vertex 0 is its center. The legs have ⌈λ/2⌉ vertices, and one shorter leg takes the rest.

    >>> sorted(worst_case_graph(6, 4).edges)
    [(0, 1), (0, 3), (0, 5), (1, 2), (3, 4)]
    """
    n, lam = checked_sizes(n, lam)
    length = (lam + 1) // 2
    legs, rest = divmod(n - 1, length)
    return _spider([length] * legs + [rest])


def three_partition_game(numbers: Iterable[int]) -> DefenseGame:
    """The paper's game for 3m positive integers that are to be split into m triples of equal sum.

    The graph is a spider with center 0 and a leg as long as each number, and λ is the triples'
    sum plus 1. If the split exists, p* = 1/m. The converse is false, so p* = 1/m decides nothing.

    >>> three_partition_game([1, 2, 3, 2, 2, 2])
    <DefenseGame: 13 vertices, 12 edges, lam=7, attackers=1>
    """
    if not isinstance(numbers, Iterable):
        raise InvalidTypeError(f"numbers={numbers!r}. Use a list of positive integers.")
    legs = [check_integer(f"numbers[{i}]", number, least=1) for i, number in enumerate(numbers)]
    if not legs or len(legs) % 3:
        raise InvalidValueError(f"There are {len(legs)} numbers. Use a positive multiple of 3.")
    triples = len(legs) // 3
    triple_sum, rest = divmod(sum(legs), triples)
    if rest:
        raise InvalidValueError(
            f"The numbers sum to {sum(legs)}, which {triples} triples cannot share equally. "
            f"Use numbers whose sum is a multiple of {triples}."
        )
    if max(legs) >= triple_sum:
        raise InvalidValueError(
            f"The number {max(legs)} fits in no triple of sum {triple_sum}. "
            "The construction needs every number to be below that sum."
        )
    return DefenseGame(_spider(legs), triple_sum + 1)


def paper_example(name: str) -> DefenseGame:
    """The game in one of the paper's figures.

    ``non-uniform`` is defense-optimal, though no best defense is uniform. ``spider-15-6``,
    ``spider-19-7`` and ``spider-20-7`` are worst cases, named for their n and λ.

    >>> paper_example("non-uniform")
    <DefenseGame: 7 vertices, 9 edges, lam=3, attackers=1>
    """
    names = (_NON_UNIFORM, *_SPIDERS)
    if name not in names:
        raise InvalidValueError(f"There is no example {name!r}. Use one of: {', '.join(names)}.")
    if name in _SPIDERS:
        n, lam = _SPIDERS[name]
        return DefenseGame(worst_case_graph(n, lam), lam)
    path, clique = nx.path_graph(["v1", "v2", "v3", "v4"]), ["v4", "v5", "v6", "v7"]
    return DefenseGame(nx.compose(path, nx.complete_graph(clique)), lam=3)


def _spider(legs: Iterable[int]) -> nx.Graph:
    spider = nx.empty_graph(1)
    for length in legs:
        nx.add_path(spider, [0, *range(len(spider), len(spider) + length)])
    return spider
