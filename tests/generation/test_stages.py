"""Each stage does its job. A later stage would hide its failure, so these tests read the record."""

import os
import random
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import highspy
import networkx as nx
import pytest

from csd_games import DefenseGame, SolverError, solve, solve_many
from csd_games.analysis import coverage_ranges
from csd_games.generation import balancing, exact_cover, rounding, rounds, simplex, stages
from csd_games.model.distributions import common_denominator
from csd_games.support import threads
from tests.generation.running import closers, only, run_of, without, work_of
from tests.oracles import shared_network

ENGINE = "column-generation"


def mesh_with_stars(side, stars):
    """A grid, in which a few vertices have so many leaves that they are hard to cover."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    for hub in random.Random(0).sample(list(graph), stars):
        graph.add_edges_from((hub, leaf) for leaf in range(len(graph), len(graph) + 70))
    return graph


def few_valuable(side, count, lam):
    graph, draw = nx.grid_2d_graph(side, side), random.Random(0)
    prizes = {vertex: draw.randint(50, 100) for vertex in draw.sample(list(graph), count)}
    return DefenseGame(graph, lam, values=dict.fromkeys(graph, 1) | prizes)


@pytest.mark.parametrize("method", ["auto", ENGINE, "tight-cover"])
@pytest.mark.parametrize("teams", [1, 3])
def test_the_record_narrows_to_the_answer(method, teams):
    game = DefenseGame(nx.karate_club_graph(), 3, teams=1 if method == "tight-cover" else teams)
    solution = solve(game, method, refine=None)
    own = [stage for stage in solution.stages if not stage.name.startswith("relax: ")]
    assert (own[-1].name, own[-1].lower, own[-1].upper) == (
        "certify",
        solution.lower,
        solution.upper,
    )
    assert all(a.lower <= b.lower and a.upper >= b.upper for a, b in pairwise(own))
    assert all(stage.seconds >= 0 and stage.failure is None for stage in solution.stages)


def test_a_small_game_ends_in_the_first_basis():
    solution = solve(DefenseGame(shared_network("case300"), 10))
    assert [each.name for each in solution.stages] == [
        "first bounds",
        "approach",
        "simplex",
        "certify",
    ]
    assert len(solution.defense) <= 300


def test_a_large_game_needs_no_basis_and_has_a_short_answer():
    graph = shared_network("case1354pegase")
    solution = solve(DefenseGame(graph, 30))
    assert closers(solution.stages) == ("exact cover", "aggregate")
    assert common_denominator(solution.defense.values())[1] < 10**100
    assert len(solution.defense) < 3.5 * len(graph)


def test_many_different_prices_go_to_the_simplex_method_without_more_floats(monkeypatch):
    monkeypatch.setattr(stages, "SMALL_LP", 0)
    monkeypatch.setattr(stages, "STEPS_TO_CROSS_OVER", 10**6)
    monkeypatch.setattr(simplex, "MANY_PRICES", 0)
    solution = solve(DefenseGame(shared_network("Net6"), 5))
    names = [each.name for each in solution.stages]
    assert names[names.index("aggregate") :] == ["aggregate", "simplex", "certify"]


def test_a_defense_optimal_game_needs_no_prices():
    solution = solve(DefenseGame(nx.grid_2d_graph(41, 41), 30))
    assert closers(solution.stages) == ("exact cover", "first bounds")
    assert solution.p_star == Fraction(30, 41 * 41)


def test_the_restart_leaves_most_prices_even():
    solution = solve(DefenseGame(shared_network("case2869pegase"), 20))
    [(_, most)] = Counter(solution.attack.values()).most_common(1)
    assert most > 0.6 * 2869


def test_working_sets_save_work(monkeypatch):
    game = DefenseGame(shared_network("Net6"), 10)
    usual = work_of(run_of(game, without("simplex")).records, "approach")
    monkeypatch.setattr(rounds, "WORKING_SHARE", (0.1, 0))
    assert usual < 0.8 * work_of(run_of(game, without("simplex")).records, "approach")


def test_with_values_only_the_vertices_that_need_cover_get_scans():
    solution = solve(few_valuable(30, 25, 20))
    assert solution.p_star is not None
    assert len(solution.defense) <= 25


def test_shortest_paths_bring_the_floats_close_when_few_vertices_matter():
    game = few_valuable(30, 25, 40)
    run = run_of(game, lambda usual: [only("approach")(usual)[0], *only("reroute")(usual)])
    assert run.floats.value == pytest.approx(solve(game).p_star, rel=1e-3)


def test_rounding_meets_a_gap_before_any_exact_stage(monkeypatch):
    monkeypatch.setattr(rounding, "FIRST_ROUNDING", 1)
    solution = solve(DefenseGame(shared_network("Net6"), 20), gap=0.01)
    assert {stage.name for stage in solution.stages} == {"first bounds", "approach", "certify"}


def test_hubs_give_a_bound_in_three_prices(monkeypatch):
    monkeypatch.setattr(rounding, "FIRST_ROUNDING", 1)
    run = run_of(DefenseGame(mesh_with_stars(12, 3), 20), only("approach"), gap=0.003)
    assert Counter(run.incumbents.packing.weights) == {0: 3, 19: 141, 20: 210}


def test_stabilization_saves_work(monkeypatch):
    game = DefenseGame(shared_network("iceland"), 15)
    usual = work_of(solve(game).stages, "simplex")
    monkeypatch.setattr(simplex, "STABILITY_PENALTY", 0)
    assert usual < work_of(solve(game).stages, "simplex") / 2


def test_the_number_of_threads_changes_nothing(monkeypatch):
    game, shared_calls = DefenseGame(mesh_with_stars(40, 6), 30), []
    submit = ThreadPoolExecutor.submit

    class Counting(ThreadPoolExecutor):
        def submit(self, call):
            shared_calls.append(call)
            return submit(self, call)

    monkeypatch.setattr(threads, "ThreadPoolExecutor", Counting)
    monkeypatch.setattr(threads, "cores", lambda: 2)
    with ThreadPoolExecutor(1) as executor:
        [alone] = solve_many([game], executor)
    assert not shared_calls
    together = solve(game)
    assert shared_calls
    assert (together.defense, together.attack) == (alone.solution.defense, alone.solution.attack)


def test_the_threads_of_the_linear_algebra_change_nothing():
    program = """
