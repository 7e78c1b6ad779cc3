"""A family that only an oracle knows: the spanning trees of a grid, where p* is (n − 1)/m."""

import time
from fractions import Fraction

import networkx as nx

from benchmarks import contenders
from tests.model.oracles import SpanningTrees

SIDES = 8, 10, 12, 14
MINUTE = 60


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    from csd_games import DefenseGame, solve

    contenders.warm_up_ours()
    print("| Grid | Edges | p* | Calls | Seconds |\n| --- | ---: | --- | ---: | ---: |")
    status = 0
    for side in SIDES[: 1 if quick else None]:
        trees, start = SpanningTrees(grid := nx.grid_2d_graph(side, side)), time.perf_counter()
        found = solve(DefenseGame(nx.empty_graph(grid.edges), allowed=trees), time_limit=MINUTE)
        seconds, edges = time.perf_counter() - start, len(grid.edges)
        status |= not found.lower <= Fraction(len(grid) - 1, edges) <= found.upper
        p_star = found.p_star or "not closed"
        print(f"| {side} × {side} | {edges} | {p_star} | {trees.calls} | {seconds:.1f} |")
    return status
