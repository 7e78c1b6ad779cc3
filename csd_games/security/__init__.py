"""Security games with general-sum payoffs: their Nash and strong Stackelberg equilibria."""

from csd_games.model.security_game import SecurityGame
from csd_games.model.security_solution import SecuritySolution
from csd_games.security.checking import check
from csd_games.security.simultaneous import nash
from csd_games.security.stackelberg import strong_stackelberg

__all__ = ["SecurityGame", "SecuritySolution", "check", "nash", "strong_stackelberg"]
