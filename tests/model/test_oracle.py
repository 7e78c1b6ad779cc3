import io
import pickle
import random
from fractions import Fraction

import networkx as nx
import pytest

from csd_adapters import cross_check, to_frame, to_nashpy, to_vectors
from csd_adapters.plots import plot_defense, plot_solution, plot_zones
from csd_games import (
    DefenseGame,
    InvalidTypeError,
    InvalidValueError,
    NotApplicableError,
    OracleError,
    assess,
    make_exact,
    save_solution,
    solve,
    verify,
)
from csd_games.analysis import all_equilibria, attack_ranges, coverage_ranges
from csd_games.model.solution import facts
from csd_games.planning import fewest_teams, roster, weakest_vertices
from tests.model.oracles import IndependentSets, Listing, SpanningTrees
from tests.model.unions import brute_value, random_game
from tests.oracles import brute_subgraphs

CYCLE = nx.cycle_graph(5)


def independent(graph=CYCLE, **rules):
    return DefenseGame(graph, allowed=IndependentSets(graph), **rules)


def trees(graph):
    return DefenseGame(nx.empty_graph(graph.edges), allowed=SpanningTrees(graph))


@pytest.mark.parametrize(
    ("game", "p_star"),
    [
        (independent(), "2/5"),
        (independent(nx.mycielski_graph(4)), "10/29"),
        (independent(teams=2), "4/5"),
        (trees(nx.petersen_graph()), "3/5"),
    ],
)
def test_known_values(game, p_star):
    solution = solve(game)
    assert solution.p_star == Fraction(p_star)
    assert verify(game, solution.defense, solution.attack)


def test_the_spanning_trees_of_a_grid_take_few_calls():
    game = trees(nx.grid_2d_graph(12, 12))
    assert solve(game).p_star == Fraction(143, 264)
    assert game.allowed.calls < 10 * 264


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_the_list_that_it_hides(seed):
    listed = random_game(seed)
    oracle = Listing(listed.allowed or brute_subgraphs(listed.graph, listed.lam))
    game = DefenseGame(listed.graph, values=listed.values, teams=listed.teams, allowed=oracle)
    solution = solve(game)
    assert solution.p_star == pytest.approx(brute_value(listed))
    assert game.unreachable == listed.unreachable
    assert verify(game, solution.defense, solution.attack).trusts_oracle
    assert assess(game, solution.defense, solution.attack).p_star == solution.p_star
    for weights in oracle.asked:
        assert list(weights) == list(game.vertices)
        assert all(type(weight) is int and weight >= 0 for weight in weights.values())


@pytest.mark.parametrize("is_valued", [False, True])
def test_long_scans_go_through_the_floats(is_valued):
    draw, graph = random.Random(0), nx.empty_graph(120)
    scans = [draw.sample(range(120), draw.randint(20, 30)) for _ in range(200)]
    values = {v: draw.randint(990, 1000) for v in graph} if is_valued else None
    ours, theirs = (
        solve(DefenseGame(graph, values=values, allowed=allowed))
        for allowed in (Listing(scans), scans)
    )
    assert any(stage.name.endswith("approach") for stage in ours.stages)
    assert ours.p_star == theirs.p_star is not None


@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_questions_about_all_equilibria(seed):
    listed = random_game(seed, 7)
    rules = {"values": listed.values, "teams": listed.teams}
    game = DefenseGame(listed.graph, allowed=Listing(listed.allowed), **rules)
    for question in coverage_ranges, attack_ranges, weakest_vertices:
        assert question(game) == question(listed)


