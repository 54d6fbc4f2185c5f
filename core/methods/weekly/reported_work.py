"""Recording progress: what a schedule implies has happened, and what the planner says has."""

from collections.abc import Iterable, Mapping, Sequence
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
from wrenchtime.core.scheduling.outcome import Outcome, assess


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
    return _under_way(began, left)


def _under_way(began: datetime, left: float) -> dict[str, Any]:
    return {"status": Status.IN_PROGRESS, "actual_start": began, "remaining_hours": left}


def _done(began: datetime | None, ended: datetime | None) -> dict[str, Any]:
    times = {"actual_start": began, "actual_end": ended, "remaining_hours": None}
    return {"status": Status.DONE} | times


def _worked_as_booked(outcome: Outcome, starts: Mapping[str, int], now: int) -> Plan:
    """The plan with these jobs worked from those steps until `now`, and the rest of each booked."""
    model, moment = outcome.model, outcome.model.horizon.moment
    changes, rests = {}, []
    for name, start in starts.items():
        task = model.task_named[name]
        steps, end = task.worked(start), task.end(start)
        began, to_come = task.job.actual_start or moment(start), steps[steps >= now]
        if not len(to_come):
            changes[name] = _done(began, max(began, moment(end)))
        elif start < now:
            left = task.job.hours_left - (len(steps) - len(to_come)) * model.horizon.step_hours
            changes[name] = _under_way(began, left)
            # A booking that matches the hours left is how `left_behind` knows it tomorrow.
            rests.append(Booking(name, moment(int(to_come[0])), moment(end)))
    return with_bookings(with_jobs_changed(model.plan, changes), rests)


def left_behind(outcome: Outcome) -> dict[str, int]:
    """The jobs under way whose booking Now has passed, with no word of them since. By its start.

    Until there is word, all their hours are put after Now, on top of the work that is there.
    """
    model, found = outcome.model, {}
    for task in (task for task in model.tasks if task.in_progress and task.pin is None):
        job, row = model.plan.job_named[task.name], model.plan.booking_of.get(task.name)
        if not (row and row.start and row.end):
            continue
        start, end = map(model.horizon.step_nearest, (row.start, row.end))
        # Hours left that differ from those booked have been reported, or are counting down.
        is_as_booked = 0 <= start < model.now and task.end(start) == end
        if is_as_booked and job.hours_left == task.job.hours_left:
            found[task.name] = start
    return found


def with_report(outcome: Outcome, job: str, fields: Mapping[str, Any]) -> Plan:
    """What the planner says of a job. It is then not left behind, even if it has got no further."""
    plan = with_jobs_changed(outcome.model.plan, {job: fields})
    if job in left_behind(outcome) and plan.job_named[job].is_under_way:
        task = outcome.model.task_named[job]
        if outcome.occupancy.is_placed(task):
            span = map(outcome.model.horizon.moment, outcome.occupancy.span(task))
            return with_bookings(plan, [Booking(job, *span)])
    return plan


def caught_up(outcome: Outcome) -> Outcome:
    """With the jobs that were left behind taken to have gone as booked."""
    behind = left_behind(outcome)
    return assess(_worked_as_booked(outcome, behind, outcome.model.now)) if behind else outcome


def marked_done(
    outcome: Outcome, tasks: Iterable[Task], clock: datetime, until: int | None = None
) -> Plan:
    """Done as scheduled. While the week is being worked, nothing can have ended after `clock`.

    `until` is the step at which the day that is reported ends. Longer jobs are then under way.
    """
    horizon, occupancy = outcome.model.horizon, outcome.occupancy
    is_live = horizon.start <= clock < horizon.end
    latest = horizon.moment(max(horizon.step_down(clock), outcome.model.now)) if is_live else None
    changes, going_on = {}, {}
    for task in tasks:
        job, ended = task.job, latest
        if occupancy.is_placed(task):
            start, end = occupancy.span(task)
            if until is not None and end > until:
                going_on[job.name] = start
                continue
            began, booked_end = horizon.moment(start), horizon.moment(end)
            if not latest or booked_end <= latest:
                changes[job.name] = _done(job.actual_start or began, booked_end)
                continue
        ended = ended or horizon.moment(outcome.model.now)
        assumed = ended - timedelta(hours=job.duration_hours or 0)
        changes[job.name] = _done(min(job.actual_start or assumed, ended), ended)
    plan = outcome.model.plan
    if until is not None and going_on:
        now = max(outcome.model.now, min(until, horizon.step_down(latest or horizon.end)))
        plan = with_horizon_written(_worked_as_booked(outcome, going_on, now))
        plan = plan.with_settings(now=horizon.moment(now))
    return with_jobs_changed(plan, changes)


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
    plan = outcome.model.plan
    if answer == Unreported.DONE:
        outcome = caught_up(outcome)  # First, since what follows those jobs waits for them.
        starts = {name: outcome.model.task_named[name].pin or 0 for name in outcome.unreported}
        return _worked_as_booked(outcome, starts, outcome.model.now)
    if answer == Unreported.NOT_STARTED:
        return not_started(plan, outcome.unreported)
    return plan


def not_started(plan: Plan, jobs: Sequence[str]) -> Plan:
    """Back in the backlog, with whatever was recorded of them taken back."""
    blanks = dict.fromkeys(("pinned_start", "actual_start", "actual_end", "remaining_hours"))
    ready = with_jobs_changed(plan, {job: blanks | {"status": Status.READY} for job in jobs})
    return with_bookings(ready, map(Booking, jobs))
