"""A workable schedule from Now: what is left, in the order in which it is booked."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from wrenchtime.core.methods.weekly.reported_work import not_started
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import MOST_STEPS, horizon_of, with_horizon_written
from wrenchtime.core.plan.memory_limit import steps_in_memory
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import starts_of, with_buffers
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority

_WEEK, _LONGEST = timedelta(weeks=1), timedelta(weeks=104)
_TRIES_WITH_PINS = 2


def schedule_from_now(booked: Outcome, progress: Progress) -> Outcome:
    """Work that nobody has reported on has not begun. Neither End nor a Deadline stops any work.

    For the soonest finish, a job goes as soon as it can and unbooked jobs go last. Otherwise jobs
    may wait on purpose, so none goes sooner than booked and the backlog stays out.
    """
    is_workable = not (booked.unreported or any(not b.is_excused for b in booked.breaches))
    wants_finish = booked.model.plan.settings.objective == Objective.FINISH
    if is_workable and not (wants_finish or booked.required_left_out):
        return booked
    plan, tries = _freed(booked), 0
    while True:
        progress.check(0, "Scheduling what is left")
        found = _with_room(plan, booked.model.plan, progress)
        pinned = [job.name for job in plan.jobs if job.pinned_start and not job.is_closed]
        broken = {breach.job for breach in found.breaches}.intersection(pinned)
        if not broken:
            break
        tries += 1
        plan = _unpinned(plan, set(pinned) if tries > _TRIES_WITH_PINS else broken)
    return min([booked] * is_workable + [found], key=_lateness)


def _lateness(outcome: Outcome) -> tuple[int, int]:
    model = outcome.model
    return len(outcome.left_out) + len(model.set_aside), outcome.occupancy.finish


def _freed(booked: Outcome) -> Plan:
    plan = with_horizon_written(booked.model.plan)
    wants_finish = plan.settings.objective == Objective.FINISH
    changes: dict[str, dict[str, Any]] = {}
    for job in (job for job in plan.jobs if not job.is_closed):
        task = booked.model.task_named.get(job.name)
        is_wanted = wants_finish or (task and (task.required or booked.occupancy.is_placed(task)))
        if not is_wanted:
            changes[job.name] = {"keep_out": True, "pinned_start": None}
        elif job.deadline:
            changes[job.name] = {"deadline": None, "due": job.due or job.deadline}
    return not_started(with_jobs_changed(plan, changes), booked.unreported)


def _unpinned(plan: Plan, names: set[str]) -> Plan:
    """A pin that cannot be kept is still the soonest that its job starts."""
    jobs = (plan.job_named[name] for name in names)
    lifted = {job.name: {"pinned_start": None, "release": job.pinned_start} for job in jobs}
    return with_jobs_changed(plan, lifted)


def _with_room(plan: Plan, booked: Plan, progress: Progress) -> Outcome:
    """End moves on until it keeps no job out."""
    horizon = horizon_of(plan)
    most_steps = min(MOST_STEPS, steps_in_memory(plan))
    span = horizon.end - horizon.start
    longest = max(span, min(_LONGEST, most_steps * timedelta(minutes=horizon.step_minutes)))
    span = max(span, known_now(plan) - horizon.start)
    plan = plan.with_settings(now=known_now(plan))
    while True:
        span = min(span + max(span / 2, _WEEK), longest)
        found = _in_order(build_model(plan.with_settings(end=horizon.start + span)), booked)
        progress.check(0, "Scheduling what is left")
        if span >= longest or not _needs_more_time(found):
            return found


def _needs_more_time(outcome: Outcome) -> bool:
    model, occupancy = outcome.model, outcome.occupancy
    finish, last_end = occupancy.finish, model.steps - model.week_steps * model.has_setup_work

    def lacks_time(task: Task) -> bool:
        """One that would fit after all the others is kept out by something else."""
        if task.is_barred or any(outcome.starts[each.before] == LEFT_OUT for each in task.follows):
            return False
        ready = max([finish, task.earliest, *(link.soonest(finish) for link in task.follows)])
        every = task.calendar.openings(task.length, task.can_pause)
        in_time = every.between(ready, last_end, 0, last_end)
        return bool(len(every.starts)) and not len(in_time.starts)

    later = (model.plan.job_named[name] for name in model.set_aside)
    return any(job.is_to_be_scheduled and not job.keep_out for job in later) or any(
        lacks_time(model.task_named[name]) for name in outcome.left_out
    )


def _in_order(model: Model, booked: Plan) -> Outcome:
    """The priority rule, with each job's booked start for its priority."""
    starts = starts_of(model, booked.schedule)
    may_wait = model.plan.settings.objective != Objective.FINISH

    def ranked(task: Task) -> Task:
        start = starts[task.index]
        waits = may_wait and task.pin is None and not task.in_progress
        return replace(
            task,
            rank=model.steps + task.rank if start == LEFT_OUT else start,
            earliest=max(task.earliest, start) if waits else task.earliest,
            required=True,
        )

    ordered = with_buffers(replace(model, tasks=list(map(ranked, model.tasks))))
    found = by_priority(ordered, details=model.booked).schedule
    return Outcome(model, tuple(found.starts), details=found.details)
