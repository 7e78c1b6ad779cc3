"""The 3-Partition construction, the paper's figures, and where we depart from the paper."""

from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, solve, verify
from csd_games.model.distributions import uniform
from csd_games.theory import paper_example, three_partition_game
from tests.oracles import brute_p_star, brute_subgraphs


@pytest.mark.parametrize(
    "numbers",
    [[1, 1, 1], [1, 2, 3, 2, 2, 2], [4, 5, 6, 4, 4, 7], [1, 1, 4, 1, 2, 3, 2, 2, 2]],
)
def test_a_yes_instance_has_p_star_one_over_m(numbers):
    game, triples = three_partition_game(numbers), len(numbers) // 3
    legs = nx.connected_components(nx.restricted_view(game.graph, [0], []))
    assert sorted(map(len, legs)) == sorted(numbers)
    assert game.lam == sum(numbers) // triples + 1
    assert solve(game).p_star == Fraction(1, triples)


def test_a_no_instance_can_have_that_value_too():
    numbers = [4, 2, 1, 1, 1, 1]
    assert all(sum(triple) != 5 for triple in combinations(numbers, 3))
    assert solve(three_partition_game(numbers)).p_star == Fraction(1, 2)


@pytest.mark.parametrize(
    ("numbers", "error", "message"),
    [
        ([], InvalidValueError, "multiple of 3"),
        ([1, 2, 3, 4], InvalidValueError, "multiple of 3"),
        ([1, 1, 1, 1, 1, 2], InvalidValueError, "sum to 7"),
        ([1, 1, 1, 1, 1, 5], InvalidValueError, "5 fits in no triple"),
        ([1, 0, 1], InvalidValueError, r"numbers\[1\]=0"),
        ([1, 1, 1.5], InvalidTypeError, r"numbers\[2\]=1.5"),
        (6, InvalidTypeError, "list of positive integers"),
    ],
)
def test_bad_numbers_are_named(numbers, error, message):
    with pytest.raises(error, match=message):
        three_partition_game(numbers)


@pytest.mark.parametrize(
    ("name", "n", "p_star"),
    [
        ("non-uniform", 7, Fraction(3, 7)),
        ("spider-15-6", 15, Fraction(1, 4)),
        ("spider-19-7", 19, Fraction(1, 4)),
        ("spider-20-7", 20, Fraction(1, 5)),
    ],
)
def test_the_figures_have_the_papers_values(name, n, p_star):
    game = paper_example(name)
    assert (len(game.vertices), solve(game).p_star) == (n, p_star)


def test_no_uniform_defense_is_best_in_the_non_uniform_example():
    graph = paper_example("non-uniform").graph
    subgraphs = brute_subgraphs(graph, 3)
    best_uniform = max(
        Fraction(min(sum(v in subgraph for subgraph in support) for v in graph), size)
        for size in range(1, len(subgraphs) + 1)
        for support in combinations(subgraphs, size)
    )
    assert best_uniform < brute_p_star(graph, 3)


def test_an_unknown_example_lists_the_known_ones():
    with pytest.raises(InvalidValueError, match=r"'spider'.*spider-15-6"):
        paper_example("spider")


def test_the_uniform_attack_on_the_least_covered_vertices_need_not_be_an_equilibrium():
    game = DefenseGame(nx.Graph([(0, 4), (1, 3), (2, 3), (3, 4)]), lam=2)
    solution = solve(game)
    weakest = {v for v, chance in solution.coverage.items() if chance == solution.p_star}
    assert weakest == {0, 1, 2, 4}
    assert verify(game, solution.defense, uniform(weakest)).deviations[0].better_move == {0, 4}
    assert verify(game, solution.defense, uniform([0, 1, 2]))
