import io
import json
import pickle
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from csd_games import (
    DefenseGame,
    FileFormatError,
    InvalidTypeError,
    InvalidValueError,
    NotApplicableError,
    assess,
    checker,
    load_solution,
    make_exact,
    save_solution,
    solve,
    verify,
)
from csd_games.analysis import attack_ranges, coverage_ranges
from csd_games.planning import roster, weakest_vertices
from tests.security.test_equilibria import Listed


def drawn_game(seed):
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(n := draw.randint(3, 9), 0.4, seed)
    rules = {"lam": draw.randint(1, min(3, max(map(len, nx.connected_components(graph)))))}
    if draw.random() < 0.3:
        rules = {"allowed": [set(draw.sample(range(n), draw.randint(1, 3))) for _ in range(6)]}
    values = {v: draw.randint(0, 6) + (v == 0) for v in graph} if draw.random() < 0.6 else None
    detection = {v: Fraction(draw.randint(seed % 3 > 0, 5), 5) for v in graph}
    teams = draw.choice([1, 1, 2])
    return DefenseGame(graph, values=values, teams=teams, detection=detection, **rules)


def matrix_of(game):
    worth = game.values or dict.fromkeys(game.vertices, 1)
    largest, found = max(worth.values()), game.detection
    return np.array(
        [
            [1 - worth[v] * (1 - found[v] * (v in move)) / largest for v in worth]
            for move in game.subgraphs()
        ]
    )


def value_of(matrix):
    moves, n = matrix.shape
    rows = np.hstack([-matrix.T.astype(float), np.ones((n, 1))])
    return -linprog([0] * moves + [-1], rows, np.zeros(n), [[1] * moves + [0]], [1]).fun


@pytest.mark.parametrize("method", ["auto", "column-generation", "nashpy", "sympy"])
def test_every_method_agrees_with_one_lp(method):
    for game in map(drawn_game, range(20 if method == "sympy" else 60)):
        solution, matrix = solve(game, method), matrix_of(game)
        assert (game.payoff_matrix() == matrix).all()
        assert float(solution.p_star) == pytest.approx(value_of(matrix), abs=1e-9)
        assert verify(game, solution.defense, solution.attack)
        assert assess(game, solution.defense).lower == solution.lower


def test_an_oracle_gives_what_its_list_does():
    for game in map(drawn_game, range(20)):
        rules = {"teams": game.teams, "detection": game.detection, "values": game.values}
        other = DefenseGame(game.graph, allowed=Listed(game.moves.scans), **rules)
        assert solve(other).p_star == solve(game).p_star


def test_one_detection_for_all_scales_p_star():
    assert solve(DefenseGame(nx.balanced_tree(3, 2), 4, detection=0.5)).p_star == Fraction(3, 20)
    solution = solve(DefenseGame(nx.cycle_graph(1000), 7, detection="4/5"))
    assert (solution.method, solution.p_star) == ("closed-form", Fraction(28, 5000))
    assert solution.catch_chance == solution.p_star


@pytest.mark.parametrize("teams", [1, 3])
def test_the_engine_closes_a_game_that_is_too_large_for_the_first_try(teams):
    graph, draw = nx.grid_2d_graph(14, 14), random.Random(0)
    detection = {v: Fraction(draw.randint(5, 10), 10) for v in graph}
    game = DefenseGame(graph, 6, teams=teams, detection=detection)
    solution = solve(game)
    assert solution.p_star is not None
    assert solution.p_star <= teams * 6 / sum(1 / chance for chance in detection.values())


def test_ranges_and_weakest_vertices_agree_with_lps():
    for game in map(drawn_game, range(25)):
        matrix, p_star = matrix_of(game).astype(float), float(solve(game).p_star)
        (moves, n), scanned = (
            matrix.shape,
            game.with_values(None).with_detection(None).payoff_matrix(),
        )
        covers, attacks, weakest = (
            coverage_ranges(game),
            attack_ranges(game),
            weakest_vertices(game),
        )
        for v in game.vertices:
            for end, sign in enumerate((1, -1)):
                cover = linprog(sign * scanned[:, v], -matrix.T, [-p_star] * n, [[1] * moves], [1])
                attack = linprog(sign * np.eye(n)[v], matrix, [p_star] * moves, [[1] * n], [1])
                assert float(covers[v][end]) == pytest.approx(sign * cover.fun, abs=1e-6)
                assert float(attacks[v][end]) == pytest.approx(sign * attack.fun, abs=1e-6)
            assert (v in weakest) == (attacks[v][1] > 0)


def test_make_exact_recovers_an_equilibrium():
    for game in map(drawn_game, range(10)):
        solution = solve(game)
        rounded = (
            {k: round(float(p), 6) for k, p in s.items()}
            for s in (solution.defense, solution.attack)
        )
        assert make_exact(game, *rounded).p_star == solution.p_star


def test_a_roster_counts_what_scans_miss():
    for game in map(drawn_game, range(12)):
        if (p_star := solve(game).p_star) > 0:
            plan = roster(game, 30)
            assert Fraction(4, 5) * p_star <= plan.lower == assess(game, plan.defense).lower


def test_the_file_keeps_it_and_both_provers_use_it():
    for game in map(drawn_game, range(25)):
        save_solution(solution := solve(game), stream := io.BytesIO())
        again = load_solution(io.BytesIO(content := stream.getvalue()))
        assert (again.game.detection, again.p_star) == (game.detection, solution.p_star)
        assert checker.check(content).startswith("Every claim holds")
        document = json.loads(content)
        assert document["format"] == 4
        del document["graph"]["detection"]
        if solve(game.with_detection(None)).p_star != solution.p_star:
            with pytest.raises(FileFormatError):
                load_solution(io.BytesIO(json.dumps(document).encode()))
            with pytest.raises(checker.Rejected):
                checker.check(json.dumps(document).encode())


def test_it_travels_with_the_game():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, 0.25, "q")
    game = DefenseGame(graph, 2, detection="q")
    for other in pickle.loads(pickle.dumps(game)), game.with_values({0: 1, 1: 2, 2: 3}):
        assert other.detection == dict.fromkeys(graph, Fraction(1, 4))


def test_a_method_that_does_not_declare_it_is_not_given_it():
    class Certain:
        name, exact, why_not, solve = "certain", True, print, print

    with pytest.raises(NotApplicableError, match="detection below 1"):
        solve(DefenseGame(nx.path_graph(3), 2, detection=0.5), Certain())


@pytest.mark.parametrize(
    ("detection", "error", "words"),
    [
        (80, InvalidValueError, "vertex 0 has the detection 80"),
        ({0: 1, 1: -0.1, 2: 1}, InvalidValueError, "vertex 1 has the detection -1/10"),
        ({0: 1, 1: 1}, InvalidValueError, "missing for 1 vertex: 2"),
        (float("nan"), InvalidValueError, "finite number"),
        ([1, 1, 1], InvalidTypeError, "a mapping"),
    ],
)
def test_a_bad_detection_is_named(detection, error, words):
    with pytest.raises(error, match=words):
        DefenseGame(nx.path_graph(3), 2, detection=detection)
