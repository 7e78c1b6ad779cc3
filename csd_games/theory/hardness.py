"""The construction that makes defense-optimality NP-complete."""

from collections.abc import Hashable, Iterable, Set
from itertools import chain, product

import networkx as nx

from csd_games.errors import InvalidTypeError, InvalidValueError
from csd_games.model.game import DefenseGame

__all__ = ["set_splitting_game"]

_COLORS = (0, 1)


def set_splitting_game(groups: Iterable[Iterable[Hashable]]) -> DefenseGame:
    """A game that is defense-optimal exactly when two colors can split every group of items.

    The graph is connected and chordal. Its *sides* ``(item, 0)`` and ``(item, 1)`` form a clique.
    Leg j is the path ``("leg", j, 0)``, ``("leg", j, 1)``, …, with as many vertices as there are
    items, and its first vertex is joined to some sides. There is a leg for the two sides of each
    item, and then for each group one for its 0-sides and one for its 1-sides. A scan leaves out as
    many vertices as there are items.

    >>> from csd_games import solve
    >>> game = set_splitting_game([{"a", "b"}])
    >>> game.lam, len(game.vertices), solve(game).p_star
    (10, 12, Fraction(5, 6))
    """
    if isinstance(groups, str) or not isinstance(groups, Iterable):
        raise InvalidTypeError(f"groups={groups!r}. Use a list of sets, such as [{{0, 1}}].")
    listed = [_items(f"groups[{place}]", group) for place, group in enumerate(groups)]
    if not listed:
        raise InvalidValueError("There are no groups, and so no items. Give at least one group.")
    items = list(dict.fromkeys(chain.from_iterable(listed)))
    needs = [[(item, color) for color in _COLORS] for item in items]
    needs += [[(item, color) for item in group] for group, color in product(listed, _COLORS)]
    graph = nx.complete_graph(list(product(items, _COLORS)))
    for number, sides in enumerate(needs):
        leg = [("leg", number, step) for step in range(len(items))]
        nx.add_path(graph, leg)
        graph.add_edges_from((leg[0], side) for side in sides)
    return DefenseGame(graph, len(graph) - len(items))


def _items(name: str, group: Iterable[Hashable]) -> list[Hashable]:
    """A group's items, in an order that does not depend on hashes."""
    try:
        items = sorted(group, key=repr) if isinstance(group, Set) else list(dict.fromkeys(group))
    except TypeError:
        raise InvalidTypeError(f"{name}={group!r}. Use a collection of hashable items.") from None
    if not items:
        raise InvalidValueError(f"{name} is empty, so no coloring splits it. Give it an item.")
    return items
