"""The real libraries solve or score the exported game, and agree with us."""

import re
import sys
from fractions import Fraction

import nashpy
import networkx as nx
import numpy as np
import pandas as pd
import pyspiel
import pytest
import sympy
from open_spiel.python.algorithms.expected_game_score import policy_value
from open_spiel.python.algorithms.exploitability import nash_conv
from open_spiel.python.policy import TabularPolicy
from quantecon.game_theory import polym_lcp_solver
from sympy.solvers.simplex import linprog

import csd_adapters
from csd_adapters import (
    from_vectors,
    to_gambit,
    to_nashpy,
    to_openspiel,
    to_quantecon,
    to_sympy,
    to_vectors,
    write_agg,
    write_nfg,
)
from csd_games import (
    DefenseGame,
    InvalidTypeError,
    InvalidValueError,
    MissingDependencyError,
    TooLargeError,
    assess,
    solve,
    verify,
)
from tests.adapters.games import FORK, each_game, each_payoff_rule, first_moves, pure_profiles


@each_game
def test_nashpy_solves_it_and_judges_profiles(game, p_star):
    exported = to_nashpy(game)
    defense, attack = exported.linear_program()
    assert exported[defense, attack][0] == pytest.approx(p_star)
    assert verify(game, *from_vectors(game, [defense, attack]))
    exact = exported if game.values is None else nashpy.Game(game.payoff_matrix())
    assert all(exact.is_best_response(*to_vectors(solve(game), dtype=object)[:2]))
    assert all(exported.is_best_response(*first_moves(game)[:2])) == (p_star == 1)


@each_game
def test_sympy_scores_profiles_exactly(game, p_star):
    matrix = to_sympy(game)

    def bounds(vectors):
        defense, attack = map(sympy.Matrix, vectors[:2])
        return min(defense.T * matrix), max(matrix * attack)

    assert bounds(to_vectors(solve(game), dtype=object)) == (p_star, p_star)
    lower, upper = bounds(first_moves(game))
    assert (lower == 1, upper) == (p_star == 1, 1)


def test_sympys_own_attack_is_verified_exactly():
    game = DefenseGame(FORK, 2)
    matrix = to_sympy(game)
    optimum, packing = linprog([-1] * matrix.cols, matrix, [1] * matrix.rows)
    defense, _ = to_vectors(solve(game), dtype=object)
    report = verify(game, *from_vectors(game, [defense, sympy.Matrix(packing) / -optimum]))
    assert (report.is_equilibrium, report.exact) == (True, True)
    assert report.expected_caught == -1 / optimum == Fraction(1, 3)


@each_game
def test_quantecon_solves_it_and_judges_profiles(game, p_star):
    exported = to_quantecon(game)
    report = verify(game, *from_vectors(game, polym_lcp_solver(exported, max_iter=10_000)))
    assert report.is_equilibrium
    assert float(report.expected_caught) == pytest.approx(game.attackers * p_star)
    normal_form = exported.to_nfg()
    for profile, payoffs in pure_profiles(game):
        assert normal_form[profile].tolist() == pytest.approx(payoffs, abs=1e-15)
    assert normal_form.is_nash(to_vectors(solve(game)))
    assert normal_form.is_nash(first_moves(game)) == (p_star == 1)


def openspiel_score(exported, vectors):
    """The defender's payoff and the sum of all regrets, as OpenSpiel computes them."""
    turns = pyspiel.convert_to_turn_based(exported)
    policy = TabularPolicy(turns)
    for state, row in zip(policy.states, policy.action_probability_array, strict=True):
        vector = vectors[state.current_player()]
        row[: len(vector)] = vector
    value = policy_value(turns.new_initial_state(), [policy] * len(vectors))[0]
    return value, nash_conv(turns, policy)


@each_game
@pytest.mark.parametrize("route", ["object", "file"])
def test_openspiel_scores_profiles(game, p_star, route, tmp_path):
    if route == "object":
        exported = to_openspiel(game)
    else:
        write_nfg(game, tmp_path / "game.nfg")
        exported = pyspiel.load_nfg_game((tmp_path / "game.nfg").read_text())
    for profile, payoffs in pure_profiles(game):
        state = exported.new_initial_state()
        state.apply_actions(profile)
        assert state.returns() == pytest.approx(payoffs, abs=1e-15)
    score = openspiel_score(exported, to_vectors(solve(game)))
    assert score == pytest.approx((game.attackers * p_star, 0))
    assert (openspiel_score(exported, first_moves(game))[1] > 0.5) == (p_star < 1)


