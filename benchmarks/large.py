"""Networks of up to 70,000 vertices, and how the time grows with the size of one road network.

The solutions are left in ``build/large``, where the part ``checking`` finds them.
"""

import csv
import time
from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks import contenders
from benchmarks.games import NETWORKS
from benchmarks.isolation import measure

LARGE = NETWORKS.with_name("large")
SOLUTIONS = Path(__file__).parents[1] / "build" / "large"
GROWING, SIZES, GROWING_LAM = "road-chicago-regional", (1300, 4000, 12979), 10
HARD_GAMES = (  # In the columns of ``games.tsv``.
    ("road-anaheim", "50", "yes", "60", "0"),
    ("as-20000102", "25", "no", "60", "0"),
    ("grid-activsg70k", "5", "no", "120", "0"),
    ("grid-activsg70k", "10", "no", "120", "0"),
)


def read_large(name: str) -> nx.Graph:
    graph = nx.read_edgelist(LARGE / f"{name}.edges", nodetype=int)
    return nx.compose(nx.empty_graph(len(graph)), graph)  # With the vertices in order.


def solved(row: dict[str, str]) -> str:
    """The cells of a row of ``games.tsv``. The time is that of building and solving the game."""
    from csd_games import DefenseGame, save_solution, solve
    from csd_games.io import read_values

    name, lam, limit, gap = row["network"], int(row["lam"]), int(row["seconds"]), float(row["gap"])
    graph = read_large(name)
    values = read_values(LARGE / f"{name}.csv", graph) if row["values"] == "yes" else None
    start = time.perf_counter()
    game = DefenseGame(graph, lam, values=values)
    solution = solve(game, time_limit=limit, gap=gap, refine=None)
    seconds = time.perf_counter() - start
    SOLUTIONS.mkdir(parents=True, exist_ok=True)
    save_solution(solution, SOLUTIONS / f"{name}-{lam}{'-values' * bool(values)}.json")
    bits = max(probability.denominator for probability in solution.defense.values()).bit_length()
    verdict = f"{100 * float(solution.gap):.2g}%" if solution.gap else "exact"
    verdict += " MISSED" * (solution.gap > gap or seconds > limit)
    size = f"{len(solution.defense):,} | {bits * 0.30103:.0f}"
    return f"{name} | {len(graph):,} | {lam} | {row['values']} | {verdict} | {seconds:.1f} | {size}"


def nearest(graph: nx.Graph, n: int) -> nx.Graph:
    """The n vertices that a breadth-first search from vertex 0 meets first."""
    return nx.convert_node_labels_to_integers(graph.subgraph(list(nx.bfs_tree(graph, 0))[:n]))


def main(quick: bool = False) -> int:
    """Print the tables, and return the exit status."""
    if not LARGE.is_dir():
        print("Skipping this part: its networks are in ../shared, which is absent.")
        return 0
    with (LARGE / "games.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    rows += [dict(zip(rows[0], game, strict=True)) for game in HARD_GAMES]
    print("| Network | n | λ | Values | Gap | Seconds | Scans | Digits | MB |")
    print("| --- | ---: | ---: | --- | ---: | ---: | ---: | ---: | ---: |")
    for row in rows[: 1 if quick else None]:
        run = measure(partial(solved, row), contenders.warm_up_ours, 2 * int(row["seconds"]))
        if run.failure:
            print(f"{row['network']} with λ = {row['lam']}: {run}")
            return 1
        print(f"| {run.value} | {run.megabytes:.0f} |", flush=True)
    print(f"\n| Vertices of {GROWING} | Seconds | Against the first |\n| ---: | ---: | ---: |")
    graph, times = read_large(GROWING), []
    for n in SIZES[: 2 if quick else None]:
        job = partial(contenders.ours, nearest(graph, n), GROWING_LAM)
        if (run := measure(job, contenders.warm_up_ours, 120)).seconds is None:
            print(f"{n} vertices: {run}")
            return 1
        times.append(run.seconds)
        print(f"| {n:,} | {run.seconds:.2f} | {run.seconds / times[0]:.1f} |", flush=True)
    return 0
