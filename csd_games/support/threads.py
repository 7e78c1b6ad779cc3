"""Share compiled work between two threads. The result never depends on whether it is shared."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from itertools import product
from pathlib import Path

__all__ = ["InParallel", "cores", "in_turn", "one_thread", "two_threads"]

InParallel = Callable[[Callable[[], object], Callable[[], object]], None]
"""Makes two calls that do not depend on each other, and returns when both have ended."""

_QUOTA_FILES = (  # In versions 2 and 1 of Linux's control groups.
    ("sys/fs/cgroup", "cpu.max"),
    ("sys/fs/cgroup/cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
)

_is_confined = ContextVar("is_confined", default=False)


def cores() -> int:
    """The number of cores that this process may use, within the CPU quota of its container."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([count or 1, *_quotas(Path("/"))])


@cache
def _quotas(root: Path) -> list[int]:
    """The whole cores, at least 1, that each control group above this process allows it."""
    groups, quotas = {Path()}, []
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            own = Path(line.rpartition(":")[2].lstrip("/"))
            groups |= {own, *own.parents}
    for group, (mount, *names) in product(groups, _QUOTA_FILES):
        with suppress(OSError, ValueError):  # No limit is written as "max", or as -1.
            texts = ((root / mount / group / name).read_text() for name in names)
            quota, period = map(int, " ".join(texts).split())
            quotas += [max(1, quota // period)] * (quota > 0)
    return quotas


def in_turn(one: Callable[[], object], other: Callable[[], object]) -> None:
    """Make two calls on this thread."""
    one()
    other()


@contextmanager
def one_thread() -> Iterator[None]:
    """In this block no work is shared, as the other cores have games of their own."""
    token = _is_confined.set(True)
    try:
        yield
    finally:
        _is_confined.reset(token)


@contextmanager
def two_threads() -> Iterator[InParallel]:
    """A way to make two calls at once, or in turn where a second core is not to be had."""
    is_shared = cores() > 1 and not _is_confined.get()

    def in_parallel(one: Callable[[], object], other: Callable[[], object]) -> None:
        pending = second.submit(other) if is_shared else None
        one()
        if pending is None or pending.cancel():  # On a busy machine it may not have started.
            other()
        else:
            pending.result()

    with ThreadPoolExecutor(1) as second:  # Its thread starts with the first task.
        yield in_parallel
