"""The ways to find p* that the benchmark compares. Each takes a graph on the vertices 0..n−1.

The baselines stop at a float. Each imports only what it needs, so that its memory is its own.
"""

import random
from fractions import Fraction
from itertools import chain, combinations
from typing import Any

import networkx as nx
import numpy as np


def paper(graph: nx.Graph, lam: int) -> float:
    """Test every subset, then solve one LP."""
    neighbors = [set(graph[vertex]) for vertex in range(len(graph))]

    def is_connected(subset: tuple[int, ...]) -> bool:
        reached, rest = [subset[0]], set(subset[1:])
        for vertex in reached:
            reached += neighbors[vertex] & rest
            rest -= neighbors[vertex]
        return not rest

    subsets = combinations(range(len(graph)), lam)
    return _one_lp(len(graph), np.array(list(filter(is_connected, subsets)), np.int32))


def with_nashpy(graph: nx.Graph, lam: int) -> float:
    """List the subgraphs with rustworkx, then hand the payoff matrix to nashpy."""
    import nashpy

    sets = listed(graph, lam)
    matrix = np.zeros((len(sets), len(graph)))
    np.put_along_axis(matrix, sets, 1, axis=1)
    defense, _ = nashpy.Game(matrix).linear_program()
    return float((defense @ matrix).min())


def with_highs(graph: nx.Graph, lam: int) -> float:
    """List the subgraphs with rustworkx, then solve one sparse LP."""
    return _one_lp(len(graph), listed(graph, lam))


def sifting(graph: nx.Graph, lam: int) -> float:
    """List the subgraphs with rustworkx, then feed a warm LP the most violated ones."""
    from scipy.sparse import csr_array

    n, sets = len(graph), listed(graph, lam)
    matrix = csr_array((np.ones(sets.size), sets.ravel(), np.arange(0, sets.size + 1, lam)))
    holder = np.empty(n, np.int64)
    holder[sets] = np.arange(len(sets))[:, np.newaxis]
    highs, new = empty_lp(n), np.unique(holder)
    highs.setOptionValue("simplex_strategy", 4)
    while len(new):
        add_and_solve(highs, sets[new])
        weights = matrix @ np.array(highs.getSolution().row_dual)
        violated = np.flatnonzero(weights > 1 + 2e-7)
        # The heaviest violated set through each vertex: the heaviest overall are all alike.
        violated = violated[np.argsort(weights[violated])]
        holder.fill(-1)
        holder[sets[violated]] = violated[:, np.newaxis]
        new = np.unique(holder[holder >= 0])
    return 1 / highs.getObjectiveValue()


def ours(graph: nx.Graph, lam: int, time_limit: float | None = None) -> tuple[Fraction, Fraction]:
    """The proven bounds, with the default method."""
    from csd_games import DefenseGame, solve

    solution = solve(DefenseGame(graph, lam), time_limit=time_limit)
    return solution.lower, solution.upper


def warm_up_ours() -> None:
    """Games that between them load every kernel and library."""
    from csd_games import DefenseGame, solve

    tree = nx.random_labeled_tree(3000, seed=0)
    for graph, lam in (nx.karate_club_graph(), 3), (nx.les_miserables_graph(), 5), (tree, 5):
        ours(graph, lam)
    ours(nx.les_miserables_graph(), 74)
    ours(grid := nx.grid_2d_graph(21, 21), 60)
    values = {(x, y): 1 + (100 + x + y) * (x % 4 == y % 4 == 0) for x, y in grid}
    solve(DefenseGame(grid, 50, values=values), gap=1e-4)
    draw = random.Random(1)  # A few scattered prizes make the Steiner search branch.
    prizes = {vertex: draw.randint(500, 1000) for vertex in draw.sample(list(grid), 20)}
    attack = {vertex: Fraction(prize, sum(prizes.values())) for vertex, prize in prizes.items()}
    DefenseGame(grid, 40).best_response(attack)


def listed(graph: nx.Graph, lam: int) -> np.ndarray:
    import rustworkx

    twin = rustworkx.PyGraph()
    twin.extend_from_edge_list(list(graph.edges))
    sets = rustworkx.connected_subgraphs(twin, lam)
    return np.fromiter(chain.from_iterable(sets), np.int32, len(sets) * lam).reshape(-1, lam)


def _one_lp(n: int, sets: np.ndarray) -> float:
    highs = empty_lp(n)
    add_and_solve(highs, sets)
    return 1 / highs.getObjectiveValue()


def empty_lp(n: int) -> Any:
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addRows(n, np.ones(n), np.full(n, np.inf), 0, np.zeros(n), np.zeros(0), np.zeros(0))
    return highs


def add_and_solve(highs: Any, sets: np.ndarray) -> None:
    count, lam = sets.shape
    bounds, starts = (np.zeros(count), np.full(count, np.inf)), np.arange(0, sets.size, lam)
    highs.addCols(
        count, np.ones(count), *bounds, sets.size, starts, sets.ravel(), np.ones(sets.size)
    )
    highs.run()
    if highs.getModelStatus().name == "kMemoryLimit":  # HiGHS catches it, and leaves a value of 0.
        raise MemoryError
