"""Fractions of NumPy integers, as ``Fraction(count, counts.sum())`` makes them, are exact too."""

from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from csd_games import DefenseGame, Proposal, assess, make_exact, solve, verify
from csd_games.planning import smallest_lam
from csd_games.support.numerals import as_written
from tests.solvers.test_certification import Handing

GRAPH = nx.karate_club_graph()


def shares(moves, counts):
    """The same distribution with NumPy's terms, and with Python's."""
    narrow = {m: Fraction(count, counts.sum()) for m, count in zip(moves, counts, strict=True)}
    return narrow, {m: Fraction(int(p.numerator), int(p.denominator)) for m, p in narrow.items()}


@pytest.mark.parametrize("given", [Fraction(np.int64(3), 10), Fraction(3, np.uint8(10)), "3/10"])
def test_a_number_comes_out_with_plain_terms(given):
    number = as_written(given)
    assert number == Fraction(3, 10)
    assert type(number.numerator) is type(number.denominator) is int


@pytest.mark.parametrize("seed", range(10))
def test_values_and_strategies_give_what_plain_ones_give(seed):
    draw, scans = np.random.default_rng(seed), list(DefenseGame(GRAPH, 2).subgraphs())
    triples = (shares(each, draw.integers(1, 10**9, len(each))) for each in (GRAPH, scans, GRAPH))
    found = []
    for values, defense, attack in zip(*triples, strict=True):
        game = DefenseGame(GRAPH, 2, values=values)
        own, report = assess(game, defense, attack), verify(game, defense, attack)
        handed = Handing(Proposal(defense, attack))
        handed.exact, handed.takes_values = False, True
        start = replace(own, defense=defense)
        found.append(
            (
                (own.lower, own.upper, report.lower, report.upper, report.defender_regret),
                game.best_response(attack)[1],
                solve(game, handed).lower,
                solve(game, "column-generation", start=start).p_star,
            )
        )
    assert found[0] == found[1]


def test_a_target_and_an_equilibrium_may_have_such_terms():
    half = Fraction(np.int64(1), np.int64(2))
    game = DefenseGame(nx.path_graph(3), 2)
    assert make_exact(game, {(0, 1): half, (1, 2): half}, {0: half, 2: half}).p_star == half
    assert smallest_lam(nx.star_graph(10), half) == 6
