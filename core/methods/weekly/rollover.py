"""Moves the horizon on, and carries open work over."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.past_work import ends_of_done_jobs, with_last_done_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Booking, Job, Status
from wrenchtime.core.scheduling.outcome import Outcome, assess


def progress_by(outcome: Outcome, job: Job, moment: datetime) -> dict[str, Any]:
    """The job's status and times at a moment, had the schedule been worked as it stands."""
    task, horizon = outcome.model.task_named.get(job.name), outcome.model.horizon
    if not task or not outcome.occupancy.is_placed(task):
        return {}
    start, now = outcome.starts[task.index], horizon.step_down(moment)
    began, end = job.actual_start or horizon.moment(start), outcome.occupancy.ends[task.index]
    if end <= now:
        ended = max(began, horizon.moment(end))
        return {
            "status": Status.DONE,
            "actual_start": began,
            "actual_end": ended,
            "remaining_hours": None,
        }
    if start >= now:
        return {}
    left = job.hours_left - int((task.worked(start) < now).sum()) * horizon.step_hours
    return {"status": Status.IN_PROGRESS, "actual_start": began, "remaining_hours": left}


def rolled(plan: Plan, days: int = 7, *, assume_done: bool = False) -> tuple[Plan, dict[str, str]]:
    """The plan for the next horizon, and what became of each job that the last one held."""
    outcome = assess(plan)
    horizon, shift = outcome.model.horizon, timedelta(days=days)
    start = horizon.start + shift
    past = [
        row
        for row in plan.schedule
        if row.start and row.start < start and row.job in plan.job_named
    ]
    # A done job's booking is about to go, and it may be the only record of when it was done.
    changes: dict[str, dict[str, Any]] = {
        job: {"actual_end": end} for job, end in ends_of_done_jobs(plan).items()
    }
    for job in (job for job in plan.jobs if not job.is_closed):
        change = progress_by(outcome, job, start)
        runs_over = change.get("status") == Status.IN_PROGRESS and job.status == Status.READY
        if not (assume_done or runs_over):
            change = {}
        if job.lead_hours:  # Or it would start counting again.
            arrives = horizon.start + timedelta(hours=job.lead_hours)
            change |= {"release": max(arrives, job.release or arrives), "lead_hours": None}
        if job.pinned_start and job.pinned_start < start:
            change["pinned_start"] = None
        if change or job.keep_out:
            changes[job.name] = change | {"keep_out": False}
    after = _with_lags_as_releases(with_last_done_written(with_jobs_changed(plan, changes)), start)
    after = with_bookings(after, (Booking(row.job) for row in past))
    after = replace(
        after, baseline=tuple(row for row in plan.baseline if row.start and row.start >= start)
    )
    after = after.with_settings(
        start=start, now=None, end=horizon.end + shift, step_minutes=horizon.step_minutes
    )
    return after, {row.job: _fate(after.job_named[row.job]) for row in past}


def _with_lags_as_releases(plan: Plan, start: datetime) -> Plan:
    """A done job satisfies its links, but what is left of a wait such as curing must still pass."""
    changes = {}
    for job in (job for job in plan.jobs if not job.is_closed):
        done = ((plan.job_named[link.job], link) for link in job.after if link.kind[1] == "S")
        times = (
            (other.actual_end if link.kind[0] == "F" else other.actual_start, link)
            for other, link in done
            if other.is_closed
        )
        ready = max(
            (time + timedelta(hours=link.lag_hours) for time, link in times if time), default=start
        )
        if ready > max(start, job.release or start):
            changes[job.name] = {"release": ready}
    return with_jobs_changed(plan, changes)


def _fate(job: Job) -> str:
    if job.status == Status.IN_PROGRESS:
        return f"carries on, with {wording.hours(job.hours_left)} left"
    return job.status.lower() if job.is_closed else "not marked done: back in the backlog"
