"""Count subgraphs, against the length of rustworkx's list."""

from functools import partial
from statistics import geometric_mean

import networkx as nx

from benchmarks.games import read_network
from benchmarks.isolation import measure

GAMES = [("germany50", 10), ("case118", 8), ("Forthnet", 8), ("case300", 10), ("ky4", 10)]
CAP = 120


def ours(graph: nx.Graph, lam: int) -> int:
    from csd_games import DefenseGame

    return DefenseGame(graph, lam).count_subgraphs()


def with_rustworkx(graph: nx.Graph, lam: int) -> int:
    import rustworkx

    return len(rustworkx.connected_subgraphs(rustworkx.networkx_converter(graph), lam))


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Network | λ | Subgraphs | csd-games | rustworkx | Ratio |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ratios = []
    for name, lam in GAMES[: 2 if quick else None]:
        mine, peer = (
            measure(
                partial(count, read_network(name), lam),
                partial(count, nx.complete_graph(n), 8),
                CAP,
            )
            for count, n in ((ours, 26), (with_rustworkx, 9))
        )
        if not (mine.seconds and peer.seconds and mine.value == peer.value):
            print(f"On {name} the counts are not the same: {mine!r}, {peer!r}")
            return 1
        ratios.append(peer.seconds / mine.seconds)
        print(f"| {name} | {lam} | {mine.value:,} | {mine} | {peer} | {ratios[-1]:.0f} |")
    print(f"\nCounting is {geometric_mean(ratios):.0f}× as fast in the geometric mean.")
    return 0
