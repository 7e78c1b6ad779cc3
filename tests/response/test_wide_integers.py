"""Every method and shortcut of the best response, on near ties where a type of number ends."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csd_games import DefenseGame, verify
from csd_games.graphs.network import Network
from csd_games.response import Responder, responder
from csd_games.response.branch_and_bound import BranchAndBound
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.limbs import to_limbs
from csd_games.response.steiner.bisection import Bisection
from csd_games.support.deadline import Deadline
from tests.oracles import brute_subgraphs, random_connected_graphs

GRAPHS = {
    "path": st.integers(3, 8).map(nx.path_graph),
    "forest": st.integers(0, 99).map(lambda seed: nx.random_labeled_tree(8, seed=seed)),
    "any": random_connected_graphs(least=4, most=8),
}
each_power = pytest.mark.parametrize("power", [31, 53, 62, 63, 64, 127])


@st.composite
def near_ties(draw, graphs, power):
    """A graph, λ, weights, and the heaviest set's. One weight or a scan's is near 2**power."""
    graph = draw(graphs)
    lam = draw(st.integers(1, len(graph) - 1))
    unit = 2**power // draw(st.sampled_from([1, 2, lam, 2 * lam]))
    one = st.builds(lambda k, d: max(0, k * unit + d), st.integers(0, 2), st.integers(-3, 3))
    level = st.just(unit)  # Regions of one weight are contracted.
    weights = [unit + 1] + [draw(one | level) for _ in range(len(graph) - 1)]
    weights = draw(st.permutations(weights))
    return graph, lam, weights, max(sum(weights[v] for v in s) for s in brute_subgraphs(graph, lam))


@each_power
@pytest.mark.parametrize("shape", GRAPHS)
@pytest.mark.parametrize("may_list", [True, False])
@given(data=st.data())
@settings(max_examples=30)
def test_each_shortcut_of_the_responder(power, shape, may_list, data):
    graph, lam, weights, best = data.draw(near_ties(GRAPHS[shape], power))
    with pytest.MonkeyPatch.context() as patch:
        if not may_list:
            patch.setattr(responder, "_MOST_LISTED_CELLS", 0)
        asked = Responder(Network(graph), lam)
        assert asked.heaviest(weights).weight == asked.heaviest(weights).ceiling == best
        assert asked.ceiling(weights, best - 1, Deadline()).ceiling == best
        assert asked.violations(weights, best - 1, Deadline())[0]
        assert not asked.violations(weights, best, Deadline())[0]


def by_walks(network, lam, weights, floor):
    search = BranchAndBound(Decompositions(network, lam), weights, floor, Deadline())
    return list(search.sets())


def by_decomposition(network, lam, weights, floor):
    limbs, everywhere = to_limbs(weights, lam), np.ones(len(weights), np.int64)
    program = Decompositions(network, lam).within(everywhere, limbs[0].size, 10**12, Deadline())
    return [members for members, _ in program.sets_above(limbs, floor, Deadline())]


def by_terminals(network, lam, weights, floor):
    search = Bisection(network, weights, lam, Deadline())
    while not search.take_turn(floor, 10**12):
        pass
    return [members for members, weight in search.found if weight > floor]


@each_power
@pytest.mark.parametrize("method", [by_walks, by_decomposition, by_terminals])
@given(data=st.data())
@settings(max_examples=30)
def test_each_search_alone(power, method, data):
    graph, lam, weights, best = data.draw(near_ties(GRAPHS["any"], power))
    array = np.array(weights, np.int64 if lam * max(weights) < 2**62 else object)
    found = method(Network(graph), lam, array, best - 1)
    assert max(sum(weights[v] for v in members) for members in found) == best
    assert not method(Network(graph), lam, array, best)


@each_power
@pytest.mark.parametrize(("teams", "is_listed"), [(1, True), (2, True), (2, False), (3, False)])
@given(data=st.data())
@settings(max_examples=20)
def test_lists_and_teams(power, teams, is_listed, data):
    graph, lam, weights, _ = data.draw(near_ties(GRAPHS["any"], power))
    scans = brute_subgraphs(graph, lam)
    game = DefenseGame(graph, lam, teams=teams, allowed=scans if is_listed else None)
    unions = {frozenset().union(*some) for some in combinations(scans, min(teams, len(scans)))}
    best, total = max(sum(weights[v] for v in union) for union in unions), sum(weights)
    response = game.best_response({v: Fraction(w, total) for v, w in enumerate(weights)})
    assert response[1] == response.upper == Fraction(best, total)


def test_a_near_tie_on_a_path_is_no_equilibrium():
    h = 2**62
    weights = [2 * h + 4, 0, h + 2, h + 2, h + 3, h + 1]
    attack = {v: Fraction(weight, sum(weights)) for v, weight in enumerate(weights)}
    defense = dict.fromkeys([(0, 1), (2, 3), (4, 5)], Fraction(1, 3))
    report = verify(DefenseGame(nx.path_graph(6), 2), defense, attack)
    assert (bool(report), report.upper) == (False, attack[3] + attack[4])
