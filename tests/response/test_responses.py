"""Branch and bound, and the responder, against brute force."""

import networkx as nx
import pytest

from csd_games.errors import TooLargeError
from csd_games.graphs.listing import connected_sets
from csd_games.graphs.network import Network
from csd_games.response import Responder, responder
from csd_games.response.branch_and_bound import BranchAndBound
from csd_games.response.decomposition import program
from csd_games.response.decomposition.program import Decompositions
from csd_games.response.walks import relaxation
from csd_games.support.deadline import Deadline
from tests.response.cases import cases, each_kind


@pytest.fixture
def walks_alone(monkeypatch):
    monkeypatch.setattr(BranchAndBound, "_try_others", lambda *_: None)


@pytest.fixture
def no_listing(monkeypatch):
    monkeypatch.setattr(responder, "_MOST_LISTED_CELLS", 0)


@each_kind
@pytest.mark.usefixtures("walks_alone")
def test_every_subgraph_above_the_floor_holds_a_root(kind):
    for graph, lam, weights, weighed in cases(kind):
        floor = sorted(weighed.values())[len(weighed) // 2]
        roots = set(
            BranchAndBound(Decompositions(Network(graph), lam), weights, floor, Deadline()).roots()
        )
        assert all(s & roots for s, w in weighed.items() if w > floor)


@each_kind
@pytest.mark.usefixtures("walks_alone")
def test_branching_finds_the_heaviest_subgraph_at_a_root(kind):
    for graph, lam, weights, weighed in cases(kind):
        best = max(w for s, w in weighed.items() if 0 in s)
        for floor, expected in (best - 1, best), (best, None):
            found = list(
                BranchAndBound(
                    Decompositions(Network(graph), lam), weights, floor, Deadline()
                ).sets_with(0)
            )
            assert max((weights[s].sum() for s in found), default=None) == expected
            assert all(len(s) <= lam and nx.is_connected(graph.subgraph(s)) for s in found)


@each_kind
@pytest.mark.usefixtures("no_listing")
def test_the_responder_tells_the_heaviest_from_one_less(kind):
    for graph, lam, weights, weighed in cases(kind):
        network, best, plain = Network(graph), max(weighed.values()), weights.tolist()
        response = Responder(network, lam).heaviest(plain)
        assert weighed[frozenset(response.members)] == response.weight == best
        assert Responder(network, lam).ceiling(plain, 0, Deadline()).ceiling == best
        assert not Responder(network, lam).violations(plain, best, Deadline())[0]
        assert not best or Responder(network, lam).violations(plain, best - 1, Deadline())[0]


@each_kind
@pytest.mark.usefixtures("no_listing")
def test_weights_with_a_common_factor_give_answers_in_their_own_units(kind):
    for graph, lam, weights, weighed in cases(kind):
        best, scaled = 6 * max(weighed.values()), [6 * weight for weight in weights.tolist()]
        asked = Responder(Network(graph), lam)
        for floor in 0, max(0, best - 1), best, best + 1:
            assert asked.ceiling(scaled, floor, Deadline()).ceiling == max(floor, best)
            found, proof = asked.violations(scaled, floor, Deadline())
            assert all(sum(scaled[v] for v in members) > floor for members in found)
            assert bool(found) == (best > floor)
            assert proof.ceiling >= best if found else proof.ceiling == floor
        for slack in 0, 5, 100 * lam, best // 2:
            response = asked.heaviest(scaled, slack=slack)
            assert response.weight <= best <= response.ceiling <= response.weight + slack


@each_kind
@pytest.mark.usefixtures("no_listing")
def test_what_a_cut_search_proves_is_still_true(kind):
    for graph, lam, weights, weighed in cases(kind):
        best, plain = max(weighed.values()), weights.tolist()
        for most_work in 0, 30_000, 100_000:
            asked = Responder(Network(graph), lam)
            assert asked.violations(plain, best // 2, Deadline(), most_work)[1].ceiling >= best
            assert asked.ceiling(plain, best // 2, Deadline(), most_work).ceiling >= best
            assert asked.heaviest(plain).weight == best


@pytest.mark.usefixtures("no_listing")
def test_slack_bounds_the_loss():
    for graph, lam, weights, weighed in cases("spread"):
        response = Responder(Network(graph), lam).heaviest(weights.tolist(), slack=300)
        assert weighed[frozenset(response.members)] >= max(weighed.values()) - 300


@each_kind
@pytest.mark.usefixtures("no_listing")
def test_at_the_deadline_the_best_set_so_far_comes_with_a_ceiling(kind):
    for graph, lam, weights, weighed in cases(kind, count=20):
        asked, best = Responder(Network(graph), lam), max(weighed.values())
        for slack in 0, best // 3:
            stopped = asked.heaviest(weights.tolist(), slack=slack, deadline=Deadline(0))
            assert weighed[frozenset(stopped.members)] == stopped.weight <= best <= stopped.ceiling
            ended = asked.heaviest(weights.tolist(), slack=slack)
            assert best <= ended.ceiling <= ended.weight + slack


@pytest.mark.parametrize("kind", ["spread", "mostly zero", "past 64 bits"])
@pytest.mark.parametrize("chords", [0, 8])
@pytest.mark.usefixtures("no_listing")
def test_without_room_for_a_table_the_answer_is_the_same(kind, chords, monkeypatch):
    for module in responder, relaxation, program:
        monkeypatch.setattr(module, "MOST_CELLS", 0)
    for graph, lam, weights, weighed in cases(kind, count=20, chords=chords):
        asked, best, plain = Responder(Network(graph), lam), max(weighed.values()), weights.tolist()
        assert asked.heaviest(plain, deadline=Deadline(10**6)).weight == best
        assert asked.ceiling(plain, 0, Deadline()).ceiling == best
        assert asked.ceiling(plain, 0, Deadline(), most_work=10**6).ceiling >= best


def test_an_endless_search_without_room_for_its_table_is_refused(monkeypatch):
    monkeypatch.setattr(relaxation, "MOST_CELLS", 0)
    with pytest.raises(TooLargeError, match="time_limit"):
        Responder(Network(nx.grid_2d_graph(9, 9)), 30).heaviest([v % 7 for v in range(81)])


def test_a_search_that_must_end_may_take_a_larger_table(monkeypatch):
    graph, weights = nx.grid_2d_graph(9, 9), [v % 7 for v in range(81)]
    expected = max(sum(weights[v] for v in s) for s in connected_sets(Network(graph), 6))
    monkeypatch.setattr(relaxation, "MOST_CELLS", 4000)
    assert not relaxation.table_fits(Network(graph), 6)
    assert Responder(Network(graph), 6).heaviest(weights).weight == expected
