"""Check that the linear-time algorithms are linear, up to a million vertices.

Run it as ``python -m benchmarks.linear_time``. It prints how much more time and memory each
algorithm takes on ten times the vertices, and exits with 1 if a ratio passes its limit.
"""

import argparse
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import networkx as nx

from csd_games.theory import dfs_cover, tight_cover, tree_partition

VERTICES = 1_000_000
QUICK_VERTICES = 50_000
REPEATS = 3
MOST_TIME_RATIO = 15
MOST_MEMORY_RATIO = 12

Algorithm = Callable[[nx.Graph, int], object]

SHAPES: dict[str, Callable[[int], nx.Graph]] = {
    "path": nx.path_graph,
    "star": lambda n: nx.star_graph(n - 1),
    "random tree": lambda n: nx.random_labeled_tree(n, seed=0),
}
LAMS: dict[str, Callable[[int], int]] = {"10": lambda n: 10, "n/4": lambda n: n // 4}
ALGORITHMS: tuple[Algorithm, ...] = (tree_partition, dfs_cover, tight_cover)


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: int


def measure(algorithm: Algorithm, graph: nx.Graph, lam: int) -> Cost:
    """The least processor time of several runs, and the peak allocation of one more."""
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        algorithm(graph, lam)
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    algorithm(graph, lam)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return Cost(min(seconds), peak)


def costs(graph: nx.Graph) -> Iterator[tuple[str, Cost]]:
    for label, lam in LAMS.items():
        for algorithm in ALGORITHMS:
            cost = measure(algorithm, graph, lam(len(graph)))
            yield f"{label} | `{algorithm.__name__}`", cost


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    n = QUICK_VERTICES if quick else VERTICES
    print(f"| Graph | λ | Algorithm | Seconds at n = {n:,} | MB | Time ratio | Memory ratio |")
    print("| --- | --- | --- | ---: | ---: | ---: | ---: |")
    misses = 0
    for shape, build in SHAPES.items():
        smaller = dict(costs(build(n // 10)))
        for case, cost in costs(build(n)):
            slower = cost.seconds / smaller[case].seconds
            larger = cost.memory / smaller[case].memory
            misses += slower > MOST_TIME_RATIO or larger > MOST_MEMORY_RATIO
            print(
                f"| {shape} | {case} | {cost.seconds:.2f} | {cost.memory / 1e6:.0f} "
                f"| {slower:.1f} | {larger:.1f} |",
                flush=True,
            )
    print(
        f"\nThe ratios are against n = {n // 10:,}. Cases beyond {MOST_TIME_RATIO} times the time "
        f"or {MOST_MEMORY_RATIO} times the memory: {misses}."
    )
    return 1 if misses else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help=f"stop at {QUICK_VERTICES:,} vertices")
    sys.exit(main(parser.parse_args().quick))
