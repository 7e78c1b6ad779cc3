import ast
import copy
import io
import json
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from itertools import combinations_with_replacement
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters.cli import main
from csd_games import (
    DefenseGame,
    UnprovenError,
    assess,
    checker,
    load_solution,
    save_solution,
    solve,
)
from csd_games.errors import FileFormatError
from csd_games.io.solutions.fields import stored_fraction
from tests.oracles import brute_subgraphs, random_weights, shared_network

TINY = Fraction(1, 10**30)


def stored(solution):
    stream = io.BytesIO()
    save_solution(solution, stream)
    return json.loads(stream.getvalue())


def verdicts(document):
    """Whether the checker accepts a document, and whether the library does."""
    content = document if isinstance(document, bytes) else json.dumps(document).encode()
    found = []
    for read in checker.check, lambda content: load_solution(io.BytesIO(content)):
        try:
            found.append(bool(read(content)))
        except (checker.Rejected, FileFormatError):
            found.append(False)
    return tuple(found)


@pytest.fixture(scope="module")
def plain():
    graph = nx.star_graph([0, 1, "1", (0, 1)])  # Its equilibrium is unique.
    nx.set_node_attributes(graph, (0, 0), "pos")
    return stored(solve(DefenseGame(graph, 3), "sympy"))


@pytest.fixture(scope="module")
def valued():
    values = dict(zip("abcd", [Fraction(5, 2), 0, 1, Fraction(3, 2)], strict=True))
    return stored(solve(DefenseGame(nx.path_graph("abcd"), 2, values=values), "sympy"))


@pytest.fixture(scope="module")
def teams():
    allowed = [[0, 1], [1, 2], [3]]
    return stored(solve(DefenseGame(nx.path_graph(4), teams=2, allowed=allowed), "sympy"))


@pytest.fixture(scope="module")
def numbered():
    game = DefenseGame(nx.path_graph(5), 2, values=dict(enumerate([3, 1, 2, 1, 3])), teams=2)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("csd_games.io.solutions.writing._MOST_REPEATED_BYTES", 0)
        document = stored(solve(game, "sympy"))
    assert document["format"] == 4
    return document


