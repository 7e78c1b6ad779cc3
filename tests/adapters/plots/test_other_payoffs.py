"""Pictures of security games, and of games with detection or an oracle."""

import networkx as nx
import pytest
from matplotlib import pyplot as plt

from csd_adapters.plots import plot_curve, plot_defense, plot_game, plot_solution, plot_zones
from csd_games import DefenseGame, InvalidTypeError, solve
from csd_games.security import SecurityGame, nash, strong_stackelberg
from tests.model.oracles import IndependentSets

GAME = SecurityGame(
    nx.path_graph("abc"),
    1,
    defender_covered=0,
    defender_uncovered={"a": -4, "b": -4, "c": -1},
    attacker_covered=-1,
    attacker_uncovered=2,
)
POS = {"a": (0, 0), "b": (1000, 0), "c": (2000, 0)}
_STAR_CORNERS = 11


@pytest.fixture(autouse=True)
def _no_open_figures():
    yield
    plt.close("all")


def stars(axes):
    """Where they stand, as shares of the width."""
    return [
        each.get_offsets()[0, 0] / axes.get_xlim()[1]
        for each in axes.collections
        if [len(path.vertices) for path in each.get_paths()] == [_STAR_CORNERS]
    ]


@pytest.mark.parametrize("plot", [plot_solution, plot_zones, plot_defense])
def test_a_star_marks_the_target_of_a_commitment_in_every_panel(plot):
    for axes in plot(strong_stackelberg(GAME), pos=POS).axes:
        (place,) = stars(axes)
        assert place > 0.8
    assert not any(map(stars, plot(nash(GAME), pos=POS).axes))


def test_the_title_gives_both_payoffs():
    title = plot_solution(strong_stackelberg(GAME)).get_suptitle()
    assert title == "Stackelberg at λ = 1: defender −0.666667, attacker 1"


def test_an_unsolved_game_shows_its_payoffs_or_its_detection():
    def labels(game):
        return {text.get_text() for text in plot_game(game).axes[0].texts}

    assert "c\nD 0 / −1\nA −1 / 2" in labels(GAME)
    assert "c (50%)" in labels(DefenseGame(GAME.graph, 1, detection={"a": 1, "b": 1, "c": 0.5}))


def test_the_title_names_the_detection_and_claims_no_optimality():
    solution = solve(DefenseGame(nx.path_graph(4), 2, detection=0.8))
    assert plot_solution(solution).get_suptitle() == "λ = 2, detection 80%, p* = 2/5 (40%)"


def test_each_detection_has_its_own_curve():
    games = (DefenseGame(GAME.graph, lam, detection=q) for lam in (1, 3) for q in (1, 0.5))
    lines = plot_curve(map(solve, games)).axes[0].lines
    dots = {line.get_label(): list(line.get_ydata()) for line in lines if line.get_marker() == "o"}
    assert dots == {"p*": [1 / 3, 1], "p*, detection 50%": [1 / 6, 1 / 2]}
    with pytest.raises(InvalidTypeError, match="SecurityGame does not have"):
        plot_curve([nash(GAME)])


def test_the_title_names_an_oracle():
    game = DefenseGame(GAME.graph, allowed=IndependentSets(GAME.graph))
    for figure in plot_game(game), plot_solution(solve(game)), plot_zones(solve(game)):
        assert "the oracle IndependentSets" in figure.get_suptitle()
