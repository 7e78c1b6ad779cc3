"""Security games and imperfect detection: known answers, real networks, and the usual method."""

import json
import math
import random
import time
from fractions import Fraction
from functools import partial
from statistics import fmean, geometric_mean
from typing import Any

import networkx as nx
import numpy as np

from benchmarks import contenders
from benchmarks.games import NETWORKS, is_available, read_network
from benchmarks.isolation import median_time
from benchmarks.valued import VALUED, known_rows, valued_game

PAYOFFS = "defender_covered", "defender_uncovered", "attacker_covered", "attacker_uncovered"
LARGE = NETWORKS.with_name("large")
REAL = (
    *("case300", "Kdl", "ky4", "case1354pegase", "Net6", "case9241pegase"),
    *("region-us-counties", "as-20000102", "road-austin", "road-berlin"),
)
LAMS = 5, 10, 15
LISTED = ("case300", 5), ("case118", 6), ("Kdl", 5), ("ky4", 4), ("TataNld", 9)
MINUTE = 60


def drawn_game(graph: nx.Graph, lam: int) -> Any:
    """Rewards from 1 to 100 and penalties from −100 to −1, as is usual in the field."""
    from csd_games.security import SecurityGame

    draw, signs = random.Random(lam), zip(PAYOFFS, (1, -1, -1, 1), strict=True)
    payoffs = {name: {v: sign * draw.randint(1, 100) for v in graph} for name, sign in signs}
    return SecurityGame(graph, lam, **payoffs)


def one_lp_for_each_target(game: Any) -> float:
    """List the scans, and give HiGHS one LP for each target, with a variable for each coverage."""
    from scipy.optimize import linprog
    from scipy.sparse import block_array, csc_array, diags_array, eye_array

    sets, n = contenders.listed(game.graph, game.lam), len(game.vertices)
    won, lost, caught, free = (np.array(list(getattr(game, x).values()), float) for x in PAYOFFS)
    scans = csc_array((np.ones(sets.size), sets.ravel(), np.arange(0, sets.size + 1, game.lam)))
    equal = block_array([[-eye_array(n), scans], [None, np.ones((1, len(sets)))]], format="csc")
    slopes, best = diags_array(caught - free, shape=(n, n + len(sets))).tocsr(), -math.inf
    for target in range(n):
        costs, rows = -np.eye(1, n + len(sets), target)[0], slopes - slopes[[target] * n]
        result = linprog(costs, rows, free[target] - free, equal, np.eye(1, n + 1, n)[0])
        if result.success:
            best = max(best, lost[target] - (won[target] - lost[target]) * result.fun)
    return best


def published() -> bool:
    from csd_games.security import SecurityGame, strong_stackelberg

    rows, right, times = json.loads((NETWORKS.parent / "security/games.json").read_bytes()), 0, []
    for row in rows:
        payoffs = {name: dict(zip(row["vertices"], row[name], strict=True)) for name in PAYOFFS}
        rules = {"allowed": row["allowed"], "teams": row["teams"]}
        game = SecurityGame(nx.empty_graph(row["vertices"]), **rules, **payoffs)
        start, found = time.perf_counter(), strong_stackelberg(game)
        times.append(time.perf_counter() - start)
        right += found.is_proven and abs(found.defender_payoff - row["stackelberg_payoff"]) < 1e-9
    print(f"{right} of {len(rows)} known games agree to 1e-9. The slowest took {max(times):.2f} s.")
    return right == len(rows)


def real(names: tuple[str, ...]) -> None:
    from csd_games import read_graph, solve
    from csd_games.security import strong_stackelberg

    print("\n| Network | n | λ | Zero-sum | Stackelberg | Further LPs |")
    print("| --- " + "| ---: " * 5 + "|")
    ratios = []
    for name in names:
        path = LARGE / f"{name}.edges"
        graph = read_graph(path) if path.exists() else read_network(name)
        for game in (drawn_game(graph, lam) for lam in LAMS):
            _, plain = median_time(partial(solve, game.zero_sum, time_limit=MINUTE, refine=None))
            found, seconds = median_time(partial(strong_stackelberg, game, MINUTE))
            ratios.append(seconds / plain)
            further = sum(stage.name.startswith("target") for stage in found.stages)
            cells = f"{plain:.2f} | {seconds:.2f}{'' if found.is_proven else ', open'} | {further}"
            print(f"| {name} | {len(graph):,} | {game.lam} | {cells} |", flush=True)
    print(f"\nStackelberg takes {fmean(ratios):.2f} times as long as the zero-sum game on average.")


def against_listing(games: tuple[tuple[str, int], ...]) -> bool:
    from csd_games.security import strong_stackelberg

    print("\n| Network | λ | csd-games | An LP for each target | Ratio |")
    print("| --- " + "| ---: " * 4 + "|")
    agree, ratios = True, []
    for name, lam in games:
        graph = read_network(name)
        fresh = iter([drawn_game(graph, lam) for _ in range(10)])  # A game remembers its list.
        found, ours = median_time(lambda fresh=fresh: strong_stackelberg(next(fresh)))
        payoff, theirs = median_time(partial(one_lp_for_each_target, drawn_game(graph, lam)))
        agree &= (is_same := math.isclose(found.defender_payoff, payoff, abs_tol=1e-5))
        ratios += [theirs / ours] * (theirs > 10)
        ratio = f"{theirs / ours:,.0f}" if is_same else "DIFFERENT"
        print(f"| {name} | {lam} | {ours:.3f} | {theirs:.1f} | {ratio} |", flush=True)
    if ratios:
        print(f"\nOn those that take it over 10 s, {geometric_mean(ratios):,.0f} times as fast.")
    return agree


def detection(rows: list[dict[str, str]]) -> None:
    from csd_games import solve

    ratios: dict[str, list[float]] = {}
    for row in rows:
        valued, draw = valued_game(row["network"], int(row["lam"])), random.Random(0)
        drawn = {vertex: Fraction(draw.randint(50, 100), 100) for vertex in valued.vertices}
        for values, game in ("with values", valued), ("without", valued.with_values(None)):
            _, certain = median_time(partial(solve, game, time_limit=MINUTE, refine=None))
            for kind, chances in ("0.8", 0.8), ("drawn from 0.5 to 1", drawn):
                job = partial(solve, game.with_detection(chances), time_limit=MINUTE, refine=None)
                ratios.setdefault(f"{kind}, {values}", []).append(median_time(job)[1] / certain)
    print("\n| Detection | Time, as a multiple of that without it |\n| --- | ---: |")
    for kind, each in ratios.items():
        print(f"| {kind} | {geometric_mean(each):.2f} in the geometric mean of {len(each)} games |")


def main(quick: bool = False) -> int:
    """Print the tables, and return the exit status."""
    contenders.warm_up_ours()
    is_right = not VALUED.is_dir() or published()
    names = REAL if LARGE.is_dir() else tuple(filter(is_available, REAL[:6]))
    real(names[:2] if quick else names)
    listed = tuple(game for game in LISTED if is_available(game[0]))
    is_right &= against_listing(listed[:1] if quick else listed)
    if VALUED.is_dir():
        detection([row for row in known_rows() if not quick or row["network"] == "Net3"])
    return not is_right
