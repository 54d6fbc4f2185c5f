"""Sees to it that a list's working lags have hours to count."""

from collections import Counter
from collections.abc import Iterator, Sequence

from wrenchtime.core.importing.list_lags import is_our_own
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, LagHours
from wrenchtime.core.plan.spans import WorkingLag


def has_working_lag(job: Job) -> bool:
    return any(isinstance(link.lag_hours, WorkingLag) for link in job.after)


def lags_with_no_hours(plan: Plan, names: Sequence[str]) -> Iterator[tuple[Job, Job]]:
    """Each job, and the one before it, where neither has a crew or a timetable."""
    for job in map(plan.job_named.__getitem__, names):
        for link in job.after if not (job.needs or job.timetable) else ():
            before = plan.job_named.get(link.job)
            is_bare = before and not (before.needs or before.timetable)
            if before and is_bare and isinstance(link.lag_hours, WorkingLag):
                yield job, before


def usual_timetable(plan: Plan) -> str:
    counts = Counter(crew.timetable for crew in plan.crew_rows)
    return max(counts, key=counts.__getitem__, default="")


def with_hours_for_lags(plan: Plan, names: Sequence[str], table: ListTable) -> Plan:
    """`names` are the list's jobs. A timetable holds no milestone back, but its lags count it."""
    lagged = {job.name for job in plan.jobs if has_working_lag(job)}
    # Lags that the planner typed on other jobs must keep their meaning.
    if table.is_p6 and lagged and lagged <= set(names) and not plan.settings.lags_follow:
        plan = plan.with_settings(lags_follow=LagHours.JOB_BEFORE)
    timetable = "" if is_our_own(table) else usual_timetable(plan)
    changes = {
        milestone.name: {"timetable": timetable}
        for pair in (lags_with_no_hours(plan, names) if timetable else ())
        for milestone in [job for job in pair if not job.duration_hours][:1]
    }
    return with_jobs_changed(plan, changes) if changes else plan
