"""Who goes on from which job to which, where a crew is only counted.

Time runs backwards here. Each job passes its people to the later jobs that cost it least float.
"""

from bisect import bisect_left, insort
from heapq import heappop, heappush
from typing import NamedTuple

from wrenchtime.core.plan.calendars import Counts

NO_JOB = -1
_NEVER = 2**30


class Taker(NamedTuple):
    """A later job, and the last step by which it must have its people."""

    wanted_by: int
    node: int


class CrewFlow:
    def __init__(self, present: Counts) -> None:
        self._present, self._size = present, int(present.max(initial=0))
        self._takers = [Taker(_NEVER, NO_JOB)]
        self._wants = {NO_JOB: self._size}
        """By taker, the people who have no job before it yet."""
        self._unplaced, self._at_work = self._size, 0
        self._running: list[tuple[int, Taker, int]] = []
        self.is_steady = not ((present > 0) & (present < self._size)).any()
        """Whether keeping to the flow is enough never to overload the crew."""

    def takers_from(self, end: int, people: int, late_end: int, next_step: int) -> list[Taker]:
        """Where the people of a job go. Ask in order of end, last first, and then `enter` it."""
        while self._running and -self._running[0][0] >= end:
            _, taker, heads = heappop(self._running)
            insort(self._takers, taker)
            self._wants[taker.node] = heads
            self._unplaced, self._at_work = self._unplaced + heads, self._at_work - heads
        present = self._present.item(min(next_step, len(self._present) - 1))
        # Those who would be off shift when it overruns cannot free it. They are the least wanted.
        absent = min(self._unplaced + self._at_work - present, self._unplaced - people)
        aside = self._take(max(absent, 0), _NEVER + 1)
        taken = self._take(people, late_end)
        for taker, heads in aside:
            if taker.node not in self._wants:
                insort(self._takers, taker)
            self._wants[taker.node] = self._wants.get(taker.node, 0) + heads
            self._unplaced += heads
        self.is_steady &= sum(heads for _, heads in taken) == people
        return [taker for taker, _ in taken if taker.node != NO_JOB]

    def enter(self, node: int, start: int, late_start: int, people: int) -> None:
        heappush(self._running, (-start, Taker(late_start, node), people))
        self._at_work += people

    def _take(self, people: int, late_end: int) -> list[tuple[Taker, int]]:
        """The soonest takers that can wait until then or, failing that, those that wait longest."""
        taken = []
        while people and self._takers:
            place = min(bisect_left(self._takers, (late_end, NO_JOB)), len(self._takers) - 1)
            taker = self._takers[place]
            heads = min(people, self._wants[taker.node])
            taken.append((taker, heads))
            people, self._unplaced = people - heads, self._unplaced - heads
            self._wants[taker.node] -= heads
            if not self._wants[taker.node]:
                del self._wants[taker.node], self._takers[place]
        return taken
