"""Plot how the time to an exact answer grows with n and with λ."""

from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks import contenders
from benchmarks.games import is_available, read_network
from benchmarks.isolation import measure

PICTURE = Path("build/growth.png")
CAP = 60
FIXED_LAM = 10

Series = dict[str, list[tuple[int, float]]]


def nearest(graph: nx.Graph, n: int) -> nx.Graph:
    """The n vertices that a breadth-first search from vertex 0 meets first."""
    return nx.convert_node_labels_to_integers(
        graph.subgraph(list(nx.bfs_tree(graph, 0))[:n]).copy()
    )


def timings(label: str, games: dict[int, tuple[nx.Graph, int]]) -> list[tuple[int, float]]:
    """The seconds for each game, up to the first that is not solved within the cap."""
    points = []
    for x, game in games.items():
        result = measure(partial(contenders.ours, *game), contenders.warm_up_ours, CAP)
        print(f"| {label} | {len(game[0])} | {game[1]} | {result} |", flush=True)
        if result.seconds is None:
            break
        points.append((x, result.seconds))
    return points


def draw(by_n: Series, by_lam: Series) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, series, label in (
        (left, by_n, f"vertices, with λ = {FIXED_LAM}"),
        (right, by_lam, "λ"),
    ):
        for name, points in series.items():
            axes.loglog(*zip(*points, strict=True), "o-", label=name)
        ticks = sorted({x for points in series.values() for x, _ in points})
        axes.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.set_xlabel(label)
        axes.grid(alpha=0.3)
        axes.legend()
    left.set_ylabel("seconds to the exact p*")
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=100)


def main(quick: bool = False) -> int:
    """Print the table, draw it, and return the exit status."""
    sizes = (100, 300) if quick else (100, 300, 1000, 3000, 9000)
    lams = (3, 5) if quick else (3, 5, 10, 20, 40, 80, 160)
    print("| Network | n | λ | csd-games |\n| --- | ---: | ---: | ---: |")
    by_n, by_lam = {}, {}
    for name in "case9241pegase", "Net6", "world":
        graph, label = read_network(name), f"part of {name}"
        parts = {n: (nearest(graph, n), FIXED_LAM) for n in sizes if n <= len(graph)}
        by_n[label] = timings(label, parts)
    for name in filter(is_available, ("case300", "Kdl", "tree1000", "ky4")):
        graph = read_network(name)
        by_lam[name] = timings(name, {lam: (graph, lam) for lam in lams})
    draw(by_n, by_lam)
    print(f"\nThe picture is {PICTURE}.")
    return 0
