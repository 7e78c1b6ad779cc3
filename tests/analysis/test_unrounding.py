from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from open_spiel.python.algorithms.regret_matching import regret_matching
from quantecon.game_theory import polym_lcp_solver
from scipy.optimize import linprog

from csd_adapters import from_vectors, to_nashpy, to_quantecon
from csd_games import (
    CSDError,
    DefenseGame,
    InvalidValueError,
    assess,
    example_network,
    make_exact,
    solve,
)
from csd_games.model.distributions import uniform
from csd_games.model.strategies import average
from tests.analysis.oracles import brute_equilibria, tiny_game
from tests.model.valued import EXTREME, ORDINARY, brute_bounds, valued_games
from tests.oracles import shared_network

PATH = DefenseGame(nx.path_graph(3), 2)
ROUNDINGS = {
    "3 places": (lambda p: round(float(p), 3), 1e-3),
    "5 places": (lambda p: round(float(p), 5), 1e-5),
    "9 places": (lambda p: f"{float(p):.9f}", 1e-9),
    "float32": (np.float32, 1e-6),
    "float64": (float, 1e-6),
}


def apart(one, other):
    return max(abs(float(one.get(m, 0)) - float(other.get(m, 0))) for m in {*one, *other})


def check_rounding(game, defense, attack, rounding):
    write, limit = ROUNDINGS[rounding]
    defense, attack = ({move: write(p) for move, p in s.items()} for s in (defense, attack))
    exact = make_exact(game, defense, attack)
    assert exact.p_star is not None
    assert max(apart(exact.defense, defense), apart(exact.attack, attack)) <= limit
    return exact


def mixed_equilibrium(game, seed):
    """Vertices of the optimal faces by scipy, mixed so that some probabilities are tiny."""
    matrix, draw = game.payoff_matrix().astype(float), np.random.default_rng(seed)
    value, vectors = float(solve(game).p_star), []
    for rows, bound in (-matrix.T, -value), (matrix, value):
        program = rows, np.full(len(rows), bound), np.ones((1, rows.shape[1])), [1]
        corners = [linprog(draw.random(rows.shape[1]), *program).x for _ in range(4)]
        vectors.append(np.array([0.6, 0.3988, 0.0008, 0.0004]) @ corners)
    defense, attacks = from_vectors(game, vectors)
    return defense, attacks[0]


@pytest.mark.parametrize("library", ["nashpy", "quantecon"])
@pytest.mark.parametrize(("network", "lam"), [("Forthnet", 3), ("Net3", 4)])
def test_the_real_output_of_other_libraries_comes_back(library, network, lam):
    game = DefenseGame(shared_network(network), lam)
    if library == "nashpy":
        vectors = to_nashpy(game).linear_program()
    else:
        vectors = polym_lcp_solver(to_quantecon(game), max_iter=10_000)
    defense, (attack,) = from_vectors(game, vectors)
    for rounding in "3 places", "5 places", "float32":
        exact = check_rounding(game, defense, attack, rounding)
        assert apart(exact.defense, defense) < 1e-9
        assert apart(exact.attack, attack) < 1e-9 or rounding == "3 places"


def test_an_iterative_solver_needs_a_limit_of_its_own():
    game = DefenseGame(nx.lollipop_graph(4, 3), 3)
    matrix = game.payoff_matrix()
    defense, (attack,) = from_vectors(game, regret_matching([matrix, -matrix], iterations=2000))
    with pytest.raises(InvalidValueError, match="larger `within`"):
        make_exact(game, defense, attack)
    exact = make_exact(game, defense, attack, within=0.1)
    assert exact.p_star == Fraction(3, 7)
    assert max(apart(exact.defense, defense), apart(exact.attack, attack)) <= 0.1


@pytest.mark.usefixtures("_listed_or_searched")
@settings(max_examples=40)
@given(valued_games(ORDINARY) | valued_games(st.just(1)), st.sampled_from(list(ROUNDINGS)))
def test_any_equilibrium_may_be_rounded(game, rounding):
    exact = check_rounding(game, *mixed_equilibrium(game, 0), rounding)
    assert brute_bounds(game, exact.defense, exact.attack) == (exact.p_star,) * 2


@given(valued_games(EXTREME), st.sampled_from(list(ROUNDINGS)))
def test_values_may_differ_by_less_than_the_rounding(game, rounding):
    solution = solve(game, "sympy")
    check_rounding(game, solution.defense, solution.attack, rounding)


@pytest.mark.parametrize("rounding", ["3 places", "5 places"])
def test_all_probabilities_may_have_been_rounded_to_zero(rounding):
    game = DefenseGame(nx.star_graph(25), 4)
    check_rounding(game, uniform(list(game.subgraphs())), uniform(range(1, 26)), rounding)


