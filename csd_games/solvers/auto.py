"""Choose a method to suit the game."""

import logging
from dataclasses import replace

from csd_games.graphs.listing import LONGEST_LISTED
from csd_games.model.families.family import SMALL_GAME_CELLS
from csd_games.model.game import DefenseGame
from csd_games.solvers.closed_form import ClosedFormSolver
from csd_games.solvers.column_generation import ColumnGenerationSolver
from csd_games.solvers.protocol import Options, Proposal, refusal
from csd_games.solvers.with_nashpy import NashpySolver

__all__ = ["AutoSolver"]


class AutoSolver:
    """A closed form where one applies, nashpy for small games, column generation for the rest."""

    name = "auto"
    exact = True
    takes_values = takes_detection = takes_teams = takes_allowed = takes_oracle = True

    def why_not(self, game: DefenseGame) -> str | None:
        return None

    def solve(self, game: DefenseGame, options: Options) -> Proposal:
        closed, engine = ClosedFormSolver(), ColumnGenerationSolver()
        listing = NashpySolver(SMALL_GAME_CELLS if game.lam <= LONGEST_LISTED else 0)
        if refusal(closed, game) is None:
            return replace(closed.solve(game, options), method=closed.name)
        if refusal(listing, game) is None:
            try:
                return replace(listing.solve(game, options), method=listing.name)
            except Exception:  # It is only the quicker way.
                logging.getLogger("csd_games.solvers").info("nashpy failed.", exc_info=True)
        return replace(engine.solve(game, options), method=engine.name)
