import pickle
from dataclasses import dataclass, replace
from fractions import Fraction

import networkx as nx
import pytest

from csd_games import DefenseGame, Options, Proposal, SolverError, solve
from csd_games.response import Proof, Responder
from csd_games.solvers import ColumnGenerationSolver, certification
from csd_games.support.deadline import Deadline

GAME = DefenseGame(nx.karate_club_graph(), 3)


@dataclass
class Handing:
    proposal: Proposal
    name = "handing"
    exact = True

    def why_not(self, game):
        return None

    def solve(self, game, options):
        return self.proposal


def test_the_engines_proof_is_not_repeated(monkeypatch):
    proposal = ColumnGenerationSolver().solve(GAME, Options())
    monkeypatch.setattr(certification, "Responder", None)
    assert solve(GAME, Handing(proposal)).p_star == Fraction(12, 143)
    with pytest.raises(TypeError):
        solve(GAME, Handing(replace(proposal, proof=None)))


def test_a_plug_in_cannot_fake_a_proof():
    """One scan of a path's middle guarantees 0, and a proof of the ceiling 0 would make that p*."""
    game, weights = DefenseGame(nx.path_graph(4), 2), [1, 0, 0, 0]
    true = Responder(game.network, 2).ceiling(weights, 0, Deadline())
    apart = DefenseGame(nx.disjoint_union(nx.empty_graph(1), nx.path_graph(3)), 2)
    elsewhere = Responder(apart.network, 2).ceiling(weights, 0, Deadline())
    assert (true.ceiling, elsewhere.ceiling) == (1, 0)
    for fake in replace(true, ceiling=0), replace(true, factor=2), Proof(0, 1, b""), elsewhere, 0:
        with pytest.raises(SolverError, match=r"prove only 0 <= p\* <= 1\."):
            solve(game, Handing(Proposal({(1, 2): 1}, {0: 1}, proof=fake)))


def test_solving_leaves_a_game_as_it_was():
    game = DefenseGame(nx.karate_club_graph(), 4)
    before = set(vars(game))
    solution = solve(game, "column-generation")
    assert set(vars(game)) - before <= {"small_components", "relative_values"}
    assert solve(pickle.loads(pickle.dumps(game)), "column-generation").defense == solution.defense
