"""What is known to have happened in the horizon: work done, and how far work under way has got."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Status
from wrenchtime.core.scheduling.model.step_model import Calendar, PastTask, Task
from wrenchtime.core.scheduling.model.supply import CrewSupply

_MOST_OVERRUN_HOURS = 8


@dataclass(frozen=True)
class ProgressSoFar:
    plan: Plan
    horizon: Horizon
    now: int
    calendar_of: Callable[[Job], Calendar]
    crew_index: dict[str, int]

    def as_it_stands(self, job: Job) -> Job:
        """An open job with an actual start is in progress, and has worked since."""
        if not (job.actual_start and job.is_under_way):
            return job
        began = self.horizon.step_nearest(job.actual_start)
        left = job.remaining_hours
        if left is None and began < self.now and job.hours_left:
            rank = self.calendar_of(job).rank
            worked = int(rank[self.now] - rank[max(0, began)]) * self.horizon.step_hours
            # Past its estimate and not reported done, it is about to end.
            left = max(job.hours_left - worked, min(self.horizon.step_hours, job.hours_left))
        return job.changed(status=Status.IN_PROGRESS, remaining_hours=left)

    def time_of(self, link: Link) -> datetime | None:
        """When what a link waits for really happened, if it has. Its lag counts from then."""
        before = self.plan.job_named[link.job]
        if link.kind[0] == "S":
            return before.actual_start if before.status != Status.CANCELLED else None
        return before.actual_end if before.status == Status.DONE else None

    def hold_in_the_past(self, task: Task, earlier: dict[str, Task]) -> None:
        """Work booked before Now stays until it is reported, unless it cannot have been done."""
        job, start, row = task.job, task.pin, self.plan.booking_of.get(task.name)
        if start is None and row and row.start:
            start = self.horizon.step_nearest(row.start)
        if start is None or not 0 <= start < self.now:
            return
        if task.in_progress:  # With no word of how far it has got, it is going as booked.
            is_held = job.remaining_hours is None and task.end(start) > self.now
        else:
            is_held = not any(
                self._overran(link, earlier, start) for link in self.plan.links[job.name]
            )
        if is_held:
            task.pin, task.required, task.rushed = start, True, False
            task.is_unreported = not task.in_progress
            task.earliest = task.earliest if job.pinned_start else min(task.earliest, start)
        elif task.pin is not None:
            task.job, task.pin = job.changed(pinned_start=None), None
            task.earliest = max(task.earliest, self.now)

    def _overran(self, link: Link, earlier: dict[str, Task], start: int) -> bool:
        """Whether a job that must end first is known not to have ended by that start."""
        if link.kind != "FS" or link.lag_hours < 0:
            return False
        if before := earlier.get(link.job):
            return before.pin is None or before.in_progress
        ended = self.time_of(link)
        return ended is not None and self.horizon.step_down(ended) > start

    def past_tasks(self, rank_of: Callable[[Job], int]) -> Iterator[PastTask]:
        for row, job in enumerate(self.plan.jobs):
            is_done = job.status == Status.DONE
            span = self._done_span(job) if is_done else self._span_so_far(job)
            if (
                job.is_overhead
                or not span
                or span[0] >= self.horizon.steps
                or span[1] < (span[0] < 0)
            ):
                continue
            known = job.changed(needs=tuple(n for n in job.needs if n.crew in self.crew_index))
            calendar = self.calendar_of(known)
            steps = self._worked(job, calendar, *span)
            if len(steps) or (is_done and span[0] >= 0):
                needs = tuple((self.crew_index[need.crew], need.people) for need in known.needs)
                due = self.horizon.position(job.due) if job.due else None
                yield PastTask.of(known, row, rank_of(job), needs, calendar, due, span[0], steps)

    def _span_so_far(self, job: Job) -> tuple[int, int] | None:
        if job.actual_start and job.is_under_way:
            began = self.horizon.step_nearest(job.actual_start)
            return (began, self.now) if began < self.now else None
        return None

    def _done_span(self, job: Job) -> tuple[int, int] | None:
        """Its actual times, or else its booking. One time alone goes with its duration."""
        start, end, horizon = job.actual_start, job.actual_end, self.horizon
        if not (start or end) and (booking := self.plan.booking_of.get(job.name)):
            start, end = booking.start, booking.end
        length = horizon.steps_up(job.duration_hours or 0)
        if start:
            first = horizon.step_nearest(start)
            last = horizon.step_nearest(end) if end else first + length
            return first, max(last, first + bool(length))
        return (horizon.step_nearest(end) - length, horizon.step_nearest(end)) if end else None

    def _worked(self, job: Job, calendar: Calendar, start: int, end: int) -> Counts:
        """Its crews' hours between those steps. Work that was done in closed time still was."""
        start, end = max(start, 0), min(end, self.horizon.steps)
        steps = calendar.steps[calendar.rank[start] : calendar.rank[max(start, end)]]
        steps = steps if len(steps) else np.arange(start, end, dtype=np.int32)
        # A job that was open for days did not hold its crew throughout.
        most = self.horizon.steps_up(2 * (job.duration_hours or 0) + _MOST_OVERRUN_HOURS)
        return steps if len(steps) <= most else np.concatenate((steps[: most - 1], steps[-1:]))


def held_by(past: list[PastTask], crews: list[CrewSupply]) -> dict[int, Counts]:
    """By crew, the people whom past work holds. It is no use calling the past overloaded."""
    held: dict[int, Counts] = {}
    for task in past:
        for crew, people in task.needs:
            held.setdefault(crew, np.zeros_like(crews[crew].present))[task.steps] += people
    return {crew: np.minimum(heads, crews[crew].present) for crew, heads in held.items()}