@each_game
def test_no_vertex_name_breaks_the_quoting_of_a_labelled_file(game, p_star, tmp_path):
    write_nfg(game, tmp_path / "game.nfg", labels=True)
    header = (tmp_path / "game.nfg").read_text(encoding="ascii").splitlines()[1]
    labels, n, k = header.split('"')[1::2], len(game.vertices), game.attackers
    assert "\\" not in header
    assert len(labels) == k + 1 + game.count_subgraphs() + k * n
    assert len(set(labels[-n:])) == n


@each_payoff_rule
def test_an_agg_file_pays_what_the_rules_say(game, tmp_path):
    write_agg(game, tmp_path / "game.agg")
    lines = (tmp_path / "game.agg").read_text().splitlines()
    players, actions, sums = map(int, lines[1:4])
    lists = [list(map(int, line.split())) for line in lines[5 : 5 + players + actions + sums]]
    moves, sources = lists[:players], [listed[1:] for listed in lists[players:]]
    tables = [dict(re.findall(r"\[(.*?)\] (\S+)", line)) for line in lines[-actions:]]
    for profile, payoffs in pure_profiles(game):
        played = [own[index] for own, index in zip(moves, profile, strict=True)]
        for node, payoff in zip(played, payoffs, strict=True):
            counts = (sum(map(played.count, sources[adder])) for adder in sources[node])
            assert float(tables[node][" ".join(map(str, counts))]) == pytest.approx(payoff, 1e-15)


def test_an_agg_file_stays_small_for_many_attackers(tmp_path):
    write_agg(DefenseGame(nx.cycle_graph(10), 3, attackers=100), tmp_path / "game.agg")
    lines = (tmp_path / "game.agg").read_text().splitlines()
    assert lines[:2] == ["#AGG", "101"]
    assert sum(map(len, lines)) < 20_000


def call(name, game, folder, **options):
    path = [folder / "game"] if name.startswith("write") else []
    return getattr(csd_adapters, name)(game, *path, **options)


NORMAL_FORMS = ["to_openspiel", "to_gambit", "write_nfg"]
EXPORTS = [*NORMAL_FORMS, "to_nashpy", "to_sympy", "to_quantecon", "write_agg"]


