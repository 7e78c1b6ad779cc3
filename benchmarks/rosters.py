"""Measure how much of p* a roster of 3⌈1/p*⌉ scans keeps, beside the tight cover.

A roster of k scans guarantees a multiple of 1/k. So its ceiling is the largest fraction up to p*
whose denominator is at most the number of scans. Seconds are processor time for the whole call,
which includes solving the game.
"""

import math
import time
from dataclasses import dataclass
from fractions import Fraction
from statistics import mean

import networkx as nx

from benchmarks.covers import factor
from benchmarks.games import known_games, read_network
from csd_games import DefenseGame, solve
from csd_games.planning import roster
from csd_games.theory import tight_cover

QUICK_VERTICES = 150


@dataclass(frozen=True)
class Result:
    """The shares are of p*."""

    scans: int
    cover: float
    kept: float
    ceiling: float
    seconds: float


def measured(graph: nx.Graph, lam: int, known: Fraction | None) -> Result:
    p_star = known or solve(DefenseGame(graph, lam)).lower
    scans = 3 * math.ceil(1 / p_star)
    start = time.process_time()
    plan = roster(DefenseGame(graph, lam), scans)
    seconds = time.process_time() - start
    ceiling = max(Fraction(math.floor(size * p_star), size) for size in range(1, scans + 1))
    if not plan.lower <= ceiling <= plan.upper == p_star:
        raise ArithmeticError(f"{plan} does not fit p* = {p_star} and {scans} scans.")
    cover = 1 / factor(tight_cover(graph, lam), p_star)
    return Result(scans, cover, float(plan.lower / p_star), float(ceiling / p_star), seconds)


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    games = [game for game in known_games() if not quick or game.vertices <= QUICK_VERTICES]
    roster(DefenseGame(read_network("lesmis"), 6), 40)  # Pays for imports and compiled code.
    print("| Network | n | λ | Scans | Tight cover | Roster | Ceiling | Seconds |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
    results = []
    for game in games:
        results.append(result := measured(read_network(game.network), game.lam, game.p_star))
        print(
            f"| {game.network} | {game.vertices:,} | {game.lam} | {result.scans:,} "
            f"| {result.cover:.1%} | {result.kept:.1%} | {result.ceiling:.1%} "
            f"| {result.seconds:.2f} |",
            flush=True,
        )
    print()
    for label, shares in (
        ("The tight cover keeps", [result.cover for result in results]),
        ("The roster keeps", [result.kept for result in results]),
        ("The ceiling is", [result.ceiling for result in results]),
    ):
        print(f"- {label} {mean(shares):.1%} of p* on average, and {min(shares):.1%} at worst.")
    best = sum(result.kept == result.ceiling for result in results)
    slowest = max(result.seconds for result in results)
    print(
        f"- {best} of {len(results)} rosters reach the ceiling. The slowest takes {slowest:.1f} s."
    )
    return 0