@pytest.mark.usefixtures("_listed_or_searched")
@pytest.mark.parametrize("seed", range(30))
def test_a_mixture_of_all_corners_comes_back_with_teams_and_allowed_scans(seed):
    game = tiny_game(seed)
    defenses, attacks, value = brute_equilibria(game)
    exact = check_rounding(game, average(defenses), average(attacks), "5 places")
    assert exact.p_star == value


def test_teams_whose_moves_are_too_many_to_list():
    game = DefenseGame(example_network("forthnet"), 3, teams=5)
    solution = solve(game, seed=5)
    exact = check_rounding(game, solution.defense, solution.attack, "3 places")
    assert exact.p_star == Fraction(10, 51)
    assert {len(move.scans) for move in exact.defense} == {5}


def test_it_refuses_a_game_whose_bounds_stay_apart(monkeypatch):
    monkeypatch.setattr("csd_games.analysis.solved.solve", lambda game, **_: assess(game, [(0, 1)]))
    with pytest.raises(CSDError, match=r"needs p\* exactly, but solving proves only 0 <="):
        make_exact(PATH, {(0, 1): 0.5, (1, 2): 0.5}, {0: 0.5, 2: 0.5})


def test_a_game_too_large_to_list():
    game = DefenseGame(example_network("germany50"), 12)
    solution = solve(game, seed=5)
    check_rounding(game, solution.defense, solution.attack, "3 places")


@pytest.mark.usefixtures("_listed_or_searched")
def test_it_fails_just_where_scipy_finds_no_equilibrium_that_near():
    game, verdicts = DefenseGame(nx.wheel_graph(6), 3), set()
    matrix, draw = game.payoff_matrix(), np.random.default_rng(0)
    for seed in range(15):
        defense, attack = mixed_equilibrium(game, seed)
        vector = np.array([defense.get(scan, 0) for scan in game.subgraphs()])
        vector = (vector + draw.uniform(-0.02, 0.02, len(vector)) * (vector > 0.1)).round(4)
        box = [(max(0, p - 0.004), p + 0.004) for p in vector]
        ones = np.ones(len(vector))
        exists = linprog(ones, -matrix.T, [-0.5] * 6, [ones], [1], box).success
        try:
            found = make_exact(
                game, dict(zip(game.subgraphs(), vector, strict=True)), attack, within=0.004
            )
        except InvalidValueError:
            found = None
        assert (found is not None) == exists
        verdicts.add(exists)
    assert verdicts == {True, False}


def test_an_exact_equilibrium_stays_as_it_is():
    game, tiny = DefenseGame(nx.cycle_graph(4), 2), Fraction(1, 10**30)
    shares = [tiny, Fraction(1, 2) - tiny] * 2
    defense = {frozenset({v, (v + 1) % 4}): share for v, share in enumerate(shares)}
    exact = make_exact(game, defense, dict(enumerate(shares)))
    assert (exact.defense, exact.attack) == (defense, dict(enumerate(shares)))


def test_attackers_who_differ_are_averaged():
    game = DefenseGame(nx.path_graph(3), 2, attackers=2)
    exact = make_exact(game, {(0, 1): 0.5, (1, 2): 0.5}, [{0: 1.0}, {0: 0.001, 2: 0.999}])
    assert exact.attack == uniform([0, 2])


@pytest.mark.parametrize(
    "shares",
    [(0.6, 0.4), (0.502, 0.498), (1.0, 0.0), (0.500002, 0.499998), ("0.510", Decimal("0.490"))],
)
def test_the_error_gives_the_bounds_and_the_better_move(shares):
    with pytest.raises(InvalidValueError, match=r"(?s)its attack.*prove 0.5 <= p\* <=.*\{0, 1\}"):
        make_exact(PATH, {(0, 1): 0.5, (1, 2): 0.5}, dict(zip([0, 2], shares, strict=True)))
    with pytest.raises(InvalidValueError, match=r"(?s)its defense.*p\* <= 0.5,.*by playing 2"):
        make_exact(PATH, dict(zip([(0, 1), (1, 2)], shares, strict=True)), {0: 0.5, 2: 0.5})


def test_bad_input_is_named():
    with pytest.raises(CSDError, match="further from 1 than rounding explains"):
        make_exact(PATH, {(0, 1): 0.25, (1, 2): 0.25}, {0: 0.5, 2: 0.5})
    with pytest.raises(CSDError, match="within=0"):
        make_exact(PATH, {(0, 1): 0.5, (1, 2): 0.5}, {0: 0.5, 2: 0.5}, within=0)