@pytest.mark.parametrize("name", NORMAL_FORMS)
@pytest.mark.parametrize("attackers", [8, 10**9])
def test_a_huge_normal_form_is_refused_with_the_way_out(name, attackers, tmp_path):
    with pytest.raises(TooLargeError, match=r"polymatrix.*\.agg"):
        call(name, DefenseGame(nx.cycle_graph(10), 3, attackers), tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", EXPORTS)
def test_countless_subgraphs_are_refused_without_being_listed(name, tmp_path):
    with pytest.raises(TooLargeError, match="max_cells=10,000"):
        call(name, DefenseGame(nx.complete_graph(60), 30), tmp_path, max_cells=10_000)


def test_the_limit_on_a_normal_form_is_its_number_of_profiles():
    game, cells = DefenseGame(FORK, 2, attackers=2), 4 * 5**2
    assert to_openspiel(game, max_cells=cells).num_players() == 3
    with pytest.raises(TooLargeError, match="100 cells"):
        to_openspiel(game, max_cells=cells - 1)


@pytest.mark.parametrize("name", EXPORTS)
def test_a_graph_is_not_a_game(name, tmp_path):
    with pytest.raises(InvalidTypeError, match=r"Use DefenseGame\(graph, lam\)"):
        call(name, FORK, tmp_path)


@pytest.mark.parametrize("write", [write_nfg, write_agg])
def test_a_bad_path_is_named(write, tmp_path):
    with pytest.raises(InvalidValueError, match=r"Cannot write.*absent"):
        write(DefenseGame(FORK, 2), tmp_path / "absent" / "game")
    with pytest.raises(InvalidTypeError, match="path=None"):
        write(DefenseGame(FORK, 2), None)


@pytest.mark.parametrize(
    ("export", "module", "package"),
    [
        (to_quantecon, "quantecon.game_theory", "quantecon"),
        (to_openspiel, "pyspiel", "open_spiel"),
        (to_gambit, "pygambit", "pygambit"),
    ],
)
def test_a_missing_library_gives_the_install_command(export, module, package, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(MissingDependencyError, match=f"pip install {package}$"):
        export(DefenseGame(FORK, 2))


@each_game
def test_exact_vectors_come_back_as_the_solution(game, p_star):
    solution = solve(game)
    profile = from_vectors(game, to_vectors(solution, dtype=object))
    assert profile == (solution.defense, [solution.attack] * game.attackers)


@pytest.mark.parametrize(
    ("vectors", "error", "message"),
    [
        ([[1, 0, 0, 0]], InvalidValueError, "Got 1 vectors"),
        ([[1, 0, 0, 0, 0], [1, 0, 0, 0]], InvalidValueError, "length 5, but the game has 4"),
        ([[0, 0, 0, 0, 1], [1, 0, 0, 0, 0]], InvalidValueError, "length 5, but the game has 4"),
        ([[1, 0, 0], [1, 0, 0, 0, 0]], InvalidValueError, "length 3, but the game has more"),
        ([[1, 0, 0, 0], [1, 0]], InvalidValueError, "5 vertices"),
        ([[1, 0, 0, 0], dict.fromkeys(range(5), 0.2)], InvalidTypeError, "not dict"),
        ([["x", 0, 0, 0], [1, 0, 0, 0, 0]], InvalidTypeError, "holds 'x'"),
        ([[1, 0, 0, 0], pd.Series([0.5, 0.5], [1, 7])], InvalidValueError, "7, which is not a"),
        ([[1, 0, 0, 0], pd.Series([0.5, 0.5], [1, 1])], InvalidValueError, "label 1 twice"),
        ([[1, 0, 0, 0], pd.DataFrame([[1, 0, 0, 0, 0]])], InvalidTypeError, "not DataFrame"),
        ([np.eye(4), np.eye(5)], InvalidTypeError, "each player's last"),
        (np.ones(2), InvalidTypeError, "vector of probabilities"),
    ],
)
def test_vectors_of_the_wrong_shape_are_never_misread(vectors, error, message):
    with pytest.raises(error, match=message):
        from_vectors(DefenseGame(FORK, 2), vectors)


def test_the_counts_of_fictitious_play_become_exact_frequencies():
    game = DefenseGame(FORK, 2)
    np.random.seed(0)
    *_, (scans, attacks) = to_nashpy(game).fictitious_play(iterations=300)
    found = assess(game, *from_vectors(game, (scans, attacks)))
    matrix = game.payoff_matrix()
    assert found.lower == Fraction(int(min(scans @ matrix)), 300)
    assert found.upper == Fraction(int(max(matrix @ attacks)), 300)


@pytest.mark.parametrize("graph", [FORK, nx.complete_graph(4)], ids=["few moves", "many moves"])
@pytest.mark.parametrize("attackers", [1, 2])
def test_the_padded_rows_of_an_openspiel_policy_are_cut_to_size(graph, attackers):
    game = DefenseGame(graph, 2, attackers)
    uniform = TabularPolicy(pyspiel.convert_to_turn_based(to_openspiel(game)))
    for given in uniform, uniform.action_probability_array:
        defense, attacks = from_vectors(game, given)
        assert defense == dict.fromkeys(map(frozenset, graph.edges), 1 / len(graph.edges))
        assert attacks == [dict.fromkeys(graph, 1 / len(graph))] * attackers


def test_a_series_is_read_by_its_labels():
    game = DefenseGame(nx.path_graph("abc"), 2)
    defense = pd.Series(["3/4", "1/4"], [("c", "b"), ("a", "b")])
    expected = ({frozenset("bc"): "3/4", frozenset("ab"): "1/4"}, [{"c": 0.9, "a": 0.1}])
    assert from_vectors(game, [defense, pd.Series({"c": 0.9, "a": 0.1})]) == expected
    assert from_vectors(game, [pd.Series(["1/4", "3/4"]), pd.Series([0.1, 0, 0.9])]) == expected


def test_an_index_that_may_or_may_not_name_vertices_gives_a_warning():
    game, attack = DefenseGame(FORK, 2), pd.Series([0, 1, 0, 0, 0])
    with pytest.warns(UserWarning, match="to_numpy"):
        assert from_vectors(game, [[1, 0, 0, 0], attack]).attacks == [{1: 1}]
    assert from_vectors(game, [[1, 0, 0, 0], attack.to_numpy()]).attacks == [{4: 1}]


def test_to_vectors_refuses_what_it_cannot_do():
    solution = solve(DefenseGame(FORK, 2))
    with pytest.raises(InvalidTypeError, match="Expected a Solution"):
        to_vectors(solution.game)
    for dtype in (int, "fraction"):
        with pytest.raises(InvalidValueError, match="float or object"):
            to_vectors(solution, dtype=dtype)
    with pytest.raises(TooLargeError, match=r"solution\.defense"):
        to_vectors(solution, max_cells=3)


def test_a_rounded_normal_form_stays_constant_sum(tmp_path):
    values = {0: 3 * 10**30 + 1, 1: 1, 2: 10**30, 3: 2 * 10**12}
    game = DefenseGame(nx.path_graph(4), 2, attackers=2, values=values)
    write_nfg(game, tmp_path / "game.nfg")
    lines = (tmp_path / "game.nfg").read_text().splitlines()[3:]
    assert [sum(map(Fraction, line.split())) for line in lines] == [2] * (3 * 4 * 4)
