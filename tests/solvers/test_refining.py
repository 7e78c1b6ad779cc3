from fractions import Fraction

import networkx as nx
import pytest

from csd_games import DefenseGame, Interrupted, InvalidValueError, solve, verify
from csd_games.generation.master import Master
from tests.defenses import ListedLosses, drawn_game, losses_of


def wasteful_game():
    """A scan of the hub is best whatever else it holds."""
    graph = nx.barabasi_albert_graph(40, 2, seed=1)
    return DefenseGame(graph, 3, values={v: 1 + v * v % 23 + 90 * (v < 2) for v in graph})


@pytest.mark.parametrize("seed", range(60))
def test_total_and_leximin_agree_with_linear_programs_over_all_moves(seed):
    game = drawn_game(seed)
    listed, first = ListedLosses(game), solve(game, refine=None)
    total, leximin = solve(game, refine="total"), solve(game, refine="leximin")
    assert total.p_star == leximin.p_star == first.p_star
    assert (first.refinement, total.refinement, leximin.refinement) == (None, "total", "leximin")
    assert total.total_loss == pytest.approx(listed.total(), abs=1e-6)
    assert sum(losses_of(total)) == pytest.approx(total.total_loss)
    assert losses_of(leximin) == pytest.approx(listed.leximin(), abs=1e-5)
    assert verify(game, leximin.defense, leximin.attack).is_equilibrium


@pytest.mark.parametrize("seed", range(3))
def test_refinements_of_a_game_that_is_not_listed_agree_with_those_of_its_list(seed, monkeypatch):
    monkeypatch.setattr("csd_games.solvers.refining.MOST_LISTED", 0)
    graph = nx.connected_watts_strogatz_graph(45, 4, 0.3, seed=seed)
    values = {v: 1 + (v * v + seed) % 17 for v in graph}
    game = DefenseGame(graph, 6, values=values)
    assert solve(game, refine="total").total_loss == pytest.approx(ListedLosses(game).total())
    small = DefenseGame(graph, 3, values=values)
    listed = DefenseGame(graph, values=values, allowed=list(small.subgraphs()))
    assert solve(small, refine="leximin").coverage == solve(listed, refine="leximin").coverage


def test_the_default_refines_but_not_for_a_second_opinion():
    game = wasteful_game()
    least = solve(game, refine="total").total_loss
    assert solve(game).total_loss == least < solve(game, refine=None).total_loss
    assert solve(game, "nashpy").refinement is None
    assert solve(game, "nashpy", refine="total").total_loss == least


def test_the_papers_game_needs_no_further_stage():
    solution = solve(DefenseGame(nx.karate_club_graph(), 3))
    assert solution.refinement == "total"
    assert "refine" not in [stage.name for stage in solution.stages]


def test_leximin_reports_progress_and_a_stop_keeps_a_best_defense():
    game, settled = wasteful_game(), []
    whole = solve(game, refine="leximin", progress=lambda step: settled.append(step.settled))
    counts = [count for count in settled if count]
    assert counts == sorted(set(counts))
    assert counts[-1] == len(game.vertices)

    def stop(step):
        if step.settled == counts[1]:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(game, refine="leximin", progress=stop)
    assert (caught.value.solution.p_star, caught.value.solution.refinement) == (whole.p_star, None)


@pytest.mark.stages_may_fail
def test_a_refinement_that_fails_loses_no_solve(monkeypatch):
    def fail(*_, **__):
        raise ZeroDivisionError("The matrix is singular")

    game = wasteful_game()
    p_star = solve(game).p_star
    monkeypatch.setattr(Master, "settle", fail)
    with pytest.warns(RuntimeWarning, match="refinement failed.*singular"):
        solution = solve(game, refine="leximin")
    assert (solution.p_star, solution.refinement) == (p_star, None)


def test_nothing_is_called_proven_beside_open_bounds():
    solution = solve(wasteful_game(), target=Fraction(1, 100), refine="total")
    assert solution.p_star is None
    assert solution.refinement is None


def test_an_unknown_refinement_is_refused():
    with pytest.raises(InvalidValueError, match="refine='best'"):
        solve(wasteful_game(), refine="best")
