"""Job by job: when its hours were planned, when they were earned, and when the rest will be."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from wrenchtime.core.methods.working_clock import WorkingClock
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Booking, Job, Objective, Status
from wrenchtime.core.scheduling.outcome import Outcome


class PlannedBy(StrEnum):
    BASELINE = "baseline"
    LISTED = "listed"
    SCHEDULE = "schedule"


class Piece(NamedTuple):
    """So many hours of a job's duration, between two times in hours from Start."""

    start: float
    end: float
    hours: float


class Earning(NamedTuple):
    job: Job
    planned: list[Piece]
    """None for a job that was added."""
    earned: list[Piece]
    forecast: list[Piece]

    @property
    def is_cancelled(self) -> bool:
        return self.job.status == Status.CANCELLED


def planned_dates(plan: Plan, source: PlannedBy) -> dict[str, Booking]:
    listed = (Booking(job.name, job.listed_start, job.listed_end) for job in plan.jobs)
    rows = {PlannedBy.BASELINE: plan.baseline, PlannedBy.SCHEDULE: plan.schedule}
    overheads = {job.name for job in plan.jobs if job.is_overhead}
    return {r.job: r for r in rows.get(source, listed) if r.start and r.job not in overheads}


def usual_source(plan: Plan) -> PlannedBy:
    """A few Listed dates are no plan: most of the work would count as added."""
    if planned_dates(plan, PlannedBy.BASELINE):
        return PlannedBy.BASELINE
    jobs = [job for job in plan.jobs if job.is_open_work] or plan.jobs
    is_listed = 2 * sum(job.listed_start is not None for job in jobs) > len(jobs)
    return PlannedBy.LISTED if is_listed else PlannedBy.SCHEDULE


class Earnings:
    def __init__(self, plan: Plan, source: PlannedBy, forecast: Outcome) -> None:
        self.plan, self.source, self.forecast = plan, source, forecast
        self.dates, self.now = planned_dates(plan, source), known_now(forecast.model.plan)
        self._start = forecast.model.horizon.start
        moments = [
            *(t for row in self.dates.values() for t in (row.start, row.end)),
            *(t for job in plan.jobs for t in (job.actual_start, job.actual_end)),
        ]
        known = [self.now, forecast.finish, *filter(None, moments)]
        # A job with one date reaches beyond it, by a little over four times its hours on one shift.
        longest = max((job.duration_hours or 0 for job in plan.jobs), default=0)
        reach = timedelta(hours=168 + 6 * min(longest, 8760))
        self.clock = WorkingClock(plan, min(known) - reach, max(known) + reach)
        self.now_hours = self.clock.time_of(self.now)
        self._planned_at = self.clock.time_of(self._when_planned())
        self.jobs = list(self._each())

    def _when_planned(self) -> datetime:
        """A baseline has no date, but it holds only what was still to do when it was frozen."""
        if self.source == PlannedBy.BASELINE:
            starts = (row.start for row in self.dates.values() if row.start)
            return min((start for start in starts if start >= self._start), default=self._start)
        return self.now if self.source == PlannedBy.SCHEDULE else self._start

    def _each(self) -> Iterator[Earning]:
        is_all_wanted = self.plan.settings.objective == Objective.FINISH
        for job in (job for job in self.plan.jobs if not job.is_overhead):
            earned = self._earned(job)
            forecast = self._forecast(job, sum(piece.hours for piece in earned))
            is_dated = job.name in self.dates
            # A week's plan also holds its backlog, and the work of earlier weeks.
            is_wanted = is_all_wanted or forecast or any(piece.end > 0 for piece in earned)
            if is_dated or (is_wanted and job.status != Status.CANCELLED):
                yield Earning(job, self._planned(job, earned), earned, forecast)

    def _time(self, moment: datetime) -> float:
        return self.clock.within(self.clock.time_of(moment))

    def _planned(self, job: Job, earned: list[Piece]) -> list[Piece]:
        """What was done before the plan was made is planned as it was done."""
        hours, row = job.duration_hours or 0, self.dates.get(job.name)
        if not (row and row.start):
            is_older = job.status == Status.DONE and earned[0].end <= self._planned_at
            return earned if is_older else []
        start = self._time(row.start)
        has_end = row.end is not None and row.end > row.start
        end = self._time(row.end) if row.end and has_end else self.clock.end_of(job, start, hours)
        began = self._time(job.actual_start) if job.actual_start else self._planned_at
        if began < self._planned_at <= start and self.source != PlannedBy.LISTED:
            rest = self.clock.hours_between(job, start, end)  # Only that was booked.
            if 0 < rest < hours:
                return [Piece(began, self._planned_at, hours - rest), Piece(start, end, rest)]
        return [Piece(start, end, hours)]

    def _earned(self, job: Job) -> list[Piece]:
        hours, now = job.duration_hours or 0, self.now_hours
        start, end = job.actual_start, job.actual_end
        if job.status == Status.DONE:
            if not (start or end):
                row = self.plan.booking_of.get(job.name) or self.dates.get(job.name)
                start, end = (row.start, row.end) if row else (None, None)
            if start:
                first = self._time(start)
                last = self._time(end) if end else self.clock.end_of(job, first, hours)
            else:
                last = self._time(end or self._start)
                first = self.clock.start_of(job, last, hours) if end else last
            return [Piece(min(first, now), min(last, now), hours)]
        if job.is_closed or (done := hours - self._hours_left(job)) <= 0:
            return []
        first = self._time(start) if start else self.clock.start_of(job, now, done)
        return [Piece(min(first, now), now, done)]

    def _hours_left(self, job: Job) -> float:
        task = self.forecast.model.task_named.get(job.name)
        if task and task.in_progress:
            # With no word of how far it has got, it is going as booked.
            past = task.worked(task.pin) < self.forecast.model.now if task.pin is not None else ()
            return task.job.hours_left - int(sum(past)) * self.forecast.model.horizon.step_hours
        is_held_up = job.status == Status.WAITING and job.remaining_hours is not None
        return (job.remaining_hours if is_held_up else job.duration_hours) or 0

    def _forecast(self, job: Job, earned_hours: float) -> list[Piece]:
        task, occupancy = self.forecast.model.task_named.get(job.name), self.forecast.occupancy
        if not (task and occupancy.is_placed(task)):
            return []
        step_hours = self.forecast.model.horizon.step_hours
        start, end = (max(step * step_hours, self.now_hours) for step in occupancy.span(task))
        return [Piece(start, end, (job.duration_hours or 0) - earned_hours)]
