"""Let Ctrl-C reach code that runs inside a library's callback."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["held_interrupt"]


@contextmanager
def held_interrupt() -> Iterator[threading.Event]:
    """Turn Ctrl-C into an event while the block runs, and deliver it afterwards.

    HiGHS would swallow a ``KeyboardInterrupt`` that is raised in its callback.
    """
    pressed = threading.Event()
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield pressed
        return
    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, handler)
    if pressed.is_set():
        handler(signal.SIGINT, None)
