import io
import json
import signal
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from csd_games import (
    CSDError,
    DefenseGame,
    Deployment,
    FileFormatError,
    Interrupted,
    NotApplicableError,
    UnprovenError,
    example_network,
    load_solution,
    save_solution,
    solve,
    verify,
)
from csd_games.solvers import exact_proposal
from tests.model.unions import FANO, brute_value, random_game

ENGINE = "column-generation"
TRIANGLES = nx.disjoint_union_all([nx.cycle_graph(3)] * 2)
SAMPLE = Path(__file__).parents[1] / "io/solutions/format_3.json"


def stored(solution):
    stream = io.BytesIO()
    save_solution(solution, stream)
    return json.loads(stream.getvalue())


def loaded(document, **options):
    return load_solution(io.BytesIO(json.dumps(document).encode()), **options)


@pytest.mark.parametrize("seed", range(60))
def test_every_method_agrees_with_the_whole_matrix(seed):
    game = random_game(seed)
    solution = solve(game, ENGINE)
    assert solution.p_star == solve(game, "nashpy").p_star == pytest.approx(brute_value(game))
    assert verify(game, solution.defense, solution.attack)
    assert stored(loaded(stored(solution))) == stored(solution)


@pytest.mark.parametrize("method", ["auto", "sympy", ENGINE])
def test_overlaps_can_keep_the_value_below_the_bound(method):
    assert solve(DefenseGame(TRIANGLES, 2, teams=3), method).p_star == Fraction(5, 6)


@pytest.mark.parametrize(
    ("name", "lam", "teams", "p_star"),
    [("forthnet", 3, 12, "24/51"), ("forthnet", 3, 20, "7/9"), ("germany50", 5, 9, "9/10")],
)
def test_known_values_on_real_networks(name, lam, teams, p_star):
    solution = solve(DefenseGame(example_network(name), lam, teams=teams))
    assert solution.p_star == loaded(stored(solution)).p_star == Fraction(p_star)


def test_only_paths_allowed():
    tree = nx.balanced_tree(3, 2)
    paths = [path for ends in dict(nx.shortest_path(tree)).values() for path in ends.values()]
    game = DefenseGame(tree, allowed=[path for path in paths if len(path) == 4])
    assert solve(game).p_star == solve(game, ENGINE).p_star == Fraction(1, 9)


@pytest.mark.parametrize(
    "rules", [{"teams": 9}, {"allowed": "edges"}, {"teams": 4, "allowed": "edges"}]
)
def test_every_stop_leaves_proven_bounds(rules):
    graph = example_network("germany50")
    game = DefenseGame(graph, 5, **rules | ({"allowed": graph.edges} if "allowed" in rules else {}))
    p_star, hasty = solve(game).p_star, solve(game, ENGINE, time_limit=0)
    assert 0 < hasty.lower <= p_star <= hasty.upper
    assert solve(game, ENGINE, gap=0.05).gap <= 0.05
    presses = [signal.SIGINT]
    with pytest.raises(Interrupted) as stop:
        solve(game, ENGINE, progress=lambda _: presses and signal.raise_signal(presses.pop()))
    assert 0 < stop.value.solution.lower <= p_star <= stop.value.solution.upper


@dataclass
class OldPlugIn:
    name, exact, takes_values = "old", True, True

    def why_not(self, game):
        pytest.fail("It has met the game.")

    solve = why_not


@pytest.mark.parametrize("method", [OldPlugIn(), "closed-form"])
@pytest.mark.parametrize(
    ("rules", "cause"), [({"teams": 2}, "only for one team"), ({"allowed": [[0]]}, "allowed scans")]
)
def test_a_method_never_meets_a_game_that_it_does_not_know(method, rules, cause):
    graph = nx.disjoint_union(nx.path_graph(5), nx.empty_graph(1))
    with pytest.raises(NotApplicableError, match=cause):
        solve(DefenseGame(graph, 2, **rules), method)


def test_the_sample_of_format_3_opens_whole():
    solution = load_solution(SAMPLE)
    assert stored(solution) == json.loads(SAMPLE.read_text())
    assert solution.p_star == Fraction(16, 21) == pytest.approx(brute_value(solution.game))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"teams": 3}, "has 2 scans, but teams is 3"),
        ({"allowed": None}, "exactly lam=3"),
        ({"allowed": [["a", "a"]]}, "not a list of different vertices"),
        ({"allowed": [["a", "b"]]}, "not one of the allowed"),
        (
            {"allowed": [*json.loads(SAMPLE.read_text())["allowed"], ["d", "e"]]},
            "upper .* is false",
        ),
    ],
)
def test_a_false_claim_in_format_3_is_refused(fields, cause):
    with pytest.raises(FileFormatError, match=cause):
        loaded(json.loads(SAMPLE.read_text()) | fields)


def test_a_claim_that_there_is_no_time_to_prove_is_not_called_false():
    document = stored(solve(FANO))
    with pytest.raises(UnprovenError, match="still open") as error:
        loaded(document, time_limit=0)
    assert (7 * error.value.solution.lower, 7 * error.value.solution.upper) == (5, 6)


def test_a_stored_scan_is_not_taken_for_a_vertex_that_is_a_set():
    graph = nx.path_graph([0, 1, frozenset({0, 1}), frozenset({2, 3}), 2, 3])
    solution = solve(DefenseGame(graph, teams=2, allowed=[[0, 1], [2, 3], list(graph)[2:4]]))
    assert loaded(stored(solution)).defense == solution.defense


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: load_solution(3), "a path or a binary stream"),
        (lambda: save_solution(solve(FANO), 3), "a path or a binary stream"),
        (lambda: Deployment([1, 2]), "for each team"),
        (lambda: exact_proposal(FANO, [1], [1] * 7), "for each of game.subgraphs"),
        (lambda: exact_proposal(FANO.graph, [1], [1]), "Expected a DefenseGame"),
    ],
)
def test_a_wrong_argument_gets_advice(call, advice):
    with pytest.raises(CSDError, match=advice):
        call()
