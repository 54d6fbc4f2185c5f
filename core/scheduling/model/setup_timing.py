"""What putting up and taking down each set-up takes, and what was done of it before Now."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.setup_records import Setup, Way
from wrenchtime.core.scheduling.model.details import WorkAt
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task, Timing


class Begun(NamedTuple):
    """A job under a set-up that began before Now."""

    setup: int
    start: int
    is_under_way: bool


def booked_work(plan: Plan, horizon: Horizon) -> Iterator[WorkAt]:
    index = {setup.name: place for place, setup in enumerate(plan.setups)}
    for row in plan.setup_work:
        if row.setup in index and row.work and row.start:
            yield WorkAt(index[row.setup], row.work, horizon.step_nearest(row.start))


def ends_from(work: Task, ready: Counts) -> Counts:
    """The soonest that it can end, from each of these steps. Past its calendar, that ends it."""
    calendar, beyond = work.calendar, len(work.calendar.workable)
    if not work.length:
        return ready
    ends = np.append(calendar.steps + 1, beyond)
    return ends[np.minimum(calendar.rank[ready] + work.length - 1, len(calendar.steps))]


class SetupTimings:
    def __init__(
        self,
        plan: Plan,
        horizon: Horizon,
        now: int,
        work_on: Callable[[int, Way], SetupTask],
        begun: Sequence[Begun],
    ) -> None:
        self._plan, self._horizon, self._now = plan, horizon, now
        index = {setup.name: place for place, setup in enumerate(plan.setups)}
        self._chains = [[index[s.name] for s in plan.setup_chain(s.name)] for s in plan.setups]
        self._work = [{way: work_on(setup, way) for way in Way} for setup in index.values()]
        self._children: dict[int, list[int]] = defaultdict(list)
        for setup, *above in self._chains:
            if above:
                self._children[above[0]].append(setup)
        self._ready = [now] * len(index)
        self._standing: set[int] = set()
        self._unused: set[int] = set()
        self.past: list[SetupTask] = []
        """Work that was booked to start before Now is taken to have gone as booked."""
        self._read_the_past(begun)

    def _read_the_past(self, begun: Sequence[Begun]) -> None:
        rows: dict[int, list[WorkAt]] = defaultdict(list)
        for work in sorted(booked_work(self._plan, self._horizon), key=lambda work: work.start):
            rows[work.setup] += [work] * (work.start < self._now)
        for setup in range(len(self._chains)):
            jobs = [job for job in begun if setup in self._chains[job.setup]]
            done = rows[setup]
            if under_way := [job.start for job in jobs if job.is_under_way]:
                # It has stood since that job began, whatever was booked.
                ups = [n for n, work in enumerate(done) if work.way == Way.UP]
                serving = [n for n in ups if done[n].start <= min(under_way)] or ups[:1] or [-1]
                done = done[: serving[-1] + 1]
            if under_way or (done and done[-1].way == Way.UP):
                self._standing.update(self._chains[setup])
            if not done or not any(job.start >= done[-1].start for job in jobs):
                self._unused.add(setup)
            for _, way, start in (work for work in done if work.start >= 0):
                self.past.append(work_done := replace(self._work[setup][way], pin=start))
                self._ready[setup] = max(self._ready[setup], work_done.span[1])

    def first_start(self, task: Task) -> int:
        """When its set-ups can all be up, with the crews free."""
        ready = np.array([0])
        for setup in reversed(task.setups):
            ready = np.maximum(ready, self._ready[setup])
            if setup not in self._standing:
                ready = ends_from(self._work[setup][Way.UP], ready)
        return int(ready[0])

    def timings(self, in_use: set[int], asset_index: Callable[[str], int]) -> list[Timing]:
        """`in_use` are the set-ups that open jobs need."""
        in_use = in_use | self._standing
        kept: dict[int, Counts] = {}
        for setup in sorted(in_use, key=lambda setup: len(self._chains[setup])):
            kept[setup] = self._kept_until(setup, in_use, kept)
        return [
            Timing(
                self._work[setup],
                tuple(child for child in self._children[setup] if child in in_use),
                len(self._chains[setup]),
                asset_index(row.isolates) if row.isolates and setup in in_use else None,
                kept.get(setup, np.zeros(0, np.int32)),
                self._ready[setup],
                setup in self._standing,
                setup in self._unused,
            )
            for setup, row in enumerate(self._plan.setups)
        ]

    def _kept_until(self, setup: int, in_use: set[int], kept: dict[int, Counts]) -> Counts:
        """For Stays up, but no longer than its parent; and while it could not be back in time."""
        row: Setup = self._plan.setups[setup]
        ends = np.arange(len(self._work[setup][Way.UP].calendar.workable) + 1, dtype=np.int32)
        until = ends + min(self._horizon.steps_down(row.stays_up_hours), self._horizon.steps)
        for parent in self._chains[setup][1:2]:
            until = np.minimum(until, kept[parent])
        back = self._up_by(setup, self._down_by(setup, ends, in_use), in_use)
        return np.maximum(until, back - 1).astype(np.int32)

    def _below(self, setup: int, in_use: set[int]) -> list[int]:
        children = (child for child in self._children[setup] if child in in_use)
        return [c for c in children if all(len(w.calendar.steps) for w in self._work[c].values())]

    def _down_by(self, setup: int, ends: Counts, in_use: set[int]) -> Counts:
        below = [self._down_by(child, ends, in_use) for child in self._below(setup, in_use)]
        return ends_from(self._work[setup][Way.DOWN], np.max([ends, *below], axis=0))

    def _up_by(self, setup: int, ready: Counts, in_use: set[int]) -> Counts:
        ends = ends_from(self._work[setup][Way.UP], ready)
        below = [self._up_by(child, ends, in_use) for child in self._below(setup, in_use)]
        latest: Counts = np.max([ends, *below], axis=0)
        return latest
