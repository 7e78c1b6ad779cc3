"""The clock behind ``time_limit``."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

__all__ = ["Deadline", "OutOfTime"]

Result = TypeVar("Result")

_POLL_SECONDS, _GRACE_SECONDS = 0.1, 0.5


class OutOfTime(Exception):
    """Unwinds a computation whose deadline has passed. It never reaches a user."""


class Deadline:
    """A moment some seconds from now, or never."""

    def __init__(self, seconds: float | None = None, within: "Deadline | None" = None) -> None:
        """``within`` is another deadline, whose end is this one's too."""
        self._start, self._within = time.monotonic(), within
        self._seconds = math.inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        own = max(0.0, self._seconds - self.elapsed)
        return own if self._within is None else min(own, self._within.remaining)

    def share(self, part: float) -> float | None:
        """That part of the remaining seconds, as a ``time_limit``."""
        return part * self.remaining if self.remaining < math.inf else None

    def check(self) -> None:
        """Raise :class:`OutOfTime` if the moment has passed."""
        if not self.remaining:
            raise OutOfTime

    def wait_for(self, call: Callable[[], Result], thread: Executor | None = None) -> Result:
        """The result of a call that cannot be stopped. If time is up first, it runs on unheeded.

        Python then waits for it before it exits, since tearing it down would abort the process.
        """
        future = (thread or ThreadPoolExecutor(1)).submit(call)
        while wait([future], _POLL_SECONDS).not_done:
            if not self.remaining and wait([future], _GRACE_SECONDS).not_done:
                raise OutOfTime
        return future.result()

    @contextmanager
    def ended_by_ctrl_c(self) -> Iterator[None]:
        """In this block Ctrl-C makes the moment pass, and is raised once the block has ended.

        Raised at once, it could be swallowed by a callback of HiGHS or of numba's compiler.
        A second Ctrl-C is not held back, and a program's own handler is left alone.
        """
        usual = signal.default_int_handler
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not usual:
            yield
            return

        def end_now(*_: object) -> None:
            signal.signal(signal.SIGINT, usual)
            self._seconds = 0

        signal.signal(signal.SIGINT, end_now)
        try:
            yield
        finally:
            if signal.signal(signal.SIGINT, usual) is usual:
                raise KeyboardInterrupt from None
