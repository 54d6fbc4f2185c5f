"""The Start, End and Step that hold a project's dates."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta

from wrenchtime.core.importing.projects.project_network import ProjectNetwork
from wrenchtime.core.importing.starting_values import WEEK, longest_chain_hours
from wrenchtime.core.plan.calendars import minute_of_day
from wrenchtime.core.plan.horizon import MOST_STEPS, next_monday
from wrenchtime.core.plan.records import Job, Period, Status

_DAY, _YEAR = timedelta(days=1), timedelta(days=366)
_STEPS = (60, 30, 20, 15, 12, 10, 6, 5)
_ROOMY_STEPS = MOST_STEPS // 2
"""End must have room to grow, since the crews will make it longer."""
_MOST_JOB_STEPS = 10**8
"""Placing a job looks at every step, so a large plan has fewer."""
LONGEST = timedelta(hours=MOST_STEPS) // _DAY * _DAY - _DAY


def planned_start(network: ProjectNetwork) -> datetime:
    """When work that has not begun may begin."""
    starts = (each.start for each in network.activities if each.start)
    told = filter(None, (network.start, network.data_date))
    return max(told, default=None) or min(starts, default=None) or next_monday()


def first_moment(network: ProjectNetwork, opens: datetime) -> datetime:
    """Back to the first work done, for the record, unless that is over a year before."""
    actuals = (each.actual_start or each.actual_end for each in network.activities)
    first = min(filter(None, actuals), default=opens)
    return opens if first >= opens or opens - first > _YEAR else datetime.combine(first, time())


def last_moment(jobs: Sequence[Job], now: datetime, weekly_hours: float) -> datetime:
    """The midnight after the file's own finish. For a file with no dates, a rough one."""
    open_jobs = [job for job in jobs if job.is_open_work]
    dates = (d for j in open_jobs for d in (j.listed_end, j.release, j.pinned_start) if d)
    last = max([now, *dates, *(job.actual_end for job in jobs if job.actual_end)])
    if not all(job.listed_end or not job.hours_left for job in open_jobs):
        names = {job.name for job in open_jobs}
        chained = [j.changed(after=tuple(k for k in j.after if k.job in names)) for j in open_jobs]
        weeks = longest_chain_hours(chained, now, now) / max(weekly_hours, 1)
        last = max(last, now + WEEK * math.ceil(min(weeks, LONGEST / WEEK)))
    return datetime.combine(last, time()) + _DAY


def minutes_to_fit(jobs: Iterable[Job]) -> list[float]:
    """Each duration, lag and time of day that the schedule's dates rest on."""
    minutes: list[float] = []
    for job in jobs:
        if job.is_open_work:
            minutes += [60 * job.hours_left, *(60 * link.lag_hours for link in job.after)]
            minutes += [m.minute for m in (job.release, job.pinned_start) if m]
    return minutes


def is_between_steps(minutes: float, step: int) -> bool:
    return abs(minutes - step * round(minutes / step)) > 0.01


def fitting_step(
    jobs: Sequence[Job], periods: Sequence[Period], now: datetime, span: timedelta
) -> int:
    """Of the steps that there is room for, the coarsest that rounds the least."""
    count = sum(job.status != Status.DONE for job in jobs)
    most = min(_ROOMY_STEPS, _MOST_JOB_STEPS // max(1, count))
    clocks = {
        minute_of_day(clock)
        for row in periods
        if not row.first_day
        for clock in (row.start, row.end)
    }
    minutes = [each for each in (*minutes_to_fit(jobs), now.minute) if is_between_steps(each, 60)]

    def rounding(step: int) -> tuple[int, float]:
        """A shift cut short is lost every day, so that counts first."""
        added = sum(-each % step for each in minutes if is_between_steps(each, step))
        return sum(bool(clock % step) for clock in clocks), round(added)

    def has_room(step: int) -> bool:
        is_for_shifts = step in (30, 15) and any(clock % (2 * step) for clock in clocks)
        return span / timedelta(minutes=step) <= (MOST_STEPS if is_for_shifts else most)

    return min([60, *filter(has_room, _STEPS)], key=rounding)
