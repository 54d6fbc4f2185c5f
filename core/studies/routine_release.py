"""Release: the routines that fall due become jobs."""

from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import islice

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.due_dates import (
    Rhythm,
    dates_until,
    rhythms_of,
    within_a_century,
)
from wrenchtime.core.methods.replacement.routine_terms import for_each
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.past_work import with_last_done_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.value_kinds import Number
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Block,
    Finding,
    Proposal,
    Strip,
    Study,
    Table,
)

_STRIP_ROWS = 16


@dataclass(frozen=True)
class ReleaseQuestion(Record):
    days_ahead: float = column(
        "Also due within (days)",
        Number(most=3660),
        "After End, so that they can join this horizon's set-ups.",
        0,
    )


def _release(plan: Plan, question: ReleaseQuestion, progress: Progress) -> Finding:
    plan = with_last_done_written(with_horizon_written(plan))
    horizon, taken, hour = horizon_of(plan), set(plan.job_named), timedelta(hours=1)
    until = (horizon.end - horizon.start) / hour + 24 * question.days_ahead
    rhythms = {rhythm.terms: rhythm for rhythm in rhythms_of(plan)}

    def jobs_of(rhythm: Rhythm) -> list[Job]:
        progress.check(rhythm.terms.index / len(plan.routines), "Releasing")
        dates = islice(dates_until(rhythm, until), rhythm.covered, None)
        return [rhythm.job(due, deadline, horizon.start, taken) for due, deadline in dates]

    jobs = [
        job for each in for_each(rhythms, lambda terms: jobs_of(rhythms[terms])) for job in each
    ]
    rows = [
        [
            j.name,
            j.description,
            *(short_moment(m) if m else "" for m in (j.release, j.due, j.deadline)),
            f"{j.early_cost:g}",
            f"{j.late_cost:g}",
        ]
        for j in jobs
    ]
    upcoming = sorted(rhythms.values(), key=lambda rhythm: rhythm.first)
    dates = {r.terms.name: horizon.start + within_a_century(r.first) * hour for r in upcoming}
    next_rows = [
        [
            r.terms.name,
            r.terms.routine.description,
            r.terms.routine.package,
            f"{dates[r.terms.name]:%Y-%m-%d %H:%M}",
        ]
        for r in upcoming
    ]
    notes = []
    if undated := [rhythm.terms.name for rhythm in upcoming if rhythm.previous is None]:
        notes.append(
            f"With no Last done, these count as due in this horizon: {wording.listed(undated, 5)}."
        )
    if overdue := [
        f"{n} (since {due:%Y-%m-%d})" for n, due in dates.items() if due < horizon.start
    ]:
        notes.append(f"Already overdue: {wording.listed(overdue, 5)}.")
    if idle := [routine.name for routine in plan.routines if routine.name not in dates]:
        notes.append(f"With no Every (h), these never fall due: {wording.listed(idle, 5)}.")
    shown = list(dict.fromkeys(job.routine for job in jobs))[:_STRIP_ROWS]
    blocks = [
        Block(
            shown.index(j.routine),
            (j.release - horizon.start) / hour / 24,
            (j.due - horizon.start) / hour / 24,
            j.setup or "No set-up",
        )
        for j in jobs
        if j.routine in shown and j.release and j.due
    ]
    work = wording.hours(sum(job.work_hours for job in jobs))
    return Finding(
        f"{wording.counted(len(jobs), 'new job')}, with {work} of work."
        if jobs
        else "Nothing new falls due in this horizon.",
        {"jobs": len(jobs), "released": [job.name for job in jobs], "next_due": dates},
        [
            Table(
                "New jobs",
                ("Job", "Description", "Release", "Due", "Deadline", "Early cost/h", "Late cost/h"),
                rows,
            ),
            Table("Next dates", ("Routine", "Description", "Package", "Next due"), next_rows),
        ],
        [Strip("From release to due", "Days from Start", shown, blocks)] * bool(jobs),
        notes,
        [Proposal("released", replace(plan, jobs=(*plan.jobs, *jobs)))],
    )


RELEASE = Study(
    "Makes jobs of the routines that fall due by End. It reads Every, Last done, Duration and "
    "Needs.",
    _release,
    ReleaseQuestion,
    "Add the jobs",
    is_instant=True,
)
