"""Time a job in a process of its own, under a time cap and a memory cap."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

MEMORY_CAP = 8 * 10**9
_REPEAT_FOR = 1.0  # Seconds. A shorter job runs again, and the median counts.
_MOST_REPEATS = 9


@dataclass(frozen=True)
class Measurement:
    """What a job returned and what it cost, or why there is no result."""

    value: Any = None
    seconds: float | None = None
    megabytes: float | None = None
    failure: str = ""

    def __str__(self) -> str:
        return self.failure or f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def measure(job: Callable[[], object], warm_up: Callable[[], object], cap: float) -> Measurement:
    """The warm-up pays for imports and compiled code, and is not timed."""
    context = multiprocessing.get_context("spawn")
    results, pipe = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(job, warm_up, pipe))
    child.start()
    pipe.close()
    try:
        results.recv()  # The warm-up is over.
        end, watched = time.monotonic() + cap, psutil.Process(child.pid)
        while not results.poll(0.1):
            if time.monotonic() > end:
                return Measurement(failure=f"over {cap:.0f} s")
            if watched.memory_info().rss > MEMORY_CAP:
                return Measurement(failure=f"over {MEMORY_CAP / 10**9:.0f} GB")
        return results.recv()
    except EOFError:
        return Measurement(failure="crashed")
    finally:
        child.kill()
        child.join()


def _work(job: Callable[[], object], warm_up: Callable[[], object], pipe: Connection) -> None:
    warm_up()
    pipe.send(None)
    try:
        pipe.send(Measurement(*median_time(job), _peak_bytes() / 1e6))
    except MemoryError:
        pipe.send(Measurement(failure="out of memory"))


def median_time(job: Callable[[], Any]) -> tuple[Any, float]:
    """What a job returns, and its seconds in this process."""
    value, seconds = _timed(job)
    times = [seconds]
    while sum(times) < _REPEAT_FOR and len(times) < _MOST_REPEATS:
        times.append(_timed(job)[1])
    return value, statistics.median(times)


def _timed(job: Callable[[], object]) -> tuple[object, float]:
    start = time.perf_counter()
    return job(), time.perf_counter() - start


def _peak_bytes() -> int:
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux getrusage would count the parent's memory too.
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
