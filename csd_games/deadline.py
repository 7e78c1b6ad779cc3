"""The clock behind ``time_limit``."""

import math
import time

__all__ = ["Deadline", "OutOfTime"]


class OutOfTime(Exception):
    """Unwinds a computation whose deadline has passed. It never reaches a user."""


class Deadline:
    """A moment some seconds from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        self._start = time.monotonic()
        self._seconds = math.inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    def check(self) -> None:
        """Raise :class:`OutOfTime` if the moment has passed."""
        if not self.remaining:
            raise OutOfTime
