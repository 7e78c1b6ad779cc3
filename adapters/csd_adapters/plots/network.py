"""The network, with the defense's coverage and the attack on it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from csd_adapters.kinds import AnySolution
from csd_adapters.plots.canvas import GREY, RED, OwnAxes, Sheet, Target, listed_axes
from csd_adapters.plots.panel import Panel
from csd_adapters.plots.plan import plan_of
from csd_adapters.plots.scene import MOST_NAMED, SMALLEST_AREA, STANDING_OUT, Scene
from csd_adapters.plots.titles import result, share
from csd_adapters.plots.zones import draw_map
from csd_adapters.wording import is_optimal
from csd_games import InvalidValueError, Solution
from csd_games.support.arguments import check_number
from csd_games.support.arrays import Floats

__all__ = ["plot_solution"]

_COLORS = ListedColormap(colormaps["YlGnBu"](np.linspace(0.42, 1, 256)))
_KEY = 0.5  # The inches under a panel.
_MAPS_BESIDE_THE_ATTACK = 3


def plot_solution(
    solution: AnySolution,
    path: Target = None,
    *,
    pos: Mapping[Any, Any] | None = None,
    ax: OwnAxes = None,
    max_coverage: float | None = None,
) -> Figure:
    """Draw the network twice: colored by coverage, and with the attacked vertices marked.

    A vertex that is never scanned is crossed out, or drawn hollow where values differ. A defense
    that reaches λ/n covers all vertices alike, so its zones, as in :func:`plot_zones`, take the
    place of the coverage.

    In a security game a dot's size is the defender's stake, its payoff if the vertex is covered
    less that if it is not. A star marks the target of a commitment, in every kind of picture.

    ``ax`` is a pair of axes for the coverage and the attack. On a single one, rings around the
    vertices mark the attack. The colors span this defense's own coverages. With ``max_coverage``
    they run from 0 to that, so that pictures of several defenses compare.

    Vertices stand at ``pos``, a mapping to (x, y), or else at their attribute ``pos``. Values that
    could be longitude and latitude are drawn as on a map. A vertex without coordinates goes amid
    its neighbors, and if more than half have none, the whole network is laid out afresh.

    >>> from csd_games import DefenseGame, example_network, solve
    >>> figure = plot_solution(solve(DefenseGame(example_network("forthnet"), lam=3)))
    >>> figure.get_suptitle()
    'λ = 3, p* = 2/51 (3.92%)'
    """
    scene, own, title = Scene(solution, pos), listed_axes(ax, most=2), result(solution)
    top = None if max_coverage is None else _checked_top(max_coverage, scene)
    if own is None and top is None and isinstance(solution, Solution) and is_optimal(solution):
        plan = plan_of(solution, _MAPS_BESIDE_THE_ATTACK)
        grid = scene.grid(len(plan.maps) + 1, _KEY / 2)
        sheet = Sheet(None, grid, path, f"{title}\n{plan.caption}", scene.foot())
        for axes, each in zip(sheet.axes, plan.maps, strict=False):
            draw_map(axes, scene, each)
    else:
        sheet = Sheet(own, scene.grid(2, _KEY), path, title, scene.foot(shows_values=False))
        _draw_coverage(sheet.axes[0], scene, top, with_attack=len(sheet.axes) == 1)
    if len(sheet.axes) > 1:
        _draw_attack(sheet.axes[-1], scene)
    return sheet.finished()


def _checked_top(max_coverage: float, scene: Scene) -> float:
    top, most = float(check_number("max_coverage", max_coverage)), scene.coverage.max()
    if not most <= top <= 1:
        raise InvalidValueError(
            f"max_coverage={max_coverage}, but this defense's highest coverage is {most:.6g}. "
            "Use a number from that to 1."
        )
    return top


def _with_edges(axes: Axes, scene: Scene) -> tuple[Panel, float]:
    """A panel that shows the edges, and the diameter that suits its dots."""
    panel = Panel(axes, scene.points, scene.margin)
    diameter = panel.dot_size()
    panel.lines(scene.edges, GREY, min(1.2, diameter / 7))
    return panel, diameter


def _draw_coverage(axes: Axes, scene: Scene, top: float | None, with_attack: bool) -> None:
    """Color gives the coverage. Size gives the value, if the values differ."""
    panel, diameter = _with_edges(axes, scene)
    coverage, values, valued = scene.coverage, scene.values, scene.is_sized
    order = np.argsort(values if valued else coverage, kind="stable")
    order = order[coverage[order] > 0]
    least, most = (coverage[order].min(), coverage.max()) if top is None else (0, top)
    scale, ticks = Normalize(least, most), np.linspace(least, most, 4)
    if most > 5 * least > 0 and not valued:  # A few hubs would leave one color for all the rest.
        scale, ticks = LogNorm(least, most), np.geomspace(least, most, 4)
    shade = np.asarray(scale(coverage[order]))
    if valued:
        sizes = scene.sizes(1.7 * max(diameter, 8))
    else:  # Among many vertices the few that are scanned more must stand out.
        sizes = scene.sizes(0.7 * diameter)
        sizes[order] = diameter * (0.85 + 0.6 * shade)
    scene.mark_never_scanned(panel, diameter, sizes)
    panel.dots(order, sizes[order], _COLORS(shade), faint=scene.is_crowded)
    title = "Coverage: how often each vertex is scanned"
    title = f"Coverage, sized by {scene.sized_by}" if valued else title
    scene.mark_target(panel, diameter)
    if with_attack and scene.target is None:
        panel.rings(np.flatnonzero(scene.attack), RED)
        title += "\nA ring marks an attacked vertex"
    axes.set_title(title, size=11)
    panel.name(scene.game, scene.with_target(scene.standing_out(_notable(scene))), scene.font_size)
    if least == most:
        which = "Every vertex" if coverage.all() else "Every scanned vertex"
        axes.set_xlabel(f"{which}: {share(least)}", labelpad=12)
        return
    key = axes.inset_axes((0.2, -18 / panel.size[1], 0.6, 9 / panel.size[1]))
    axes.figure.colorbar(ScalarMappable(scale, _COLORS), key, orientation="horizontal")
    key.set_xticks(ticks, list(map(share, ticks)), size=9)
    key.minorticks_off()


def _notable(scene: Scene) -> Floats:
    """Which vertices deserve a name: the valuable ones, or else the unscanned and the hubs."""
    if scene.is_sized:
        return scene.values
    if len(scene.never_scanned) > STANDING_OUT:
        return scene.coverage
    return np.where(scene.coverage == 0, 2.0, scene.coverage)


def _draw_attack(axes: Axes, scene: Scene) -> None:
    """A red dot's area gives the probability."""
    panel, diameter = _with_edges(axes, scene)
    attack, attacked = scene.attack, np.flatnonzero(scene.attack)
    attacked = attacked[np.argsort(-attack[attacked], kind="stable")]
    most, least = attack[attacked[[0, -1]]]
    floor = SMALLEST_AREA * most

    def sized(probability: Any) -> Any:
        largest = 1.5 * diameter if least < floor else diameter
        largest = max(largest, 9) if len(attacked) <= MOST_NAMED else largest
        return largest * np.sqrt(np.maximum(probability, floor) / most)

    panel.dots(np.flatnonzero(attack == 0), 0.55 * diameter, GREY, faint=scene.is_crowded)
    panel.dots(attacked, sized(attack[attacked]), RED, faint=scene.is_crowded)
    scene.mark_target(panel, diameter)
    panel.name(scene.game, scene.standing_out(attack), scene.font_size)
    axes.set_title(f"Attack: on {len(attacked):,} of {len(attack):,} vertices", size=11)
    keys = [(share(most), sized(most), RED)]
    if least < most:
        keys.append((f"up to {share(floor)}" if least < floor else share(least), sized(least), RED))
    if len(attacked) < len(attack):
        keys.append(("never", 0.55 * diameter, GREY))
    for label, size, color in keys:
        axes.plot([], [], "o", markersize=size, color=color, mew=0, label=label)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
