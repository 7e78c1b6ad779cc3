"""Detection and general-sum payoffs reach every view and export, and an oracle is refused."""

from fractions import Fraction

import nashpy
import networkx as nx
import numpy as np
import pyspiel
import pytest

import csd_adapters
from csd_adapters import (
    PolymatrixView,
    StackelbergView,
    cross_check,
    from_vectors,
    to_frame,
    to_latex,
    to_nashpy,
    to_openspiel,
    to_quantecon,
    to_sympy,
    to_vectors,
    write_nfg,
)
from csd_games import DefenseGame, InvalidValueError, NotApplicableError, solve, verify
from csd_games.security import SecurityGame, nash, strong_stackelberg
from tests.adapters.games import (
    each_other_payoff,
    each_security_game,
    equilibrium,
    pure_payoffs,
    pure_profiles,
)
from tests.model.oracles import Listing
from tests.security_games import best_commitment, drawn_game

PAIR = SecurityGame(
    nx.path_graph("ab"),
    1,
    defender_covered=0,
    defender_uncovered={"a": -1, "b": -4},
    attacker_covered=-1,
    attacker_uncovered=2,
)


def bimatrix(game):
    cells = [[pure_payoffs(game, move, [v]) for v in game.vertices] for move in game.subgraphs()]
    return np.moveaxis(np.array(cells, object), 2, 0)


@each_other_payoff
def test_the_two_player_forms_hold_the_payoffs(game):
    defender, attacker = bimatrix(game)
    matrices, frame, theirs = to_sympy(game), to_frame(game), to_nashpy(game).payoff_matrices
    if isinstance(game, SecurityGame):
        assert matrices[1].tolist() == frame["attacker"].to_numpy().tolist() == attacker.tolist()
        matrices, frame = matrices[0], frame["defender"]
    else:
        attacker -= 1
    assert matrices.tolist() == frame.to_numpy().tolist() == defender.tolist()
    assert list(map(repr, frame.columns)) == list(map(repr, game.vertices))
    assert np.array(theirs) == pytest.approx(np.array([defender, attacker], float))


@each_other_payoff
def test_the_normal_forms_hold_the_payoffs(game, tmp_path):
    write_nfg(game, tmp_path / "game.nfg")
    loaded = pyspiel.load_nfg_game((tmp_path / "game.nfg").read_text())
    exported, polymatrix = to_openspiel(game), to_quantecon(game).to_nfg()
    for profile, payoffs in pure_profiles(game):
        expected = pytest.approx(payoffs, rel=1e-14, abs=1e-18)
        assert polymatrix[profile].tolist() == expected
        for state in loaded.new_initial_state(), exported.new_initial_state():
            state.apply_actions(profile)
            assert state.returns() == expected


@each_other_payoff
def test_the_views_score_a_mixed_profile_as_the_matrices_do(game):
    (defender, attacker), found, k = bimatrix(game), equilibrium(game), game.attackers
    x, y, *_ = to_vectors(found, dtype=object)
    view, leader = PolymatrixView(game), StackelbergView(game)
    assert view.payoffs(found.defense, found.attack) == (
        k * x @ defender @ y,
        *[x @ attacker @ y] * k,
    )
    assert not any(view.regrets(found.defense, found.attack))
    assert leader.leader_payoff(found.defense, found.attack) == k * x @ defender @ y
    assert list(leader.follower_payoffs(found.defense).values()) == list(x @ attacker)
    replies = np.flatnonzero(x @ attacker == max(x @ attacker))
    assert leader.best_responses(found.defense) == tuple(game.vertices[v] for v in replies)
    assert leader.value(found.defense) == k * max((x @ defender)[replies])


@pytest.mark.parametrize("seed", range(20))
def test_nashpy_finds_both_strategies_of_a_nash_equilibrium_to_be_best_responses(seed):
    game = drawn_game(seed)
    # Its test compares with ==, so it needs fractions. These payoffs are whole numbers.
    exact = nashpy.Game(*(m.astype(int).astype(object) for m in to_nashpy(game).payoff_matrices))
    assert all(exact.is_best_response(*to_vectors(nash(game), dtype=object)))
    assert exact.is_best_response(*to_vectors(strong_stackelberg(game), dtype=object))[1]


def test_nashpys_equilibrium_of_a_security_game_is_verified():
    (vectors,) = to_nashpy(PAIR).support_enumeration()
    assert verify(PAIR, *from_vectors(PAIR, vectors))
    assert np.array(vectors) == pytest.approx(np.array(to_vectors(nash(PAIR))))


@pytest.mark.parametrize("seed", range(20))
def test_the_views_best_commitment_is_that_of_an_lp_for_each_target(seed):
    view = StackelbergView(game := drawn_game(seed, ties=seed % 2))
    assert view.value(view.optimal_commitment()) == pytest.approx(best_commitment(game))


