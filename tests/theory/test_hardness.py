"""The reduction from Set Splitting, in both directions, against trying every coloring."""

from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pytest

from csd_games import InvalidTypeError, InvalidValueError, solve
from csd_games.theory import is_defense_optimal, set_splitting_game

FANO = [{point, (point + 1) % 7, (point + 3) % 7} for point in range(7)]
TRIANGLE = [{0, 1}, {1, 2}, {0, 2}]
SUBSETS = [set(group) for size in (1, 2, 3) for group in combinations(range(3), size)]
FAMILIES = [list(family) for size in (1, 2) for family in combinations(SUBSETS, size)]
FAMILIES += [FANO, FANO[1:], TRIANGLE, [{0, 1}, {0, 1}], [{0, 1}, {1, 2}, {2, 3}, {3, 0}]]


def splittings(groups):
    """Each coloring that splits every group, as its set of sides."""
    items = sorted(set().union(*groups))
    for colors in product((0, 1), repeat=len(items)):
        color = dict(zip(items, colors, strict=True))
        if all(len({color[item] for item in group}) == 2 for group in groups):
            yield frozenset(color.items())


def legs_of(game):
    legs = {}
    for vertex in game.vertices:
        if len(vertex) == 3:
            legs.setdefault(vertex[1], []).append(vertex)
    return list(legs.values())


@pytest.mark.parametrize("groups", FAMILIES, ids=str)
def test_the_game_is_optimal_exactly_when_the_groups_split(groups):
    game, splits = set_splitting_game(groups), any(splittings(groups))
    items = len(set().union(*groups))
    needs = items + 2 * len(groups)
    assert (len(game.vertices), game.lam) == ((needs + 2) * items, (needs + 1) * items)
    assert nx.is_connected(game.graph)
    assert nx.is_chordal(game.graph)
    assert is_defense_optimal(game.graph, game.lam) == splits
    p_star = solve(game).p_star
    assert p_star == Fraction(needs + 1, needs + 2) if splits else p_star <= 1 - Fraction(1, needs)


@pytest.mark.parametrize("groups", [[{0, 1}], [{0}], TRIANGLE[:2], TRIANGLE], ids=str)
def test_the_scans_with_every_foot_are_the_splittings(groups):
    game = set_splitting_game(groups)
    feet = {leg[-1] for leg in legs_of(game)}
    left_out = combinations(set(game.vertices) - feet, len(game.vertices) - game.lam)
    scans = [out for out in left_out if nx.is_connected(nx.restricted_view(game.graph, out, []))]
    assert set(map(frozenset, scans)) == set(splittings(groups))


def test_the_fano_plane_is_not_optimal_by_brute_force():
    """No scan holds all 21 feet, so the uniform attack on them proves p* <= 20/21 < 22/23."""
    game = set_splitting_game(FANO)
    assert (len(game.vertices), game.lam, list(splittings(FANO))) == (161, 154, [])
    legs = legs_of(game)
    assert len(legs) == 21
    # A scan with all the feet cannot leave out any other vertex of a leg, so it leaves out 7 sides.
    for leg in legs:
        for vertex in leg[:-1]:
            rest = nx.restricted_view(game.graph, [vertex], [])
            assert len(nx.node_connected_component(rest, leg[-1])) < game.lam
    sides = set(game.vertices).difference(*legs)
    exits = [set(nx.node_boundary(game.graph, leg)) for leg in legs]
    assert len(sides) == 14
    assert all(any(way <= set(out) for way in exits) for out in combinations(sides, 7))


def test_items_may_be_anything_hashable_and_may_repeat():
    game = set_splitting_game(iter([["leg", ("leg", 0), "leg"]]))
    assert nx.is_isomorphic(game.graph, set_splitting_game([{0, 1}]).graph)


@pytest.mark.parametrize(
    ("groups", "error", "message"),
    [
        ([], InvalidValueError, "no groups"),
        ([{0, 1}, set()], InvalidValueError, r"groups\[1\] is empty"),
        ([0, 1], InvalidTypeError, r"groups\[0\]=0"),
        ([[[0], [1]]], InvalidTypeError, "hashable"),
        ("abc", InvalidTypeError, "list of sets"),
        (3, InvalidTypeError, "list of sets"),
    ],
)
def test_bad_groups_are_named(groups, error, message):
    with pytest.raises(error, match=message):
        set_splitting_game(groups)
