"""Freezing a schedule, listing what has moved since, and mending one with few moves."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Booking
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule
from wrenchtime.core.scheduling.scheduler import schedule


class Moved(NamedTuple):
    job: str
    before: datetime | None
    after: datetime | None


def moves_between(plan: Plan, before: Sequence[Booking], after: Sequence[Booking]) -> list[Moved]:
    """The open jobs that moved, were dropped or were added."""
    old, new = ({row.job: row.start for row in rows if row.start} for rows in (before, after))
    return [
        Moved(job, old.get(job), new.get(job))
        for job in old | new
        if old.get(job) != new.get(job)
        and job in plan.job_named
        and not plan.job_named[job].is_closed
    ]


def frozen(plan: Plan) -> Plan:
    """The plan with its schedule as the baseline."""
    outcome = assess(plan)
    booked = outcome.plan
    if not booked.schedule:  # A week whose jobs are all done still has its rows.
        require_schedule(outcome, "freeze")
    rows = (Booking(row.job, row.start, row.end) for row in booked.schedule if row.start)
    return replace(booked, baseline=tuple(rows))


def repair(plan: Plan, seconds: float, progress: Progress) -> Outcome:
    """Mend the schedule around its pins, moving other jobs only where that is needed or pays."""

    def with_own_baseline(outcome: Outcome) -> Outcome:
        settings = outcome.model.plan.settings  # A shutdown's End may have grown.
        own = plan if settings == plan.settings else replace(plan, settings=settings)
        return replace(outcome, model=replace(outcome.model, plan=own), bound=None)

    passing_on = replace(progress, on_best=lambda best: progress.on_best(with_own_baseline(best)))
    anchored = replace(plan, baseline=plan.schedule)
    return with_own_baseline(schedule(anchored, seconds=seconds, progress=passing_on))
