"""Freezing a schedule, listing what has moved since, and mending one with few moves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.kinds import Number
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.studies.common.study import Finding, NoQuestion, Proposal, Study, Table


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


def moves_table(plan: Plan, moves: Sequence[Moved], title: str = "Moved") -> Table:
    rows = [
        [
            job,
            plan.job_named[job].description,
            *(short_moment(m) if m else "left out" for m in times),
        ]
        for job, *times in moves
    ]
    return Table(title, ("Job", "Description", "Was", "Now"), rows)


def frozen(plan: Plan) -> Plan:
    """The plan with its schedule as the baseline."""
    booked = assess(plan).plan
    if not booked.schedule:
        raise PlanError("There is no schedule to freeze yet. Schedule first.")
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


def seconds_column(default: float, help: str = "How long to search.") -> Any:
    return column("Search time (s)", Number(most=3600), help, default)


@dataclass(frozen=True)
class RepairQuestion(Record):
    seconds: float = seconds_column(3)


def _repair(plan: Plan, question: RepairQuestion, progress: Progress) -> Finding:
    before, after = assess(plan), repair(plan, question.seconds, progress)
    moves = moves_between(plan, plan.schedule, after.plan.schedule)
    change = wording.signed_money(after.total - before.total)
    return Finding(
        f"{wording.counted(len(moves), 'job')} moved. "
        f"Change in {after.model.total_noun}: {change}.",
        {"moved": [move._asdict() for move in moves], "total": round(after.total, 2)},
        [moves_table(plan, moves)],
        notes=[f"Still flagged: {breach.job} {breach.text}." for breach in after.breaches],
        proposals=[Proposal("repaired", after.plan)],
    )


def _freeze(plan: Plan, _: NoQuestion, __: Progress) -> Finding:
    after = frozen(plan)
    headline = f"The baseline holds {wording.counted(len(after.baseline), 'job')}."
    return Finding(headline, {"jobs": len(after.baseline)}, proposals=[Proposal("frozen", after)])


REPAIR = Study(
    "Repair around pins",
    "Mends the schedule with as few moves as pay.",
    _repair,
    RepairQuestion,
    "Accept",
    prices_jobs=True,
)
FREEZE = Study(
    "Freeze baseline", "Fixes this schedule as the week's promise.", _freeze, NoQuestion, "Freeze"
)
