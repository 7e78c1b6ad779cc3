import random
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, assess, solve
from csd_games.planning import (
    fewest_teams,
    p_star_curve,
    roster,
    smallest_lam,
    solve_with_minimums,
)
from tests.defenses import ListedLosses, drawn_game, losses_of


def drawn_minimums(game, seed):
    draw = random.Random(seed)
    return {v: Fraction(draw.randint(1, 6), 8) for v in draw.sample(game.vertices, 3)}


@pytest.mark.parametrize("seed", range(80))
def test_minimums_agree_with_linear_programs_over_all_moves(seed):
    game = drawn_game(seed)
    listed = ListedLosses(game, minimums := drawn_minimums(game, seed))
    if listed.worst() is None:
        with pytest.raises(InvalidValueError, match=r"cannot be met|No scan reaches") as caught:
            solve_with_minimums(game, minimums)
        names = str(caught.value).split(" cannot")[0].split(", so")[0].replace(",", "").split()
        conflict = {int(name): minimums[int(name)] for name in names if name.isdigit()}
        assert ListedLosses(game, conflict).worst() is None
        return
    plan = solve_with_minimums(game, minimums, refine=("total", "leximin")[seed % 2])
    assert all(plan.coverage[v] >= least for v, least in minimums.items())
    assert plan.loss == pytest.approx(listed.worst(), abs=1e-7)
    assert plan.lower == plan.stages[-1].upper == assess(game, plan.defense, plan.attack).lower
    assert plan.upper == solve(game).p_star
    if seed % 2:
        assert losses_of(plan) == pytest.approx(listed.leximin(), abs=1e-5)
    else:
        assert plan.total_loss == pytest.approx(listed.total(), abs=1e-6)


@pytest.mark.parametrize("values", [None, {v: 1 + v * v % 19 for v in range(90)}])
def test_minimums_in_a_game_that_is_not_listed(values):
    game = DefenseGame(nx.connected_watts_strogatz_graph(90, 4, 0.2, seed=2), 6, values=values)
    minimums = {0: 0.3, 1: 1 / 3, 45: 0.2, 70: 0.1}
    plan = solve_with_minimums(game, minimums)
    assert plan.loss == pytest.approx(ListedLosses(game, minimums).worst())
    assert plan.coverage[1] >= Fraction(1, 3)


def test_a_conflict_names_only_its_own_vertices():
    game = DefenseGame(nx.path_graph("abcdefg"), 2)
    with pytest.raises(InvalidValueError, match=r"of a, g cannot be met together.*at most 5/6 of"):
        solve_with_minimums(game, {"a": 0.6, "b": 0.1, "g": 0.6})


@pytest.mark.parametrize(
    ("minimums", "message"),
    [({9: 0.1}, "9"), ({0: 30}, "vertex 0 has the minimum 30.*0.8 for 80%")],
)
def test_bad_minimums_are_named(minimums, message):
    with pytest.raises(ValueError, match=message):
        solve_with_minimums(DefenseGame(nx.path_graph(4), 2), minimums)


@pytest.mark.parametrize("rules", [{}, {"teams": 2}, {"detection": 0.5}, {"values": "worth"}])
def test_a_roster_meets_its_minimums_and_keeps_most_of_the_guarantee(rules):
    graph = nx.grid_2d_graph(4, 5)
    nx.set_node_attributes(graph, {v: 1 + v[0] * v[1] for v in graph}, "worth")
    game, minimums = DefenseGame(graph, 3, **rules), {(0, 0): Fraction(1, 2), (3, 1): 0.3}
    plan = roster(game, 60, minimums=minimums)
    assert plan.coverage[0, 0] >= Fraction(1, 2)
    assert plan.coverage[3, 1] >= Fraction(3, 10)
    assert max(chance.denominator for chance in plan.defense.values()) <= 60
    assert 0.8 <= plan.lower / solve_with_minimums(game, minimums).lower <= 1


def test_a_roster_too_short_for_its_minimums_says_so():
    with pytest.raises(InvalidValueError, match=r"scans=3.*meets the minimums"):
        roster(DefenseGame(nx.path_graph(6), 2), 3, minimums={0: 0.5})


@pytest.mark.parametrize("seed", range(6))
def test_no_scan_of_a_roster_could_cover_more_value_at_no_cost(seed):
    graph, draw = nx.barabasi_albert_graph(25, 2, seed=seed), random.Random(seed)
    values = {v: draw.choice([1, 2, 3, 5, 8, 40]) for v in graph}
    plan = roster(game := DefenseGame(graph, 3, values=values), 7)
    turn = min(plan.defense.values()) / min(plan.defense.values()).numerator
    for old in plan.defense:
        needed = {v for v in old if values[v] * (1 - plan.coverage[v] + turn) > plan.loss}
        worth = max(sum(map(values.get, new)) for new in game.subgraphs() if needed <= new)
        assert worth == sum(map(values.get, old))


def test_each_team_of_a_roster_keeps_to_its_own_part():
    graph = nx.disjoint_union_all([nx.cycle_graph(7)] * 3)
    names = dict(zip(graph, random.Random(0).sample(range(21), 21), strict=True))
    shuffled = nx.empty_graph(21)
    shuffled.add_edges_from((names[u], names[v]) for u, v in graph.edges)
    plan = roster(DefenseGame(shuffled, 3, teams=3), 7)
    part = {names[v]: v // 7 for v in graph}
    parts = {tuple(part[min(scan)] for scan in move.scans) for move in plan.defense}
    assert plan.lower == Fraction(3, 7)
    assert len([each for each in parts if len(set(each)) == 3]) == 1


def test_the_advice_for_ten_teams_counts_all_their_scans():
    game = DefenseGame(nx.grid_2d_graph(30, 30), 5, teams=10)
    with pytest.raises(InvalidValueError, match=r"Use scans >= (1[89]|2\d),"):
        roster(game, 5, time_limit=0)


def test_a_blind_vertex_of_the_largest_value_is_named():
    game = DefenseGame(nx.path_graph(3), 2, detection={0: 1, 1: 0, 2: 1})
    with pytest.raises(InvalidValueError, match="detection at 1 is 0"):
        roster(game, 5)


def test_planning_by_loss_and_with_detection():
    graph, values = nx.cycle_graph(12), dict.fromkeys(range(12), 50)
    # The loss is 50·(1 − detection·teams·λ/12).
    assert smallest_lam(graph, max_loss=25, values=values) == 6
    assert smallest_lam(graph, max_loss=25, values=values, detection=0.8) == 8
    assert fewest_teams(graph, 3, max_loss=20, values=values, detection=0.8) == 3
    assert fewest_teams(graph, 3, max_loss=19.9, values=values, detection=0.8) == 4
    assert fewest_teams(graph, 3, max_loss=float("inf")) == 1
    assert p_star_curve(graph, [3], detection=0.8)[3].p_star == Fraction(1, 5)
    with pytest.raises(InvalidValueError, match=r"loss <= 9, since the detection at 0, 1"):
        fewest_teams(graph, 3, max_loss=9, values=values, detection=0.8)
    with pytest.raises(InvalidTypeError, match="not both"):
        smallest_lam(graph, 0.5, max_loss=1)
