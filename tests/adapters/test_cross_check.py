"""cross_check runs what it can, and says why it skipped the rest."""

from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import pytest

from csd_adapters import CrossCheck, cross_check
from csd_games import DefenseGame, InvalidTypeError, InvalidValueError, available_methods
from csd_games.solvers import SympySolver
from csd_games.theory import paper_example

GAME = paper_example("non-uniform")


def test_every_installed_method_is_run_or_skipped_with_its_reason():
    check = cross_check(GAME)
    skipped = {each.method: each.reason for each in check.results if each.status == "skipped"}
    assert [result.method for result in check.results] == available_methods()
    assert skipped.keys() == {"closed-form", "tree"}
    assert skipped["tree"].startswith("The graph has a cycle")
    assert check.solutions.keys() == set(available_methods()) - skipped.keys()
    assert (bool(check), check.p_star) == (True, Fraction(3, 7))


def test_methods_that_would_list_countless_subgraphs_are_skipped():
    listing = ["nashpy", "sympy", "polymatrix", "stackelberg"]
    check = cross_check(DefenseGame(nx.complete_graph(300), 150), [*listing, "tight-cover"])
    assert all("max_cells" in result.reason for result in check.results[:-1])
    assert (list(check.solutions), check.p_star) == (["tight-cover"], Fraction(1, 2))


def test_a_method_that_cannot_be_stopped_is_skipped_if_it_would_pass_the_time_limit():
    fast, slow = cross_check(DefenseGame(nx.karate_club_graph(), 3), ["nashpy", "sympy"]).results
    assert (fast.status, slow.status) == ("solved", "skipped")
    assert "14,892 cells" in slow.reason
    game = DefenseGame(nx.cycle_graph(16), 2)
    checks = [cross_check(game, ["sympy"], time_limit=seconds) for seconds in (0, 1, None)]
    assert [check.p_star for check in checks] == [None, Fraction(1, 8), Fraction(1, 8)]


def test_methods_for_equal_values_are_skipped_and_a_long_value_prints():
    game = DefenseGame(nx.path_graph(3), 2, values={0: 10**5000, 1: 0, 2: 10**5000 + 1})
    check = cross_check(game, ["nashpy", "sympy", "tight-cover"])
    assert (check.agree, check.p_star) == (True, Fraction(10**5000 + 1, 2 * 10**5000 + 1))
    assert "equal value" in check.results[2].reason
    assert f"p* = 1{'0' * 4999}1/2" in str(check)


def test_a_notebook_shows_the_verdict_and_a_row_for_each_method():
    view = cross_check(GAME, ["nashpy", "tight-cover", "tree"])._repr_html_()
    heading, *rows = ("|".join(row.itertext()) for row in ElementTree.fromstring(view))
    assert heading == "The methods agree: 2 of 3 gave an answer."
    assert rows[0] == "nashpy|p* = 3/7"
    assert rows[2].startswith("tree|skipped: The graph has a cycle")


def test_no_answer_is_no_agreement():
    check = cross_check(GAME, [SympySolver(max_cells=1)])
    assert (check.agree, check.p_star) == (False, None)


def test_bounds_alone_agree_without_giving_a_value():
    check = cross_check(GAME, ["approximation", "tight-cover"])
    assert (check.agree, check.p_star) == (True, None)


def test_values_that_differ_do_not_agree():
    (one,) = cross_check(GAME, ["nashpy"]).results
    (other,) = cross_check(DefenseGame(GAME.graph, 1), ["nashpy"]).results
    check = CrossCheck((one, replace(other, method="other")))
    assert (check.agree, check.p_star) == (False, None)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"game": GAME.graph}, InvalidTypeError, "Expected a DefenseGame"),
        ({"methods": "sympy"}, InvalidTypeError, "Use a list"),
        ({"methods": ["sympy", "simpy"]}, InvalidValueError, "no method 'simpy'"),
        ({"time_limit": -1}, InvalidValueError, "time_limit=-1"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        cross_check(**{"game": GAME} | arguments)


def test_a_method_that_hands_the_game_on_is_no_second_opinion():
    alone = cross_check(DefenseGame(nx.grid_2d_graph(6, 6), 4, teams=3))
    assert alone.solutions.keys() == {"auto", "column-generation"}
    assert alone.verdict == "No second opinion: only column-generation worked out an answer."
    two = cross_check(GAME, ["auto", "nashpy", "sympy"])
    assert two.independent == ("nashpy", "sympy")
    assert two.verdict.startswith("The methods agree: 2 of 3 gave an answer. 1 more ran")
