"""The network, with the defense's coverage and the attack on it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from csd_adapters.plots.canvas import GREY, RED, Canvas, Target
from csd_adapters.plots.layout import layout
from csd_adapters.plots.panel import Panel, edge_array
from csd_games.graphs.network import Floats
from csd_games.model.solution import Solution
from csd_games.support.text import bounds, counted, percent

__all__ = ["plot_solution"]

_COLORS = ListedColormap(colormaps["YlGnBu"](np.linspace(0.42, 1, 256)))
_MOST_NAMED = 80  # Up to here every vertex is named; past it, only those that stand out.
_STANDING_OUT = 12
_SMALLEST_AREA = 0.08  # Of an attacked vertex's dot, as a share of the largest.
_BORDER, _HEADING, _KEY = 0.15, 0.35, 0.65  # In inches.


def plot_solution(
    solution: Solution, path: Target = None, *, pos: Mapping[Any, Any] | None = None
) -> Figure:
    """Draw the network twice: colored by coverage, and with the attacked vertices marked.

    Vertices stand at ``pos``, a mapping to (x, y), or else at their attribute ``pos``. Values that
    could be longitude and latitude are drawn as on a map. A vertex without coordinates goes amid
    its neighbors, and if more than half have none, the whole network is laid out afresh.

    >>> from csd_games import DefenseGame, example_network, solve
    >>> figure = plot_solution(solve(DefenseGame(example_network("abilene"), lam=3)))
    >>> figure.get_suptitle()
    'λ = 3, p* = 3/11'
    """
    game, n = solution.game, len(solution.game.vertices)
    points, known = layout(game, pos)
    figure, boxes = _figure(points)
    panels = [
        Panel(figure, box, points, points, 0.08 if n <= _MOST_NAMED else 0.04) for box in boxes
    ]
    edges, diameter = edge_array(game), _diameter(panels[0])
    for panel in panels:
        panel.lines(edges, GREY, min(1.2, diameter / 7))
    coverage = np.array([float(solution.coverage[vertex]) for vertex in game.vertices])
    attack = np.array([float(solution.attack.get(vertex, 0)) for vertex in game.vertices])
    _draw_coverage(panels[0], coverage, diameter)
    _draw_attack(panels[1], attack, diameter)
    for panel, values in zip(panels, (coverage, attack), strict=True):
        named = np.argsort(-values, kind="stable")
        if n > _MOST_NAMED:
            named = named[values[named] > values[named[_STANDING_OUT]]]
        panel.name(game, named, 10 if n <= 25 else 7.5)
    title = f"λ = {game.lam}, {bounds(solution.lower, solution.upper).replace('<=', '≤')}"
    figure.suptitle(title, y=1 - _BORDER / figure.get_figheight(), size=14)
    if 0 < known < n:
        note = f"No coordinates for {counted(n - known, 'vertex', 'vertices')}: placed by links"
        figure.text(0.99, 0.005, note, size=8, color="dimgrey", ha="right", va="bottom")
    return figure.saved(path)


def _figure(points: Floats) -> tuple[Canvas, list[tuple[float, float, float, float]]]:
    """Room for two panels: side by side, or one above the other if the network is wide."""
    wide, high = np.ptp(points, axis=0) + 1e-9
    shape = float(np.clip(wide / high, 0.75, 3))
    area = float(np.interp(len(points), [10, 50, 1000], [22, 42, 64]))
    width, height = math.sqrt(area * shape), math.sqrt(area / shape)
    across, down = width + _BORDER, _HEADING + height + _KEY
    if shape > 1.45:
        boxes = [(_BORDER, _KEY + row * down, width, height) for row in (1, 0)]
        return Canvas(across + _BORDER, 2 * down + _HEADING + _BORDER), boxes
    boxes = [(_BORDER + column * across, _KEY, width, height) for column in (0, 1)]
    return Canvas(2 * across + _BORDER, down + _HEADING + _BORDER), boxes


def _diameter(panel: Panel) -> float:
    """A size of dot that suits the number of vertices, and leaves most of them apart."""
    room = math.sqrt(panel.size.prod() / len(panel.points))
    distances, _ = KDTree(panel.points).query(panel.points, k=[2])
    close = np.quantile(np.minimum(distances, room), 0.25)
    return float(np.clip(min(max(0.6 * close, 0.18 * room, 5), 0.3 * room), 1.5, 15))


def _draw_coverage(panel: Panel, coverage: Floats, diameter: float) -> None:
    panel.axes.set_title("Coverage: how often each vertex is scanned", size=11)
    crowded = len(coverage) > _MOST_NAMED
    least, most, order = coverage.min(), coverage.max(), np.argsort(coverage, kind="stable")
    if least == most:
        panel.dots(order, diameter, _COLORS(0))
        panel.axes.set_xlabel(f"Every vertex: {percent(least)}", labelpad=12)
        return
    scale, ticks = Normalize(least, most), np.linspace(least, most, 4)
    if most > 5 * least > 0:  # A few hubs would otherwise leave one color for all the rest.
        scale, ticks = LogNorm(least, most), np.geomspace(least, most, 4)
    # Among many vertices the few that are scanned more must stand out, so they are larger too.
    shade = np.asarray(scale(coverage[order]))
    panel.dots(order, diameter * (0.85 + 0.6 * shade), _COLORS(shade), faint=crowded)
    key = panel.axes.inset_axes((0.2, -18 / panel.size[1], 0.6, 9 / panel.size[1]))
    panel.axes.figure.colorbar(ScalarMappable(scale, _COLORS), key, orientation="horizontal")
    key.set_xticks(ticks, list(map(percent, ticks)), size=9)
    key.minorticks_off()


def _draw_attack(panel: Panel, attack: Floats, diameter: float) -> None:
    attacked, crowded = np.flatnonzero(attack), len(attack) > _MOST_NAMED
    attacked = attacked[np.argsort(-attack[attacked], kind="stable")]
    most, least = attack[attacked[[0, -1]]]
    floor = _SMALLEST_AREA * most

    def sized(probability: Any) -> Any:
        largest = 1.5 * diameter if least < floor else diameter
        return largest * np.sqrt(np.maximum(probability, floor) / most)

    panel.dots(np.flatnonzero(attack == 0), 0.55 * diameter, GREY, faint=crowded)
    panel.dots(attacked, sized(attack[attacked]), RED, faint=crowded)
    panel.axes.set_title(f"Attack: on {len(attacked):,} of {len(attack):,} vertices", size=11)
    keys = [(percent(most), sized(most), RED)]
    if least < most:
        label = f"up to {percent(floor)}" if least < floor else percent(least)
        keys.append((label, sized(least), RED))
    if len(attacked) < len(attack):
        keys.append(("never", 0.55 * diameter, GREY))
    for label, size, color in keys:
        panel.axes.plot([], [], "o", markersize=size, color=color, mew=0, label=label)
    panel.axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
