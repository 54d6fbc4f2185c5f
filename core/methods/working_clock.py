"""Counts a job's working hours between any two moments, even before Start or after End."""

from datetime import datetime, timedelta

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.horizon import Horizon, horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.model.staffed_hours import StaffedHours

_FARTHEST = timedelta(weeks=156)
"""Beyond the horizon. A date with a slip in its year must not use up the memory."""


class WorkingClock:
    """Times are hours from Start. Outside its own span no hour counts."""

    def __init__(self, plan: Plan, first: datetime, last: datetime) -> None:
        own = horizon_of(plan)
        first = own.moment(own.step_down(min(max(first, own.start - _FARTHEST), own.start)))
        last = own.moment(own.step_up(min(max(last, own.end), own.end + _FARTHEST)))
        span = Horizon(first, last, own.step_minutes)
        self._plan, self._start, self._step_hours = plan, own.start, own.step_hours
        self._times = self.time_of(first) + np.arange(span.steps + 1) * own.step_hours
        self._hours = StaffedHours(plan, Calendars(plan, span, span.steps))
        self._totals_for: dict[object, Values] = {}
        self._totals_with: dict[bytes, Values] = {}

    def time_of(self, moment: datetime) -> float:
        return (moment - self._start) / timedelta(hours=1)

    def within(self, time: float) -> float:
        return float(min(max(time, self._times[0]), self._times[-1]))

    def _totals(self, job: Job) -> Values:
        key = job.timetable, job.needs
        if key not in self._totals_for:
            names = self._plan.names  # The cells of a closed job are not checked.
            known = Job(
                timetable=job.timetable * (job.timetable in names["Timetables"]),
                needs=tuple(need for need in job.needs if need.crew in names["Crews"]),
            )
            workable = self._hours.workable(known)
            if (pattern := np.packbits(workable).tobytes()) not in self._totals_with:
                self._totals_with[pattern] = np.append(0, np.cumsum(workable)) * self._step_hours
            self._totals_for[key] = self._totals_with[pattern]
        return self._totals_for[key]

    def _worked_by(self, job: Job, times: Values) -> Values:
        return np.asarray(np.interp(times, self._times, self._totals(job)))

    def hours_between(self, job: Job, start: float, end: float) -> float:
        first, last = self._worked_by(job, np.array([start, end]))
        return float(last - first)

    def end_of(self, job: Job, start: float, hours: float) -> float:
        totals = self._totals(job)
        wanted = self._worked_by(job, np.array([start]))[0] + hours
        after = int(totals.searchsorted(wanted - 1e-9))
        if not hours or after == len(totals):
            return start + hours
        return float(self._times[after] - (totals[after] - wanted))

    def start_of(self, job: Job, end: float, hours: float) -> float:
        totals = self._totals(job)
        wanted = self._worked_by(job, np.array([end]))[0] - hours
        before = int(totals.searchsorted(wanted + 1e-9)) - 1
        if not hours or before < 0:
            return end - hours
        return float(self._times[before] + (wanted - totals[before]))

    def shares(self, job: Job, start: float, end: float, times: Values) -> Values:
        """How much of work from start to end is done by each time. It may be in closed time."""
        if end <= start:
            return (times >= end).astype(float)
        first, last = self._worked_by(job, np.array([start, end]))
        if last - first < 1e-9:
            return np.clip((times - start) / (end - start), 0, 1)
        return np.asarray(np.clip((self._worked_by(job, times) - first) / (last - first), 0, 1))
