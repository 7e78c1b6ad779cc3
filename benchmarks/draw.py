"""Games drawn at random from the large networks: how many are solved exactly in 20 seconds?"""

import math
import random
from dataclasses import dataclass
from functools import partial

import networkx as nx

from benchmarks import contenders
from benchmarks.isolation import measure
from benchmarks.large import LARGE, read_large

GAMES, QUICK_GAMES, SECONDS = 48, 3, 20
LEAST_LAM, MOST_LAM = 3, 100
LEFT_OUT = "grid-activsg70k"  # The part `large` gives it two minutes.


@dataclass(frozen=True)
class Drawn:
    network: str
    lam: int
    value_seed: int | None
    """None stands for equal values."""

    def values(self, graph: nx.Graph) -> object:
        """The network's own values, or else lognormal ones."""
        from csd_games.io import read_values

        if self.value_seed is None:
            return None
        if (own := LARGE / f"{self.network}.csv").exists():
            return read_values(own, graph)
        draw = random.Random(self.value_seed)
        return {vertex: 1 + int(100 * draw.lognormvariate(0, 1)) for vertex in graph}


def drawn(seed: int) -> list[Drawn]:
    """λ is log-uniform, and every other game has values."""
    draw = random.Random(seed)
    names = sorted(path.stem for path in LARGE.glob("*.edges") if path.stem != LEFT_OUT)
    return [
        Drawn(
            draw.choice(names),
            round(math.exp(draw.uniform(math.log(LEAST_LAM), math.log(MOST_LAM)))),
            draw.randrange(2**32) if number % 2 else None,
        )
        for number in range(GAMES)
    ]


def gap_of(graph: nx.Graph, lam: int, values: object) -> float:
    from csd_games import DefenseGame, solve

    gap = solve(DefenseGame(graph, lam, values=values), time_limit=SECONDS, refine=None).gap
    return float(gap) or math.ulp(0) * bool(gap)


def main(quick: bool = False, seed: int = 0) -> int:
    """Print the table, and return the exit status."""
    if not LARGE.is_dir():
        print("Skipping this part: its networks are in ../shared, which is absent.")
        return 0
    print("| Network | n | λ | Values | Gap | Seconds | MB |")
    print("| --- | ---: | ---: | --- | ---: | ---: | ---: |")
    games, runs = drawn(seed)[: QUICK_GAMES if quick else None], []
    for game in games:
        graph = read_large(game.network)
        job = partial(gap_of, graph, game.lam, values := game.values(graph))
        run = measure(job, contenders.warm_up_ours, 3 * SECONDS)
        cells = f"{game.network} | {len(graph):,} | {game.lam} | {'yes' if values else 'no'}"
        if run.failure:
            print(f"| {cells} | {run.failure} | | |", flush=True)
            continue
        runs.append(run)
        verdict = f"{100 * run.value:.2g}%" if run.value else "exact"
        print(f"| {cells} | {verdict} | {run.seconds:.1f} | {run.megabytes:.0f} |", flush=True)
    print(
        f"\nWith the seed {seed}, {sum(not run.value for run in runs)} of {len(games)} are exact "
        f"within {SECONDS} s, and {len(games) - len(runs)} end in an error. The widest gap is "
        f"{100 * max((run.value for run in runs), default=0):.2g}%, and the most memory "
        f"{max((run.megabytes for run in runs), default=0):.0f} MB."
    )
    return int(len(runs) < len(games))
