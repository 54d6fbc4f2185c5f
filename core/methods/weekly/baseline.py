"""Freezing a schedule, listing what has moved since, and mending one with few moves."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from wrenchtime.core import wording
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


def moves_in_words(moves: Sequence[Moved]) -> str:
    """Those left out come first, and by name: a planner must answer for them."""
    kinds = {
        "left out": [move.job for move in moves if not move.after],
        "brought in": [move.job for move in moves if not move.before],
    }
    parts = [
        f"{wording.counted(len(jobs), 'job')} {kind} ({wording.listed(jobs, 5)})"
        for kind, jobs in kinds.items()
        if jobs
    ]
    moved = sum(bool(move.before and move.after) for move in moves)
    return ", ".join([*parts, f"{wording.counted(moved, 'job')} moved"])


def people_by_job(plan: Plan) -> dict[str, list[str]]:
    people = defaultdict(list)
    for job, person in dict.fromkeys((row.job, row.person) for row in plan.assignments):
        people[job].append(person)
    return people


def new_hands_in_words(before: Plan, after: Plan) -> list[str]:
    """One sentence on the jobs that have come to other people, if there are any."""
    old, new = people_by_job(before), people_by_job(after)
    jobs = [
        job for job in new if job in after.job_named and job in old and {*new[job]} - {*old[job]}
    ]
    each = [f"{job} ({', '.join(new[job])})" for job in jobs]
    return [f"In other hands: {wording.listed(each, 6)}."] * bool(jobs)


def moves_as_data(moves: Sequence[Moved]) -> dict[str, object]:
    """`moved` has them all, with no `after` for those that are also in `left_the_schedule`."""
    left = [move.job for move in moves if not move.after]
    return {"moved": [move._asdict() for move in moves], "left_the_schedule": left}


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
