from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csd_games import CSDError, DefenseGame, Proposal, SolverError, solve
from tests.oracles import (
    brute_p_star,
    brute_subgraphs,
    connected_graphs,
    random_connected_graphs,
    shared_network,
    shared_rows,
)

METHODS = ["nashpy", "sympy", "column-generation"]


def p_star(graph, lam, method="column-generation"):
    return solve(DefenseGame(graph, lam), method).p_star


@pytest.fixture(scope="module")
def small_games():
    games = [(g, lam) for g in connected_graphs(6) for lam in range(1, len(g) + 1)]
    return [(g, lam, brute_p_star(g, lam)) for g, lam in games]


@pytest.mark.parametrize("method", METHODS)
def test_agrees_with_brute_force_on_every_small_graph(method, small_games):
    for graph, lam, expected in small_games:
        solution, subgraphs = solve(DefenseGame(graph, lam), method), brute_subgraphs(graph, lam)
        assert solution.p_star == expected
        assert set(solution.defense) <= set(subgraphs)
        assert min(sum(p for s, p in solution.defense.items() if v in s) for v in graph) == expected
        assert max(sum(solution.attack.get(v, 0) for v in s) for s in subgraphs) == expected


@given(random_connected_graphs(least=7, most=13), st.integers(2, 7))
def test_agrees_with_brute_force_on_larger_graphs(graph, lam):
    assert p_star(graph, lam) == p_star(graph, lam, "nashpy") == brute_p_star(graph, lam)


@given(random_connected_graphs(least=10, most=40), st.integers(2, 9), st.randoms())
def test_relabelling_changes_nothing(graph, lam, random):
    shuffled = nx.Graph()
    shuffled.add_nodes_from(f"v{v}" for v in random.sample(list(graph), len(graph)))
    shuffled.add_edges_from((f"v{u}", f"v{v}") for u, v in graph.edges)
    assert p_star(shuffled, lam) == p_star(graph, lam)


@given(random_connected_graphs(least=10, most=40), st.integers(2, 9), st.data())
def test_a_new_edge_or_a_larger_scan_never_hurts(graph, lam, data):
    edge = data.draw(st.sampled_from(sorted(nx.non_edges(graph))))
    before = p_star(graph, lam)
    assert p_star(graph, lam + 1) >= before
    assert p_star(nx.Graph([*graph.edges, edge]), lam) >= before


@pytest.mark.parametrize("method", [*METHODS, "auto"])
def test_components_add_their_defense_ratios(method):
    graph = nx.disjoint_union_all([nx.star_graph(4), nx.path_graph(4), nx.cycle_graph(5)])
    assert 1 / p_star(graph, 3, method) == 2 + 2 + Fraction(5, 3)
    solution = solve(DefenseGame(graph, 5), method)
    assert solution.p_star == 0
    assert set(solution.attack) == {5, 6, 7, 8}


@pytest.mark.parametrize(
    "row",
    [
        row
        for row in shared_rows("networks/values.tsv")
        if row.get("tier", "everyday") == "everyday"
    ],
    ids=lambda row: f"{row.get('network')}-{row.get('lam')}",
)
def test_solves_the_everyday_networks(row):
    graph = shared_network(row.get("network"))
    assert p_star(graph, int(row["lam"])) == Fraction(row["p_star"])


def test_auto_picks_by_the_game():
    games = [(nx.cycle_graph(500), 9), (nx.karate_club_graph(), 3), (nx.karate_club_graph(), 10)]
    methods = [solve(DefenseGame(*game)).method for game in games]
    assert methods == ["closed-form", "nashpy", "column-generation"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "simplex"}, "column-generation"),
        ({"method": 3}, "Solver"),
        ({"method": "sympy"}, "column-generation"),
        ({"time_limit": -1}, "time_limit=-1"),
        ({"gap": 5}, "0.01 for 1%"),
        ({"seed": 0.5}, "seed=0.5"),
        ({"progress": True}, "function"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(CSDError, match=cause):
        solve(DefenseGame(nx.karate_club_graph(), 5), **options)


class Guesser:
    name = "guesser"

    def __init__(self, exact):
        self.exact = exact

    def why_not(self, game):
        return None

    def solve(self, game, options):
        return Proposal({(0, 1): 0.75, (1, 2): 0.25}, {0: 0.625, 2: 0.375})


def test_an_outside_proposal_gets_the_bounds_that_it_proves():
    game = DefenseGame(nx.path_graph(3), 2)
    solution = solve(game, Guesser(exact=False))
    assert (solution.lower, solution.upper, solution.p_star) == (0.25, 0.625, None)
    with pytest.raises(SolverError, match="claims to be exact"):
        solve(game, Guesser(exact=True))
