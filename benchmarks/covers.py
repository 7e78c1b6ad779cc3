"""Measure the two covers against the exact p* of the benchmark's games.

A factor is p* over the least coverage of the cover's uniform defense, so 1 is optimal. Each
network's row has the mean and the worst over its games.
"""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import chain
from statistics import mean

from benchmarks.games import known_games, read_network
from csd_games import DefenseGame, solve
from csd_games.graphs.network import Subgraph
from csd_games.theory import dfs_cover, tight_cover

QUICK_VERTICES = 300


def factor(cover: list[Subgraph], p_star: Fraction) -> float:
    least_covered = min(Counter(chain.from_iterable(cover)).values())
    return float(p_star * len(cover) / least_covered)


def summary(factors: list[float]) -> str:
    return f"{mean(factors):.2f} | {max(factors):.2f}"


def known_values(quick: bool) -> dict[str, dict[int, Fraction]]:
    """For each network, p* by λ."""
    values: dict[str, dict[int, Fraction]] = defaultdict(dict)
    for game in known_games():
        if not (quick and game.vertices > QUICK_VERTICES):
            p_star = game.p_star or solve(DefenseGame(read_network(game.network), game.lam)).lower
            values[game.network][game.lam] = p_star
    return values


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    values = known_values(quick)
    print("| Network | n | λ | Depth-first: mean | worst | Tight: mean | worst |")
    print("| --- | ---: | --- | ---: | ---: | ---: | ---: |")
    all_dfs, all_tight = [], []
    for name, games in values.items():
        graph = read_network(name)
        dfs = [factor(dfs_cover(graph, lam), p_star) for lam, p_star in games.items()]
        tight = [factor(tight_cover(graph, lam), p_star) for lam, p_star in games.items()]
        lams = ", ".join(map(str, games))
        print(f"| {name} | {len(graph)} | {lams} | {summary(dfs)} | {summary(tight)} |")
        all_dfs += dfs
        all_tight += tight
    print(f"| All {len(all_dfs)} games | | | {summary(all_dfs)} | {summary(all_tight)} |")
    pairs = list(zip(all_tight, all_dfs, strict=True))
    better, worse = sum(t < d for t, d in pairs), sum(t > d for t, d in pairs)
    print(f"\nThe tight cover is the better one in {better} games, and the worse in {worse}.")
    return 0
