"""Set-ups that take time: the stretches that the jobs make, and the work at either end of each."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.details import WorkAt
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.span_counts import SpanCounts
from wrenchtime.core.scheduling.model.step_model import Model, Openings, SetupTask, Task, Timing

_NEVER = 2**30
# Where the counts show room, only people's stays can be in the way, and seldom for long.
_MOST_STARTS_TRIED = 12


class Site(Protocol):
    """What the work on set-ups needs of the schedule around it."""

    model: Model
    journal: Journal
    starts: list[int]
    ends: list[int]
    stopping: SpanCounts
    producing: SpanCounts

    def crews_have_room(self, task: Task, openings: Openings) -> Mask: ...
    def add_work(self, work: SetupTask) -> bool: ...
    def remove_work(self, work: SetupTask) -> None: ...


class Stretch(NamedTuple):
    setup: int
    jobs: list[Task]
    """In order of start."""
    first: int
    last: int
    """It must be up between these, for its jobs and for the work on the set-ups under it."""
    is_standing: bool = False
    """It went up before Now."""
    up: SetupTask | None = None
    down: SetupTask | None = None

    @property
    def span(self) -> tuple[int, int]:
        """From the start of putting up to the end of taking down."""
        return self.up.start if self.up else self.first, self.down.span[
            1
        ] if self.down else self.last

    @property
    def lacks(self) -> list[Way]:
        return [Way.UP] * (not self.up and not self.is_standing) + [Way.DOWN] * (not self.down)


class Stretches:
    def __init__(self, site: Site, booked: Sequence[WorkAt]) -> None:
        self._site, self._model = site, site.model
        self.of: dict[int, list[Stretch]] = defaultdict(list)
        self._jobs: dict[int, dict[int, Task]] = defaultdict(dict)
        """By set-up, the placed jobs under it, however far down."""
        self._booked: dict[tuple[int, Way], list[int]] = defaultdict(list)
        for setup, way, start in sorted(booked):
            self._booked[setup, way].append(start)
        self._lacking: dict[int, int] = {}

    def __iter__(self) -> Iterator[Stretch]:
        return (stretch for each in self.of.values() for stretch in each)

    def work(self) -> list[SetupTask]:
        """What is still to do, each set-up's in order."""
        return [work for stretch in self for work in (stretch.up, stretch.down) if work]

    def forget_bookings(self) -> None:
        self._booked.clear()

    def count(self, setup: int, task: Task, sign: int) -> None:
        """Note a job, or with a sign of -1 forget one. One that ended before Now needs nothing."""
        if sign < 0:
            self._jobs[setup].pop(task.index, None)
        elif self._site.ends[task.index] > self._model.now:
            self._jobs[setup][task.index] = task

    def _timing(self, setup: int) -> Timing:
        timing = self._model.setups[setup].timing
        assert timing
        return timing

    def count_faults(self) -> int:
        producing = self._site.producing
        isolating = (s for s in self.of if self._timing(s).isolates in producing)
        clashes = sum(self.halts_production(each) for s in isolating for each in self.of[s])
        return sum(self._lacking.values()) + clashes

    def halts_production(self, stretch: Stretch) -> bool:
        asset, producing = self._timing(stretch.setup).isolates, self._site.producing
        if asset is None or asset not in producing:
            return False
        return bool(producing[asset][slice(*stretch.span)].any())

    def faults(self, setups: Iterable[int]) -> Iterator[tuple[Stretch, Way | None, Task]]:
        """What cannot be done, or None for a clash with production, with the job it falls on."""
        for stretch in (each for setup in setups for each in self.of[setup] if each.jobs):
            last = max(stretch.jobs, key=lambda task: self._site.ends[task.index])
            for way in stretch.lacks:
                yield stretch, way, stretch.jobs[0] if way == Way.UP else last
            if self.halts_production(stretch):
                yield stretch, None, last

    def lay_out(self, setups: Iterable[int]) -> None:
        """Bring these set-ups up to date with their jobs. Each must come with its parent."""
        for setup in sorted(setups, key=lambda setup: -self._timing(setup).depth):
            old, needed = self.of[setup], self._needed(setup)
            ups = {each.first: each.up for each in old}
            downs = {each.last: each.down for each in old}
            new = [
                e._replace(up=ups.pop(e.first, None), down=downs.pop(e.last, None)) for e in needed
            ]
            kept = {work for each in new for work in (each.up, each.down)}
            for work in (w for each in old for w in (each.up, each.down) if w and w not in kept):
                self._site.remove_work(work)
            self._set(setup, list(self._with_work(setup, new)))

    def _set(self, setup: int, stretches: list[Stretch]) -> None:
        old = self.of[setup]
        self._site.journal.note(self._set, setup, old)
        if (asset := self._timing(setup).isolates) is not None:
            before, after = ({each.span for each in both} for both in (old, stretches))
            for span in before ^ after:
                self._site.stopping.add(asset, *span, 1 if span in after else -1)
        self.of[setup] = stretches
        self._lacking[setup] = sum(len(stretch.lacks) for stretch in stretches)

    def _needed(self, setup: int) -> list[Stretch]:
        """Its stretches, with no work yet."""
        timing, starts, ends = self._timing(setup), self._site.starts, self._site.ends
        below = [each for child in timing.children for each in self.of[child]]
        jobs = sorted(self._jobs[setup].values(), key=lambda task: (starts[task.index], task.index))
        groups: list[list[Task]] = [[]] if timing.is_standing else []
        kept_until = -1
        if timing.is_standing:
            # What went up for a job waits for it, however long, and a parent waits with its child.
            waits = [each.jobs[0] for each in below if each.is_standing and each.jobs]
            waits += [task for task in jobs if task.in_progress] + jobs[: timing.is_unused]
            kept_until = max(
                [timing.kept_until.item(timing.ready), *(starts[t.index] for t in waits)]
            )
        for task in jobs:
            if starts[task.index] > kept_until:
                groups.append([])
            groups[-1].append(task)
            end = task.work_end(starts[task.index]) if task.buffer else ends[task.index]
            kept_until = max(kept_until, timing.kept_until.item(end))
        firsts = [starts[group[0].index] if group else timing.ready for group in groups]
        spans = [
            [first, max([timing.ready, *(ends[task.index] for task in group)])]
            for first, group in zip(firsts, groups, strict=True)
        ]
        for child in below:
            is_first = child.is_standing or not child.jobs
            span = spans[0 if is_first else bisect_right(firsts, starts[child.jobs[0].index]) - 1]
            span[:] = min(span[0], child.span[0]), max(span[1], child.span[1])
        stretches = [
            Stretch(setup, group, first, last)
            for group, (first, last) in zip(groups, spans, strict=True)
        ]
        if timing.is_standing:
            stretches[0] = stretches[0]._replace(first=self._model.now, is_standing=True)
        return stretches

    def _with_work(self, setup: int, stretches: list[Stretch]) -> Iterator[Stretch]:
        timing, site = self._timing(setup), self._site
        free_from = timing.ready
        for place, stretch in enumerate(stretches):
            up, down = stretch.up, stretch.down
            if up and (stretch.is_standing or up.start < free_from):
                site.remove_work(up)
                up = None
            if not up and not stretch.is_standing:
                up = self._place(timing.work[Way.UP], free_from, stretch.first)
            # Work that is under way may run past End, and so may taking down after it.
            by = _NEVER if stretch.is_standing else timing.work[Way.DOWN].latest_end
            by = stretches[place + 1].first if place + 1 < len(stretches) else by
            if down and down.span[1] > by:
                site.remove_work(down)
                down = None
            down = down or self._place(timing.work[Way.DOWN], stretch.last, by)
            yield (stretch := stretch._replace(up=up, down=down))
            free_from = stretch.span[1]

    def _openings(self, work: SetupTask, since: int, until: int) -> Openings:
        every = work.calendar.openings(work.length, can_pause=True)
        openings = every.between(since, _NEVER, 0, until)
        return openings.where(self._site.crews_have_room(work, openings))

    def _place(self, work: SetupTask, since: int, until: int) -> SetupTask | None:
        """Where it was booked, if it still can be. Otherwise as close to the jobs as it fits."""
        nearest_first = -1 if work.way == Way.UP else 1
        starts = self._openings(work, since, until).starts[::nearest_first]
        booked = [s for s in self._booked.get((work.setup, work.way), ()) if since <= s <= until]
        booked = [start for start in booked[::nearest_first][:1] if start in starts]
        for start in [*booked, *starts[:_MOST_STARTS_TRIED].tolist()]:
            if self._site.add_work(placed := replace(work, pin=start)):
                return placed
        return None

    def may_hold(self, task: Task, openings: Openings) -> Mask:
        """False where a job would need a stretch of its own, and there is no room to make one."""
        first, last = openings.starts.astype(np.int64), openings.ends.astype(np.int64)
        holds, is_alone = np.ones((2, len(first)), bool)
        for setup in task.setups:
            timing, stretches = self._timing(setup), self.of[setup]
            if timing.is_standing:
                break
            begins = [self._site.starts[each.jobs[0].index] for each in stretches]
            ends = [max(self._site.ends[job.index] for job in each.jobs) for each in stretches]
            after = np.searchsorted(begins, openings.starts)
            is_alone &= np.array([-1, *timing.kept_until[ends]])[after] < openings.starts
            is_alone &= timing.kept_until[openings.ends] < np.array([*begins, _NEVER])[after]
            ups = self._openings(timing.work[Way.UP], timing.ready, self._model.steps)
            first = np.append(-1, ups.starts)[ups.ends.searchsorted(first, "right")]
            down = timing.work[Way.DOWN]
            downs = self._openings(down, 0, down.latest_end)
            last = np.append(downs.ends, _NEVER + 1)[downs.starts.searchsorted(last)]
            since = np.array([0, *(each.last for each in stretches)])[after]
            until = np.array([*(each.first for each in stretches), _NEVER])[after]
            holds &= ~is_alone | ((since <= first) & (last <= until))
        return holds
