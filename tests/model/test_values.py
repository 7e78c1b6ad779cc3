import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csd_games import CSDError, DefenseGame, NotApplicableError, Proposal, Solver, solve, verify
from csd_games.model.distributions import normalised
from tests.model.valued import EXAMPLE, EXTREME, ORDINARY, brute_bounds, destroyed, valued_games

PATH = nx.path_graph("abc")


@pytest.mark.parametrize("tenth", [0.1, np.float32(0.1), Decimal("0.1"), "0.1", "1/10", "1e-1"])
def test_a_value_is_taken_as_written(tenth):
    game = DefenseGame(PATH, 2, values={"c": np.int64(2), "b": 0, "a": tenth})
    assert list(game.values.items()) == [("a", Fraction(1, 10)), ("b", 0), ("c", 2)]
    assert game.relative_values == (Fraction(1, 20), 0, 1)


def test_values_come_from_an_attribute_or_a_series_and_stay_as_they_were():
    graph, loads = PATH.copy(), {"c": 3, "a": 1, "b": 2}
    nx.set_node_attributes(graph, loads, "load")
    games = [DefenseGame(graph, 2, values=given) for given in ("load", pd.Series(loads), loads)]
    loads["a"] = graph.nodes["a"]["load"] = 7
    for game in [*games, pickle.loads(pickle.dumps(games[0]))]:
        assert game.values == {"a": 1, "b": 2, "c": 3}
    with pytest.raises(TypeError):
        games[0].values["a"] = 5
    with pytest.raises(CSDError, match="Use one of: load"):
        DefenseGame(graph, 2, values="demand")
    assert DefenseGame(graph, 2).values is None


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"a": 1, "b": -0.5, "c": 1}, "'b' has the negative value -1/2"),
        ({"a": 1, "c": 1}, "missing for 1 vertex: b"),
        ({"a": 1, "b": 1, "c": 1, "d": 1}, "'d', which is not a vertex"),
        *(
            ({"a": 1, "b": bad, "c": 1}, "not a finite number")
            for bad in (
                np.nan,
                np.inf,
                Decimal("NaN"),
                None,
                True,
                "high",
                "1/0",
                "1e999999999",
                [1],
            )
        ),
        (dict.fromkeys("abc", 0), "nothing to defend"),
        (pd.Series([1, 2, 3, 4], list("abca")), "two values"),
        ([1, 2, 3], "Use a mapping"),
        ("load", "No vertex has the attribute 'load'"),
    ],
)
def test_bad_values_name_their_cause(values, cause):
    with pytest.raises(CSDError, match=cause):
        DefenseGame(PATH, 2, values=values)


def test_the_loss_of_a_known_game():
    solution = solve(EXAMPLE)
    assert (solution.p_star, solution.loss) == (Fraction(5, 8), Fraction(15, 16))
    assert solve(DefenseGame(nx.path_graph(5), 2)).loss == Fraction(2, 3)


@pytest.mark.parametrize("worth", [ORDINARY, EXTREME], ids=["ordinary", "extreme"])
@pytest.mark.parametrize("method", ["nashpy", "sympy", "column-generation"])
@settings(max_examples=30)
@given(st.data())
def test_no_reply_beats_a_solution(method, worth, data):
    game = data.draw(valued_games(worth))
    solution = solve(game, method)
    assert brute_bounds(game, solution.defense, solution.attack) == (solution.p_star,) * 2
    assert verify(game, solution.defense, solution.attack)


@given(valued_games(), st.data())
def test_payoffs_and_regrets_follow_the_rules(game, data):
    def strategy(moves):
        amounts = st.dictionaries(st.sampled_from(moves), st.integers(1, 4), min_size=1)
        return normalised(data.draw(amounts))

    def payoff(defense, attack):
        return 1 - destroyed(game, defense, attack) / max(game.values.values())

    scans = list(game.subgraphs())
    expected = [[payoff({s: 1}, {v: 1}) for v in game.vertices] for s in scans]
    assert game.payoff_matrix().tolist() == expected
    defense, attack = strategy(scans), strategy(game.vertices)
    (lower, upper), earned = brute_bounds(game, defense, attack), payoff(defense, attack)
    scan, best = game.best_response(attack)
    assert best == payoff({scan: 1}, attack) == upper
    report = verify(game, defense, attack)
    assert (report.defender_regret, *report.attacker_regrets) == (upper - earned, earned - lower)
    assert (report.lower, report.upper) == (lower, upper)


@pytest.mark.parametrize("method", ["auto", "sympy", "column-generation"])
@pytest.mark.parametrize(
    ("values", "loss"),
    [([4, 0, 4, 1], 2), ([4, 0, 4, 3], 3), ([4, 0, 4, 5], 5), ([4, 1, 0, 0], 0), ([3] * 4, 3)],
)
def test_a_small_component_only_puts_a_floor_under_the_loss(method, values, loss):
    graph = nx.disjoint_union(nx.path_graph(3), nx.empty_graph(1))
    solution = solve(DefenseGame(graph, 2, values=dict(enumerate(values))), method)
    assert (solution.loss, solution.p_star) == (loss, 1 - Fraction(loss, max(values)))


class Noting:
    name, exact = "noting", False

    def __init__(self):
        self.met = []

    def why_not(self, game):
        self.met.append(game.values)

    def solve(self, game, options):
        return Proposal({("a", "b"): 1}, {"a": 1})


def test_a_plug_in_meets_values_only_if_it_says_so():
    solver, equal = Noting(), DefenseGame(PATH, 2, values=dict.fromkeys("abc", 5))
    assert isinstance(solver, Solver)
    with pytest.raises(NotApplicableError, match="only for vertices of equal value"):
        solve(EXAMPLE, solver)
    assert (solve(equal, solver).game, solver.met) == (equal, [None])
    solver.takes_values = True
    assert (solve(EXAMPLE, solver).loss, solver.met[-1]) == (Fraction(3, 2), EXAMPLE.values)


@pytest.mark.parametrize("method", ["closed-form", "tight-cover", "approximation"])
def test_what_holds_for_equal_values_takes_only_those(method):
    with pytest.raises(NotApplicableError, match="values differ"):
        solve(EXAMPLE, method)
    assert solve(DefenseGame(PATH, 2, values=dict.fromkeys("abc", 5)), method).loss == 2.5
