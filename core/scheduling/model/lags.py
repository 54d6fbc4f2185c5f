"""Lags in working time: whose hours they count, and when one that has begun will end."""

from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from wrenchtime.core.plan.calendars import Calendars, Counts
from wrenchtime.core.plan.horizon import Horizon, horizon_of
from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, LagHours
from wrenchtime.core.plan.spans import WorkingLag, later
from wrenchtime.core.scheduling.model.staffed_hours import StaffedHours

_LOOK_BACK, _LOOK_AHEAD = timedelta(weeks=156), timedelta(weeks=52)


def lag_worker(plan: Plan, job: Job, link: Link) -> Job | None:
    """A job with the hours that this lag counts. None if it goes by the clock.

    Those are a job's Timetable or else its crews' hours. One with neither takes the other job's.
    """
    if not isinstance(link.lag_hours, WorkingLag):
        return None
    pair = [job, plan.job_named[link.job]]
    for each in pair[::-1] if plan.settings.lags_follow == LagHours.JOB_BEFORE else pair:
        if each.timetable in plan.names["Timetables"]:
            return Job(timetable=each.timetable)
        # The cells of a job that is done are not checked.
        if needs := tuple(need for need in each.needs if need.crew in plan.names["Crews"]):
            return Job(needs=needs)
    return None


class PastLags:
    """Lags from actual times, which may lie long before Start."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._steps: dict[Job, Counts] = {}

    @cached_property
    def _horizon(self) -> Horizon:
        own = horizon_of(self._plan)
        return Horizon(own.start - _LOOK_BACK, own.end + _LOOK_AHEAD, own.step_minutes)

    @cached_property
    def _hours(self) -> StaffedHours:
        return StaffedHours(self._plan, Calendars(self._plan, self._horizon, self._horizon.steps))

    def end_of(self, job: Job, link: Link, happened: datetime) -> datetime:
        worker = lag_worker(self._plan, job, link)
        if not worker or link.lag_hours <= 0:
            return later(happened, link.lag_hours)
        if worker not in self._steps:
            self._steps[worker] = np.flatnonzero(self._hours.workable(worker)).astype(np.int32)
        steps, horizon = self._steps[worker], self._horizon
        first = int(steps.searchsorted(horizon.step_up(happened)))
        last = first + horizon.steps_up(link.lag_hours) - 1
        return horizon.moment(steps[last] + 1) if last < len(steps) else horizon.end
