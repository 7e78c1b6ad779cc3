"""How long the independent checker takes, on solutions that are solved here first.

A time is the processor time of ``python -I -S checker.py FILE``. Each group's row names its
slowest game.
"""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.games import is_available, known_games, read_network
from csd_games import DefenseGame, checker, save_solution, solve

LONG_SCANS = {
    "as7018": (20, 30, 50, 100),
    "Kdl": (20, 30, 50, 100, 377, 753),
    "ky4": (20, 30, 50, 100),
    "tree1000": (20, 30, 50, 100, 500),
}
PERCENTAGES = (10, 25, 50, 75, 85, 90, 95, 99)
SMALL_VERTICES = 300
QUICK_VERTICES = 100
SOLVING_CAP = 120

Game = tuple[str, int]


def groups(quick: bool) -> list[tuple[str, int, list[Game]]]:
    """Each group's name, its cap in seconds, and its games."""
    known = [game for game in known_games() if not quick or game.vertices <= QUICK_VERTICES]
    small = {game.network: game.vertices for game in known if game.vertices <= SMALL_VERTICES}
    percentages = (90,) if quick else PERCENTAGES
    spread = {(name, n * percent // 100) for name, n in small.items() for percent in percentages}
    long = [(name, lam) for name in filter(is_available, LONG_SCANS) for lam in LONG_SCANS[name]]
    return [
        ("The benchmark's games", 60, [(game.network, game.lam) for game in known]),
        (f"λ up to 99% of n, for n ≤ {SMALL_VERTICES}", 600, sorted(spread)),
        ("Long scans, for n ≤ 1,000", 600, long[: 1 if quick else None]),
    ]


def seconds_to_check(game: Game, cap: int, path: Path) -> float | None:
    """None, with a line that says why, unless the game is solved and the checker proves it."""
    name, lam = game
    solution = solve(DefenseGame(read_network(name), lam), time_limit=SOLVING_CAP)
    if solution.p_star is None:
        print(f"{name} with λ = {lam} was not solved in {SOLVING_CAP} s.", file=sys.stderr)
        return None
    save_solution(solution, path)
    command = [sys.executable, "-I", "-S", checker.__file__, str(path), f"--time-limit={cap}"]
    before = _seconds_of_children()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        print(f"{name} with λ = {lam}: {done.stderr.strip()}", file=sys.stderr)
        return None
    return _seconds_of_children() - before


def _seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main(quick: bool = False) -> int:
    """Print the table, and return the exit status."""
    print("| Games | Proven | Cap, s | Median, s | Slowest, s | On |")
    print("| --- | ---: | ---: | ---: | ---: | --- |")
    status = 0
    with tempfile.TemporaryDirectory() as folder:
        for title, cap, games in groups(quick):
            times = {game: seconds_to_check(game, cap, Path(folder, "file.json")) for game in games}
            proven = {game: seconds for game, seconds in times.items() if seconds is not None}
            status |= len(proven) < len(games)
            if proven:
                name, lam = slowest = max(proven, key=proven.__getitem__)
                print(
                    f"| {title} | {len(proven)} of {len(games)} | {cap} "
                    f"| {statistics.median(proven.values()):.2f} | {proven[slowest]:.1f} "
                    f"| {name}, λ = {lam} |",
                    flush=True,
                )
    return status
