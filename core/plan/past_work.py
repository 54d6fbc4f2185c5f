"""What the jobs that are done say about the past."""

from datetime import datetime

from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.routine_clocks import replacers_of


def ends_of_done_jobs(plan: Plan) -> dict[str, datetime]:
    """When each done job ended: as recorded, or else as it was booked."""
    booked = {row.job: row.end for row in (*plan.baseline, *plan.schedule) if row.end}
    ends = ((job, job.actual_end or booked.get(job.name)) for job in plan.jobs)
    done = ((job, end) for job, end in ends if end and job.status == Status.DONE)
    return {job.name: max(end, job.actual_start or end) for job, end in done}


def last_done(plan: Plan) -> dict[str, datetime]:
    """For each routine, its Last done or the end of the latest job that did its work."""
    ends, latest = (
        ends_of_done_jobs(plan),
        {r.name: r.last_done for r in plan.routines if r.last_done},
    )
    for job in plan.jobs:
        end = job.actual_end or job.actual_start or ends.get(job.name) or job.due
        if job.routine and job.status == Status.DONE and end:
            latest[job.routine] = max(end, latest.get(job.routine, end))
    for name, replacers in replacers_of(plan).items():
        if ends_of_theirs := [latest[each] for each in (name, *replacers) if each in latest]:
            latest[name] = max(ends_of_theirs)
    return latest


def last_reported(plan: Plan) -> datetime | None:
    """The latest actual time within the horizon."""
    horizon = horizon_of(plan)
    times = (
        moment
        for job in plan.jobs
        if (job.actual_start or job.actual_end) and job.status != Status.CANCELLED
        for moment in (job.actual_start, job.actual_end if job.status == Status.DONE else None)
    )
    return max((t for t in times if t and horizon.start < t <= horizon.end), default=None)


def known_now(plan: Plan) -> datetime:
    """Now as set or, if that is later, the last thing known to have happened. At least Start."""
    return max(filter(None, (horizon_of(plan).start, plan.settings.now, last_reported(plan))))


def with_last_done_written(plan: Plan) -> Plan:
    """So that the dates outlast the jobs and bookings that they came from."""
    latest = last_done(plan)
    return plan.with_records(
        ROUTINES, (r.changed(last_done=latest.get(r.name)) for r in plan.routines)
    )
