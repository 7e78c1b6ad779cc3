import pickle
import signal
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import (
    DefenseGame,
    Interrupted,
    InvalidTypeError,
    InvalidValueError,
    NotApplicableError,
    solve,
    verify,
)
from csd_games.security import SecurityGame, check, nash, strong_stackelberg
from tests.security_games import (
    PAYOFFS,
    best_commitment,
    drawn_game,
    hard_games,
    matrices,
    published_games,
)

PLAIN = dict(zip(PAYOFFS, (1, 0, 0, 1), strict=True))


class Listed:
    """An oracle that looks through a list."""

    def __init__(self, scans):
        self.scans, self.interrupts = list(scans), False

    def heaviest(self, weights):
        if self.interrupts and min(weights.values()) < 0:
            signal.raise_signal(signal.SIGINT)
        return max(self.scans, key=lambda scan: sum(weights[v] for v in scan))

    def __contains__(self, scan):
        return scan in self.scans


def with_oracle(game):
    payoffs = {name: getattr(game, name) for name in PAYOFFS}
    return SecurityGame(game.graph, allowed=Listed(game.moves.scans), teams=game.teams, **payoffs)


def test_the_commitment_is_the_best_of_one_lp_for_each_target():
    assert len(hard_games()) > 10
    for game in [*hard_games(), *(drawn_game(seed, ties=seed % 2) for seed in range(100))]:
        found = strong_stackelberg(game)
        assert found.is_proven
        assert float(found.defender_payoff) == pytest.approx(best_commitment(game), abs=1e-8)
        check(found)


def test_the_commitment_needs_no_list(monkeypatch):
    games = [*hard_games(), *map(drawn_game, range(20))]
    monkeypatch.setattr("csd_games.model.families.family.SMALL_GAME_CELLS", 0)
    for game in games:
        for found in map(strong_stackelberg, [game, with_oracle(game)]):
            assert found.is_proven
            assert float(found.defender_payoff) == pytest.approx(best_commitment(game), abs=1e-8)
            check(found)


@pytest.mark.parametrize("method", ["auto", "column-generation", "sympy"])
def test_neither_side_gains_by_leaving_the_nash_equilibrium(method):
    for seed in range(25):
        game = drawn_game(seed)
        found, (defender, attacker) = nash(game, method), matrices(game)
        defense = [found.defense.get(move, 0) for move in game.subgraphs()]
        attack = [found.attack.get(v, 0) for v in game.vertices]
        assert found.is_proven
        assert found.defender_payoff == defense @ defender @ attack == max(defender @ attack)
        assert found.attacker_payoff == defense @ attacker @ attack == max(defense @ attacker)
        assert verify(game, found.defense, found.attack)
        assert strong_stackelberg(game).defender_payoff >= found.defender_payoff


def test_the_published_games_agree():
    games = list(published_games())
    assert len(games) == 17
    for game, row in games:
        found = strong_stackelberg(game)
        assert found.is_proven
        assert float(found.defender_payoff) == pytest.approx(row["stackelberg_payoff"], abs=1e-9)


def test_the_payoffs_of_the_papers_game_give_p_star():
    game = SecurityGame(nx.karate_club_graph(), 3, **PLAIN)
    assert nash(game).defender_payoff == Fraction(12, 143)
    assert strong_stackelberg(game).defender_payoff == Fraction(12, 143)
    assert game.zero_sum.payoffs.is_plain  # So every plug-in takes it.


def test_an_attacker_who_cares_for_nothing_goes_where_the_defender_likes():
    payoffs = dict(zip(PAYOFFS, ({0: 1, 1: 5, 2: 2}, 0, 7, 7), strict=True))
    found = strong_stackelberg(SecurityGame(nx.path_graph(3), 1, **payoffs))
    assert (found.target, found.defender_payoff, found.attacker_payoff) == (1, 5, 7)
    with pytest.raises(
        NotApplicableError, match="vertex 0, cover changes the defender's payoff but"
    ):
        nash(found.game)


def test_verify_says_who_would_deviate_and_where():
    payoffs = dict(zip(PAYOFFS, (0, {"a": -1, "b": -4}, -1, 2), strict=True))
    report = verify(
        SecurityGame(nx.path_graph("ab"), 1, **payoffs), {("a",): 1}, {"a": "1/2", "b": "1/2"}
    )
    moves = [(each.player, each.better_move, each.regret) for each in report.deviations]
    assert moves == [(0, {"b"}, Fraction(3, 2)), (1, "b", Fraction(3, 2))]
    assert "p*" not in f"{report} {report!r}"


def test_an_early_stop_gives_true_bounds():
    still_open = 0
    for seed in range(30):
        game = drawn_game(seed)
        found, best = strong_stackelberg(game, time_limit=1e-9), best_commitment(game)
        assert found.defender_payoff - 1e-8 <= best <= found.upper + 1e-8
        check(found)
        check(nash(game, "column-generation", time_limit=1e-9))
        still_open += not found.is_proven
    assert still_open


def test_ctrl_c_keeps_the_best_commitment():
    stops = 0
    for listed in hard_games():
        game = with_oracle(listed)
        game.allowed.interrupts = True
        try:
            strong_stackelberg(game)
        except Interrupted as stop:
            stops, found = stops + 1, stop.solution
            assert found.defender_payoff - 1e-8 <= best_commitment(listed) <= found.upper + 1e-8
    assert stops


def test_check_refuses_a_claim_that_is_too_good():
    found = strong_stackelberg(drawn_game(0))
    with pytest.raises(InvalidValueError, match="defender_payoff"):
        check(replace(found, defender_payoff=found.upper + 1, upper=found.upper + 1))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"defender_covered": {0: 1, 1: 1}}, "defender_covered payoff is missing for 1 vertex: 2"),
        ({"defender_covered": {0: 1, 1: -1, 2: 1}}, "hurts the defender at the vertex 1"),
        ({"attacker_covered": {0: 0, 1: 0, 2: 2}}, "helps the attacker at the vertex 2"),
        ({"attacker_covered": {0: 0, 1: float("nan"), 2: 0}}, "vertex 1 has the attacker_covered"),
        ({"attacker_uncovered": "load"}, "No vertex has the attribute 'load'"),
    ],
)
def test_bad_payoffs_name_the_vertex(change, words):
    with pytest.raises(InvalidValueError, match=words):
        SecurityGame(nx.path_graph(3), 2, **PLAIN | change)


def test_each_kind_of_game_points_to_its_own_functions():
    with pytest.raises(InvalidTypeError, match="nash or strong_stackelberg"):
        solve(drawn_game(0))
    with pytest.raises(InvalidTypeError, match="Use solve"):
        nash(DefenseGame(nx.path_graph(3), 2))


def test_a_solution_survives_pickling():
    for seed in range(5):
        found = strong_stackelberg(drawn_game(seed))
        again = pickle.loads(pickle.dumps(found))
        assert all(
            (a == b).all()
            for a, b in zip(matrices(again.game), found.game.payoff_matrices(), strict=True)
        )
        check(again)
