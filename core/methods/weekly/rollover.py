"""Moves the horizon on, and carries open work over."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.compliance import week_as_it_ends
from wrenchtime.core.methods.weekly.reported_work import caught_up, progress_by
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.past_work import ends_of_done_jobs, last_reported, with_last_done_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Booking, Job, JobType, Status
from wrenchtime.core.plan.spans import later
from wrenchtime.core.scheduling.model.lags import PastLags
from wrenchtime.core.scheduling.outcome import Outcome, assess


def is_awaiting_schedule(plan: Plan) -> bool:
    """Whether the plan has just moved on, and nothing in its last days has been booked or done."""
    horizon, last = horizon_of(plan), plan.past_weeks[-1] if plan.past_weeks else None
    if not (last and last.start and last.end == horizon.start) or last_reported(plan):
        return False
    fresh = max(horizon.start, horizon.end - (horizon.start - last.start))
    chosen = (row for row in plan.schedule if row.job in plan.job_named and row.start)
    starts = (row.start for row in chosen if not plan.job_named[row.job].pinned_start)
    return not plan.settings.now and not any(start and start >= fresh for start in starts)


def rolled(plan: Plan, days: int = 7, *, assume_done: bool = False) -> tuple[Plan, dict[str, str]]:
    """The plan for the next horizon, and what became of each job that the last one held."""
    outcome = caught_up(assess(plan)) if assume_done else assess(plan)
    plan = with_horizon_written(outcome.model.plan)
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
        if not assume_done:  # Nothing is said to have begun, or ended, that nobody reported.
            is_counting = job.is_under_way and job.actual_start and job.remaining_hours is None
            left = change.get("remaining_hours") or min(horizon.step_hours, job.hours_left)
            change = {"remaining_hours": left} if change and is_counting else {}
            change |= {"status": Status.IN_PROGRESS} if job.is_under_way else {}
        if job.lead_hours:  # Or it would start counting again.
            arrives = later(horizon.start, job.lead_hours)
            change |= {"release": max(arrives, job.release or arrives), "lead_hours": None}
        if job.pinned_start and job.pinned_start < start:
            change["pinned_start"] = None
        if change or job.keep_out:
            changes[job.name] = change | {"keep_out": False}
    after = _with_lags_as_releases(with_last_done_written(with_jobs_changed(plan, changes)), start)
    ending = replace(plan, jobs=after.jobs).with_settings(end=min(start, horizon.end))
    ending = ending if plan.baseline else replace(ending, baseline=_as_booked(outcome))
    earlier = (week for week in plan.past_weeks if week.start != horizon.start)
    after = replace(after, past_weeks=(*earlier, week_as_it_ends(ending, start)))
    after = with_bookings(after, (Booking(row.job) for row in past))
    after = replace(
        after, baseline=tuple(row for row in plan.baseline if row.start and row.start >= start)
    )
    after = after.with_settings(
        start=start,
        now=None if (plan.settings.now or start) <= start else plan.settings.now,
        end=horizon.end + shift,
        step_minutes=horizon.step_minutes,
    )
    return after, {row.job: _fate(after.job_named[row.job]) for row in past}


def _as_booked(outcome: Outcome) -> tuple[Booking, ...]:
    """What stands on the board, done or not. Nobody promised a break-in."""
    model, occupancy = outcome.model, outcome.occupancy
    tasks = model.past | {task.name: task for task in occupancy.placed()}
    return tuple(
        Booking(name, *map(model.horizon.moment, occupancy.span(task)))
        for name, task in tasks.items()
        if task.job.type != JobType.EMERGENCY
    )


def _with_lags_as_releases(plan: Plan, start: datetime) -> Plan:
    """A done job satisfies its links, but what is left of a wait such as curing must still pass."""
    changes, lags = {}, PastLags(plan)
    for job in (job for job in plan.jobs if not job.is_closed):
        done = ((plan.job_named[link.job], link) for link in job.after if link.kind[1] == "S")
        times = (
            (other.actual_end if link.kind[0] == "F" else other.actual_start, link)
            for other, link in done
            if other.is_closed
        )
        ready = max((lags.end_of(job, link, time) for time, link in times if time), default=start)
        if ready > max(start, job.release or start):
            changes[job.name] = {"release": ready}
    return with_jobs_changed(plan, changes)


def _fate(job: Job) -> str:
    if job.status == Status.IN_PROGRESS:
        return f"carries on, with {wording.hours(job.hours_left)} left"
    return job.status.lower() if job.is_closed else "not marked done: back in the backlog"
