"""A shutdown has no set End: it lasts until the work is done."""

from datetime import timedelta

from wrenchtime.core.plan.horizon import MOST_STEPS, horizon_of
from wrenchtime.core.plan.memory_limit import steps_in_memory
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Objective, Purpose
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome, rule_outcome

_DAY = timedelta(days=1)
_LONGEST = timedelta(weeks=104)
_MOST_GROWTH = 4
"""For a project that is years long to begin with."""


def with_end_grown(plan: Plan, progress: Progress) -> Plan:
    """A shutdown's plan with End moved, by whole days, to where the priority rule finishes.

    Any other plan is given back as it is, and so is one that holds all that more time could hold.
    """
    settings = plan.settings
    if settings.purpose != Purpose.SHUTDOWN or settings.objective != Objective.FINISH:
        return plan
    horizon = horizon_of(plan)
    most_steps = min(MOST_STEPS, steps_in_memory(plan))
    span = horizon.end - horizon.start
    room = most_steps * timedelta(minutes=horizon.step_minutes)
    longest = min(max(_LONGEST, _MOST_GROWTH * span), room) // _DAY * _DAY
    best = latest = first = rule_outcome(build_model(plan))
    while _could_fit_more(latest) and span < longest and not progress.stopped:
        span = min(2 * max(span, _DAY), longest)
        latest = rule_outcome(build_model(plan.with_settings(end=horizon.start + span)))
        best = latest if latest.measures.jobs > best.measures.jobs else best
    if best is first or not best.measures.finish:
        return plan
    days = -((horizon.end - best.measures.finish) // _DAY)
    return plan.with_settings(end=horizon.end + max(days, 0) * _DAY)


def _could_fit_more(outcome: Outcome) -> bool:
    """Whether a job is left out, or not yet released, for which more time might be the cure."""
    model, occupancy = outcome.model, outcome.occupancy
    open_jobs = (model.plan.job_named[name] for name in model.set_aside)
    return any(job.is_to_be_scheduled for job in open_jobs) or any(
        not occupancy.is_placed(task)
        and not task.is_barred
        and len(task.calendar.steps)
        and all(occupancy.is_placed(model.tasks[link.before]) for link in task.follows)
        for task in model.tasks
    )
