"""Every registered solver conforms, and the methods that this package adds are right."""

import ast
import re
from fractions import Fraction
from importlib.metadata import entry_points
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csd_adapters.solvers
from csd_adapters import check_conformance, from_vectors, to_nashpy
from csd_games import (
    DefenseGame,
    NotApplicableError,
    Proposal,
    SolverError,
    available_methods,
    solve,
)
from csd_games.theory import dfs_cover, tight_cover
from tests.model.valued import EXTREME, ORDINARY, brute_bounds, valued_games
from tests.oracles import brute_p_star, random_connected_graphs, shared_network


@pytest.mark.parametrize("method", available_methods())
def test_every_registered_solver_conforms(method):
    taken = check_conformance(method)
    assert "path" in taken
    assert ("values" in taken) == (method not in ("closed-form", "approximation", "tight-cover"))
    if method in ("auto", "nashpy", "polymatrix", "stackelberg"):
        assert {"teams that must overlap", "allowed scans and values"} <= set(taken)
        assert {"detection and values", "detection and teams"} <= set(taken)
    assert ("detection" in taken) == (method not in ("approximation", "tight-cover"))
    assert ("an oracle and teams" in taken) == (method in ("auto", "column-generation"))


@pytest.mark.parametrize(
    ("declared", "game"), [("takes_detection", "detection"), ("takes_oracle", "an oracle")]
)
def test_the_conformance_suite_holds_a_solver_to_what_it_declares(declared, game):
    class Careless:
        name, exact = "careless", True

        def why_not(self, game):
            return None

        def solve(self, game, options):
            found = solve(DefenseGame(game.graph, allowed=list(game.subgraphs())))
            return Proposal(found.defense, found.attack)

    solver = Careless()
    assert game not in check_conformance(solver)
    setattr(solver, declared, True)
    with pytest.raises(SolverError, match=f"\n- {game}"):
        check_conformance(solver)


def test_the_built_in_plug_ins_use_only_what_the_api_page_lists():
    page = (Path(__file__).parents[2] / "docs/reference/api.md").read_text(encoding="utf-8")
    sections = (section.split("\n", 1) for section in page.split("\n## ")[1:])
    public = {module: set(re.findall(r"`(\w+)", text)) for module, text in sections}
    used = set()
    for path in Path(csd_adapters.solvers.__file__).parent.glob("[a-z]*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.ImportFrom(module=module) if node.level or module.startswith("csd_"):
                    used |= {(module, each.name) for each in node.names}
                case ast.Import():
                    used |= {(each.name, "") for each in node.names if "csd_" in each.name}
                case ast.Attribute(value=ast.Name(id="game")):
                    used.add(("csd_games", node.attr))
    assert ("csd_games", "Proposal") in used
    assert {(module, name) for module, name in used if name not in public.get(module, ())} == set()


def test_the_vectors_of_another_library_make_a_proposal():
    class FromNashpy:
        name, exact = "from-nashpy", False

        def why_not(self, game):
            return None

        def solve(self, game, options):
            return Proposal(*from_vectors(game, to_nashpy(game).linear_program()))

    solution = solve(DefenseGame(nx.path_graph(5), 2, attackers=2), FromNashpy())
    assert (solution.lower, solution.upper) == pytest.approx((1 / 3, 1 / 3))


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
@settings(max_examples=20)
@given(valued_games(ORDINARY | EXTREME))
def test_the_views_solve_games_with_values(method, game):
    solution = solve(game, method)
    assert brute_bounds(game, solution.defense, solution.attack) == (solution.p_star,) * 2


def test_ours_are_registered_like_anyone_elses():
    ours = {"tree", "approximation", "tight-cover", "polymatrix", "stackelberg"}
    assert ours <= entry_points(group="csd_games.solvers").names


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
@settings(max_examples=30)
@given(random_connected_graphs(most=9), st.data())
def test_the_views_solve_random_games(method, graph, data):
    lam = data.draw(st.integers(1, len(graph)))
    solution = solve(DefenseGame(graph, lam, attackers=3), method)
    assert (solution.method, solution.p_star) == (method, brute_p_star(graph, lam))


@pytest.mark.parametrize("method", ["polymatrix", "stackelberg"])
def test_the_views_solve_a_power_grid(method):
    assert solve(DefenseGame(shared_network("case118"), 3), method).p_star == Fraction(12, 479)


@pytest.mark.parametrize("seed", range(4))
def test_tree_is_exact_on_forests(seed):
    forest = nx.disjoint_union(*(nx.random_labeled_tree(n, seed=seed) for n in (4, 8)))
    for lam in range(1, 6):
        solution = solve(DefenseGame(forest, lam), "tree")
        assert (solution.method, solution.p_star) == ("tree", brute_p_star(forest, lam))


@pytest.mark.parametrize(
    ("name", "lam", "p_star"), [("Forthnet", 30, "29/59"), ("tree1000", 10, "45760/4860183")]
)
def test_tree_solves_large_trees(name, lam, p_star):
    assert solve(DefenseGame(shared_network(name), lam), "tree").p_star == Fraction(p_star)


def test_tree_refuses_a_cycle():
    with pytest.raises(NotApplicableError, match="not a forest"):
        solve(DefenseGame(nx.cycle_graph(4), 2), "tree")


@pytest.mark.parametrize(
    ("method", "cover"), [("approximation", dfs_cover), ("tight-cover", tight_cover)]
)
def test_a_cover_is_played_uniformly_under_the_ceiling_lam_over_n(method, cover):
    game = DefenseGame(nx.grid_2d_graph(20, 20), 37)
    solution, subgraphs = solve(game, method), cover(game.graph, 37)
    assert solution.defense == dict.fromkeys(subgraphs, Fraction(1, len(subgraphs)))
    assert solution.upper == Fraction(37, 400)
