from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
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


@pytest.mark.parametrize(("half", "exact"), [("1/2", True), (Decimal("0.5"), True), (0.5, False)])
def test_takes_numbers_as_people_write_them(half, exact):
    report = verify(PATH, dict.fromkeys(BEST, half), {0: half, 2: half})
    assert (report.is_equilibrium, report.exact) == (True, exact)


def test_the_tolerance_fits_float32_and_rounded_decimals():
    game = DefenseGame(nx.cycle_graph(3), 2)
    thirds = pd.Series(np.float32([0.3333334, 1 / 3, 1 / 3]), [2, 0, 1])
    assert verify(game, uniform(game.graph.edges), thirds).tolerance == 1e-6
    written = {0: "0.334", 1: "0.333", 2: "0.333"}
    assert not verify(game, uniform(game.graph.edges), written)
    assert verify(game, uniform(game.graph.edges), written, tolerance=0.001)


def test_a_loose_tolerance_cannot_mislead():
    game = DefenseGame(nx.cycle_graph(300), 2)
    report = verify(game, {(0, 1): 1.0}, uniform(game.vertices), tolerance=0.01)
    assert report.lower == 0 < Fraction(2, 300) <= report.upper < Fraction(2, 299)
    assert "equilibrium" not in str(report)
    assert "proves 0 <= p* <= 0.0066" in str(report)


def test_a_report_prints_fractions_of_any_length():
    share = Fraction(10**5000, 3 * 10**5000 + 1)
    report = verify(PATH, BEST, {0: share, 2: 1 - share})
    assert "gains ≈0.166667" in str(report)
    assert "0.5 <= p* <= 0.666667" in repr(report)
    assert "≈0.166667" in repr(report.deviations)
    for wrong in share, -share:
        with pytest.raises(CSDError, match=r"≈-?0\.333333"):
            verify(PATH, BEST, {0: wrong})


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
        (BEST, {0: 0.333, 1: 0.333, 2: 0.333}, "sum to 0.999, .*assess.*make_exact"),
        (BEST, [0.5, 0, 0.5], "from_vectors"),
        (BEST, {0: 2, 1: -1}, "from 0 to 1"),
        (BEST, {0: float("nan")}, "from 0 to 1"),
        (BEST, {0: "one"}, "Use a Fraction"),
        (BEST, {0: True}, "Use a Fraction"),
        (BEST, {}, "sum to 0"),
        (BEST, [{0: 1}, {2: 1}], "attackers=1"),
        ([HALF, HALF], {0: 1}, "mapping"),
    ],
)
def test_rejects_what_is_no_strategy(defense, attack, cause):
    with pytest.raises(CSDError, match=cause):
        verify(PATH, defense, attack)
