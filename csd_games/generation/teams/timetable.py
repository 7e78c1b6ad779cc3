"""Share one team's defense among d teams, so that no visit that is needed is lost to an overlap.

Time runs from 0 to 1, in slots that hold at most d scans. A scan of probability x must run for
d·x of the time. At each vertex just enough scans are *on duty* to cover it as often as it needs,
and two scans on duty at one vertex may not share a slot. That asks for an equitable fractional
coloring of the graph of these conflicts. The theory page proves that one exists if the value is at
most 1/λ. Here it is sought in two steps: greedy coloring with ejection chains, and then Kempe
chain interchanges until no slot holds more than d scans.
"""

import random
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain, cycle, islice
from operator import itemgetter, or_

import numpy as np

from csd_games.model.families.family import Family
from csd_games.model.tabled import TabledDefense
from csd_games.support.deadline import Deadline

__all__ = ["Timetable"]

_LEAST_MASK_BITS = 8192
_LONG = 8  # Jobs that run for more than 1/8 of the time are placed first.
_PARTNERS = 50  # The slots with room that an overfull slot tries an interchange with.
# The tests for a conflict that ejections may take, and the slots that they may add, for each job.
_WORK_PER_JOB, _SLOTS_PER_JOB = 20_000, 6


@dataclass(frozen=True, slots=True, eq=False)
class _Job:
    """The number of a scan, and a bit for each vertex at which it is on duty."""

    scan: int
    duty: int


@dataclass(slots=True, eq=False)
class _Slot:
    """A stretch of time, the jobs that run in it, and the union of their duties."""

    length: int
    jobs: list[_Job]
    duty: int


class Timetable:
    """Slots for the scans of a defense that meets the vertices' needs if no visits overlap."""

    def __init__(
        self,
        family: Family,
        defense: TabledDefense,
        needs: list[Fraction],
        seed: int,
        deadline: Deadline,
    ) -> None:
        self._defense, self._teams, self._random = defense, family.teams, random.Random(seed)
        self._network, self._deadline = family.network, deadline
        network, horizon = family.network, defense.total
        sweep = [v for part in network.components for v in network.grow(part[-1:], len(part))]
        is_vertex = defense.table < len(network)
        ranks = np.append(np.argsort(sweep), 0)[defense.table]
        place = (ranks.sum(axis=1) / is_vertex.sum(axis=1)).tolist()

        def urgency(pair: tuple[_Job, int]) -> tuple[int, float]:
            """In a sweep across the network, a job meets only the neighbors on one side."""
            job, time = pair
            return time * (_LONG * time > horizon), place[job.scan]

        self._waiting = sorted(_jobs(family, defense, needs, deadline), key=urgency)
        self._slots = [_Slot(horizon, [], 0)]
        self._by_load: defaultdict[int, deque[_Slot]] = defaultdict(deque, {0: deque(self._slots)})
        self._work_left = _WORK_PER_JOB * len(self._waiting)
        self._most_slots = _SLOTS_PER_JOB * len(self._waiting) + 100

    def fill(self, most_work: int) -> bool:
        """Say whether every job has got all its time, with at most d jobs in any slot."""
        self._work_left = min(most_work, self._work_left)
        while self._waiting:
            self._deadline.check()
            job, time = self._waiting.pop()
            if (time := self._place(job, time)) and not self._eject_for(job, time):
                return False
        return self._balance()

    def defense(self) -> TabledDefense:
        """A move for each slot. Idle teams repeat a scan, and an overfull slot loses jobs."""
        moves = np.empty((len(self._slots), self._teams), np.int64)
        for move, slot in zip(moves, self._slots, strict=True):
            self._deadline.check()
            move[:] = list(islice(cycle([job.scan for job in slot.jobs] or [0]), self._teams))
        lengths = [slot.length for slot in self._slots]
        return TabledDefense(self._network, self._defense.table, lengths, moves)

    def _place(self, job: _Job, time: int) -> int:
        """Run a job in the emptiest slots where it has no conflict. Returns the time left over."""
        duty, grown = job.duty, []
        for load in sorted(self._by_load):
            queue = self._by_load[load]
            for _ in range(len(queue)):
                slot = queue.popleft()
                if slot.duty & duty:
                    queue.append(slot)
                    continue
                if slot.length > time:
                    queue.appendleft(self._split(slot, time))
                slot.jobs.append(job)
                slot.duty |= duty
                grown.append(slot)
                time -= slot.length
                if not time:
                    break
            if not queue:
                del self._by_load[load]
            if not time:
                break
        for slot in grown:
            self._by_load[len(slot.jobs)].append(slot)
        return time

    def _split(self, slot: _Slot, length: int) -> _Slot:
        """Shorten a slot to this length, and return a new one for the rest."""
        rest = _Slot(slot.length - length, list(slot.jobs), slot.duty)
        slot.length = length
        self._slots.append(rest)
        return rest

    def _eject_for(self, job: _Job, time: int) -> bool:
        """Give a job the place of the only other that is in its way, best one that can move."""
        slots, choice, stuck = self._slots, None, set()
        for slot in self._from_anywhere():
            clash = slot.duty & job.duty
            self._work_left -= len(slot.jobs) // 2
            other = next(each for each in slot.jobs if each.duty & clash)
            if other.duty & clash != clash or other is job or other in stuck:
                continue
            self._work_left -= len(slots)
            if not all(each.duty & other.duty for each in slots):
                choice = slot, other
                break
            stuck.add(other)
            choice = choice or (slot, other)
        self._work_left -= 10 * len(slots)
        if choice is None or self._work_left < 0 or len(slots) > self._most_slots:
            return False
        (slot, other), moved = choice, 0
        for each in [slot, *slots]:
            if (
                moved < time
                and each.duty & job.duty == other.duty & job.duty
                and other in each.jobs
            ):
                if each.length > time - moved:
                    self._by_load[len(each.jobs)].append(self._split(each, time - moved))
                each.jobs[each.jobs.index(other)] = job
                each.duty = each.duty ^ other.duty | job.duty
                moved += each.length
        self._waiting += [(job, time - moved)] * (moved < time) + [(other, moved)]
        return True

    def _balance(self) -> bool:
        """Move jobs from the slots with more than d to those with fewer."""
        teams = self._teams
        overfull = [slot for slot in self._slots if len(slot.jobs) > teams]
        roomy = dict.fromkeys(slot for slot in self._slots if len(slot.jobs) < teams)
        while overfull and len(self._slots) <= self._most_slots and self._work_left > 0:
            self._deadline.check()
            full = overfull.pop()
            if (found := self._interchange(full, roomy)) is None:
                return False
            partner, ours, theirs = found
            if full.length > partner.length:
                overfull.append(self._split(full, partner.length))
            elif partner.length > full.length:
                rest = self._split(partner, full.length)
                roomy |= {rest: None} if partner in roomy else {}
            roomy.pop(partner, None)
            for slot, leaving, coming in (full, ours, theirs), (partner, theirs, ours):
                slot.jobs = [job for job in slot.jobs if job not in leaving] + coming
                slot.duty = _duty(slot.jobs)
                if len(slot.jobs) > teams:
                    overfull.append(slot)
                elif len(slot.jobs) < teams:
                    roomy[slot] = None
        return not overfull

    def _interchange(
        self, full: _Slot, roomy: Iterable[_Slot]
    ) -> tuple[_Slot, list[_Job], list[_Job]] | None:
        """A slot that takes a job off an overfull one, and the jobs that each gives the other.

        If no slot with room does, a long full one takes on the excess, and tries its own luck.
        """
        for slot in roomy:
            self._work_left -= self._teams
            for job in full.jobs:
                if not job.duty & slot.duty:
                    return slot, [job], []
        others = (
            slot
            for is_long in (True, False)
            for slot in self._from_anywhere()
            if len(slot.jobs) == self._teams and (slot.length >= full.length) == is_long
        )
        self._work_left -= len(self._slots)
        for slot in chain(islice(roomy, _PARTNERS), others):
            self._work_left -= 10 * self._teams
            if jobs := _kempe_chain(full, slot, max(1, self._teams - len(slot.jobs))):
                return slot, *jobs
        return None

    def _from_anywhere(self) -> list[_Slot]:
        """All the slots, beginning at a random one."""
        start = self._random.randrange(len(self._slots))
        return self._slots[start:] + self._slots[:start]


