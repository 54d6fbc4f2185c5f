"""Forecast: a year of routines against the crews."""

from collections import defaultdict
from dataclasses import replace
from datetime import timedelta

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.due_dates import (
    dates_until,
    rhythms_of,
)
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    NoQuestion,
    Picture,
    Series,
    Study,
    Table,
)

_WEEKS, _PERIOD_WEEKS = 52, 4


def _forecast(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    horizon, periods = replace(horizon_of(plan), step_minutes=15), _WEEKS // _PERIOD_WEEKS
    needed: dict[str, np.typing.NDArray[np.float64]] = defaultdict(lambda: np.zeros(periods))
    for rhythm in rhythms_of(plan):
        progress.check(rhythm.terms.index / len(plan.routines), "Looking ahead")
        dues = np.array([due for due, _ in dates_until(rhythm, _WEEKS * 168 - 1e-3)])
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


FORECAST = Study(
    "Sets the coming year's routine work against each crew's regular hours.",
    _forecast,
    is_instant=True,
)
