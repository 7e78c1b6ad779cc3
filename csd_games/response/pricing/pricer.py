"""What the engine asks of a family of moves while it runs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from csd_games.support.arrays import Floats, Integers
from csd_games.support.deadline import Deadline
from csd_games.support.threads import InParallel, in_turn

__all__ = ["GRID", "Means", "Pricer", "Violations", "on_grid"]

GRID = 2**40
"""The integer that stands for 1 when floats are rounded for the exact kernels."""


def on_grid(values: Floats) -> Integers:
    return (np.maximum(values, 0) * GRID).astype(np.int64)


@dataclass
class Means:
    """The time, the random numbers and the threads that one run has."""

    deadline: Deadline = field(default_factory=Deadline)
    random: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))
    in_parallel: InParallel = in_turn


@dataclass(frozen=True)
class Violations:
    """Some columns that outweigh a floor, and a proven ceiling on the weight of any."""

    columns: Integers
    ceiling: int
    proof: object = None
    """The search behind the ceiling, if repeating it would take long."""


class Pricer(ABC):
    """Proposes moves for float prices, and proves for integer weights that none is heavier.

    A move is a *column*: a row of ``width`` numbers below ``slots``. Those below n are its
    vertices. The others fill the row up, and weigh nothing. Prices and weights have an entry for
    each slot. Only :meth:`violations` proves anything. Work is counted in *steps*, of which a core
    takes about two billion a second.
    """

    is_local = False
    """Whether a move lies in one place of the network, where its vertices can be exchanged."""
    proves = True
    """Whether :meth:`violations` nearly always ends with the least ceiling."""
    is_quick = False
    """Whether it does so quickly, even for uneven weights."""
    reroutes = False
    """Whether new columns come from :meth:`rerouted`."""
    density = 2.0
    """The edges for each vertex. The more there are, the fuller the factors of a basis get."""
    work_of_a_pass = 1
    """What :meth:`traced` takes."""
    guesses_at_once = 300
    """How many rows :meth:`improved` handles in a moment."""

    def __init__(self, first_columns: Integers, slots: int, means: Means) -> None:
        self.first_columns, self.slots, self.means = first_columns, slots, means
        self.width: int = first_columns.shape[1]
        self.no_columns = first_columns[:0]
        self._work = 0

    @property
    def work(self) -> int:
        """About how many steps its passes and searches have taken."""
        return self._work

    @abstractmethod
    def proposed(self, prices: Floats, bar: float, played: Integers) -> Integers:
        """Some columns that outweigh the bar, for an LP that plays these. Prices have any sign."""

    @abstractmethod
    def violations(self, weights: list[int], floor: int, most_work: float = math.inf) -> Violations:
        """An exact search under weights of any sign. It finds a column above the floor, or proves
        that there is none, unless time or work runs out or the family has no means to tell.
        """

    @abstractmethod
    def more(
        self, weights: list[int], floor: int, near: Integers, sure: bool
    ) -> Iterator[Integers]:
        """Yield further columns above the floor, first those that resemble the given ones.

        If it must be ``sure``, it goes on until it has yielded all, or raises. Repeats may occur.
        """

    @abstractmethod
    def improved(
        self,
        prices: Floats,
        columns: Integers,
        roots: Integers,
        chance: Floats,
        pull: float = 0.0,
        taken: Integers | None = None,
    ) -> Integers:
        """Quick guesses at heavy columns, at best one near each given one and through its root.

        A row of −1 stands for no column. ``chance`` has a number from 0 to 1 for each row. With a
        ``pull``, a vertex counts for less the farther it is from the root. ``taken`` has a row for
        each, with vertices that count for nothing in it, and then each row gets its own guess.
        """

    def needs_floats(self, rows: int) -> bool:
        """Whether plain column generation would be slow on so many demands."""
        return True

    def grown(self, prices: Floats, roots: Integers) -> Integers:
        """For each root, a column that holds it."""
        return self.first_columns[self._first_through[roots]]

    def traced(self, prices: Floats, bar: float) -> Integers:
        """Columns that may outweigh the bar, from one pass over the whole network."""
        return self.no_columns

    def searched(self, prices: Floats, bar: float, most_work: float) -> Integers:
        """Like :meth:`traced`, from a search that is as thorough as the work allows."""
        return self.traced(prices, bar)

    def rerouted(self, prices: Floats, sets: Integers, moves: int) -> Integers:
        """Columns from a thorough search around these, for few and distant prices."""
        return self.no_columns

    def adapted(self, scans: Integers) -> tuple[Integers, Integers]:
        """Columns that resemble some scans of another game, and the rows of those scans."""
        return self.no_columns, np.zeros(0, np.int64)

    def separated(self, prices: Floats) -> tuple[list[int], int] | None:
        """Simple weights that resemble these prices, and a ceiling that is likely to hold."""
        return None

    def narrowed(self, weights: list[int], most: int) -> "Pricer":
        """A pricer of just the moves that weigh the most, if that is easy, or else this one."""
        return self

    @cached_property
    def rank(self) -> Integers:
        """Each slot's place in an order that keeps those of a column close."""
        return np.arange(self.slots)

    @cached_property
    def _first_through(self) -> Integers:
        rows = np.zeros(self.slots, np.int64)
        rows[self.first_columns] = np.arange(len(self.first_columns))[:, np.newaxis]
        return rows
