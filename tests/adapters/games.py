"""The games that every view and export is tried on."""

from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest

from csd_games import DefenseGame, solve
from csd_games.security import SecurityGame, nash
from tests.security_games import PAYOFFS

FORK = nx.Graph([(0, 4), (1, 3), (2, 3), (3, 4)])
AWKWARD_NAMES = ['say "hi"', "C:\\dir\\", "Zürich", "Zurich", " two  words\n", "", "北京", 1, "1"]

_CASES = {
    "one attacker": (DefenseGame(nx.lollipop_graph(4, 3), 3), Fraction(3, 7)),
    "two attackers": (DefenseGame(FORK, 2, attackers=2), Fraction(1, 3)),
    "three attackers": (DefenseGame(nx.star_graph(3), 3, attackers=3), Fraction(2, 3)),
    "awkward names": (DefenseGame(nx.path_graph(AWKWARD_NAMES), 2, attackers=2), Fraction(1, 5)),
    "one move": (DefenseGame(nx.path_graph(3), 3, attackers=2), Fraction(1)),
    "a vertex out of reach": (DefenseGame(nx.Graph({0: [1, 2], 3: []}), 2), Fraction(0)),
}

_LINE = nx.path_graph("abcd")
_CASES |= {
    "values": (DefenseGame(_LINE, 2, 2, {"a": 2.5, "b": 0, "c": 1, "d": 1.5}), Fraction(5, 8)),
    "long values": (
        DefenseGame(_LINE, 2, 1, {"a": 10**10 + 1, "b": 1, "c": 1, "d": 10**10}),
        Fraction(10**10 + 1, 2 * 10**10 + 1),
    ),
}

_CASES |= {
    "two teams": (DefenseGame(FORK, 2, attackers=2, teams=2), Fraction(2, 3)),
    "allowed scans": (
        DefenseGame(_LINE, attackers=2, allowed=[{*"ad"}, {"b"}, {*"bcd"}]),
        Fraction(1, 2),
    ),
    "teams, allowed scans and values": (
        DefenseGame(
            _LINE, 2, 1, {"a": 2, "b": 1, "c": 2, "d": 0}, teams=2, allowed=[{*"ad"}, {"b"}, {"c"}]
        ),
        Fraction(3, 4),
    ),
}

each_game = pytest.mark.parametrize(("game", "p_star"), _CASES.values(), ids=_CASES)


def _security_game(graph, payoffs, **rules):
    columns = (dict(zip(graph, column, strict=True)) for column in zip(*payoffs, strict=True))
    return SecurityGame(graph, **dict(zip(PAYOFFS, columns, strict=True)), **rules)


_PAYOFFS = [(1, -4, -2, 3), (0, -1.5, 0, 0.25), (5, 2, -7, 6), (-1, -9, 1, 2)]
_SECURITY = {
    "one attacker": _security_game(_LINE, _PAYOFFS, lam=2),
    "two attackers": _security_game(_LINE, _PAYOFFS, lam=2, attackers=2),
    "teams and allowed scans": _security_game(
        _LINE, _PAYOFFS, teams=2, allowed=[{*"ad"}, {"b"}, {"c"}]
    ),
    "long payoffs": _security_game(
        nx.path_graph([(0, 1), 2.5, 1]),
        [
            (0, Fraction(-(10**10), 7), -1, 2),
            (Fraction(1, 3**30), -1, Fraction(-(2**31) - 1, 3), 10**12),
            (1, 0, 0, 1),
        ],
        lam=1,
    ),
}
_UNCERTAIN = {
    "detection": DefenseGame(FORK, 2, 2, detection=0.8),
    "detection by vertex": DefenseGame(FORK, 2, detection={0: 1, 1: 0.5, 2: 0.25, 3: 0.9, 4: 1}),
    "detection, values and teams": DefenseGame(
        _LINE,
        1,
        2,
        {"a": 2.5, "b": 0, "c": 1, "d": 1.5},
        teams=2,
        detection={"a": 0.9, "b": 1, "c": 0, "d": 0.5},
    ),
}
_OTHERS = {f"security, {name}": game for name, game in _SECURITY.items()} | _UNCERTAIN
_ALL = {name: game for name, (game, _) in _CASES.items()} | _OTHERS

each_security_game = pytest.mark.parametrize("game", _SECURITY.values(), ids=_SECURITY)
each_other_payoff = pytest.mark.parametrize("game", _OTHERS.values(), ids=_OTHERS)
each_payoff_rule = pytest.mark.parametrize("game", _ALL.values(), ids=_ALL)


def equilibrium(game):
    return nash(game) if isinstance(game, SecurityGame) else solve(game)


def pure_payoffs(game, subgraph, targets):
    """Every player's payoff, straight from the rules."""
    if isinstance(game, SecurityGame):
        cases = [("covered" if v in subgraph else "uncovered", v) for v in targets]
        defender = sum(getattr(game, f"defender_{case}")[v] for case, v in cases)
        return [defender, *(getattr(game, f"attacker_{case}")[v] for case, v in cases)]
    ones = dict.fromkeys(game.vertices, Fraction(1))
    values, found = game.values or ones, game.detection or ones
    earned = [values[v] / max(values.values()) * (1 - found[v] * (v in subgraph)) for v in targets]
    return [len(targets) - sum(earned), *earned]


def pure_profiles(game):
    """Each pure profile as the players' indices, with its payoffs."""
    for row, subgraph in enumerate(game.subgraphs()):
        for columns in product(range(len(game.vertices)), repeat=game.attackers):
            targets = [game.vertices[column] for column in columns]
            yield (row, *columns), pure_payoffs(game, subgraph, targets)


def first_moves(game):
    """Everybody's first move: no equilibrium, unless the defender scans the whole graph."""
    sizes = [game.count_subgraphs(), *[len(game.vertices)] * game.attackers]
    return [np.eye(size, dtype=int)[0] for size in sizes]
