"""Decide where each vertex is drawn."""

import math
from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial.distance import cdist

from csd_games.errors import InvalidTypeError
from csd_games.io.solutions.fields import position_of
from csd_games.model.game import Game
from csd_games.support.arrays import Floats

__all__ = ["layout"]

_PIVOTS = 50
_MOST_FOR_STRESS = 3000  # Stress needs every distance, which is quadratic.
_STRESS_ROUNDS = 300
_STRESS_BUDGET = 10**8  # Pairs of vertices, summed over the rounds.
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def layout(game: Game, pos: Mapping[Any, Any] | None) -> tuple[Floats, int]:
    """A point for each vertex, and how many of the points are given coordinates.

    Coordinates come from ``pos`` or else from the vertices' attribute of that name. They are used
    if at least half of the vertices have them. The result is the same on every run.
    """
    if pos is None:
        pos = dict(game.graph.nodes(data="pos"))
    if not isinstance(pos, Mapping):
        raise InvalidTypeError(f"pos is of type {type(pos).__name__}. Map vertices to (x, y).")
    points = np.array([position_of(pos.get(v)) or (np.nan, np.nan) for v in game.vertices])
    known = ~np.isnan(points[:, 0])
    if 2 * known.sum() < len(points) or not np.ptp(points[known], axis=0).any():
        known[:] = False
    adjacency = nx.to_scipy_sparse_array(game.graph, weight=None, dtype=float, format="csr")
    anchored = [v for part in game.network.components if known[part].any() for v in part]
    parts = [part for part in game.network.components if not known[part].any()]
    drawings = [_from_distances(adjacency[part][:, part]) for part in parts]
    if anchored:
        within = adjacency[anchored][:, anchored]
        drawings.append(_from_coordinates(within, points[anchored], known[anchored]))
        parts.append(anchored)
    for part, drawing in zip(parts, _side_by_side(drawings), strict=True):
        points[part] = drawing
    return points, int(known.sum())


def _from_coordinates(adjacency: sparse.csr_array, points: Floats, known: Any) -> Floats:
    """Keep the known points, and put each other vertex amid its neighbors."""
    if (np.abs(points[known]) <= (180, 90)).all():  # A degree of longitude shrinks to the poles.
        points[:, 0] *= max(0.3, math.cos(math.radians(points[known, 1].mean())))
    # The unit of the other drawings is an edge, so make this one about as dense as they are.
    points *= 2 * math.sqrt(len(points)) / (np.ptp(points[known], axis=0).max() or 1)
    if not known.all():
        rows = adjacency[~known]
        laplacian = sparse.diags_array(rows.sum(axis=1)) - rows[:, ~known]
        amid = spsolve(laplacian.tocsc(), rows[:, known] @ points[known]).reshape(-1, 2)
        points[~known] = amid + 0.3 * _scatter(len(amid))  # A leaf would hide its neighbor.
    return points


def _from_distances(adjacency: sparse.csr_array) -> Floats:
    """Draw a connected graph so that distances on paper are close to those in the graph."""
    n = adjacency.shape[0]
    if n <= 2:
        return np.array([[0.0, 0.0], [1.0, 0.0]])[:n]
    points = _project(adjacency) + 0.2 * _scatter(n)
    if n <= _MOST_FOR_STRESS:
        points = _relax(points, shortest_path(adjacency, unweighted=True))
    points -= points.mean(axis=0)
    _, axes = np.linalg.eigh(points.T @ points)
    return np.asarray(points @ axes[:, ::-1])  # The long side lies flat.


def _project(adjacency: sparse.csr_array) -> Floats:
    """Pivot MDS: the two main directions in the distances to a few far-apart vertices."""
    n = adjacency.shape[0]
    nearest, squares = np.full(n, np.inf), []
    for _ in range(min(n, _PIVOTS)):
        distances = shortest_path(adjacency, unweighted=True, indices=int(nearest.argmax()))
        nearest = np.minimum(nearest, distances)
        squares.append(distances**2)
    centered = np.transpose(squares) - np.mean(squares, axis=1)
    centered -= centered.mean(axis=1, keepdims=True)
    directions, spread, _ = np.linalg.svd(centered, full_matrices=False)
    points = directions[:, :2] * np.sqrt(spread[:2])
    ends = adjacency.nonzero()
    return np.asarray(points / np.linalg.norm(points[ends[0]] - points[ends[1]], axis=1).mean())


def _relax(points: Floats, distances: Floats) -> Floats:
    """Stress majorization, with each pair weighted by its inverse squared distance."""
    n = len(points)
    np.fill_diagonal(distances, np.inf)
    closeness = 1 / distances
    weights = closeness**2
    # The constant makes the Laplacian regular, and only fixes where the center lies.
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / n)
    for _ in range(min(_STRESS_ROUNDS, _STRESS_BUDGET // n**2)):
        push = closeness / np.maximum(cdist(points, points), 1e-6)
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    return points


def _side_by_side(drawings: list[Floats]) -> list[Floats]:
    """Shift the drawings into rows, the tallest first."""
    placed = [drawing - (drawing[:, 0].min(), drawing[:, 1].max()) for drawing in drawings]
    gap = max(1.0, 0.02 * max(map(np.ptp, placed)))
    sizes = np.array([np.ptp(drawing, axis=0) + gap for drawing in placed])
    row_width = max(sizes[:, 0].max(), math.sqrt(1.5 * sizes.prod(axis=1).sum()))
    left = top = row_height = 0.0
    for index in np.argsort(-sizes[:, 1], kind="stable"):
        width, height = sizes[index]
        if left + width > row_width:
            left, top, row_height = 0, top - row_height, 0
        placed[index] += (left, top)
        left, row_height = left + width, max(row_height, height)
    return placed


def _scatter(count: int) -> Floats:
    """Unit steps in evenly spread directions, to part vertices that would coincide."""
    angles = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
