"""Questions that are answered by solving: curves, the smallest λ, weakest vertices, rosters."""

from csd_games.planning.choosing import p_star_curve, smallest_lam
from csd_games.planning.rosters import roster
from csd_games.planning.weakest import weakest_vertices

__all__ = ["p_star_curve", "roster", "smallest_lam", "weakest_vertices"]
