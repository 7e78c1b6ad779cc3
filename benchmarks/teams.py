"""Several teams and allowed scans, beside column generation that is priced by a MIP."""

import random
import time
from functools import cache, partial

import networkx as nx
import numpy as np

from benchmarks import contenders
from benchmarks.games import NETWORKS
from benchmarks.isolation import measure
from csd_games import DefenseGame, example_network, read_graph, solve
from csd_games.io import read_values

SHARED = NETWORKS.parent
MINUTE, BASELINE_SECONDS = 60, 30
# A network's file, λ and the teams. Then whether it has values, and the gap to reach.
UNCROWDED = (
    ("networks/Net6", 5, 100),
    ("networks/Net6", 10, 100),
    ("networks/case2869pegase", 10, 70),
    ("large/region-us-counties", 10, 100),
    ("large/region-us-counties", 50, 20),
    ("large/region-us-counties", 100, 10),
    ("large/road-chicago-sketch", 100, 3),
    ("networks/as7018", 30, 6),
    ("networks/case1354pegase", 150, 3),
)
CROWDED = (
    ("networks/Forthnet", 3, 20, False, 0.02),
    ("networks/germany50", 5, 9, False, 0.02),
    ("valued/Net6", 5, 10, True, 0.01),
    ("valued/case1354pegase", 5, 10, True, 0.01),
    ("large/region-arkansas-blockgroups", 10, 10, True, 0.01),
)
PATHS = (("large/region-us-counties", 8, 8), ("networks/Net6", 10, 15))
MOST_LISTED = 200_000


def game_of(name: str, lam: int, teams: int, is_valued: bool = False) -> DefenseGame:
    graph = read_graph(SHARED / f"{name}.edges")
    values = read_values(SHARED / f"{name}.csv", graph) if is_valued else None
    return DefenseGame(graph, lam, values=values, teams=teams)


def ours(rules: tuple, gap: float = 0) -> float:
    return float(solve(game_of(*rules), time_limit=MINUTE, gap=gap, refine=None).gap)


def priced_by_a_mip(rules: tuple, gap: float) -> float | None:
    """The gap, in floats, of an LP over unions whose next one is found by a MIP over all scans.

    This is the method of Milošević, Dahan, Amin and Sandberg (arXiv:1903.07261), here on HiGHS.
    """
    from scipy.optimize import LinearConstraint, linprog, milp
    from scipy.sparse import csr_array, eye_array, hstack

    end, game = time.monotonic() + BASELINE_SECONDS, game_of(*rules)
    if game.moves.scans.count(MOST_LISTED) == MOST_LISTED:
        return None
    scans, n = np.array(list(game.moves.scans.rows())), len(game.vertices)
    values, m = np.array(game.relative_values, float), len(scans)
    holds = csr_array((np.ones(scans.size), (scans.ravel(), np.arange(m).repeat(game.lam))), (n, m))
    is_scan = np.arange(m + n) < m
    constraints = [
        LinearConstraint(hstack([-holds, eye_array(n)]), ub=0),
        LinearConstraint(is_scan.astype(float), ub=game.teams),
    ]
    losses, lower, upper = [values], 0.0, 1.0
    while lower < upper * (1 - gap) and (left := end - time.monotonic()) > 0:
        count = len(losses)
        rows = np.column_stack([*losses, -np.ones(n)])
        lp = linprog([0] * count + [1], rows, np.zeros(n), [[1] * count + [0]], [1])
        weights = -lp.ineqlin.marginals * values
        best = milp(
            np.append(np.zeros(m), -weights),
            integrality=is_scan,
            bounds=(0, 1),
            constraints=constraints,
            options={"time_limit": left},
        )
        lower = 1 - lp.fun
        if best.status == 0:
            upper = min(upper, 1 - weights.sum() - best.mip_dual_bound)
            losses.append(values * (holds @ best.x[:m].round() == 0))
    return max(0.0, 1 - lower / upper)


@cache
def random_paths(name: str, shortest: int, longest: int) -> tuple[nx.Graph, list[list]]:
    """100,000 different self-avoiding walks."""
    graph, draw, paths = read_graph(SHARED / f"{name}.edges"), random.Random(0), {}
    vertices = list(graph)
    while len(paths) < 100_000:
        path, length = [draw.choice(vertices)], draw.randint(shortest, longest)
        while len(path) < length and (onward := [v for v in graph[path[-1]] if v not in path]):
            path.append(draw.choice(onward))
        paths[frozenset(path)] = path
    return graph, list(paths.values())


def on_paths(*kind) -> float:
    graph, paths = random_paths(*kind)
    return float(solve(DefenseGame(graph, allowed=paths), time_limit=2 * MINUTE).gap)


def warm_up(*kind) -> None:
    contenders.warm_up_ours()
    solve(DefenseGame(example_network("germany50"), 5, teams=9))
    grid = nx.grid_2d_graph(20, 20)
    solve(DefenseGame(grid, allowed=grid.edges))
    if kind:
        random_paths(*kind)


def row(*cells: object, is_met: bool) -> None:
    print("|", " | ".join(map(str, cells)), "|", "met" if is_met else "MISSED", "|", flush=True)


def heading(*names: str) -> None:
    print("\n|", " | ".join(names), "| Target |\n|", "--- | " * (len(names) + 1))


def with_gap(run, closed: str = "exact") -> str:
    if run.failure or run.value is None:
        return run.failure or "too many scans to list"
    return f"{f'gap {run.value:.2%}' if run.value else closed}, {run}"


def main(quick: bool = False) -> int:
    """Print the tables. A missed time is marked in its row, and is no error."""
    if not SHARED.is_dir():
        print("Skipping this part: its networks are in ../shared, which is absent.")
        return 0
    first = slice(1 if quick else None)
    print("Uncrowded games are to take at most three times as long as one team, plus a second.")
    heading("Network", "λ", "Teams", "One team", "All teams")
    for name, lam, teams in UNCROWDED[first]:
        one, many = (measure(partial(ours, (name, lam, d)), warm_up, 90) for d in (1, teams))
        is_met = many.value == one.value == 0 and many.seconds <= 3 * one.seconds + 1
        row(name.split("/")[1], lam, teams, one, with_gap(many), is_met=is_met)

    print(f"\nCrowded games are to reach a gap in a minute. The MIP gets {BASELINE_SECONDS} s.")
    heading("Network", "λ", "Teams", "Gap asked for", "csd-games", "Priced by a MIP")
    for *rules, gap in CROWDED[first]:
        run = measure(partial(ours, rules, gap), warm_up, 90)
        theirs = measure(partial(priced_by_a_mip, rules, gap), dict, 2 * BASELINE_SECONDS)
        name = rules[0].split("/")[1] + ", with values" * rules[3]
        is_met = not run.failure and run.value <= gap and run.seconds <= MINUTE
        cells = name, *rules[1:3], f"{gap:.0%}", with_gap(run), with_gap(theirs, "closed in floats")
        row(*cells, is_met=is_met)

    if not quick:
        print("\n100,000 allowed paths are to be solved exactly in a minute.")
        heading("Network", "Vertices in a path", "csd-games")
        for kind in PATHS:
            run = measure(partial(on_paths, *kind), partial(warm_up, *kind), 150)
            is_met = run.value == 0 and run.seconds <= MINUTE
            row(kind[0].split("/")[1], f"up to {kind[2]}", with_gap(run), is_met=is_met)
    return 0
