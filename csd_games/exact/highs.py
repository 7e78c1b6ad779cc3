"""A quiet HiGHS model, whose runs heed a deadline and leave the caller's own models alone.

The first run in a thread fixes how many threads HiGHS uses there, and a later model that asks for
another number fails. So each of our models runs in a thread of its own.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import highspy
import numpy as np

from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline

__all__ = ["Highs"]

Result = TypeVar("Result")


class Highs(highspy.Highs):
    """An LP that starts with rows between these bounds, and with no columns."""

    def __init__(self, least: Floats, most: Floats, deadline: Deadline) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._deadline, rows, none = deadline, len(least), np.zeros(0, np.int32)
        self._thread = ThreadPoolExecutor(1)
        self.setOptionValue("output_flag", False)
        self.setOptionValue("threads", 1)
        self.setOptionValue("presolve", "off")  # So that an infeasible program has a basis too.
        self.in_its_thread(self.run)  # This starts the scheduler, without which crossover crashes.
        self.heed_deadline(self.cbSimplexInterrupt)
        self.addRows(rows, least, most, 0, np.zeros(rows, np.int32), none, np.zeros(0))

    def in_its_thread(self, call: Callable[[], Result]) -> Result:
        """Make a call that solves. While HiGHS factors a matrix, no callback can stop it."""
        with self._deadline.ended_by_ctrl_c():
            result = self._deadline.wait_for(call, self._thread)
        self._deadline.check()
        return result

    def add_columns(
        self, rows: Integers, entry: float, cost: float, most: Floats | float = np.inf
    ) -> None:
        """Add a column for each sorted list of rows. Repeats add up, and −1 is no row."""
        count, size = rows.shape
        firsts = np.flatnonzero(np.diff(rows, axis=1, prepend=-2))
        entries, is_row = entry * np.diff(firsts, append=rows.size), rows.ravel()[firsts] >= 0
        firsts = firsts[is_row]
        self.addCols(
            count,
            np.full(count, cost, float),
            np.zeros(count),
            np.full(count, most, float),
            len(firsts),
            np.searchsorted(firsts, np.arange(count) * size).astype(np.int32),
            rows.ravel()[firsts].astype(np.int32),
            entries[is_row].astype(float),
        )

    def optimise(self) -> bool:
        """Run, and say whether that ended at an optimum."""
        self.in_its_thread(self.run)
        return self.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def basic(self) -> tuple[Integers, Integers]:
        """The basic columns, and the rows whose slack is basic."""
        _, basic = self.getBasicVariables()  # type: ignore[attr-defined]
        return np.sort(basic[basic >= 0]), -1 - basic[basic < 0]

    def heed_deadline(self, callback: highspy.HighsCallback) -> None:
        deadline = self._deadline  # A callback that held `self` would keep the model alive.
        callback.subscribe(lambda event: event.interrupt(not deadline.remaining))
