"""The paper's results: optimal graphs, covers, the price of defense and constructions.

The three functions that it shares with :mod:`csd_games.planning` are at home there.
"""

from csd_games.graphs.covers import dfs_cover, tight_cover
from csd_games.planning import p_star_curve, smallest_lam, weakest_vertices
from csd_games.theory.constructions import paper_example, three_partition_game, worst_case_graph
from csd_games.theory.hardness import set_splitting_game
from csd_games.theory.optimality import is_defense_optimal, tree_partition
from csd_games.theory.price import PriceBounds, paper_price_bounds, price_of_defense

__all__ = [
    "PriceBounds",
    "dfs_cover",
    "is_defense_optimal",
    "p_star_curve",
    "paper_example",
    "paper_price_bounds",
    "price_of_defense",
    "set_splitting_game",
    "smallest_lam",
    "three_partition_game",
    "tight_cover",
    "tree_partition",
    "weakest_vertices",
    "worst_case_graph",
]
