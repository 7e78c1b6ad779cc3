from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from csd_games import CSDError, DefenseGame, solve, verify
from csd_games.model.distributions import normalised, uniform
from tests.oracles import brute_subgraphs, random_connected_graphs, shared_network

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
PATH = DefenseGame(nx.path_graph(3), 2)
BEST = {(0, 1): HALF, (1, 2): HALF}


def test_the_uniform_attack_on_the_weakest_vertices_can_fail():
    game = DefenseGame(nx.Graph([(0, 4), (1, 3), (2, 3), (3, 4)]), 2)
    defense = solve(game).defense
    assert verify(game, defense, uniform([0, 1, 2])).is_equilibrium
    (deviation,) = verify(game, defense, uniform([0, 1, 2, 4])).deviations
    assert (deviation.player, deviation.better_move) == (0, {0, 4})
    assert deviation.regret == HALF - THIRD


def test_attackers_may_differ():
    game = DefenseGame(nx.path_graph(3), 2, attackers=2)
    assert verify(game, BEST, [{0: 1}, {2: 1}]).is_equilibrium
    report = verify(game, BEST, [{0: 1}, {1: 1}])
    assert [deviation.player for deviation in report.deviations] == [0, 2]
    assert report.attacker_regrets == (0, HALF)
    assert "Attacker 2 gains 1/2" in str(report)


@given(random_connected_graphs(most=7), st.data())
def test_regrets_agree_with_trying_every_move(graph, data):
    lam = data.draw(st.integers(1, len(graph)))
    subgraphs = brute_subgraphs(graph, lam)

    def strategy(moves):
        amounts = st.dictionaries(st.sampled_from(moves), st.integers(1, 4), min_size=1)
        return normalised(data.draw(amounts))

    def caught(defense, attack):
        return sum(p * q for s, p in defense.items() for v, q in attack.items() if v in s)

    defense, attacks = strategy(subgraphs), [strategy(list(graph)) for _ in range(2)]
    report = verify(DefenseGame(graph, lam, 2), defense, attacks)
    payoff = sum(caught(defense, attack) for attack in attacks)
    best = max(sum(caught({s: 1}, attack) for attack in attacks) for s in subgraphs)
    safest = min(caught(defense, {v: 1}) for v in graph)
    assert (report.expected_caught, report.defender_regret) == (payoff, best - payoff)
    assert report.attacker_regrets == tuple(caught(defense, a) - safest for a in attacks)


def test_exact_numbers_get_no_tolerance():
    tiny = sympy.Rational(1, 10**40)
    report = verify(PATH, BEST, {0: sympy.S.Half + tiny, 2: sympy.S.Half - tiny})
    assert report.exact
    assert not report
    assert report.defender_regret == Fraction(1, 10**40)


def test_floats_get_the_stated_tolerance():
    attack = {0: 0.5 + 1e-6, 2: 0.5 - 1e-6}
    assert not verify(PATH, BEST, attack)
    report = verify(PATH, BEST, attack, tolerance=1e-5)
    assert (report.is_equilibrium, report.exact, report.tolerance) == (True, False, 1e-5)


@pytest.mark.parametrize("number", [Fraction, float])
def test_checks_a_real_network_without_listing(number):
    solution = solve(DefenseGame(shared_network("case300"), 10))
    defense, attack = (
        {move: number(p) for move, p in s.items()} for s in (solution.defense, solution.attack)
    )
    fresh = DefenseGame(shared_network("case300"), 10)
    assert verify(fresh, defense, attack)
    assert not verify(fresh, defense, uniform(list(attack)))


@pytest.mark.parametrize(
    ("defense", "attack", "cause"),
    [
        ({(0, 2): 1}, {0: 1}, "not connected"),
        ({(0, 1, 2): 1}, {0: 1}, "exactly lam=2"),
        ({(0, 0): 1}, {0: 1}, "different vertices"),
        ({(0, 7): 1}, {0: 1}, "not a vertex"),
        ({(0, 1): HALF}, {0: 1}, "sum to 1/2"),
        (BEST, {0: 2, 1: -1}, "from 0 to 1"),
        (BEST, {0: float("nan")}, "from 0 to 1"),
        (BEST, {0: "1"}, "Use a Fraction"),
        (BEST, {0: True}, "Use a Fraction"),
        (BEST, {}, "sum to 0"),
        (BEST, [{0: 1}, {2: 1}], "attackers=1"),
        ([HALF, HALF], {0: 1}, "mapping"),
    ],
)
def test_rejects_what_is_no_strategy(defense, attack, cause):
    with pytest.raises(CSDError, match=cause):
        verify(PATH, defense, attack)
