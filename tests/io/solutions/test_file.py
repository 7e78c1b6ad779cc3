import io
import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from csd_games import (
    DefenseGame,
    FileFormatError,
    InvalidTypeError,
    Proposal,
    load_solution,
    save_solution,
    solve,
    verify,
)
from tests.model.valued import EXTREME, valued_games

# Every later release must open these files as they are. Never regenerate them.
FORMAT_1 = Path(__file__).with_name("format_1.json")
FORMAT_2 = Path(__file__).with_name("format_2.json")
THIRD = Fraction(1, 3)


def stored(solution):
    stream = io.BytesIO()
    save_solution(solution, stream)
    return stream.getvalue()


def load_changed(sample=FORMAT_1, **fields):
    document = json.loads(sample.read_bytes()) | fields
    return load_solution(io.BytesIO(json.dumps(document).encode()))


def test_a_file_of_format_1_still_opens():
    solution = load_solution(FORMAT_1)
    rack, pair = ("rack", (1, 2.5)), frozenset({1, 2})
    assert solution.game.vertices == ("007", 7, rack, "Zürich", pair)
    assert (solution.game.lam, solution.game.attackers, solution.method) == (2, 2, "nashpy")
    assert solution.p_star == THIRD
    assert solution.attack == {"007": THIRD, 7: THIRD, rack: THIRD}
    assert solution.defense[frozenset({"007", pair})] == THIRD
    assert solution.coverage["Zürich"] == 2 * THIRD
    assert solution.game.graph.nodes["Zürich"] == {"pos": (8.54, 47.37)}


def test_a_file_of_format_2_still_opens():
    solution = load_solution(FORMAT_2)
    assert solution.game.values == {"a": 2.5, "b": 0, "c": 1, "d": 1.5, 7: Fraction(1, 10)}
    assert (solution.p_star, solution.loss) == (Fraction(5, 8), Fraction(15, 16))
    assert solution.game.small_components == ((7,),)


@pytest.mark.parametrize("sample", [FORMAT_1, FORMAT_2])
def test_saving_writes_the_format_that_the_game_needs(sample):
    assert json.loads(stored(load_solution(sample))) == json.loads(sample.read_bytes())


def test_values_in_format_1_are_a_users_own_field():
    graph = json.loads(FORMAT_1.read_bytes())["graph"] | {"values": ["1", "2", "3", "4", "5"]}
    assert load_changed(graph=graph, loss="mine").game.values is None


@given(valued_games(EXTREME))
def test_a_solution_with_values_comes_back(game):
    solution = solve(game)
    loaded = load_solution(io.BytesIO(stored(solution)))
    assert (loaded.game.values, loaded.p_star) == (game.values, solution.p_star)


names = st.recursive(
    st.text(max_size=4) | st.integers() | st.floats(allow_nan=False, allow_infinity=False),
    lambda parts: st.lists(parts, max_size=3).map(tuple) | st.frozensets(parts, max_size=2),
    max_leaves=4,
)


@given(st.lists(names, min_size=2, max_size=6, unique=True))
def test_a_solution_comes_back_as_it_was_saved(vertices):
    solution = solve(DefenseGame(nx.path_graph(vertices), 2))
    loaded = load_solution(io.BytesIO(stored(solution)))
    assert loaded.game.vertices == tuple(vertices)
    assert nx.utils.graphs_equal(loaded.game.graph, solution.game.graph)
    assert list(loaded.defense.items()) == list(solution.defense.items())
    assert (loaded.attack, loaded.coverage) == (solution.attack, solution.coverage)
    assert loaded.sample(5) == solution.sample(5)


def test_numpy_integers_are_stored_as_integers():
    solution = solve(DefenseGame(nx.path_graph(np.arange(3)), 2))
    assert json.loads(stored(solution))["graph"]["vertices"] == [0, 1, 2]


def test_a_game_with_small_components_is_proven_again():
    solution = solve(DefenseGame(nx.disjoint_union(nx.cycle_graph(5), nx.path_graph(2)), 3))
    assert load_solution(io.BytesIO(stored(solution))).p_star == 0


def test_fractions_may_pass_the_limit_on_digits():
    share = Fraction(10**5000, 2 * 10**5000 + 1)

    class Lopsided:
        name, exact = "lopsided", False

        def why_not(self, game):
            return None

        def solve(self, game, options):
            return Proposal({(0, 1): share, (1, 2): 1 - share}, {0: share, 2: 1 - share})

    loaded = load_solution(io.BytesIO(stored(solve(DefenseGame(nx.path_graph(3), 2), Lopsided()))))
    assert (loaded.lower, loaded.upper, loaded.p_star) == (share, 1 - share, None)
    assert "0.499999 <= p* <= 0.500001" in repr(loaded)
    assert "≈0.500000" in loaded._repr_html_()


def test_an_upper_bound_need_not_be_attained():
    assert load_changed(upper="2/5", p_star=None).upper == Fraction(2, 5)