def _kempe_chain(full: _Slot, room: _Slot, most: int) -> tuple[list[_Job], list[_Job]] | None:
    """Jobs of the two slots that can change sides, of which the first has 1 to ``most`` more."""
    seen: set[_Job] = set()
    for job in (each for each in full.jobs if each not in seen):
        ours, size = [job], 0
        while len(ours) > size:
            size, duty = len(ours), _duty(ours)
            theirs = [each for each in room.jobs if each.duty & duty]
            duty = _duty(theirs)
            ours = [each for each in full.jobs if each.duty & duty]
        if 0 < len(ours) - len(theirs) <= most:
            return ours, theirs
        seen.update(ours)
    return None


def _duty(jobs: list[_Job]) -> int:
    return reduce(or_, (job.duty for job in jobs), 0)


def _jobs(
    family: Family, defense: TabledDefense, shares: list[Fraction], deadline: Deadline
) -> Iterator[tuple[_Job, int]]:
    """Put the longest scans on duty first, until each vertex has the time that it needs."""
    horizon = defense.total
    needs = [-(-share.numerator * horizon // share.denominator) for share in shares]
    needs.append(0)  # For the table's filler.
    # A job that runs on after a vertex has all it needs stays on duty there, if time is plentiful.
    leeway = [(horizon - need) // 8 for need in needs]
    # On a large network vertices share bits, which only adds a few needless conflicts.
    bits = max(_LEAST_MASK_BITS, 3 * family.teams * family.scans.size**2)
    bit = [1 << place for place in range(min(bits, len(needs)))]
    for scan, amount in sorted(enumerate(defense.amounts), key=itemgetter(1), reverse=True):
        deadline.check()
        time, duty_until = min(horizon, family.teams * amount), defaultdict[int, int](int)
        for vertex in defense.table[scan].tolist():
            if (need := needs[vertex]) > 0:
                duty_until[time if time <= need + leeway[vertex] else need] |= bit[vertex % bits]
                needs[vertex] = need - time
        duty, ends = 0, sorted(duty_until, reverse=True)
        for end, start in zip(ends, [*ends[1:], 0], strict=False):
            duty |= duty_until[end]
            yield _Job(scan, duty), end - start