import random, networkx as nx
from csd_games import DefenseGame, solve
graph, draw = nx.random_labeled_tree(20000, seed=2), random.Random(0)
values = {vertex: 100000 + draw.randint(0, 1) for vertex in graph}
print(solve(DefenseGame(graph, 4, values=values), gap=1e-3).lower)
"""
    settings = (os.environ | {"OPENBLAS_NUM_THREADS": count} for count in "12")
    one, two = (subprocess.check_output([sys.executable, "-c", program], env=e) for e in settings)
    assert one == two


def test_a_time_limit_that_does_not_end_the_run_changes_nothing():
    game = DefenseGame(nx.grid_2d_graph(11, 13), 6, teams=5)
    assert solve(game, time_limit=1000).defense == solve(game).defense


def test_ties_too_close_for_floats_go_to_the_exact_lp_without_many_more_tries():
    graph, draw = shared_network("case118"), random.Random(0)
    game = DefenseGame(graph, 5, values={vertex: 10**9 + draw.randint(0, 3) for vertex in graph})
    names = [stage.name for stage in solve(game, ENGINE, refine=None).stages]
    assert names[-2] == "exact LP"
    assert names.count("simplex") <= stages.NEAR_TIES + 1


@pytest.mark.parametrize("ours_first", [True, False])
def test_the_callers_own_model_keeps_its_choice_of_threads(ours_first):
    def theirs():
        model = highspy.Highs()
        model.setOptionValue("output_flag", False)
        model.setOptionValue("threads", 4)
        model.addVar(0, 1)
        return model.run() == highspy.HighsStatus.kOk

    def ours():
        game = DefenseGame(nx.balanced_tree(3, 2), 4)
        return solve(game, ENGINE).p_star == Fraction(3, 10) and coverage_ranges(game)

    with ThreadPoolExecutor(1) as fresh:
        for call in [ours, theirs, ours] if ours_first else [theirs, ours, theirs]:
            assert fresh.submit(call).result()


def broken(*_, **__):
    raise ZeroDivisionError("The matrix is singular.")


@pytest.mark.stages_may_fail
@pytest.mark.parametrize(
    ("teams", "name"),
    [(1, name) for name in ("approach", "simplex")]
    + [(3, name) for name in ("relax", "timetable", "group", "approach", "exact cover")],
)
def test_after_a_stage_fails_the_next_one_runs(teams, name):
    def breaking(usual):
        kept = (
            without("timetable")(usual) if name in ("group", "approach", "exact cover") else usual
        )
        return [replace(each, action=broken) if each.name == name else each for each in kept]

    game = DefenseGame(nx.balanced_tree(3, 2), 3, teams=teams)
    run = run_of(game, breaking)
    assert {each.name for each in run.records if each.failure} == {name}
    assert run.incumbents.lower == run.incumbents.upper == solve(game, "nashpy").p_star


def test_a_basis_that_is_singular_in_fractions_leaves_the_cover_to_the_lp(monkeypatch):
    monkeypatch.setattr(exact_cover, "SPARSE_BASIS", 0)
    monkeypatch.setattr(exact_cover, balancing.balanced_by_elimination.__name__, broken)
    assert closers(solve(DefenseGame(nx.grid_2d_graph(41, 41), 30)).stages)[0] == "exact cover"


@pytest.mark.stages_may_fail
def test_if_every_stage_fails_the_bounds_so_far_are_kept(monkeypatch):
    monkeypatch.setattr("nashpy.Game", broken)
    monkeypatch.setattr(highspy.Highs, "addCols", broken)
    with pytest.warns(RuntimeWarning, match="last stage failed with ZeroDivisionError"):
        solution = solve(DefenseGame(nx.karate_club_graph(), 3))
    assert 0 < solution.lower <= Fraction(12, 143) <= solution.upper


def test_an_error_in_the_callers_progress_is_not_taken_for_a_stages_own():
    seen = []
    with pytest.raises(SolverError, match="ZeroDivisionError"):
        solve(
            DefenseGame(nx.karate_club_graph(), 3),
            ENGINE,
            progress=lambda p: seen.append(p) or (seen[1:] and broken()),
        )
    assert len(seen) == 2
