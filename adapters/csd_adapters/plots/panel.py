"""One drawing of a network inside a figure."""

from collections.abc import Iterable

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from csd_games.display import printable
from csd_games.game import DefenseGame
from csd_games.network import Floats, Integers

__all__ = ["Panel", "edge_array"]

_POINTS_PER_INCH = 72
_LONGEST_NAME = 22
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def edge_array(game: DefenseGame) -> Integers:
    """A row for each edge, with the numbers of its ends."""
    pairs = [(u, v) for u, around in enumerate(game.network.neighbors) for v in around if u < v]
    return np.array(pairs, np.int64).reshape(-1, 2)


class Panel:
    """Axes measured in typographic points, so that dots, lines and labels share one unit.

    ``box`` is left, bottom, width and height in inches. The points are scaled so that those in
    ``focus`` fill it, but for a margin that is a share of each side.
    """

    def __init__(
        self,
        figure: Figure,
        box: tuple[float, float, float, float],
        points: Floats,
        focus: Floats,
        margin: float,
    ) -> None:
        left, bottom, width, height = np.divide(box, np.tile(figure.get_size_inches(), 2))
        self.axes = figure.add_axes((left, bottom, width, height), xticks=[], yticks=[])
        self.axes.spines[:].set_color("#dfe2e6")
        self.size = np.array(box[2:]) * _POINTS_PER_INCH
        self.axes.set(xlim=(0, self.size[0]), ylim=(0, self.size[1]))
        low, high = focus.min(axis=0), focus.max(axis=0)
        scale = (1 - 2 * margin) / (((high - low) / self.size).max() or 1)
        self.points = (points - (low + high) / 2) * scale + self.size / 2

    def lines(self, edges: Integers, color: str, width: float) -> None:
        """Draw edges."""
        segments = list(self.points[edges])
        self.axes.add_collection(LineCollection(segments, colors=color, linewidths=width, zorder=1))

    def dots(self, chosen: Integers, diameter: float | Floats, color: object) -> None:
        """Draw vertices, the later ones on top."""
        x, y = self.points[chosen].T
        rim = 0.06 * np.asarray(diameter)
        self.axes.scatter(x, y, np.square(diameter), color=color, edgecolors="white", lw=rim)

    def name(
        self, game: DefenseGame, chosen: Iterable[int], diameter: float, font_size: float
    ) -> None:
        """Label vertices in turn, each on its emptiest side. Skip those that find no room."""
        font = FontProperties(size=font_size)
        taken = np.empty((0, 4))  # The center and the half-size of each label so far.
        for number in chosen:
            text = printable(game.vertices[number])
            if len(text) > _LONGEST_NAME:
                text = text[: _LONGEST_NAME - 1] + "…"
            width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
            half = np.array([width / 2 + 1, font_size * 0.55])
            reach = diameter / 2 / np.linalg.norm(_SIDES, axis=1, keepdims=True)
            centers = self.points[number] + _SIDES * (half + reach + 0.5)
            inside = ((centers >= half) & (centers <= self.size - half)).all(axis=1)
            free = centers[inside & (_overlaps(centers, half + taken[:, 2:], taken[:, :2]) == 0)]
            if len(free):
                x, y = free[_overlaps(free, half + diameter / 2, self.points).argmin()]
                taken = np.vstack([taken, [x, y, *half]])
                self.axes.text(
                    x,
                    y,
                    text,
                    size=font_size,
                    ha="center",
                    va="center",
                    bbox={"color": "white", "alpha": 0.7, "pad": 0, "lw": 0},
                    parse_math=False,
                    usetex=False,
                )


def _overlaps(centers: Floats, reach: Floats, others: Floats) -> Integers:
    """For each center, how many of the others lie within reach on both axes."""
    return np.asarray((np.abs(centers[:, None] - others) < reach).all(axis=2).sum(axis=1))
