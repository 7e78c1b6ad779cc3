"""The size limit of the methods that list every subgraph."""

from csd_games.model.game import DefenseGame

__all__ = ["why_too_large"]


def why_too_large(game: DefenseGame, max_cells: int) -> str | None:
    """Say so if the game's payoff matrix has more than this many cells."""
    most_rows = max_cells // len(game.vertices)
    if game.count_subgraphs(limit=most_rows + 1) <= most_rows:
        return None
    return (
        f"Its payoff matrix has more than max_cells={max_cells:,} cells. Use the method "
        "'column-generation', which needs no matrix, or a solver object with a larger max_cells."
    )
