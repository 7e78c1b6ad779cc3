"""The solvers that this package registers under the entry-point group ``csd_games.solvers``."""

from csd_adapters.solvers.structural import ApproximationSolver, TightCoverSolver, TreeSolver
from csd_adapters.solvers.through_views import PolymatrixSolver, StackelbergSolver

__all__ = [
    "ApproximationSolver",
    "PolymatrixSolver",
    "StackelbergSolver",
    "TightCoverSolver",
    "TreeSolver",
]
