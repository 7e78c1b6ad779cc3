import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from csd_games import CSDError, DefenseGame, Deployment, TooLargeError, scans_of, solve, verify
from csd_games.graphs import connectivity
from csd_games.model.strategies import checked_subgraph
from tests.model.unions import FANO, brute_unions, payoff, random_game

PATH = nx.path_graph(6)


@pytest.mark.parametrize("seed", range(20))
def test_the_moves_are_the_distinct_unions(seed):
    game = random_game(seed)
    moves = list(game.subgraphs())
    assert len(moves) == game.count_subgraphs() == len(game.payoff_matrix())
    assert sorted(map(sorted, moves)) == sorted(map(sorted, brute_unions(game)))
    assert game.count_subgraphs(limit=3) == 3
    for move, row in zip(moves, game.payoff_matrix().tolist(), strict=True):
        assert len(scans_of(move)) == game.teams
        assert row == [payoff(game, move, {v: 1}) for v in game.vertices]


@pytest.mark.parametrize("seed", range(150))
def test_the_best_response_is_the_best_union(seed, monkeypatch):
    if seed % 5 == 0:  # The LP bound takes over at once.
        monkeypatch.setattr("csd_games.model.families.unions.SHORT_SEARCH", 0)
    game, draw = random_game(seed, 14), random.Random(seed)
    base = draw.choice([0, 3, 10**30])  # The last makes near ties that no float can see.
    shares = {v: (base + draw.randint(1, 4)) * (v == 0 or draw.random() < 0.8) for v in game.graph}
    attack = {v: Fraction(share, sum(shares.values())) for v, share in shares.items()}
    move, earned = response = game.best_response(attack)
    assert earned == response.upper == payoff(game, checked_subgraph(game, move), attack)
    assert earned == max(payoff(game, union, attack) for union in brute_unions(game))


def test_a_best_response_of_many_teams_is_proven():
    """With λ = 2 it is a heaviest matching, and here far too many unions to try them all."""
    game = DefenseGame(nx.grid_2d_graph(7, 7), 2, teams=24)
    draw = random.Random(0)
    shares = {v: draw.randint(1, 1000) for v in game.graph}
    graph = game.graph.copy()
    nx.set_edge_attributes(graph, {(u, v): shares[u] + shares[v] for u, v in graph.edges}, "weight")
    matched = sum(shares[u] + shares[v] for u, v in nx.max_weight_matching(graph))
    total = sum(shares.values())
    earned = game.best_response({v: Fraction(x, total) for v, x in shares.items()})[1]
    assert earned == Fraction(matched, total)


def test_a_search_that_is_cut_short_keeps_a_true_bound():
    game, attack = FANO, dict.fromkeys(range(7), Fraction(1, 7))
    move, earned = response = game.best_response(attack, time_limit=0)
    assert payoff(game, move, attack) == earned <= Fraction(5, 7) < response.upper
    defense = solve(game).defense
    report = verify(game, defense, attack, time_limit=0)
    assert not report
    assert not report.is_complete
    assert str(report).startswith("Undecided")
    assert verify(game, defense, attack)


def test_teams_with_too_many_scans_to_list_need_a_time_limit():
    game = DefenseGame(nx.star_graph(60), 20, teams=2)
    attack = dict.fromkeys(game.vertices, Fraction(1, 61))
    with pytest.raises(TooLargeError, match="time_limit"):
        game.best_response(attack)
    response = game.best_response(attack, time_limit=60)
    assert (response[1], response.upper) == (Fraction(39, 61), Fraction(40, 61))


@pytest.mark.parametrize(
    "given", [Deployment([(0, 1), (4, 5)]), ((0, 1), (4, 5)), [{4, 5}, [1, 0]], {0, 1, 4, 5}]
)
def test_a_move_is_its_scans_or_its_vertices(given):
    move = checked_subgraph(DefenseGame(PATH, 2, teams=2), given)
    assert sorted(map(sorted, move.scans)) == [[0, 1], [4, 5]]


