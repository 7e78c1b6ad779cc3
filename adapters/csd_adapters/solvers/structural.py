"""The methods that come from :mod:`csd_games.theory`."""

from collections.abc import Collection, Hashable
from fractions import Fraction

import networkx as nx

from csd_games import DefenseGame, Options, Proposal
from csd_games.solvers import ColumnGenerationSolver
from csd_games.theory import dfs_cover, tight_cover, tree_partition

__all__ = ["ApproximationSolver", "TightCoverSolver", "TreeSolver"]


class TreeSolver:
    """Exact on forests: the linear test, then column generation with the tree dynamic program."""

    name = "tree"
    exact = True
    takes_values = True
    takes_detection = True

    def why_not(self, game: DefenseGame) -> str | None:
        if nx.is_forest(game.graph):
            return None
        return "The graph has a cycle, so it is not a forest. Use the method 'auto'."

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        is_plain = game.has_equal_values and game.has_certain_detection
        parts = tree_partition(game.graph, game.lam) if is_plain else None
        if parts is None:
            return ColumnGenerationSolver().solve(game, options)
        return _uniform_play(game, parts)


class ApproximationSolver:
    """The paper's depth-first cover, played uniformly.

    On a connected graph it is within a factor 2 + (λ − 3)/n of p*.
    """

    name = "approximation"
    exact = False

    def why_not(self, game: DefenseGame) -> str | None:
        return _why_no_cover(game)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return _uniform_play(game, dfs_cover(game.graph, game.lam))


class TightCoverSolver:
    """The cover that attains the price of defense, played uniformly: within a factor 2 of p*."""

    name = "tight-cover"
    exact = False

    def why_not(self, game: DefenseGame) -> str | None:
        return _why_no_cover(game)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return _uniform_play(game, tight_cover(game.graph, game.lam))


def _why_no_cover(game: DefenseGame) -> str | None:
    if game.has_equal_values:
        return None
    return "A cover treats all vertices alike, and these values differ. Use the method 'auto'."


def _uniform_play(game: DefenseGame, cover: Collection[frozenset[Hashable]]) -> Proposal:
    """The uniform attack proves p* ≤ λ/n with no search."""
    return Proposal(_uniform(cover), _uniform(game.vertices))


def _uniform(moves: Collection[Hashable]) -> dict[Hashable, Fraction]:
    return dict.fromkeys(moves, Fraction(1, len(moves)))
