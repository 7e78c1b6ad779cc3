"""The plan: each scan as a colored zone on the map."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial.distance import cdist

from csd_adapters.kinds import AnySolution
from csd_adapters.plots.canvas import GREY, INK, OwnAxes, Sheet, Target, listed_axes
from csd_adapters.plots.panel import Panel
from csd_adapters.plots.plan import MOST_MAPS, Map, Zone, plan_of
from csd_adapters.plots.scene import MOST_NAMED, Scene
from csd_adapters.plots.titles import result
from csd_games.support.arrays import Floats, Integers

__all__ = ["draw_map", "draw_zones", "plot_zones"]

# Light enough to read names on, and without the red that stands for the attack.
_COLORS = (
    "#8fbce6", "#f7c173", "#9bd39b", "#c9aee5", "#f3e37c", "#7fd6d0",
    "#f2b1cf", "#c7b299", "#c5d86d", "#a9b4f5", "#ffd9b8", "#bfe6f5",
)  # fmt: skip
_MOST_NUMBERED = 60  # Zones on one map.


def plot_zones(
    solution: AnySolution,
    path: Target = None,
    *,
    pos: Mapping[Any, Any] | None = None,
    ax: OwnAxes = None,
) -> Figure:
    """Draw each scan of a roster, or of any defense, as a colored zone on the network.

    Zones that would hide each other go on separate copies of the map: four at most, or one for
    each of the axes in ``ax``. A defense too long for those is cut to its likeliest scans, and the
    title says so. A zone's number is its scan's place in the defense, from 1. With several teams
    each map shows one move, and T1, T2, … are the teams. ``pos`` is as in :func:`plot_solution`.

    >>> from csd_games import DefenseGame, solve
    >>> print(plot_zones(solve(DefenseGame(nx.path_graph(6), lam=2))).get_suptitle())
    λ = 2, p* = 1/3 (33.3%): defense-optimal
    The whole plan: 3 scans, each 33.3% of the time
    """
    scene, own = Scene(solution, pos), listed_axes(ax)
    plan = plan_of(solution, MOST_MAPS if own is None else len(own))
    title = f"{result(solution)}\n{plan.caption}"
    sheet = Sheet(own, scene.grid(len(plan.maps)), path, title, scene.foot())
    for axes, each in zip(sheet.axes, plan.maps, strict=True):
        draw_map(axes, scene, each)
    return sheet.finished()


def draw_map(axes: Axes, scene: Scene, shown: Map) -> None:
    """Draw the network on top of some zones."""
    panel, zones, never = Panel(axes, scene.points, scene.margin), shown.zones, scene.never_scanned
    diameter, scanned = panel.dot_size(), np.flatnonzero(scene.coverage)
    panel.lines(scene.edges, GREY if scene.is_crowded else "#8d939b", min(0.7, diameter / 12))
    sizes = scene.sizes(diameter * (1.2 if scene.is_sized else 0.45))
    scene.mark_never_scanned(panel, diameter, sizes)
    panel.dots(scanned, sizes[scanned], INK, faint=scene.is_crowded)
    scene.mark_target(panel, diameter)
    draw_zones(panel, zones, scene.edges, min(diameter, 12))
    if not scene.is_crowded:
        named = np.union1d(never, _vertices(zones))
    else:
        named = never if len(never) <= MOST_NAMED // 4 else never[:0]
    panel.name(scene.game, scene.with_target(named), scene.font_size)
    axes.set_title(shown.title, size=11)


def draw_zones(panel: Panel, zones: list[Zone], edges: Integers, diameter: float) -> None:
    """Shade and label zones beneath a network whose dots have about this diameter."""
    colors = _colors(panel.points, zones)
    _shade(panel, zones, colors, edges, float(np.clip(2.2 * diameter, 7, 36)))
    if len(zones) <= _MOST_NUMBERED:
        _number(panel, zones, colors)


def _vertices(zones: list[Zone]) -> Integers:
    return np.concatenate([zone.members for zone in zones])


def _colors(points: Floats, zones: list[Zone]) -> list[str]:
    """Give each zone in turn the color that is so far furthest from it."""
    nearest = np.full((len(_COLORS), len(points)), np.inf)  # From each vertex to each color.
    colors = []
    for zone in zones:
        color = int(nearest[:, zone.members].min(axis=1).argmax())
        some = points[zone.members[:: 1 + len(zone.members) // 50]]
        nearest[color] = np.minimum(nearest[color], cdist(some, points).min(axis=0))
        colors.append(_COLORS[color])
    return colors


def _shade(
    panel: Panel, zones: list[Zone], colors: list[str], edges: Integers, width: float
) -> None:
    """A band along each zone's shortest links. Over another zone it narrows, so that both show."""
    n = len(panel.points)
    lengths = np.linalg.norm(np.subtract(*panel.points[edges.T]), axis=1) + 1e-6
    starts, ends = edges.T.astype(np.int32)  # Older scipy takes no wider indices in csgraph.
    links = sparse.csr_array((lengths, (starts, ends)), shape=(n, n))
    forests = []
    for zone, color in zip(zones, colors, strict=True):
        inside = links[zone.members][:, zone.members]
        forests.append(zone.members[_spanning_forest(inside)])
        if len(forests[-1]) < len(zone.members) - 1:  # An allowed scan may fall into pieces.
            panel.ties(zone.members[_gaps(inside, panel.points[zone.members])], color)
    pairs = np.sort(np.concatenate(forests), axis=1)
    if len(pairs):
        widths = 0.75 * width * 0.55 ** _earlier(pairs[:, 0] * n + pairs[:, 1])
        panel.bands(pairs, widths, np.repeat(colors, list(map(len, forests))).tolist())
    members, sizes = _vertices(zones), [len(zone.members) for zone in zones]
    panel.spots(members, width * 0.7 ** _earlier(members), np.repeat(colors, sizes).tolist())


def _spanning_forest(lengths: sparse.csr_array | Floats) -> Integers:
    """A row for each edge of a minimum spanning forest."""
    return np.column_stack(minimum_spanning_tree(lengths).nonzero())


def _gaps(inside: sparse.csr_array, points: Floats) -> Integers:
    """The pairs of vertices that join a zone's pieces by the shortest lines."""
    _, piece = connected_components(inside, directed=False)
    apart = piece[:, None] != piece
    pairs = _spanning_forest(1 + apart * (1 + cdist(points, points)))
    return np.asarray(pairs[apart[tuple(pairs.T)]])


def _earlier(items: Integers) -> Integers:
    """For each item, how often it came before."""
    counters: defaultdict[int, Iterator[int]] = defaultdict(count)
    return np.array([next(counters[item]) for item in items.tolist()])


def _number(panel: Panel, zones: list[Zone], colors: list[str]) -> None:
    """Put each zone's label by its most central vertex that no other zone shares."""
    uses = np.bincount(_vertices(zones))
    for zone, color in zip(zones, colors, strict=True):
        places = panel.points[zone.members]
        off_center = np.linalg.norm(places - places.mean(axis=0), axis=1)
        panel.badge(zone.members[np.lexsort((off_center, uses[zone.members]))], zone.label, color)
