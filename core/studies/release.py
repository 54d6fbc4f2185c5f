"""Release turns the routines that fall due into jobs. Forecast looks a year ahead."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from itertools import islice, takewhile

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.due_dates import Rhythm, rhythms_of, within_a_century
from wrenchtime.core.methods.replacement.routine_terms import for_each
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.kinds import Number
from wrenchtime.core.plan.past_work import with_last_done_written
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Block,
    Chart,
    Finding,
    NoQuestion,
    Picture,
    Proposal,
    Series,
    Strip,
    Study,
    Table,
)

_MOST_DATES = 9000
_WEEKS, _PERIOD_WEEKS = 52, 4
_STRIP_ROWS = 16


@dataclass(frozen=True)
class ReleaseQuestion(Record):
    days_ahead: float = column(
        "Also due within (days)",
        Number(most=3660),
        "After End, so that they can join this horizon's set-ups.",
        0,
    )


def _dates_until(rhythm: Rhythm, hours: float) -> Iterator[tuple[float, float]]:
    if hours / rhythm.interval > _MOST_DATES:
        raise rhythm.terms.refuse(
            "every_hours", f"is so short that it falls due over {_MOST_DATES:,} times"
        )
    return takewhile(lambda dates: dates[0] <= hours + 1e-6, rhythm.dates())


def _release(plan: Plan, question: ReleaseQuestion, progress: Progress) -> Finding:
    plan = with_last_done_written(with_horizon_written(plan))
    horizon, taken, hour = horizon_of(plan), set(plan.job_named), timedelta(hours=1)
    until = (horizon.end - horizon.start) / hour + 24 * question.days_ahead
    rhythms = {rhythm.terms: rhythm for rhythm in rhythms_of(plan)}

    def jobs_of(rhythm: Rhythm) -> list[Job]:
        progress.check(rhythm.terms.index / len(plan.routines), "Releasing")
        dates = islice(_dates_until(rhythm, until), rhythm.covered, None)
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


def _forecast(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    horizon, periods = replace(horizon_of(plan), step_minutes=15), _WEEKS // _PERIOD_WEEKS
    needed: dict[str, np.typing.NDArray[np.float64]] = defaultdict(lambda: np.zeros(periods))
    for rhythm in rhythms_of(plan):
        progress.check(rhythm.terms.index / len(plan.routines), "Looking ahead")
        dues = np.array([due for due, _ in _dates_until(rhythm, _WEEKS * 168 - 1e-3)])
        counts = np.bincount(
            (np.maximum(dues, 0) // (_PERIOD_WEEKS * 168)).astype(int), minlength=periods
        )
        for crew, people in rhythm.terms.routine.needs:
            needed[crew] += (
                counts * people * rhythm.terms.needed("duration_hours", "for the forecast")
            )
    calendars = Calendars(plan, horizon, _WEEKS * 168 * 4)
    crews = [crew for crew in plan.ids(CREWS) if crew in needed]
    present = {
        crew: sum(
            (
                s.heads.reshape(periods, -1).sum(axis=1) / 4
                for s in calendars.shifts(crew)
                if not s.row.extra_cost
            ),
            np.zeros(periods),
        )
        for crew in crews
    }
    over = [crew for crew in crews if (needed[crew] > present[crew]).any()]
    starts = [horizon.start + timedelta(weeks=_PERIOD_WEEKS * n) for n in range(periods)]

    def picture(row: int) -> list[Picture]:
        crew, places = crews[row], list(range(periods))
        series = [
            Series("Routine work", places, needed[crew], "bars"),
            Series("Regular hours", places, present[crew]),
        ]
        ticks = [(n, f"{start.day} {start:%b}") for n, start in enumerate(starts)]
        return [Chart(crew, "Four weeks from", "Hours", series, x_ticks=ticks)]

    rows = [
        [
            c,
            *map(wording.hours, (needed[c].sum(), present[c].sum(), needed[c].max())),
            f"{needed[c].sum() / max(present[c].sum(), 1):.0%}",
        ]
        for c in crews
    ]
    total = wording.hours(sum(needed[crew].sum() for crew in crews))
    verdict = (
        f"In some weeks that is more than {wording.listed(over)} can do."
        if over
        else "Every crew has the hours."
    )
    return Finding(
        f"The routines need {total} in the coming year. {verdict}",
        {
            "periods": starts,
            "crews": [
                {"crew": c, "hours": needed[c].tolist(), "capacity": present[c].tolist()}
                for c in crews
            ],
        },
        [
            Table(
                "By crew",
                ("Crew", "Routine work", "Regular hours", "Busiest four weeks", "Share"),
                rows,
                picture,
            )
        ],
        notes=[]
        if crews
        else ["Fill in the routines' Needs and Duration to see the load on each crew."],
    )


RELEASE = Study(
    "Release",
    "Makes jobs of the routines that fall due by End. It reads Every, Last done, Duration and "
    "Needs.",
    _release,
    ReleaseQuestion,
    "Add the jobs",
    is_instant=True,
)
FORECAST = Study(
    "Forecast",
    "Sets the coming year's routine work against each crew's regular hours.",
    _forecast,
    is_instant=True,
)
