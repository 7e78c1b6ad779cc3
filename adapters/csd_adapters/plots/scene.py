"""What every drawing of a game or a solution on its network starts from."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from csd_adapters.kinds import AnyGame, AnySolution
from csd_adapters.plots.canvas import RED, Grid
from csd_adapters.plots.layout import layout
from csd_adapters.plots.panel import Panel
from csd_games import DefenseGame, InvalidTypeError, Solution
from csd_games.graphs.network import Vertex
from csd_games.support.arrays import Floats, Integers
from csd_games.support.text import counted

__all__ = ["MOST_NAMED", "SMALLEST_AREA", "STANDING_OUT", "Drawing", "Scene", "numbered"]

MOST_NAMED = 80
"""Up to here every vertex of a network is named; past it, only those that stand out."""

STANDING_OUT = 12
"""The vertices that are named on a crowded map."""

SMALLEST_AREA = 0.08
"""Of a dot that is sized by a number, as a share of the largest."""


class Drawing:
    """A game as arrays over the numbers of its vertices, with a point for each."""

    def __init__(self, game: AnyGame, pos: Mapping[Any, Any] | None) -> None:
        self.game = game
        self.points, self._known = layout(game, pos)
        pairs = [(u, v) for u, around in enumerate(game.network.neighbors) for v in around if u < v]
        self.edges = np.array(pairs, np.int64).reshape(-1, 2)
        self.sized_by, shares = _shares(game)
        self.values, self.is_sized = np.array(shares, float), min(shares) < 1
        self.is_crowded = len(self.points) > MOST_NAMED
        self.margin = 0.05 if self.is_crowded else 0.08
        self.font_size = 10 if len(self.points) <= 25 else 7.5

    @property
    def shape(self) -> float:
        """The drawing's width over its height."""
        wide, high = np.ptp(self.points, axis=0) + 1e-9
        return float(wide / high)

    def grid(self, count: int, key: float = 0) -> Grid:
        """Room for copies of the whole map: side by side, or one above the other if it is wide."""
        shape = float(np.clip(self.shape, 0.75, 3))
        area = float(np.interp(len(self.points), [10, 50, 1000], [21, 38, 60]))
        area *= 1.3 if count == 1 else 1
        columns = math.ceil(count / 2) if count >= 4 else 1 if shape > 1.45 else count
        return Grid(count, columns, math.sqrt(area * shape), math.sqrt(area / shape), key)

    def sizes(self, largest: float) -> Floats:
        """A diameter for each vertex, so that the area gives its value."""
        return np.asarray(largest * np.sqrt(self.values.clip(SMALLEST_AREA)))

    def standing_out(self, rank: Floats) -> Integers:
        """The vertices to name, the highest in rank first. On a crowded map only the top few."""
        named = np.argsort(-rank, kind="stable")
        return named[rank[named] > rank[named[STANDING_OUT]]] if self.is_crowded else named

    def foot(self, *notes: str, shows_values: bool = True) -> str:
        """The key to the sizes, these notes, and a warning of vertices that are out of place."""
        parts = [f"Sized by {self.sized_by}"] * (shows_values and self.is_sized) + list(notes)
        if self._known and (unplaced := len(self.points) - self._known):
            vertices = counted(unplaced, "vertex", "vertices")
            parts.append(f"No coordinates for {vertices}: placed by links")
        return "      ".join(parts)


class Scene(Drawing):
    """A drawing with a solution's coverage and attack."""

    def __init__(self, solution: AnySolution, pos: Mapping[Any, Any] | None) -> None:
        if not isinstance(solution, AnySolution):
            raise InvalidTypeError(
                f"Expected a Solution, not {type(solution).__name__}. Draw solve(game), or use "
                "plot_game for a game that is not solved."
            )
        super().__init__(game := solution.game, pos)
        self.coverage = np.array([float(solution.coverage[v]) for v in game.vertices])
        self.attack = np.array([float(solution.attack.get(v, 0)) for v in game.vertices])
        self.never_scanned = np.flatnonzero(self.coverage == 0)
        # With equal values one such vertex ruins a defense. Otherwise most may be left out.
        self._crosses_out = isinstance(game, DefenseGame) and game.has_equal_values
        target = None if isinstance(solution, Solution) else solution.target
        self.target = None if target is None else game.network.number[target]

    def mark_target(self, panel: Panel, diameter: float) -> None:
        """Put a star on the vertex that answers a commitment, if there is one."""
        if self.target is not None:
            panel.star(self.target, diameter, RED)

    def with_target(self, named: Integers) -> list[int]:
        """These vertices after the target, whose name must find room first."""
        first = [] if self.target is None else [self.target]
        return list(dict.fromkeys(first + named.tolist()))

    def mark_never_scanned(self, panel: Panel, diameter: float, sizes: Floats) -> None:
        """Cross them out, or draw them as hollow dots of the sizes that they would have had."""
        if self._crosses_out:
            panel.crosses(self.never_scanned, diameter)
        else:
            panel.hollows(self.never_scanned, sizes[self.never_scanned], faint=self.is_crowded)

    def foot(self, *notes: str, shows_values: bool = True) -> str:
        if count := len(self.never_scanned):
            notes = (f"{'✖' if self._crosses_out else '○'} never scanned: {count:,}", *notes)
        if self.target is not None:
            notes = ("☆ the target", *notes)
        return super().foot(*notes, shows_values=shows_values)


def _shares(game: AnyGame) -> tuple[str, Sequence[Fraction]]:
    """What the size of a dot stands for, and each vertex's share of the largest."""
    if isinstance(game, DefenseGame):
        return "value", game.relative_values
    gains = [payoff.gain for payoff in game.payoffs.each]
    most = max(gains)
    return "the defender's stake", [gain / most if most else Fraction(1) for gain in gains]


def numbered(game: AnyGame, vertices: Iterable[Vertex]) -> Integers:
    """The numbers of these vertices, in rising order."""
    return np.array(sorted(game.network.number[vertex] for vertex in vertices), np.int64)
