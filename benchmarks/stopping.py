"""How long after its time limit or Ctrl-C a run returns, and with what proven gap."""

import signal
import threading
import time
from contextlib import suppress
from functools import partial

import networkx as nx

from benchmarks import contenders
from benchmarks.games import read_network
from benchmarks.isolation import measure
from benchmarks.large import LARGE, read_large

# A network, λ, the teams, and the seconds after which the run is stopped.
GAMES = [("tree1000", 500, 1, 1), ("world", 50, 1, 1), ("case9241pegase", 50, 1, 3)]
LARGE_GAMES = [
    ("road-berlin", 100, 1, 5),
    ("as-caida", 20, 1, 10),
    ("road-sydney", 20, 1, 15),
    ("grid-activsg70k", 10, 1, 15),
    ("grid-activsg70k", 10, 20, 15),
]
CAP = 90


def stopped(graph: nx.Graph, lam: int, teams: int, limit: float) -> tuple[float, float, float]:
    """The seconds that ``solve`` takes with a time limit, its gap, and those with Ctrl-C then."""
    from csd_games import DefenseGame, Interrupted, solve

    game, start = DefenseGame(graph, lam, teams=teams), time.perf_counter()
    gap = float(solve(game, time_limit=limit).gap)
    limited, ctrl_c = time.perf_counter() - start, threading.Timer(limit, press_ctrl_c)
    start = time.perf_counter()
    ctrl_c.start()
    with suppress(Interrupted):
        solve(game)
    ctrl_c.cancel()
    return limited, gap, time.perf_counter() - start


def press_ctrl_c() -> None:
    signal.raise_signal(signal.SIGINT)


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Network | n | λ | Teams | Stopped at, s | By a time limit | Its gap | By Ctrl-C |")
    print("| --- |" + " ---: |" * 7)
    games = [(read_network, *game) for game in GAMES]
    games += [(read_large, *game) for game in LARGE_GAMES if LARGE.is_dir()]
    for read, name, *rules in games[: 1 if quick else None]:
        graph = read(name)
        result = measure(partial(stopped, graph, *rules), contenders.warm_up_ours, CAP)
        if result.failure:
            print(f"{name} with a limit of {rules[-1]} s: {result}")
            return 1
        limited, gap, interrupted = result.value
        cells = (
            name,
            f"{len(graph):,}",
            *rules,
            f"{limited:.1f}",
            f"{gap:.2%}",
            f"{interrupted:.1f}",
        )
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    return 0
