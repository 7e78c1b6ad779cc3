"""One drawing of a network inside a figure."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from scipy.spatial import KDTree

from csd_adapters.names import vertex_name
from csd_adapters.plots.canvas import INK
from csd_games.model.game import Game
from csd_games.support.arrays import Floats, Integers
from csd_games.support.text import printable

__all__ = ["Panel"]

_POINTS_PER_INCH = 72
_LONGEST_NAME = 22
_FEW = 30
_OUTLINE = "#8d939b"
_BADGE = 7.5  # Its font size.
_POINTS_ON_A_LINE, _MOST_LINES_AVOIDED = 24, 2000
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


class Panel:
    """Axes measured in typographic points, so that dots, lines and labels share one unit.

    The points are scaled so that those in ``focus``, by default all, fill the axes, but for a
    margin that is a share of each side.
    """

    def __init__(
        self, axes: Axes, points: Floats, margin: float, focus: Floats | None = None
    ) -> None:
        self.axes = axes
        self.size = np.array(axes.bbox.size) * _POINTS_PER_INCH / axes.figure.dpi
        axes.set(xlim=(0, self.size[0]), ylim=(0, self.size[1]), xticks=[], yticks=[], aspect=1)
        axes.spines[:].set_color("#dfe2e6")
        focus = points if focus is None else focus
        low, high = focus.min(axis=0), focus.max(axis=0)
        scale = (1 - 2 * margin) / (((high - low) / self.size).max() or 1)
        self.points = (points - (low + high) / 2) * scale + self.size / 2
        self._radii = np.zeros(len(points))  # Of each vertex's latest dot.
        self._solid = np.zeros(len(points), bool)  # Whether labels must keep off that dot.
        self._labels = np.empty((0, 4))  # The center and the half-size of each label.
        self._ink = np.empty((0, 2))  # Points along the lines.

    def dot_size(self) -> float:
        """A diameter that suits the number of vertices, and leaves most of them apart."""
        room = math.sqrt(self.size.prod() / len(self.points))
        distances, _ = KDTree(self.points).query(self.points, k=[2])
        close = np.quantile(np.minimum(distances, room), 0.25)
        return float(np.clip(min(max(0.6 * close, 0.18 * room, 5), 0.3 * room), 1.5, 15))

    def lines(self, edges: Integers, color: str, width: float) -> None:
        """Draw edges."""
        ends = self.points[edges]
        self.axes.add_collection(
            LineCollection(list(ends), colors=color, linewidths=width, zorder=1)
        )
        if len(edges) <= _MOST_LINES_AVOIDED:
            along = np.linspace(ends[:, 0], ends[:, 1], _POINTS_ON_A_LINE)
            self._ink = np.vstack([self._ink, along.reshape(-1, 2)])

    def dots(
        self, chosen: Integers, diameter: float | Floats, color: object, *, faint: bool = False
    ) -> None:
        """Draw vertices, the later ones on top. Labels may hide only ``faint`` ones."""
        x, y = self.points[chosen].T
        rim = 0.06 * np.asarray(diameter)
        self.axes.scatter(x, y, np.square(diameter), color=color, edgecolors="white", lw=rim)
        self._radii[chosen], self._solid[chosen] = diameter / 2, not faint

    def crosses(self, chosen: Integers, diameter: float) -> None:
        """Cross out vertices, larger if they are few."""
        is_few = len(chosen) <= _FEW
        size = max(diameter, 10 if is_few else 4)
        if len(chosen):
            x, y = self.points[chosen].T
            self.axes.scatter(
                x, y, size**2, "black", marker="X", ec="white", lw=size / 20, zorder=3
            )
        self._radii[chosen], self._solid[chosen] = size / 2, is_few

    def hollows(self, chosen: Integers, diameters: Floats, *, faint: bool) -> None:
        """Draw vertices as grey outlines. ``faint`` ones go beneath later dots and labels."""
        x, y = self.points[chosen].T
        rims, layer = np.minimum(0.9, diameters / 8), 1 if faint else 1.5
        self.axes.scatter(x, y, diameters**2, fc="white", ec=_OUTLINE, lw=rims, zorder=layer)
        self._radii[chosen], self._solid[chosen] = diameters / 2, not faint

    def rings(self, chosen: Integers, color: str) -> None:
        """Draw a ring around each of these vertices' dots."""
        self._radii[chosen] += 2.5
        x, y = self.points[chosen].T
        self.axes.scatter(x, y, (2 * self._radii[chosen]) ** 2, fc="none", ec=color, lw=1.3)

    def star(self, number: int, diameter: float, color: str) -> None:
        """Draw the outline of a star around a vertex's dot, and keep labels off it."""
        size = max(3.4 * self._radii[number] + 8, 2 * diameter, 16)
        x, y = self.points[number]
        self.axes.scatter(x, y, size**2, marker="*", fc="none", ec=color, zorder=3)
        self._radii[number], self._solid[number] = 0.4 * size, True

    def ties(self, pairs: Integers, color: str) -> None:
        """Join vertices that belong together but share no edge, by dotted lines."""
        ends = list(self.points[pairs])
        self.axes.add_collection(LineCollection(ends, colors=color, ls=":", lw=2, zorder=0.45))

    def bands(self, edges: Integers, widths: Floats, colors: list[str]) -> None:
        """Shade edges beneath the network, the later ones on top."""
        bands = LineCollection(list(self.points[edges]), colors=colors, linewidths=widths)
        self.axes.add_collection(bands, autolim=False).set(capstyle="round", zorder=0.4)

    def spots(self, chosen: Integers, diameters: Floats, colors: list[str]) -> None:
        """Shade vertices beneath the network and above the bands, the later ones on top."""
        x, y = self.points[chosen].T
        self.axes.scatter(x, y, np.square(diameters), color=colors, lw=0, zorder=0.5)

    def badge(self, choices: Integers, text: str, color: str) -> None:
        """Put a boxed text on the first of these vertices that has room beside it."""
        half = _half_size(text, 1.1 * _BADGE) + 2
        for number in choices:
            center = self._room_beside(self.points[number], self._radii[number], half)
            if center is not None:
                box = {"boxstyle": "round,pad=0.2", "fc": color, "ec": INK, "lw": 0.7}
                self._write(center, half, text, size=_BADGE, weight="bold", bbox=box)
                return

    def inset(self, width: float, height: float) -> Axes:
        """Axes of this size in the lower left corner, which later labels keep out of."""
        half = np.array([width, height]) / 2
        self._labels = np.vstack([self._labels, [*half, *half]])
        return self.axes.inset_axes((0, 0, width / self.size[0], height / self.size[1]))

    def name(
        self,
        game: Game,
        chosen: Iterable[int],
        font_size: float,
        notes: Sequence[str] | None = None,
    ) -> None:
        """Label vertices in turn, each on its emptiest side. Skip those that find no room.

        ``notes`` has a text for every vertex, to follow its name.
        """
        backing = {"color": "white", "alpha": 0.7, "pad": 0, "lw": 0}
        for number in chosen:
            text = printable(vertex_name(game.vertices[number]))
            if len(text) > _LONGEST_NAME:
                text = text[: _LONGEST_NAME - 1] + "…"
            text += notes[number] if notes else ""
            half = _half_size(text, font_size)
            center = self._room_beside(self.points[number], self._radii[number] + 1, half)
            if center is not None:
                self._write(center, half, text, size=font_size, bbox=backing)

    def _write(self, center: Floats, half: Floats, text: str, **style: Any) -> None:
        self._labels = np.vstack([self._labels, [*center, *half]])
        label = self.axes.text(center[0], center[1], text, **style)
        label.set(ha="center", va="center", parse_math=False, usetex=False)

    def _room_beside(self, point: Floats, radius: float, half: Floats) -> Floats | None:
        """The center for a label of this half-size that hides no other label and no dot."""
        reach = radius / np.linalg.norm(_SIDES, axis=1, keepdims=True)
        centers = point + _SIDES * (half + reach + 0.5)
        dots, radii = self.points[self._solid], self._radii[self._solid, None]
        free = centers[
            ((centers >= half) & (centers <= self.size - half)).all(axis=1)
            & (_overlaps(centers, half + self._labels[:, 2:], self._labels[:, :2]) == 0)
            & (_overlaps(centers, half + 0.5 * radii, dots) == 0)
        ]
        if not len(free):
            return None
        # Next to another vertex, or off at a corner, a name could be taken for another's.
        near, cornered = half + radius + 1, (free != point).all(axis=1)
        crowding = _overlaps(free, near, dots) + (_overlaps(free, near, self.points) + cornered) / 3
        crossing = _overlaps(free, half, self._ink) / _POINTS_ON_A_LINE
        return np.asarray(free[np.argmin(crowding + crossing)])


def _half_size(text: str, font_size: float) -> Floats:
    font = FontProperties(size=font_size)
    lines = text.split("\n")
    width = max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return np.array([width / 2 + 1, font_size * 0.55 * len(lines)])


def _overlaps(centers: Floats, reach: Floats, others: Floats) -> Integers:
    """For each center, how many of the others lie within reach on both axes."""
    return np.asarray((np.abs(centers[:, None] - others) < reach).all(axis=2).sum(axis=1))
