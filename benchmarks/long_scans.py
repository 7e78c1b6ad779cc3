"""Long scans: every λ on the small networks, and some on the large ones."""

import time
from functools import partial

from benchmarks import contenders
from benchmarks.games import is_available, known_games, read_network
from benchmarks.isolation import measure

SMALL = 300
CAP = 300
LARGE = {
    "as7018": (20, 30, 50, 100),
    "Kdl": (20, 30, 50, 100, 377, 753),
    "ky4": (20, 30, 50, 100),
    "tree1000": (20, 30, 50, 100, 500),
    "case1354pegase": (20, 30, 50, 100),
    "case2869pegase": (20, 50),
    "Net6": (20, 50),
    "world": (20, 50),
    "case9241pegase": (10, 20, 50),
}


def every_lam(name: str) -> list[tuple[float, int, bool]]:
    """For each λ its seconds, itself, and whether the answer is exact."""
    graph, results = read_network(name), []
    for lam in range(1, len(graph) + 1):
        start = time.perf_counter()
        lower, upper = contenders.ours(graph, lam, CAP)
        results.append((time.perf_counter() - start, lam, lower == upper))
    return results


def main(quick: bool = False) -> int:
    """Print the tables, and return the exit status."""
    small = dict.fromkeys(game.network for game in known_games() if game.vertices <= SMALL)
    print("| Network | Exact | All λ, s | Slowest λ | Its seconds | MB |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name in ["Net3"] if quick else small:
        run = measure(partial(every_lam, name), contenders.warm_up_ours, 10 * CAP)
        if run.failure:
            print(f"{name}: {run}")
            return 1
        (seconds, lam, _), exact = max(run.value), sum(is_exact for *_, is_exact in run.value)
        cells = f"{exact} of {len(run.value)} | {run.seconds:.1f} | {lam} | {seconds:.1f}"
        print(f"| {name} | {cells} | {run.megabytes:.0f} |", flush=True)
    print("\n| Network | n | λ | Value | csd-games |\n| --- | ---: | ---: | --- | ---: |")
    for name in filter(is_available, ["ky4"] if quick else LARGE):
        graph = read_network(name)
        for lam in LARGE[name]:
            run = measure(
                partial(contenders.ours, graph, lam, CAP), contenders.warm_up_ours, 2 * CAP
            )
            if run.failure:
                print(f"{name} with λ = {lam}: {run}")
                return 1
            gap = float(1 - run.value[0] / run.value[1])
            verdict = "exact" if run.value[0] == run.value[1] else f"gap {gap:.1e}"
            print(f"| {name} | {len(graph):,} | {lam} | {verdict} | {run} |", flush=True)
    return 0