def test_a_copy_runs_alone_and_tells_the_three_verdicts_apart(plain, tmp_path):
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "true.json").write_text(json.dumps(plain))
    (tmp_path / "false.json").write_text(json.dumps(plain | {"lower": "1/100"}))

    def run(*arguments):
        command = [sys.executable, "-I", "-S", "checker.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, text=True, input="{", capture_output=True)
        return done.returncode, (done.stdout + done.stderr).strip()

    verdict = f"Every claim holds: p* = {plain['p_star']}.\nProven by the search by_walks"
    assert run("true.json") == (0, f"{verdict}_and_elimination.")
    assert run("true.json", "--plain") == (0, f"{verdict}.")
    assert run("false.json") == (
        1,
        f"false.json: The claim lower is false: the defense guarantees {plain['lower']}.",
    )
    assert [run(*a)[0] for a in (["-"], ["absent"], ["true.json", "--time-limit=0"])] == [1, 1, 3]


def test_the_plain_mode_needs_nothing_below_its_line(tmp_path):
    source = Path(checker.__file__).read_text(encoding="utf-8")
    top, _, rest = source.partition("# ==== With --plain")
    assert len(rest) > len(source) / 3
    (tmp_path / "top.py").write_text(top + "sys.exit(main())", encoding="utf-8")
    document = stored(solve(DefenseGame(nx.karate_club_graph(), 3)))
    for status, each in enumerate([document, shifted(document, "attack", -1, 0, TINY)]):
        command = [sys.executable, "-I", "-S", tmp_path / "top.py", "--plain", "-"]
        done = subprocess.run(command, input=json.dumps(each), text=True, capture_output=True)
        assert done.returncode == status
        assert ("upper is false" if status else "search by_walks.") in done.stdout + done.stderr


def test_running_out_of_memory_is_no_false_claim(plain, tmp_path, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    (tmp_path / "true.json").write_text(json.dumps(plain))
    monkeypatch.setattr(json, "loads", exhausted)
    assert checker.main([str(tmp_path / "true.json")]) == 3
    assert main(["verify", str(tmp_path / "true.json")]) == 3


def test_a_time_limit_ends_the_reading_too(plain, monkeypatch):
    unfinished = json.dumps(plain).encode()[:-1]  # Reading on to its end would reject it.
    with pytest.raises(TimeoutError):
        checker.check(unfinished, deadline=0)
    monkeypatch.setattr("csd_games.io.solutions.file._READING_GRACE", 0)
    with pytest.raises(UnprovenError, match="while it was read") as stop:
        load_solution(io.BytesIO(unfinished), time_limit=0)
    assert stop.value.solution is None


def test_it_imports_only_the_standard_library():
    source = Path(checker.__file__).read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


def test_every_stored_sample_holds():
    samples = sorted(Path(__file__).parent.glob("io/solutions/format_*.json"))
    assert samples
    assert [checker.main([str(sample)]) for sample in samples] == [0] * len(samples)


def shifted(document, role, source, target, amount):
    document = copy.deepcopy(document)
    for move, change in (document[role][source], -amount), (document[role][target], amount):
        move["probability"] = str(Fraction(move["probability"]) + change)
    return document


@pytest.mark.parametrize("name", ["plain", "valued", "teams", "numbered"])
def test_an_error_of_ten_to_the_minus_thirty_is_caught_in_every_number(name, request):
    document = request.getfixturevalue(name)
    assert verdicts(document) == (True, True)
    for error in TINY, -TINY:
        claims = [c for c in ("lower", "upper", "p_star", "loss") if c in document]
        for changed in [[claim] for claim in claims] + [claims]:
            forged = document | {c: str(Fraction(document[c]) + error) for c in changed}
            assert verdicts(forged) == (False, False)
        for role in "defense", "attack":
            assert verdicts(shifted(document, role, 0, 1, error)) == (False, False)
            forged = copy.deepcopy(document)
            forged[role][0]["probability"] = str(Fraction(forged[role][0]["probability"]) + error)
            assert verdicts(forged) == (False, False)


def test_an_open_gap_is_proven_to_the_last_digit_on_games_with_values_and_small_components():
    draw = random.Random(0)
    for _ in range(60):
        graph = nx.gnm_random_graph(8, draw.randint(5, 12), seed=draw)
        lam = draw.randint(1, max(map(len, nx.connected_components(graph))) - 1)
        values = {v: Fraction(draw.randint(v == 0, 5), draw.randint(1, 3)) for v in graph}
        values = draw.choice([None, values])
        scans, amounts = brute_subgraphs(graph, lam), [1, *random_weights(draw, 7)]
        attack = {v: Fraction(amounts[v], sum(amounts)) for v in graph}
        worth = {v: values[v] / max(values.values()) if values else 1 for v in graph}
        most = max(1 - sum(attack[v] * worth[v] for v in graph if v not in s) for s in scans)
        document = stored(assess(DefenseGame(graph, lam, values=values), scans[:5], attack))
        for upper in most + TINY, most, most - TINY:
            p_star = str(upper) if Fraction(document["lower"]) == upper else None
            forged = document | {"upper": str(upper), "p_star": p_star}
            assert verdicts(forged) == (upper >= most, upper >= most)


@pytest.mark.parametrize(("name", "lam"), [("karate", 3), ("iceland", 10), ("as7018", 10)])
def test_a_real_network_is_proven_and_its_forgery_is_not(name, lam):
    solution = solve(DefenseGame(shared_network(name), lam))
    document = stored(solution)
    assert checker.check(json.dumps(document).encode()).endswith(f"p* = {document['p_star']}.")
    with pytest.raises(checker.Rejected, match="upper is false: some move earns more"):
        checker.check(json.dumps(shifted(document, "attack", 0, -1, TINY)).encode())

    # With a defense of one light scan, only the search can find the forgery.
    graph = solution.game.graph
    start = min(graph, key=lambda v: solution.attack.get(v, 0))
    scan = list(nx.dfs_preorder_nodes(graph, start))[:lam]
    assert sum(solution.attack.get(v, 0) for v in scan) < solution.upper - TINY
    document |= {"defense": [{"vertices": scan, "probability": "1"}], "lower": "0", "p_star": None}
    with pytest.raises(checker.Rejected, match="upper is false: some move earns more"):
        checker.check(json.dumps(document | {"upper": str(solution.upper - TINY)}).encode())


def test_fractions_may_have_more_digits_than_python_reads(plain):
    tiny = Fraction(1, 7**6000)
    upper = Fraction(plain["upper"]) + tiny
    document = copy.deepcopy(plain) | {"upper": stored_fraction(upper), "p_star": None}
    for change, holds in (tiny, True), (2 * tiny, False):
        for place, sign in (0, 1), (1, -1):
            share = Fraction(plain["attack"][place]["probability"]) + sign * change
            document["attack"][place]["probability"] = stored_fraction(share)
        assert verdicts(document) == (holds, holds)


@pytest.mark.parametrize("proof", [None, "mine", {"order": [0, 0, 99]}, [[[]]], {"upper": "0"}])
def test_fields_of_the_users_own_change_no_verdict(plain, proof):
    own = {"proof": proof, "loss": proof, "graph": plain["graph"] | {"values": proof}}
    assert verdicts(plain | own) == (True, True)
    assert verdicts(shifted(plain | own, "attack", 0, 1, TINY)) == (False, False)


def places(value):
    for key in range(len(value)) if isinstance(value, list) else list(value):
        yield value, key
        if isinstance(value[key], list | dict):
            yield from places(value[key])


@pytest.mark.parametrize("name", ["plain", "valued", "teams", "numbered"])
def test_it_agrees_with_the_library_on_what_a_valid_file_is(name, request):
    document = copy.deepcopy(request.getfixturevalue(name))
    strangers = [
        None,
        True,
        False,
        0,
        1,
        1.0,
        2,
        3,
        -1,
        "1",
        "0",
        "a",
        "1/0",
        "01/02",
        "0.5",
        "1\n",
    ]
    strangers += ["١", [], [0, 1], [True, 0.0], [0, 0], [0, 1, 0], {}, {"set": []}, float("nan")]
    seen = set()
    for holder, key in places(document):
        before = copy.copy(holder)
        changes = [{key: stranger} for stranger in strangers]
        for change in [*changes, "drop", "repeat"]:
            if change == "drop":
                del holder[key]
            elif change != "repeat":
                holder[key] = change[key]
            elif isinstance(holder, list):
                holder.append(holder[key])
            seen.add(found := verdicts(document))
            assert found[0] == found[1], document
            holder.clear()
            (holder.extend if isinstance(holder, list) else holder.update)(before)
    assert seen == {(True, True), (False, False)}


def test_it_agrees_with_the_library_on_the_text_of_a_file(plain):
    text = json.dumps(plain)
    valid = [text.encode("utf-8-sig"), text.encode("utf-16")]
    extras = '"lam": 3', '"mine": {"a": 1, "a": 1}', f'"mine": {"9" * 5000}'
    broken = [f"{{{extra}, {text[1:]}".encode() for extra in extras]
    broken += [b"", b"[]", b"\xff", text[:-1].encode()]
    assert set(map(verdicts, valid)) == {(True, True)}
    assert set(map(verdicts, broken)) == {(False, False)}


def test_a_scan_may_come_twice_only_in_another_order(plain):
    first, *rest = plain["defense"]
    half = first | {"probability": str(Fraction(first["probability"]) / 2)}
    turned = half | {"vertices": half["vertices"][::-1]}
    assert verdicts(plain | {"defense": [half, turned, *rest]}) == (True, True)
    assert verdicts(plain | {"defense": [half, half, *rest]}) == (False, False)


def test_a_file_that_is_nested_without_end_is_broken(tmp_path):
    (tmp_path / "deep.json").write_text("[" * 100_000)
    assert checker.main([str(tmp_path / "deep.json")]) == 1


def test_a_number_of_a_million_digits_is_refused_by_name(plain):
    huge = plain | {"upper": "9" * 10**6, "p_star": None}
    with pytest.raises(checker.Rejected, match="'upper' holds a number of 1,000,000 digits"):
        checker.check(json.dumps(huge).encode())
    large = plain | {"upper": "9" * 5000, "p_star": None}
    assert checker.check(json.dumps(large).encode()).endswith("a number of over 100 digits.")


def test_fields_that_the_format_lacks_are_named_as_not_checked(plain, valued):
    disguised = plain | {"loss": "0", "graph": plain["graph"] | {"values": ["1"] * 4}}
    verdict = checker.check(json.dumps(disguised).encode())
    assert verdict.endswith("were not checked: values, loss.")
    assert "Every claim" not in verdict
    assert checker.check(json.dumps(valued | {"teams": 2}).encode()).endswith("checked: teams.")


def team_file(graph, lam, move, attack, upper, allowed=None, values=None):
    """A file of format 3, written without the library. Its defense is a single move."""
    worth = values or dict.fromkeys(graph, 1)
    loss = max([worth[v] for v in set(graph).difference(*move)], default=0)
    lower = 1 - Fraction(loss, max(worth.values()))
    document = {
        "format": 3,
        "lam": lam,
        "attackers": 1,
        "method": "a test",
        "teams": len(move),
        "allowed": allowed,
        "lower": str(lower),
        "upper": str(upper),
        "p_star": str(upper) if lower == upper else None,
        "graph": {"vertices": list(graph), "edges": list(graph.edges)},
        "defense": [{"scans": [list(scan) for scan in move], "probability": "1"}],
        "attack": [{"vertex": v, "probability": str(share)} for v, share in attack.items()],
    }
    if values:
        document["graph"]["values"] = [str(values[v]) for v in graph]
        document["loss"] = str(loss)
    return document


def holds(document):
    try:
        return checker.check(json.dumps(document).encode()).startswith("Every claim holds")
    except checker.Rejected:
        return False


def test_the_upper_bound_of_teams_is_proven_to_the_last_digit():
    draw = random.Random(0)
    for _ in range(300):
        graph = nx.gnm_random_graph(9, draw.randint(5, 11), seed=draw)
        lam, teams = draw.randint(1, 3), draw.randint(1, 4)
        allowed = [draw.sample(range(9), draw.randint(1, lam)) for _ in range(draw.randint(1, 9))]
        allowed = draw.choice([None, allowed])
        scans = allowed or brute_subgraphs(graph, lam)
        values = draw.choice([None, {v: draw.randint(v == 0, 5) for v in graph}])
        amounts = [1, *random_weights(draw, 8)]
        attack = {v: Fraction(amounts[v], sum(amounts)) for v in graph}
        worth = {v: Fraction(values[v], max(values.values())) if values else 1 for v in graph}
        moves = combinations_with_replacement(scans, teams)
        misses = {frozenset(graph).difference(*move) for move in moves}
        most = max(1 - sum(attack[v] * worth[v] for v in missed) for missed in misses)
        for upper in most, most - TINY:
            document = team_file(graph, lam, [scans[0]] * teams, attack, upper, allowed, values)
            assert holds(document) == (upper == most)


def test_the_overlap_free_bound_is_proven_without_listing():
    graph = nx.complete_graph(60)
    attack = dict.fromkeys(graph, Fraction(1, 60))
    assert holds(team_file(graph, 20, [range(20)] * 2, attack, Fraction(2, 3)))
    assert holds(team_file(graph, 20, [range(20)] * 4, attack, 1))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"teams": 3}, "has 2 scans, but teams is 3"),
        ({"teams": 0}, "'teams' is below 1"),
        ({"allowed": None}, "not connected"),
        ({"allowed": []}, "not one of those allowed"),
        ({"allowed": [[0, 2], [2, 3]]}, "not one of those allowed"),
        ({"allowed": [[0, 2], [3], []]}, "empty, or longer"),
        ({"allowed": [[0, 2], [3], [0, 1, 2]]}, "empty, or longer"),
        ({"allowed": [[0, 2], [3], [7]]}, "7 is not a vertex"),
        ({"allowed": [[0, 2], [3], [1, 3]]}, "some move earns more"),
        ({"lower": "1/4"}, "the defense guarantees 0"),
    ],
)
def test_a_forged_file_of_teams_is_told_its_fault(change, complaint):
    attack = dict.fromkeys(range(4), Fraction(1, 4))
    true = team_file(nx.path_graph(4), 2, [[2, 0], [3]], attack, Fraction(3, 4), [[0, 2], [3]])
    assert holds(true)
    with pytest.raises(checker.Rejected, match=complaint):
        checker.check(json.dumps(true | change).encode())
