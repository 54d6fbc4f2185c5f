"""Lifetimes from a history of work orders: each repair ends one life and begins the next."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.own_hours import Usage
from wrenchtime.core.methods.replacement.work_history import (
    by_asset,
    measured,
    mentions,
    renewals_in,
    restarted,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.routine_records import Policy, Routine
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


def _history(plan: Plan, question: HistoryQuestion, _: Progress) -> Finding:
    done = [job for job in plan.jobs if job.status == Status.DONE]
    past = done or [job for job in plan.jobs if job.status != Status.CANCELLED]
    dated = by_asset(past)
    if not dated:
        raise PlanError(
            "There are no jobs with an asset and a date. Import a list of past work first."
        )
    until = question.until or max(each[-1][0] for each in dated.values())
    words = question.words.casefold().split()
    events = {
        asset: renewals
        for asset, each in dated.items()
        if (
            renewals := renewals_in(
                (w, job) for w, job in each if w <= until and mentions(job, question.words)
            )
        )
    }
    lives, rows, blocks = [], [], []
    routines: dict[str, Routine] = {}
    renewed: dict[tuple[str, str], datetime] = {}
    unused = 0
    for row, (asset, renewals) in enumerate(sorted(events.items())):
        name, usage = question.routine or " ".join([asset, *words]), Usage.of(plan, asset)
        renewed[name, asset] = renewals[-1].when
        spans = measured(name, usage, renewals, until)
        own = [span.life for span in spans if span.life.age_hours]
        unused += len(spans) - len(own)
        lives += own
        if own:
            routines.setdefault(
                name,
                Routine(
                    name,
                    asset=asset,
                    policy=Policy.AGE,
                    last_done=renewals[-1].when,
                    failure_words=" ".join(words),
                ),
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
                row,
                (a - until) / _DAY,
                (b - until) / _DAY,
                "Failed" if life.failed else "Still working",
            )
            for a, b, life in spans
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
    existing = [restarted(r, renewed.get((r.name, r.asset))) for r in plan.routines]
    moved = [a.name for a, b in zip(existing, plan.routines, strict=True) if a is not b]
    # So that Optimise picks out the same jobs as more are done.
    existing = [
        r.changed(failure_words=" ".join(words)) if r.name in routines else r for r in existing
    ]
    metered = [asset for asset in sorted(events) if asset in plan.meters]
    if metered:
        notes.append(f"Ages are measured on the meter of {wording.listed(metered)}.")
    if question.routine and 0 < len(metered) < len(events):
        notes.append("The other assets' ages are hours, so pool them only with hour meters.")
    if unused:
        notes.append(f"Left out, with no use at all: {wording.counted(unused, 'life', 'lives')}.")
    if moved:
        notes.append(f"Apply moves Last done to the latest renewal: {wording.listed(moved)}.")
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