def test_vertices_that_are_tuples_are_not_taken_for_scans():
    game = DefenseGame(nx.grid_2d_graph(2, 2), 2, teams=2)
    assert checked_subgraph(game, ((0, 0), (0, 1))).scans == (frozenset({(0, 0), (0, 1)}),) * 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({0, 1, 3}, "not a union of teams=2"),
        ({0, 1, 2, 3, 4}, "not a union of teams=2"),
        (((0, 1), (2, 3), (4, 5)), "has 3 scans"),
        (Deployment([(0, 2), (1, 3)]), "not connected"),
        (((0, 1), (5, 6)), "names 6"),
        ((), "has 0 scans"),
    ],
)
def test_an_illegal_move_is_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        checked_subgraph(DefenseGame(PATH, 2, teams=2), given)


def test_a_scan_that_is_not_allowed_is_refused():
    with pytest.raises(ValueError, match=r"\{0, 1\}, which is not one of the allowed"):
        verify(DefenseGame(PATH, allowed=[[0, 5]]), {(0, 1): 1}, {0: 1})


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"teams": 0}, "teams=0 is too small"),
        ({"teams": 10**9}, "Use teams <= 6"),
        ({"teams": 1.5}, "teams=1.5 is of type float"),
        ({"allowed": []}, "allowed is empty"),
        ({"allowed": [[0], []]}, r"allowed\[1\], \[\], is empty"),
        ({"allowed": {"north": [0, 9]}}, r"allowed\['north'\], \[0, 9\], names 9"),
        ({"allowed": [[0, 1, 2]]}, "has 3 vertices, but lam=2"),
        ({"allowed": [0, 1]}, "is not a collection of vertices"),
        ({"allowed": "scans.csv"}, "read_scans"),
    ],
)
def test_bad_rules_name_the_scan_and_the_cause(rules, cause):
    with pytest.raises(CSDError, match=cause):
        DefenseGame(PATH, 2, **rules)


def test_allowed_scans_set_lam_and_may_leave_vertices_out():
    game = DefenseGame(PATH, allowed=iter([[0, 5, 0], [5, 0], [1, 2, 3]]))
    assert (game.lam, game.allowed, game.unreachable) == (3, ({0, 5}, {1, 2, 3}), (4,))
    assert solve(game).p_star == 0


def test_overriding_the_moves_is_refused():
    class Paths(DefenseGame):
        def subgraphs(self):
            return iter([frozenset({0, 1})])

    with pytest.raises(TypeError, match="allowed="):
        Paths(PATH, 2)


def test_a_solution_keeps_its_rules_and_scans_through_pickle():
    solution = solve(DefenseGame(PATH, teams=2, allowed=[[0, 1], [2, 3], [4, 5]]))
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.game.teams, copy.game.allowed) == (2, solution.game.allowed)
    assert [move.scans for move in copy.sample(9)] == [move.scans for move in solution.sample(9)]


def test_the_catch_chance_is_not_the_payoff_where_values_differ():
    solution = solve(DefenseGame(nx.path_graph(4), 2, values=dict(enumerate([10, 1, 1, 1]))))
    assert (solution.p_star, solution.catch_chance) == (Fraction(10, 11), Fraction(20, 121))


def test_many_sets_at_once_are_connected_as_networkx_says(monkeypatch):
    monkeypatch.setattr(connectivity, "_FEW_ENTRIES", 0)
    graph, draw = nx.barabasi_albert_graph(15, 2, seed=0), random.Random(0)
    sets = [draw.sample(range(15), 5) for _ in range(400)]
    expected = [nx.is_connected(graph.subgraph(members)) for members in sets]
    found = connectivity.are_connected(DefenseGame(graph, 5).network, np.array(sets))
    assert found.tolist() == expected
    assert 0 < np.mean(expected) < 1
