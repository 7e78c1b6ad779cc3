"""The polymatrix and Stackelberg views."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from quantecon.game_theory import polym_lcp_solver
from scipy.optimize import linprog

from csd_adapters import PolymatrixView, StackelbergView, from_vectors, to_quantecon
from csd_games import (
    DefenseGame,
    InvalidTypeError,
    InvalidValueError,
    SolverError,
    TooLargeError,
    solve,
)
from tests.adapters.games import FORK, each_game, each_payoff_rule, pure_payoffs, pure_profiles
from tests.oracles import brute_subgraphs

GAME = DefenseGame(FORK, 2, attackers=2)
DEFENSE = {(0, 4): Fraction(1, 2), (1, 3): Fraction(1, 3), (3, 4): Fraction(1, 6)}
ATTACKS = [{0: Fraction(1, 4), 2: Fraction(3, 4)}, {1: Fraction(2, 5), 4: Fraction(3, 5)}]


def expected_payoffs(defense, attacks, game=GAME):
    """The sum over all pure profiles."""
    total = 0
    for scan, *targets in product(defense, *attacks):
        shares = [attack[v] for attack, v in zip(attacks, targets, strict=True)]
        payoffs = np.array(pure_payoffs(game, scan, targets), object)
        total += defense[scan] * np.prod(shares) * payoffs
    return tuple(total)


@each_payoff_rule
def test_the_edge_games_add_up_to_the_rules(game):
    view = PolymatrixView(game)
    star = view.interaction_graph()
    for profile, payoffs in pure_profiles(game):
        sums = [sum(view.matrix(i, j)[profile[i], profile[j]] for j in star[i]) for i in star]
        assert sums == payoffs


def test_the_interaction_graph_is_a_star_around_the_defender():
    star = PolymatrixView(GAME).interaction_graph()
    assert sorted(star.edges) == [(0, 1), (0, 2)]
    assert dict(star.nodes(data="role")) == {0: "defender", 1: "attacker", 2: "attacker"}


def test_all_edges_share_one_matrix_that_nobody_can_change():
    view = PolymatrixView(DefenseGame(FORK, 2, attackers=10**6))
    assert view.matrix(0, 1) is view.matrix(0, 10**6)
    assert view.matrix(1, 0) is view.matrix(10**6, 0)
    with pytest.raises(ValueError, match="read-only"):
        view.matrix(0, 1)[0, 0] = 7


@pytest.mark.parametrize("pair", [(0, 0), (1, 2), (0, 3)])
def test_only_the_defender_and_an_attacker_share_an_edge(pair):
    with pytest.raises(InvalidValueError, match="No edge joins"):
        PolymatrixView(GAME).matrix(*pair)


def test_payoffs_and_regrets_of_a_profile_in_which_the_attackers_differ():
    view, payoffs = PolymatrixView(GAME), expected_payoffs(DEFENSE, ATTACKS)
    best = [
        max(expected_payoffs({scan: 1}, ATTACKS)[0] for scan in brute_subgraphs(FORK, 2)),
        *[max(expected_payoffs(DEFENSE, [{v: 1}])[1] for v in FORK)] * 2,
    ]
    assert view.payoffs(DEFENSE, ATTACKS) == payoffs
    assert view.payoffs(DEFENSE, ATTACKS[0]) == expected_payoffs(DEFENSE, [ATTACKS[0]] * 2)
    assert view.regrets(DEFENSE, ATTACKS) == tuple(np.subtract(best, payoffs))


def test_the_leader_and_the_followers_payoffs():
    view = StackelbergView(GAME)
    assert view.leader_payoff(DEFENSE, ATTACKS) == expected_payoffs(DEFENSE, ATTACKS)[0]
    escapes = {v: expected_payoffs(DEFENSE, [{v: 1}])[1] for v in FORK}
    assert view.follower_payoffs(DEFENSE) == escapes
    assert (view.best_responses(DEFENSE), view.value(DEFENSE)) == ((2,), 0)


def test_the_followers_go_for_value():
    game = DefenseGame(FORK, 2, 2, values={0: 10, 1: 9, 2: 4, 3: 0, 4: 1})
    view, payoffs = StackelbergView(game), expected_payoffs(DEFENSE, ATTACKS, game)
    assert (view.best_responses(DEFENSE), view.value(DEFENSE)) == ((1,), Fraction(4, 5))
    assert view.follower_payoffs(DEFENSE)[2] == Fraction(2, 5)
    assert PolymatrixView(game).payoffs(DEFENSE, ATTACKS) == payoffs


def test_only_floats_get_a_tolerance_on_ties():
    view, tiny = StackelbergView(DefenseGame(nx.path_graph(3), 2)), Fraction(1, 10**12)
    exact = {(0, 1): Fraction(1, 2) + tiny, (1, 2): Fraction(1, 2) - tiny}
    assert view.best_responses(exact) == (2,)
    assert view.best_responses({scan: float(p) for scan, p in exact.items()}) == (0, 2)


def test_a_commitment_is_evaluated_where_the_subgraphs_could_never_be_listed():
    game = DefenseGame(nx.complete_graph(100), 50, attackers=3)
    commitment = {range(50): Fraction(2, 3), range(50, 100): Fraction(1, 3)}
    assert StackelbergView(game).value(commitment) == 1
    assert StackelbergView(game).best_responses(commitment) == tuple(range(50, 100))
    assert PolymatrixView(game).payoffs(commitment, {0: 1})[0] == 2
    with pytest.raises(TooLargeError):
        PolymatrixView(game, max_cells=1000).matrix(0, 1)


def strong_stackelberg_value(game):
    """By the definition: for each joint reply, the best commitment that it is a best reply to."""
    singles = game.allowed or brute_subgraphs(game.graph, game.lam)
    scans = [set().union(*chosen) for chosen in product(singles, repeat=game.teams)]
    escapes = {
        v: np.array([pure_payoffs(game, scan, [v])[1] for scan in scans]) for v in game.graph
    }
    values = []
    for replies in product(game.graph, repeat=game.attackers):
        gains = [escapes[other] - escapes[v] for v in replies for other in game.graph]
        loss = [-pure_payoffs(game, scan, replies)[0] for scan in scans]
        result = linprog(loss, gains, np.zeros(len(gains)), [np.ones(len(scans))], [1])
        if result.success:
            values.append(-result.fun)
    return max(values)


@each_game
def test_the_stackelberg_and_nash_values_agree(game, p_star):
    nash = from_vectors(game, polym_lcp_solver(to_quantecon(game), max_iter=10_000))
    view, value = StackelbergView(game), strong_stackelberg_value(game)
    assert value == pytest.approx(expected_payoffs(*nash, game)[0])
    assert value == pytest.approx(view.value(view.optimal_commitment()))


def test_an_unproven_commitment_is_not_called_optimal():
    with pytest.raises(InvalidValueError, match="did not prove"):
        StackelbergView(DefenseGame(nx.cycle_graph(5), 2)).optimal_commitment("tight-cover")


@pytest.mark.parametrize(
    ("method", "view", "attribute"),
    [("polymatrix", PolymatrixView, "matrix"), ("stackelberg", StackelbergView, "best_responses")],
)
def test_the_method_computes_through_its_view(method, view, attribute, monkeypatch):
    monkeypatch.delattr(view, attribute)
    with pytest.raises(SolverError, match=attribute):
        solve(GAME, method)


def test_illegal_input_is_rejected():
    with pytest.raises(InvalidValueError, match="not connected"):
        StackelbergView(GAME).value({(0, 1): 1})
    with pytest.raises(InvalidValueError, match="3 attacks for attackers=2"):
        PolymatrixView(GAME).payoffs(DEFENSE, [{0: 1}] * 3)
    for view in (PolymatrixView, StackelbergView):
        with pytest.raises(InvalidTypeError, match="Expected a DefenseGame"):
            view(FORK)
