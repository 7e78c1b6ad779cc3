"""Each stage that is there for speed closes a case within counted work, and is missed if off."""

import random
from itertools import repeat

import networkx as nx
import numpy as np
import pytest

from csd_games.graphs.network import Network
from csd_games.response import Responder, branch_and_bound, responder
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.steiner import bisection, search
from csd_games.support.deadline import Deadline


def scattered(graph, count):
    draw, weights = random.Random(1), [0] * len(graph)
    for vertex in draw.sample(range(len(graph)), count):
        weights[vertex] = draw.randint(500, 1000)
    return weights


def one_peak(level):
    """A level grid of 20 by 20, with a heavier square in a corner and no weight around that."""
    weights = np.full(400, level, object)
    weights[[0, 1, 20, 21]], weights[[2, 22, 40, 41]] = level * 5 // 4, 0
    return weights.tolist()


def nothing(*_):
    return None


GRID, STRIP, TREE = nx.grid_2d_graph(20, 20), nx.grid_2d_graph(3, 40), nx.balanced_tree(2, 7)
HUBS = nx.barabasi_albert_graph(300, 2, seed=1)
STAGES = {
    # The graph, λ, the weights, the work allowed, and how to switch the stage off.
    "listing": (nx.cycle_graph(6), 3, [5, 0, 5, 0, 5, 1], 0, (responder, "_MOST_LISTED_CELLS", 0)),
    "forest": (TREE, 30, scattered(TREE, 200), 0, (responder, "MOST_CELLS", 0)),
    "contraction": (GRID, 60, one_peak(2**90), 10**8, (responder, "level_regions", lambda *_: [])),
    "tree decomposition": (
        STRIP, 50, scattered(STRIP, 110), 39 * 10**7, (Decompositions, "within", nothing),
    ),
    "walks": (HUBS, 5, scattered(HUBS, 250), 10**7, (branch_and_bound, "table_fits", nothing)),
    "Steiner search": (
        GRID, 45, scattered(GRID, 30), 4 * 10**8,
        (branch_and_bound.BranchAndBound, "_give_steiner_a_turn", nothing),
    ),
}  # fmt: skip


@pytest.mark.parametrize("stage", STAGES)
def test_a_stage_proves_what_the_others_cannot_in_the_same_work(stage, monkeypatch):
    graph, lam, weights, work, switch = STAGES[stage]
    network, weights = Network(graph), list(weights)
    ceiling = Responder(network, lam).ceiling(weights, 0, Deadline(), work).ceiling
    assert Responder(network, lam).violations(weights, ceiling - 1, Deadline())[0]
    monkeypatch.setattr(*switch)
    assert Responder(network, lam).ceiling(weights, 0, Deadline(), work).ceiling > ceiling


def test_a_quick_first_search_spares_short_scans_the_contraction(monkeypatch):
    asked, weights = Responder(Network(GRID), 5), one_peak(4)
    monkeypatch.setattr(responder, "Contraction", None)
    assert asked.violations(weights, 20, Deadline())[1].ceiling == 20
    monkeypatch.setattr(responder, "_STEPS_TO_CONTRACT_A_VERTEX", 0)
    with pytest.raises(TypeError, match="not callable"):
        asked.violations(weights, 20, Deadline())


def steiner(weights, lam, floor, work):
    """The ceiling that the Steiner search proves on the grid with so much work."""
    both = bisection.Bisection(Network(GRID), np.array(weights), lam, Deadline())
    while both.work < work and not both.take_turn(floor, work):
        pass
    return both.ceiling


def test_ascents_without_a_root_bound_all_sets_at_once(monkeypatch):
    assert steiner(one_peak(100), 60, 6000, 10**7) == 6000
    monkeypatch.setattr(search, "_factors", lambda _: repeat([100]))  # These bound nothing.
    assert steiner(one_peak(100), 60, 6000, 10**7) > 6000


def test_hubs_without_weight_are_ruled_out_and_then_their_leaves():
    graph = nx.cycle_graph(5)
    graph.add_edges_from((leaf % 5, leaf) for leaf in range(5, 500))
    both = bisection.Bisection(Network(graph), np.array([0] * 5 + [1000] * 495), 50, Deadline())
    assert both.take_turn(49_000, 10**7)


def test_bisection_lowers_the_ceiling_of_a_search_that_is_cut_short(monkeypatch):
    monkeypatch.setattr(bisection, "_TURN", 10**7)
    case = scattered(GRID, 60), 100, 0, 2 * 10**8
    ceiling = steiner(*case)
    monkeypatch.setattr(bisection, "_FINEST", 0)
    assert steiner(*case) > ceiling


def test_a_common_factor_of_the_weights_costs_no_work(monkeypatch):
    """A solution file has its attack in such units, where the solve had small integers."""
    network, factor, work = Network(GRID), 3**70, 2 * 10**8
    plain = [int(weight > 0) for weight in scattered(GRID, 24)]
    most = Responder(network, 60).heaviest(plain).weight * factor
    weights = [weight * factor for weight in plain]
    assert Responder(network, 60).ceiling(weights, most, Deadline(), work).ceiling == most
    monkeypatch.setattr(responder, "_common_factor", lambda _: 1)
    assert Responder(network, 60).ceiling(weights, most, Deadline(), work).ceiling > most
