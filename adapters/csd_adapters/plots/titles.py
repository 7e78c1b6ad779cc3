"""The lines at the top and the foot of a picture."""

from csd_adapters.plots.canvas import Canvas
from csd_adapters.wording import amount, sure_percent
from csd_games.model.solution import Solution
from csd_games.support.text import brief, counted, percent

__all__ = ["never_scanned", "note_placed", "result"]


def result(solution: Solution) -> str:
    """λ and what is proven, with a percentage beside a fraction or in place of an unreadable one.

    >>> from csd_games import DefenseGame, solve
    >>> result(solve(DefenseGame(nx.karate_club_graph(), lam=3)))
    'λ = 3, p* = 12/143 (8.39%)'
    """
    fraction, lower = brief(solution.lower), sure_percent(solution.lower)
    if solution.p_star is None:
        known = f"guarantee {lower}, p* ≤ {percent(solution.upper, 'ROUND_CEILING')}"
    elif fraction.startswith("≈"):
        known = f"p* ≈ {lower}"
    else:
        known = f"p* = {fraction} ({lower})"
    loss = "" if solution.game.values is None else f", loss {amount(solution.loss)}"
    return f"λ = {solution.game.lam}, {known}{loss}"


def never_scanned(count: int) -> str:
    """The key to the crosses, to follow a title."""
    return f"    ✖ never scanned: {count:,}" if count else ""


def note_placed(figure: Canvas, known: int, n: int) -> None:
    """Warn that some vertices of a map do not stand where they really are."""
    if 0 < known < n:
        note = f"No coordinates for {counted(n - known, 'vertex', 'vertices')}: placed by links"
        figure.text(0.99, 0.005, note, size=8, color="dimgrey", ha="right", va="bottom")