def test_rosters_plans_and_pictures(tmp_path):
    plan = roster(independent(nx.petersen_graph()), 5)
    assert (plan.lower, plan.trusts_oracle) == (Fraction(2, 5), True)
    assert roster(independent(nx.petersen_graph(), teams=2), 5).lower >= Fraction(3, 5)
    assert fewest_teams(CYCLE, None, 0.8, allowed=IndependentSets(CYCLE)) == 2
    for plot in plot_solution, plot_zones, plot_defense:
        plot(plan, tmp_path / "picture.png")
    assert len(to_frame(plan)) == 10
    assert pickle.loads(pickle.dumps(plan)).defense == plan.defense
    rounded = ({m: round(float(p), 4) for m, p in s.items()} for s in (plan.defense, plan.attack))
    assert make_exact(plan.game, *rounded).p_star == plan.lower


def test_a_solution_says_what_it_rests_on():
    solution = solve(independent())
    assert solution.trusts_oracle
    assert not solve(DefenseGame(CYCLE, 2)).trusts_oracle
    assert "trusting the oracle" in repr(solution)
    assert "oracle" in dict(facts(solution))["Upper bound"]
    assert "trusting the oracle" in str(verify(solution.game, solution.defense, solution.attack))
    assert cross_check(solution.game).verdict.startswith("No second opinion")


@pytest.mark.parametrize(
    "call",
    [
        lambda game: list(game.subgraphs()),
        lambda game: game.count_subgraphs(),
        lambda game: game.payoff_matrix(),
        lambda game: solve(game, "nashpy"),
        lambda game: save_solution(solve(game), io.BytesIO()),
        lambda game: to_vectors(solve(game)),
        all_equilibria,
        to_nashpy,
    ],
)
@pytest.mark.parametrize("teams", [1, 2])
def test_what_needs_a_list_refuses_by_name(call, teams):
    with pytest.raises(NotApplicableError, match="oracle"):
        call(independent(teams=teams))


class Faulty(IndependentSets):
    """It answers the first five questions as it should."""

    def __init__(self, fault):
        super().__init__(nx.petersen_graph())
        self.fault, self.calls = fault, 0

    def heaviest(self, weights):
        self.calls += 1
        return super().heaviest(weights) if self.calls < 6 else self.fault(weights)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda weights: weights["x"], "failed with KeyError"),
        (lambda weights: None, "failed with TypeError"),
        (lambda weights: [0, "x"], r"\{'x'\}, which the graph does not have"),
        (lambda weights: [0, 1], r"\{0, 1\}, which it says is not a scan"),
        (lambda weights: [min(weights, key=weights.get)], r"though the scan \{.*\} weighs"),
    ],
)
@pytest.mark.parametrize("teams", [1, 2])
def test_a_faulty_oracle_is_named_with_the_weights(fault, cause, teams):
    with pytest.raises(OracleError, match=f"The oracle Faulty .*{cause}.* weights were") as error:
        solve(DefenseGame(nx.petersen_graph(), teams=teams, allowed=Faulty(fault)))
    assert list(error.value.weights) == list(range(10))


@pytest.mark.parametrize("check", [verify, assess])
def test_an_oracle_that_misses_a_scan_of_the_defense_proves_nothing(check):
    class Forgetful(Listing):
        def heaviest(self, weights):
            return self.scans[0]

    game = DefenseGame(nx.empty_graph(2), allowed=Forgetful([[0], [1]]))
    with pytest.raises(OracleError, match=r"though the scan \{1\}"):
        check(game, {(0,): "2/3", (1,): "1/3"}, {0: "1/4", 1: "3/4"})


def test_a_wrong_argument_gets_advice():
    class Half:
        heaviest = IndependentSets.heaviest

    with pytest.raises(InvalidTypeError, match="lacks __contains__"):
        DefenseGame(CYCLE, allowed=Half())
    with pytest.raises(InvalidTypeError, match="the class itself"):
        DefenseGame(CYCLE, allowed=IndependentSets)
    with pytest.raises(InvalidValueError, match="has 2 vertices, but lam=1"):
        independent(lam=1)
    with pytest.raises(InvalidValueError, match="no scan of the oracle IndependentSets"):
        verify(independent(), {(0, 1): 1}, {0: 1})