def moves(key, *entries):
    return [{key: move, "probability": probability} for move, probability in entries]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"lower": "2/5", "upper": "2/5", "p_star": "2/5"}, "lower = 2/5 is false"),
        ({"lower": "1/4", "p_star": None}, "lower = 1/4 is false"),
        ({"upper": "1/4", "p_star": None}, "upper = 1/4 is false"),
        ({"upper": "1/2"}, "p_star = 1/3 is false"),
        ({"p_star": "1/2"}, "p_star = 1/2 is false"),
        ({"p_star": None}, "p_star = null is false"),
        ({"attack": moves("vertex", (7, "1"))}, "a subgraph catches 1 of the attack"),
        ({"attack": moves("vertex", (7, "1/2"))}, "sum to 1/2"),
        ({"attack": moves("vertex", ("7", "1"))}, "not a vertex"),
        ({"attack": moves("vertex", (7, "1"), (7, "1"))}, "listed twice"),
        ({"defense": moves("vertices", (["007", 7], "1"))}, "not connected"),
        ({"lam": 3}, "exactly lam=3"),
        ({"attackers": True}, "not an integer"),
        ({"lower": 0.5}, "not a string"),
        ({"lower": "1/0"}, 'not like "3/7"'),
        ({"lower": "1e999999999"}, 'not like "3/7"'),
        ({"graph": {"vertices": [1, 2], "edges": [[1, 3]]}}, "not two listed vertices"),
        ({"graph": {"vertices": [1, 1], "edges": []}}, "listed twice"),
        ({"format": 5, "graph": "anything"}, "newer format 5.*Upgrade"),
    ],
)
def test_a_false_or_broken_claim_is_refused(fields, message):
    with pytest.raises(FileFormatError, match=message):
        load_changed(**fields)


def with_values(*values):
    return {"graph": json.loads(FORMAT_2.read_bytes())["graph"] | {"values": list(values)}}


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"loss": "7/8"}, "loss = 7/8 is false"),
        ({"loss": None}, "not a string"),
        ({"format": 1}, "lower = 5/8 is false"),
        ({"attack": moves("vertex", (7, "1"))}, "earns 24/25 against"),
        ({"attack": moves("vertex", ("b", "1"))}, "earns 1 against"),
        ({"attack": moves("vertex", ("a", "1/2"), ("d", "1/2"))}, "earns 7/10 against"),
        (with_values("5/2", "0", "1", "3/2", "1"), "guarantee is 3/5"),
        (with_values("5", "0", "2", "3", "0"), "loss = 15/16 is false"),
        (with_values("5/2", "0", "1", "3/2"), "as many entries in 'values'"),
        (with_values(2.5, "0", "1", "3/2", "0"), "'values' is 2.5"),
        (with_values("5/2", "-1", "1", "3/2", "0"), "'values' is '-1'"),
        (with_values(*"00000"), "nothing to defend"),
    ],
)
def test_a_false_claim_about_values_is_refused(fields, message):
    with pytest.raises(FileFormatError, match=message):
        load_changed(FORMAT_2, **fields)


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 8) | st.sampled_from(["1", "1/3", "007", ""]),
    lambda parts: (
        st.lists(parts, max_size=3)
        | st.dictionaries(st.sampled_from(["set", "vertices", "edges", "vertex"]), parts)
    ),
    max_leaves=6,
)


@given(st.sampled_from(["graph", "defense", "attack"]), json_values)
def test_any_json_in_a_field_gets_our_error(field, value):
    with pytest.raises(FileFormatError):
        load_changed(**{field: value})


@pytest.mark.parametrize(
    "content",
    [b"", b"1 2\n", b"\xff\xfe\xfd", b"[" * 100_000, b'{"format": 1, "format": 1}'],
    ids=range(5),
)
def test_other_files_are_refused_by_name(tmp_path, content):
    (tmp_path / "other.json").write_bytes(content)
    with pytest.raises(FileFormatError, match=r"other\.json"):
        load_solution(tmp_path / "other.json")


def test_a_failed_save_keeps_the_old_file(tmp_path):
    path = tmp_path / "solution.json"
    path.write_text("old")
    with pytest.raises(InvalidTypeError, match="cannot be stored"):
        save_solution(solve(DefenseGame(nx.path_graph([object(), 1]), 1)), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_many_teams_share_their_scans_in_format_4(tmp_path):
    solution = solve(DefenseGame(nx.cycle_graph(1499), 8, teams=60))
    save_solution(solution, tmp_path / "teams.json")
    document = json.loads((tmp_path / "teams.json").read_text())
    assert document["format"] == 4
    assert len(set(map(frozenset, document["scans"]))) == len(document["scans"]) <= 1499
    loaded = load_solution(tmp_path / "teams.json")
    assert loaded.p_star == Fraction(8 * 60, 1499)
    assert [m.scans for m in loaded.sample(5)] == [m.scans for m in solution.sample(5)]


def test_the_sample_of_format_4_opens_whole():
    solution = load_solution(FORMAT_1.with_name("format_4.json"))
    assert (solution.game.teams, solution.game.values[0]) == (2, 3)
    assert solution.loss == Fraction(12, 13) == solve(solution.game, "sympy").loss


def test_a_near_miss_shows_the_difference():
    game, third = DefenseGame(nx.path_graph(2), 1), Fraction(10**20 // 3, 10**20)
    with pytest.raises(ValueError, match="sum to 1 − 1e-20, not to 1"):
        verify(game, {(0,): third, (1,): 2 * third}, {0: 1})
