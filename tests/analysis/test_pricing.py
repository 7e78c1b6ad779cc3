import random

import networkx as nx
import pytest

from csd_games import DefenseGame, TooLargeError
from csd_games.analysis.pricing import heavier, pricer_for
from tests.oracles import brute_subgraphs

GRAPH = nx.petersen_graph()


def all_found(family, weights, floor):
    known, pricer = set(), pricer_for(family)
    while found := heavier(family, pricer, weights, floor, known):
        assert known.isdisjoint(found)
        known.update(found)
    return known


@pytest.mark.usefixtures("_listed_or_searched")
@pytest.mark.parametrize("base", [0, -2, 10**30])
@pytest.mark.parametrize("excess", [-1, 4, 6])
def test_it_finds_every_heavy_scan_in_the_end(base, excess):
    draw, family = random.Random(excess), DefenseGame(GRAPH, 3).moves
    weights, floor = [base + draw.randrange(4) for _ in GRAPH], 3 * base + excess
    heavy = {s for s in brute_subgraphs(GRAPH, 3) if sum(weights[v] for v in s) > floor}
    assert all_found(family, weights, floor) == heavy


def test_a_search_over_unions_refuses_what_it_cannot_settle():
    family, weights = DefenseGame(nx.complete_graph(60), 20, teams=2).moves, [1] * 60
    assert heavier(family, pricer_for(family), weights, 40, ()) == []
    with pytest.raises(TooLargeError, match=r"teams=2.*too many moves to list"):
        heavier(family, pricer_for(family), [100, *weights[1:]], 150, ())
