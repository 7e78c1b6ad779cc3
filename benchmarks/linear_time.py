"""Check that the linear-time algorithms are linear, up to a million vertices.

It prints how much more time and memory each algorithm takes on ten times the vertices, and fails
if a ratio passes its limit.
"""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product

import networkx as nx

from csd_games.theory import dfs_cover, tight_cover, tree_partition

VERTICES = 1_000_000
QUICK_VERTICES = 50_000
REPEATS = 3
MOST_TIME_RATIO = 15
MOST_MEMORY_RATIO = 12

Algorithm = Callable[[nx.Graph, int], object]
Run = Callable[[], object]

SHAPES: dict[str, Callable[[int], nx.Graph]] = {
    "path": nx.path_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "random tree": lambda n: nx.random_labeled_tree(n, seed=0),
}
LAMS: dict[str, Callable[[int], int]] = {"10": lambda n: 10, "n/4": lambda n: n // 4}
ALGORITHMS: tuple[Algorithm, ...] = (tree_partition, dfs_cover, tight_cover)


def read_edges(graph: nx.Graph, lam: int) -> int:
    """Look at each edge once. Its ratio shows what the caches alone cost on this machine."""
    return sum(neighbor in graph for _, adjacent in graph.adjacency() for neighbor in adjacent)


def seconds(run: Run) -> float:
    start = time.process_time()
    run()
    return time.process_time() - start


def least_seconds(runs: list[Run]) -> list[float]:
    """Each run's least processor time. They take turns, so that all meet the same load."""
    rounds = [[seconds(run) for run in runs] for _ in range(REPEATS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def peak_bytes(run: Run) -> int:
    tracemalloc.start()
    run()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def report(shape: str, graphs: list[nx.Graph]) -> int:
    """Print the rows for a smaller and a larger graph, and count those that pass a limit."""
    before, after = least_seconds([partial(read_edges, graph, 1) for graph in graphs])
    print(f"| {shape} | | reading the edges | {after:.2f} | | {after / before:.1f} | |")
    misses = 0
    for (label, lam), algorithm in product(LAMS.items(), ALGORITHMS):
        runs: list[Run] = [partial(algorithm, graph, lam(len(graph))) for graph in graphs]
        before, after = least_seconds(runs)
        fewer, more = map(peak_bytes, runs)
        misses += after / before > MOST_TIME_RATIO or more / fewer > MOST_MEMORY_RATIO
        print(
            f"| {shape} | {label} | `{algorithm.__name__}` | {after:.2f} | {more / 1e6:.0f} "
            f"| {after / before:.1f} | {more / fewer:.1f} |",
            flush=True,
        )
    return misses


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    n = QUICK_VERTICES if quick else VERTICES
    print(f"| Graph | λ | Algorithm | Seconds at n = {n:,} | MB | Time ratio | Memory ratio |")
    print("| --- | --- | --- | ---: | ---: | ---: | ---: |")
    misses = sum(report(shape, [build(n // 10), build(n)]) for shape, build in SHAPES.items())
    print(f"\nThe ratios are against n = {n // 10:,}.")
    if quick:  # These sizes straddle the caches, and a table that doubles skews the memory.
        print(f"They are not judged: the limits are set for n = {VERTICES:,}.")
        return 0
    print(f"Beyond {MOST_TIME_RATIO} times the time or {MOST_MEMORY_RATIO} the memory: {misses}.")
    return 1 if misses else 0
