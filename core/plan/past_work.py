"""What the jobs that are done say about the past."""

from datetime import datetime

from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.records import Status


def ends_of_done_jobs(plan: Plan) -> dict[str, datetime]:
    """When each done job ended: as recorded, or else as it was booked."""
    booked = {row.job: row.end for row in (*plan.baseline, *plan.schedule) if row.end}
    ends = ((job, job.actual_end or booked.get(job.name)) for job in plan.jobs)
    done = ((job, end) for job, end in ends if end and job.status == Status.DONE)
    return {job.name: max(end, job.actual_start or end) for job, end in done}


def last_done(plan: Plan) -> dict[str, datetime]:
    """For each routine, its Last done or the end of its latest done job, whichever is later."""
    ends, latest = (
        ends_of_done_jobs(plan),
        {r.name: r.last_done for r in plan.routines if r.last_done},
    )
    for job in plan.jobs:
        end = job.actual_end or job.actual_start or ends.get(job.name) or job.due
        if job.routine and job.status == Status.DONE and end:
            latest[job.routine] = max(end, latest.get(job.routine, end))
    return latest


def with_last_done_written(plan: Plan) -> Plan:
    """So that the dates outlast the jobs and bookings that they came from."""
    latest = last_done(plan)
    return plan.with_records(
        ROUTINES, (r.changed(last_done=latest.get(r.name)) for r in plan.routines)
    )
