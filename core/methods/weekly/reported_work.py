"""Recording progress: what a schedule implies has happened, and what the planner says has."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.past_work import last_reported
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Job, Status
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome


class Unreported(StrEnum):
    """What became of work that was booked before Now."""

    LEAVE = "leave"
    DONE = "done"
    NOT_STARTED = "not started"


def progress_by(outcome: Outcome, job: Job, moment: datetime) -> dict[str, Any]:
    """The job's status and times at a moment, had the schedule been worked as it stands."""
    task, horizon = outcome.model.task_named.get(job.name), outcome.model.horizon
    if not task or not outcome.occupancy.is_placed(task):
        return {}
    (start, end), now = outcome.occupancy.span(task), horizon.step_down(moment)
    began = job.actual_start or horizon.moment(start)
    if end <= now:
        return _done(began, max(began, horizon.moment(end)))
    if start >= now:
        return {}
    left = task.job.hours_left - int((task.worked(start) < now).sum()) * horizon.step_hours
    return {"status": Status.IN_PROGRESS, "actual_start": began, "remaining_hours": left}


def _done(began: datetime | None, ended: datetime | None) -> dict[str, Any]:
    times = {"actual_start": began, "actual_end": ended, "remaining_hours": None}
    return {"status": Status.DONE} | times


def marked_done(outcome: Outcome, tasks: Iterable[Task], clock: datetime) -> Plan:
    """Done as scheduled. While the week is being worked, nothing can have ended after `clock`."""
    horizon, occupancy = outcome.model.horizon, outcome.occupancy
    is_live = horizon.start <= clock < horizon.end
    latest = horizon.moment(max(horizon.step_down(clock), outcome.model.now)) if is_live else None
    changes = {}
    for task in tasks:
        job, ended = task.job, latest
        if occupancy.is_placed(task):
            began, booked_end = map(horizon.moment, occupancy.span(task))
            if not latest or booked_end <= latest:
                changes[job.name] = _done(job.actual_start or began, booked_end)
                continue
        ended = ended or horizon.moment(outcome.model.now)
        assumed = ended - timedelta(hours=job.duration_hours or 0)
        changes[job.name] = _done(min(job.actual_start or assumed, ended), ended)
    return with_jobs_changed(outcome.model.plan, changes)


def with_now(plan: Plan, now: datetime) -> Plan:
    """Raises PlanError if that is outside the horizon, or before something that has happened."""
    horizon, reported = horizon_of(plan), last_reported(plan)
    if not horizon.start <= now <= horizon.end:
        span = f"{short_moment(horizon.start)} to {short_moment(horizon.end)}"
        raise PlanError(f"Now: {now:%Y-%m-%d %H:%M} is outside the horizon, {span}.")
    if reported and now < reported:
        raise PlanError(
            f"Now cannot be before {short_moment(reported)}: work is recorded until then."
        )
    return with_horizon_written(plan).with_settings(now=now)


def settled(outcome: Outcome, answer: Unreported) -> Plan:
    """The plan once one answer is given for all the work that is booked before Now."""
    plan, now = outcome.model.plan, outcome.model.horizon.moment(outcome.model.now)
    jobs = [plan.job_named[name] for name in outcome.unreported]
    if answer == Unreported.DONE:
        return with_jobs_changed(plan, {job.name: progress_by(outcome, job, now) for job in jobs})
    if answer == Unreported.NOT_STARTED:
        return not_started(plan, outcome.unreported)
    return plan


def not_started(plan: Plan, jobs: Sequence[str]) -> Plan:
    """Back in the backlog, with whatever was recorded of them taken back."""
    blanks = dict.fromkeys(("pinned_start", "actual_start", "actual_end", "remaining_hours"))
    ready = with_jobs_changed(plan, {job: blanks | {"status": Status.READY} for job in jobs})
    return with_bookings(ready, map(Booking, jobs))
