"""Questions that are answered by solving: curves, the smallest λ, the weakest vertices."""

from csd_games.planning.choosing import p_star_curve, smallest_lam
from csd_games.planning.weakest import weakest_vertices

__all__ = ["p_star_curve", "smallest_lam", "weakest_vertices"]
