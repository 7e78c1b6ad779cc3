"""The defense's likeliest moves, as small multiples."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import cycle, islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from csd_adapters.kinds import AnySolution
from csd_adapters.plots.canvas import (
    GREY,
    RED,
    TEAM_COLORS,
    Grid,
    OwnAxes,
    Sheet,
    Target,
    listed_axes,
)
from csd_adapters.plots.panel import Panel
from csd_adapters.plots.scene import Scene, numbered
from csd_adapters.wording import moves_played, sure_percent
from csd_games.graphs.network import Subgraph
from csd_games.model.deployment import scans_of
from csd_games.support.arguments import check_integer
from csd_games.support.arrays import Floats, Integers

__all__ = ["plot_defense"]

_MOST_NAMED = 15  # Vertices of one move.
_MOST_NUMBERED = 12  # Teams.
_SIDE = 3.1  # Of a panel, in inches.
_LOCATOR = 50, 40  # The size of the small map, in points.


def plot_defense(
    solution: AnySolution,
    path: Target = None,
    *,
    count: int = 12,
    pos: Mapping[Any, Any] | None = None,
    ax: OwnAxes = None,
) -> Figure:
    """Draw the ``count`` likeliest moves, each in a panel of its own, with a color for each team.

    With ``ax`` it draws no more moves than there are axes. On a network with more than 80 vertices
    each panel is a close-up, with a small map of where it lies. ``pos`` is as in
    :func:`plot_solution`.
    """
    scene, own = Scene(solution, pos), listed_axes(ax)
    count = check_integer("count", count, least=1)
    shown = dict(islice(solution.defense.items(), count if own is None else min(count, len(own))))
    total = moves_played(solution)
    title = f"The whole defense: {total}"
    if len(shown) == 1 < len(solution.defense):
        title = f"The likeliest of {total}"
    elif len(shown) < len(solution.defense):
        together = sure_percent(sum(shown.values(), Fraction(0)))
        title = f"The {len(shown)} likeliest of {total}: {together} together"
    height = _SIDE if scene.is_crowded else _SIDE * float(np.clip(1 / scene.shape, 0.6, 1.15))
    columns = min(len(shown), max(3, math.ceil(math.sqrt(len(shown)))))
    grid = Grid(len(shown), columns, _SIDE, height)
    sheet = Sheet(own, grid, path, title, scene.foot(shows_values=False))
    for axes, (move, probability) in zip(sheet.axes, shown.items(), strict=True):
        _draw_move(axes, scene, move)
        share = probability if 1 < probability.denominator < 100 else sure_percent(probability)
        axes.set_title(f"{share} of the time", size=10, pad=4)
    return sheet.finished()


def _draw_move(axes: Axes, scene: Scene, move: Subgraph) -> None:
    game, edges, scanned = scene.game, scene.edges, numbered(scene.game, move)
    scans = [numbered(game, scan) for scan in scans_of(move)]
    # In a large network one scan is a speck, so the panel zooms in. Several are far apart.
    is_close_up = scene.is_crowded and len(scans) == 1
    if is_close_up:
        panel = Panel(axes, scene.points, 0.2, _surroundings(scene.points, scanned))
    else:
        panel = Panel(axes, scene.points, scene.margin)
    diameter = float(np.clip(40 / math.sqrt(len(move)), 2, 8))
    in_view = ((panel.points >= 0) & (panel.points <= panel.size)).all(axis=1)
    background = min(diameter / 2, 40 / math.sqrt(in_view.sum()))
    panel.lines(edges[in_view[edges].any(axis=1)], GREY, min(0.6, background / 3))
    panel.dots(np.flatnonzero(in_view & (scene.coverage > 0)), background, GREY, faint=True)
    scene.mark_never_scanned(panel, diameter, np.full(len(in_view), background))
    to_come = np.bincount(np.concatenate(scans))  # For each vertex, the teams still to be drawn.
    for members, color in zip(scans, cycle(TEAM_COLORS)):
        to_come[members] -= 1
        panel.lines(edges[np.isin(edges, members).all(axis=1)], color, diameter / 4)
        panel.dots(members, diameter * (1 + 0.6 * to_come[members].clip(max=2)), color)
    scene.mark_target(panel, diameter)
    if 1 < len(scans) <= _MOST_NUMBERED:
        for team, members in enumerate(scans, start=1):
            panel.badge(members, f"T{team}", "white")
    if is_close_up:
        _draw_locator(Panel(panel.inset(*_LOCATOR), scene.points, 0.06), scanned)
    if len(move) <= _MOST_NAMED:
        panel.name(game, scanned, 7.5)


def _surroundings(points: Floats, members: Integers) -> Floats:
    """The members and the vertices nearest to them, so that even one vertex has a scale."""
    distances = np.linalg.norm(points - points[members].mean(axis=0), axis=1)
    return np.vstack([points[members], points[np.argsort(distances)[:5]]])


def _draw_locator(panel: Panel, members: Integers) -> None:
    panel.axes.plot(*panel.points.T, ".", markersize=1, mew=0, color="grey", rasterized=True)
    panel.axes.plot(*panel.points[members].mean(axis=0), "o", markersize=4, color=RED)
