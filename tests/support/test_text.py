from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

from csd_games import DefenseGame, solve
from csd_games.support.text import bounds


def cells(solution):
    table = ElementTree.fromstring(solution._repr_html_())
    return [[cell.text for cell in row] for row in table]


def test_a_notebook_shows_the_value_and_the_strategies():
    rows = cells(solve(DefenseGame(nx.path_graph("abc"), 2, attackers=3)))
    assert rows[0] == ["p* = 1/2"]
    assert ["Expected caught", "3/2 (1.5)"] in rows
    assert ["1/2", "a, b"] in rows
    assert rows[-1] == ["1/2", "a, c"]


def test_the_table_stays_small():
    assert len(cells(solve(DefenseGame(nx.path_graph(200), 2)))) < 20


def test_names_stay_text_in_the_table():
    name = "<script>alert(1)</script> & co"
    assert ["1", f"{name}, b"] in cells(solve(DefenseGame(nx.path_graph([name, "b"]), 2)))


@given(st.sets(st.fractions(0, 1), min_size=2, max_size=2))
def test_rounded_bounds_stay_true(pair):
    lower, upper = sorted(pair)
    shown_lower, shown_upper = map(Fraction, bounds(lower, upper).split(" <= p* <= "))
    assert lower * Fraction("0.99999") <= shown_lower <= lower
    assert upper <= shown_upper <= upper * Fraction("1.00001")
