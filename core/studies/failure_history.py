"""Lifetimes from a history of work orders: each repair ends one life and begins the next."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.own_hours import Usage
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.routine_records import Lifetime, Policy, Routine
from wrenchtime.core.plan.value_kinds import Kind, Moment, Name
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Block,
    Dates,
    Finding,
    Proposal,
    Strip,
    Study,
    Table,
)

_STRIP_ROWS = 40
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class HistoryQuestion(Record):
    words: str = column(
        "Jobs with the words", Kind(), "Such as: bucket PM01. Blank takes every job.", ""
    )
    routine: str = column("Pool as routine", Name(), "Blank keeps each asset apart.", "")
    until: datetime | None = column("Watched until", Moment(), "Blank is the history's last date.")


def _date(job: Job) -> datetime | None:
    return job.actual_start or job.actual_end or job.release or job.due


def _mentions(job: Job, words: list[str]) -> bool:
    line = " ".join([job.description, job.type or "", *map(as_text, job.extra.values())]).casefold()
    return all(word in line for word in words)


def _restarted(routine: Routine, renewed: dict[tuple[str, str], datetime]) -> Routine:
    """Under the Age policy, a failure restarts the age."""
    latest = renewed.get((routine.name, routine.asset))
    if routine.policy == Policy.AGE and latest and latest > (routine.last_done or datetime.min):
        return routine.changed(last_done=latest)
    return routine


def _history(plan: Plan, question: HistoryQuestion, _: Progress) -> Finding:
    done = [job for job in plan.jobs if job.status == Status.DONE]
    past = done or [job for job in plan.jobs if job.status != Status.CANCELLED]
    dated = [
        (when, job)
        for job in past
        if (when := _date(job)) and job.asset and job.type != JobType.PRODUCTION
    ]
    if not dated:
        raise PlanError(
            "There are no jobs with an asset and a date. Import a list of past work first."
        )
    until, words = (
        question.until or max(when for when, _ in dated),
        question.words.casefold().split(),
    )
    # Work orders of one day are one event, and a failure if any of them is.
    events: dict[str, dict[datetime, bool]] = defaultdict(dict)
    for when, job in sorted(dated, key=lambda pair: pair[0]):
        if when <= until and _mentions(job, words):
            last = next(reversed(events[job.asset]), when)
            when = last if last.date() == when.date() else when
            events[job.asset][when] = (
                events[job.asset].get(when, False) or job.type != JobType.PREVENTIVE
            )
    lives, rows, blocks = [], [], []
    routines: dict[str, Routine] = {}
    renewed: dict[tuple[str, str], datetime] = {}
    unused = 0
    for row, (asset, renewals) in enumerate(sorted(events.items())):
        name, usage = question.routine or " ".join([asset, *words]), Usage.of(plan, asset)
        renewed[name, asset] = max(renewals)
        spans = [(a, b, renewals.get(b, False)) for a, b in pairwise([*renewals, until]) if b > a]
        ages = [(round(usage.between(a, b), 3), failed) for a, b, failed in spans]
        own = [Lifetime(name, age, failed) for age, failed in ages if age > 0]
        unused += len(ages) - len(own)
        lives += own
        if own:
            routines.setdefault(
                name, Routine(name, asset=asset, policy=Policy.AGE, last_done=max(renewals))
            )
        rows.append(
            [
                plan.asset_title(asset),
                name,
                f"{len(renewals):,}",
                f"{sum(x.failed for x in own):,}",
                f"{sum(not x.failed for x in own):,}",
            ]
        )
        blocks += [
            Block(
                row, (a - until) / _DAY, (b - until) / _DAY, "Failed" if failed else "Still working"
            )
            for a, b, failed in spans
            if row < _STRIP_ROWS
        ]
    if not lives:
        raise PlanError(
            "No life can be measured: no job with those words is followed by a later date."
        )
    new = (routine for name, routine in routines.items() if name not in plan.names["Routines"])
    kept = (life for life in plan.lifetimes if life.routine not in routines)
    notes = ["A preventive job, or the end of the history, ends a life without a failure."]
    doubt = "" if done else " No job is Done, so go on only if this list is past work."
    if replaced := sum(life.routine in routines for life in plan.lifetimes):
        notes.append(
            f"Apply replaces {wording.counted(replaced, 'row')} that these routines have in "
            "Lifetimes."
        )
    existing = [_restarted(each, renewed) for each in plan.routines]
    restarted = [a.name for a, b in zip(existing, plan.routines, strict=True) if a is not b]
    metered = [asset for asset in sorted(events) if asset in plan.meters]
    if metered:
        notes.append(f"Ages are measured on the meter of {wording.listed(metered)}.")
    if question.routine and 0 < len(metered) < len(events):
        notes.append("The other assets' ages are hours, so pool them only with hour meters.")
    if unused:
        notes.append(f"Left out, with no use at all: {wording.counted(unused, 'life', 'lives')}.")
    if restarted:
        notes.append(f"Apply moves Last done to the latest renewal: {wording.listed(restarted)}.")
    failures = sum(life.failed for life in lives)
    return Finding(
        f"{wording.counted(len(lives), 'life', 'lives')} on "
        f"{wording.counted(len(events), 'asset')}, {failures:,} ending in a failure.{doubt}",
        {"lives": [{"routine": x.routine, "age": x.age_hours, "failed": x.failed} for x in lives]},
        [Table("By asset", ("Asset", "Routine", "Renewals", "Failed", "Still working"), rows)],
        [
            Strip(
                "Lives",
                "",
                [row[0] for row in rows[:_STRIP_ROWS]],
                blocks,
                dates=Dates(until, 24),
            )
        ],
        notes,
        [Proposal("lives", replace(plan, routines=(*existing, *new), lifetimes=(*kept, *lives)))],
    )


HISTORY = Study(
    "Measures the time from each past work order on an asset to the next. Import the history "
    "first.",
    _history,
    HistoryQuestion,
    "Add to Lifetimes",
)
