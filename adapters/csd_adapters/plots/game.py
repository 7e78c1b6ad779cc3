"""A game before it is solved."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from csd_adapters.kinds import AnyGame
from csd_adapters.plots.canvas import GREY, Sheet, Target, listed_axes
from csd_adapters.plots.panel import Panel
from csd_adapters.plots.plan import Zone
from csd_adapters.plots.scene import Drawing, numbered
from csd_adapters.plots.titles import setting, signed
from csd_adapters.plots.zones import draw_zones
from csd_adapters.wording import sure_percent
from csd_games import DefenseGame, InvalidTypeError
from csd_games.security import SecurityGame
from csd_games.support.text import counted

__all__ = ["plot_game"]

_COLOR = "#5b6f85"
_MOST_ZONES = 8


def plot_game(
    game: AnyGame,
    path: Target = None,
    *,
    pos: Mapping[Any, Any] | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a game that is not solved, as for an exercise: the network, its values and its rules.

    A value stands in brackets after its vertex's name, and so does a detection that differs between
    vertices. A security game shows the four payoffs under the name. A label that finds no room is
    left out. Up to eight allowed scans are drawn as numbered zones. ``pos`` is as in
    :func:`plot_solution`, which puts the vertices at the same places.

    >>> plot_game(DefenseGame(nx.path_graph(5), lam=2)).get_suptitle()
    '5 vertices, λ = 2'
    """
    if not isinstance(game, AnyGame):
        raise InvalidTypeError(
            f"Expected a game, not {type(game).__name__}. Draw DefenseGame(graph, lam), or "
            "use plot_solution for a solution."
        )
    drawing = Drawing(game, pos)
    title = f"{counted(len(game.vertices), 'vertex', 'vertices')}, {setting(game)}"
    if isinstance(game, DefenseGame):
        notes, font_size, keys = _values(game), drawing.font_size, []
    else:
        notes, font_size, keys = _payoffs(game), 7.5, ["D, A: payoffs if covered / uncovered"]
    sheet = Sheet(listed_axes(ax, most=1), drawing.grid(1), path, title, drawing.foot(*keys))
    panel = Panel(sheet.axes[0], drawing.points, drawing.margin)
    diameter = panel.dot_size()
    panel.lines(drawing.edges, GREY, min(1.2, diameter / 7))
    sizes = drawing.sizes(1.7 * max(diameter, 8) if drawing.is_sized else diameter)
    order = np.argsort(drawing.values, kind="stable")
    panel.dots(order, sizes[order], _COLOR, faint=drawing.is_crowded)
    if isinstance(game.allowed, tuple) and len(game.allowed) <= _MOST_ZONES:
        zones = [Zone(f"S{i}", numbered(game, scan)) for i, scan in enumerate(game.allowed, 1)]
        draw_zones(panel, zones, drawing.edges, max(diameter, 0.7 * sizes.max()))
    panel.name(game, drawing.standing_out(drawing.values), font_size, notes)
    return sheet.finished()


def _values(game: DefenseGame) -> list[str]:
    columns: list[list[str]] = []
    if game.values is not None:
        columns.append([signed(game.values[v]) for v in game.vertices])
    if game.detection is not None and len(set(game.detection.values())) > 1:
        columns.append([sure_percent(game.detection[v]) for v in game.vertices])
    return [f" ({'; '.join(parts)})" for parts in zip(*columns, strict=True)]


def _payoffs(game: SecurityGame) -> list[str]:
    return [
        f"\nD {signed(game.defender_covered[v])} / {signed(game.defender_uncovered[v])}"
        f"\nA {signed(game.attacker_covered[v])} / {signed(game.attacker_uncovered[v])}"
        for v in game.vertices
    ]
