"""What a new process pays: a small game from the command line, and the kernels' first use."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.games import network_file


def seconds(command: list[str], **environment: str) -> float:
    # Python may cache bytecode, which an installed package always has.
    environment = os.environ | environment | {"PYTHONDONTWRITEBYTECODE": ""}
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
    return time.perf_counter() - start


def solving(network: str, lam: int) -> list[str]:
    program = Path(sys.executable).with_name("csd-games")
    return [str(program), "solve", str(network_file(network)), "--lam", str(lam)]


def main(quick: bool = False) -> int:
    """Print the figures, and return the exit status."""
    commands = solving("karate", 3), [sys.executable, "-c", "import nashpy, networkx"]
    turns = [[seconds(command) for command in commands] for _ in range(3 if quick else 15)]
    small, imports = map(statistics.median, zip(*turns, strict=True))
    print(f"- A small game: {small:.2f} s, {small / imports:.2f}× importing nashpy and networkx.")
    with tempfile.TemporaryDirectory() as cache:
        first, second = (seconds(solving("case300", 10), NUMBA_CACHE_DIR=cache) for _ in range(2))
    print(f"- A larger game: {second:.1f} s. At first, compiling adds {first - second:.1f} s.")
    return 0
