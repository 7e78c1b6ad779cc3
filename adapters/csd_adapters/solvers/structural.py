"""The methods that come from :mod:`csd_games.theory`."""

from csd_games import DefenseGame, Options, Proposal
from csd_games.graphs.network import Subgraph
from csd_games.model.distributions import uniform
from csd_games.solvers import ColumnGenerationSolver
from csd_games.solvers.protocol import why_not_valued
from csd_games.theory import dfs_cover, tight_cover, tree_partition

__all__ = ["ApproximationSolver", "TightCoverSolver", "TreeSolver"]


class TreeSolver:
    """Exact on forests: the linear test, then column generation with the tree dynamic program."""

    name = "tree"
    exact = True
    takes_values = True

    def why_not(self, game: DefenseGame) -> str | None:
        if game.network.is_forest:
            return None
        return "The graph has a cycle, so it is not a forest. Use the method 'auto'."

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        parts = tree_partition(game.graph, game.lam) if game.has_equal_values else None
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
        return why_not_valued(game)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return _uniform_play(game, dfs_cover(game.graph, game.lam))


class TightCoverSolver:
    """The cover that attains the price of defense, played uniformly: within a factor 2 of p*."""

    name = "tight-cover"
    exact = False

    def why_not(self, game: DefenseGame) -> str | None:
        return why_not_valued(game)

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        return _uniform_play(game, tight_cover(game.graph, game.lam))


def _uniform_play(game: DefenseGame, cover: list[Subgraph]) -> Proposal:
    """The uniform attack proves p* ≤ λ/n with no search."""
    return Proposal(uniform(cover), uniform(game.vertices))
