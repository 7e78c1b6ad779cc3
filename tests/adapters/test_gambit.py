"""Gambit reads and solves every form that we give it. ``make test-gambit`` runs these."""

import doctest
import re
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest

from csd_adapters import from_vectors, to_gambit, to_vectors, write_agg, write_nfg
from csd_games import DefenseGame, solve, verify
from tests.adapters.games import (
    each_game,
    each_other_payoff,
    equilibrium,
    first_moves,
    pure_profiles,
)

pytestmark = pytest.mark.gambit

GUIDE = Path(__file__).parents[2] / "docs" / "how-to" / "other-libraries.md"


@pytest.fixture
def gambit():
    """Imported late, so that the other tests are collected without it."""
    return import_module("pygambit")


@pytest.fixture(params=["object", "nfg", "labelled nfg", "agg"])
def form(request):
    return request.param


@pytest.fixture
def export(form, gambit, tmp_path):
    def load(game):
        path = tmp_path / "game"
        if form == "object":
            return to_gambit(game)
        if form == "agg":
            write_agg(game, path)
            return gambit.read_agg(path)
        write_nfg(game, path, labels=form == "labelled nfg")
        return gambit.read_nfg(path)

    return load


@pytest.fixture
def rounding(form, game):
    """An action-graph game is scored in floats, and a plain .nfg rounds long fractions."""
    is_long = any(value.denominator >= 2**31 for value in game.relative_values)
    return 1e-12 if form == "agg" or (form == "nfg" and is_long) else 0


def mixed(exported, vectors):
    data = [list(map(Fraction, vector)) for vector in vectors]
    return exported.mixed_strategy_profile(data, rational=True)


def strategies_of(exported):
    """Each player's strategies. From version 17 on, players and strategies are their labels."""
    if hasattr(exported, "get_strategies"):
        return [list(exported.get_strategies(player)) for player in exported.players]
    return [list(player.strategies) for player in exported.players]


def vectors_of(profile):
    pairs = zip(profile.game.players, strategies_of(profile.game), strict=True)
    return [[profile[player][move] for move in moves] for player, moves in pairs]


def payoffs_of(profile):
    if hasattr(profile, "payoffs"):
        return [profile.payoffs[player] for player in profile.game.players]
    return list(map(profile.payoff, profile.game.players))


def test_players_and_strategies_bear_their_names():
    exported = to_gambit(DefenseGame(nx.path_graph(["2", "1", "c"]), 2))
    assert [getattr(p, "label", p) for p in exported.players] == ["Defender", "Attacker 1"]
    labels = [[getattr(s, "label", s) for s in moves] for moves in strategies_of(exported)]
    assert labels == [["0: 2, 1", "1: 1, c"], ["0: 2", "1: 1", "2: c"]]


@each_game
def test_every_pure_profile_pays_what_the_rules_say(export, rounding, game, p_star):
    exported = export(game)
    sizes = list(map(len, strategies_of(exported)))
    for indices, payoffs in pure_profiles(game):
        pure = [
            [int(i == at) for i in range(size)] for at, size in zip(indices, sizes, strict=True)
        ]
        profile = mixed(exported, pure)
        for theirs, payoff in zip(payoffs_of(profile), payoffs, strict=True):
            assert abs(theirs - payoff) <= rounding


@each_other_payoff
def test_detection_and_general_sums_keep_their_payoffs_and_equilibria(export, form, game):
    exported, exact = export(game), form in ("object", "labelled nfg")
    sizes = list(map(len, strategies_of(exported)))
    for indices, payoffs in pure_profiles(game):
        pure = [[int(i == at) for i in range(n)] for at, n in zip(indices, sizes, strict=True)]
        for theirs, payoff in zip(payoffs_of(mixed(exported, pure)), payoffs, strict=True):
            assert abs(theirs - payoff) <= (0 if exact else 1e-15 * abs(payoff))
    if exact:
        assert mixed(exported, to_vectors(equilibrium(game), dtype=object)).max_regret() == 0


@each_game
def test_it_accepts_our_equilibrium_and_rejects_another_profile(export, rounding, game, p_star):
    exported = export(game)
    profile = mixed(exported, to_vectors(solve(game), dtype=object))
    assert profile.max_regret() <= rounding
    assert abs(payoffs_of(profile)[0] - game.attackers * p_star) <= rounding
    wrong = [vector.tolist() for vector in first_moves(game)]
    assert (mixed(exported, wrong).max_regret() > 0.5) == (p_star < 1)


@each_game
def test_its_exact_lp_finds_our_value(gambit, export, form, rounding, game, p_star):
    if form == "agg" and not game.has_equal_values:
        pytest.skip("the floats of an action-graph game with values need not sum to a constant")
    duel = DefenseGame(game.graph, game.lam, 1, game.values, teams=game.teams, allowed=game.allowed)
    result = gambit.nash.lp_solve(export(duel), rational=True)
    (found,) = result.equilibria if hasattr(result, "equilibria") else [result.equilibrium]
    report = verify(duel, *from_vectors(duel, vectors_of(found)))
    assert report.exact
    assert p_star - rounding <= report.lower <= report.upper <= p_star + rounding


def test_it_scores_more_attackers_than_a_normal_form_holds(gambit, tmp_path):
    game = DefenseGame(nx.star_graph(5), 3, attackers=12)
    write_agg(game, tmp_path / "game.agg")
    exported = gambit.read_agg(tmp_path / "game.agg")
    profile = exported.mixed_strategy_profile([v.tolist() for v in to_vectors(solve(game))])
    assert payoffs_of(profile)[0] == pytest.approx(12 * 2 / 5)
    assert profile.max_regret() == pytest.approx(0, abs=1e-9)


def test_the_guides_gambit_examples(tmp_path, monkeypatch):
    """The everyday run skips them, so they are run here with the marks removed."""
    text, marks = re.subn(r" +# doctest: \+SKIP", "", GUIDE.read_text(encoding="utf-8"))
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(text, {}, GUIDE.name, str(GUIDE), 0)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    result = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert marks
    assert not result.failed
