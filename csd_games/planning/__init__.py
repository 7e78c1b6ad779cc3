"""Questions answered by solving: curves, the least λ or teams, minimums, rosters."""

from csd_games.planning.choosing import p_star_curve, smallest_lam
from csd_games.planning.fewest import fewest_teams
from csd_games.planning.minimums import solve_with_minimums
from csd_games.planning.rosters import roster
from csd_games.planning.weakest import weakest_vertices

__all__ = [
    "fewest_teams",
    "p_star_curve",
    "roster",
    "smallest_lam",
    "solve_with_minimums",
    "weakest_vertices",
]