@pytest.mark.parametrize("seed", range(20))
def test_openspiels_stackelberg_lp_finds_our_payoff(seed):
    pytest.importorskip("cvxpy")
    from open_spiel.python.algorithms.stackelberg_lp import solve_stackelberg

    game = drawn_game(seed)
    _, _, leader, _ = solve_stackelberg(to_openspiel(game))
    assert leader == pytest.approx(strong_stackelberg(game).defender_payoff, abs=1e-4)


def test_a_commitment_in_floats_keeps_its_tie_whatever_the_unit_of_the_payoffs():
    payoffs = {"defender_covered": 0, "defender_uncovered": {0: -1, 1: -4}, "attacker_covered": 0}
    game = SecurityGame(nx.path_graph(2), 1, attacker_uncovered={0: 2e12, 1: 1e12}, **payoffs)
    view = StackelbergView(game)
    assert view.best_responses({(0,): 2 / 3, (1,): 1 / 3}) == (0, 1)
    assert view.value({(0,): 2 / 3, (1,): 1 / 3}) == pytest.approx(-1 / 3)
    with pytest.raises(NotApplicableError, match="'sympy' cannot find the best commitment"):
        view.optimal_commitment("sympy")


@each_security_game
def test_a_solutions_table_gives_what_each_vertex_pays(game):
    found = strong_stackelberg(game)
    frame, x = to_frame(found), to_vectors(found, dtype=object)[0]
    assert [list(frame["defender"]), list(frame["attacker"])] == [
        list(x @ m) for m in bimatrix(game)
    ]
    assert list(frame["attack"]) == [v == found.target for v in game.vertices]


def test_latex_shows_a_bimatrix_and_equilibria_side_by_side():
    assert r"a & 0, $-$1 & $-$4, 2 \\" in to_latex(PAIR)
    both = [nash(PAIR), strong_stackelberg(PAIR)]
    assert [line for line in to_latex(both, digits=1).splitlines() if "&" in line] == [
        r"$\lambda$ & concept & target & defender & attacker \\",
        r"1 & Nash &  & $-$0.8 & 0.5 \\",
        r"1 & Stackelberg & a & $-$0.5 & 0.5 \\",
    ]
    with pytest.raises(InvalidValueError, match="mixes solutions"):
        to_latex([*both, solve(PAIR.zero_sum)])


def test_a_table_tells_games_apart_by_their_detection():
    games = [DefenseGame(nx.path_graph(4), 2, detection=q) for q in (None, 0.5)]
    frame = to_frame(map(solve, games))
    assert frame.to_dict("list") == {"detection": [1, 0.5], "p*": [0.5, 0.25]}


@pytest.mark.parametrize("export", [to_nashpy, to_openspiel, to_quantecon])
def test_a_payoff_that_no_float_holds_is_refused(export):
    payoffs = {"defender_covered": 10**400, "defender_uncovered": 0, "attacker_covered": 0}
    with pytest.raises(InvalidValueError, match="too large for the floats"):
        export(SecurityGame(nx.path_graph(2), 1, attacker_uncovered=1, **payoffs))


def test_every_method_is_right_under_detection_or_declines():
    check = cross_check(DefenseGame(nx.balanced_tree(3, 2), 4, detection=0.5))
    assert (check.agree, check.p_star) == (True, Fraction(3, 20))
    assert {"polymatrix", "stackelberg", "tree"} <= check.solutions.keys()
    (cover,) = (result for result in check.results if result.method == "tight-cover")
    assert "detection" in cover.reason


@pytest.mark.parametrize("teams", [1, 2])
def test_what_needs_a_list_names_the_oracle_and_the_rest_works(teams, tmp_path):
    game = DefenseGame(nx.path_graph(3), allowed=Listing([{0}, {1}, {2}]), teams=teams)
    found = solve(game)
    calls = [(to_vectors, found), (from_vectors, game, [[1], [1, 0, 0]])]
    calls.append((PolymatrixView(game).matrix, 0, 1))
    for name in set(csd_adapters.__all__) - {"to_vectors"}:
        if name.startswith(("to_", "write_")):
            calls.append((getattr(csd_adapters, name), game, *[tmp_path / "x"] * ("write" in name)))
    for function, *arguments in calls:
        with pytest.raises(NotApplicableError, match="the oracle Listing gives none"):
            function(*arguments)
    assert not list(tmp_path.iterdir())
    assert StackelbergView(game).value(found.defense) == Fraction(teams, 3)
    assert list(to_frame(found)["coverage"]) == [Fraction(teams, 3)] * 3
    assert cross_check(game).independent == ("column-generation",)
