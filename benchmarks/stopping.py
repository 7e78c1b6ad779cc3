"""How long after its time limit a run returns, and with what proven gap."""

from functools import partial
from itertools import product

from benchmarks import contenders
from benchmarks.games import read_network
from benchmarks.isolation import measure

GAMES = [("tree1000", 500), ("world", 50), ("case9241pegase", 50)]
LIMITS = (1, 5)
CAP = 60


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Network | n | λ | Limit, s | Returned after, s | Proven gap |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for (name, lam), limit in product(GAMES[: 1 if quick else None], LIMITS):
        graph = read_network(name)
        result = measure(partial(contenders.ours, graph, lam, limit), contenders.warm_up_ours, CAP)
        if result.failure:
            print(f"{name} with a limit of {limit} s: {result}")
            return 1
        lower, upper = result.value
        gap = float(1 - lower / upper)
        print(f"| {name} | {len(graph):,} | {lam} | {limit} | {result.seconds:.1f} | {gap:.2%} |")
    return 0
