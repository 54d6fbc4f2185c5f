"""Forecast: a year's calendar of the routines, week by week, against the crews."""

from collections import defaultdict
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.routines.crew_year import WEEKS, Weekly, regular_hours_by_week
from wrenchtime.core.methods.routines.turn_calendar import Outlook, outlooks_of
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Block,
    Chart,
    Dates,
    Finding,
    NoQuestion,
    Picture,
    Series,
    Strip,
    Study,
    Table,
)

_PERIOD_WEEKS, _MOST_ROWS_DRAWN = 4, 300
_WEEK, _MINUTE = timedelta(weeks=1), timedelta(minutes=1)
_ALL_CREWS = "All crews"


class _Year:
    def __init__(self, plan: Plan) -> None:
        self.start = horizon_of(plan).start
        until = self.start + WEEKS * _WEEK
        self.weeks = [self.start + n * _WEEK for n in range(WEEKS)]
        self.dues = {
            each: [turn.due for turn in each.due_by(until)] for each in outlooks_of(plan, until)
        }
        self.turns = {each: self._by_week(dues) for each, dues in self.dues.items() if dues}
        needed = defaultdict[str, Weekly](lambda: np.zeros(WEEKS))
        for each, turns in self.turns.items():
            for crew, people in each.rhythm.routine.needs:
                needed[crew] += (
                    turns * people * each.terms.needed("duration_hours", "for the forecast")
                )
        self.needed = {crew: needed[crew] for crew in plan.ids(CREWS) if crew in needed}
        self.present = regular_hours_by_week(plan, self.needed)

    def _by_week(self, dues: list[datetime]) -> Weekly:
        """What is overdue is in the first week, and Sunday's midnight in the week that it ends."""
        weeks = [max(0, (due - _MINUTE - self.start) // _WEEK) for due in dues]
        return np.bincount(weeks, minlength=WEEKS).astype(float)

    def load(self, crew: str) -> tuple[Weekly, Weekly]:
        """Work, and regular hours."""
        crews = list(self.needed) if crew == _ALL_CREWS and crew not in self.needed else [crew]
        nothing = np.zeros(WEEKS)
        return (
            sum((self.needed[each] for each in crews), nothing),
            sum((self.present[each] for each in crews), nothing),
        )

    def routines_of(self, crew: str) -> list[Outlook]:
        every = (
            each
            for each in self.turns
            if crew not in self.needed or crew in dict(each.rhythm.routine.needs)
        )
        return sorted(every, key=lambda each: -each.rhythm.interval)

    def picture(self, crews: list[str], row: int) -> list[Picture]:
        routines, (work, present) = self.routines_of(crews[row]), self.load(crews[row])
        drawn, dates = routines[:_MOST_ROWS_DRAWN], Dates(self.start, 168)
        blocks = [
            Block(line, week + 0.1, week + 0.9, "")
            for line, each in enumerate(drawn)
            for week in np.flatnonzero(self.turns[each]).tolist()
        ]
        middles = np.arange(WEEKS) + 0.5
        series = [
            Series("Routine work", middles, work, "bars"),
            Series("Regular hours", middles, present),
        ]
        title = crews[row] + f": the {len(drawn)} rarest routines" * (len(drawn) < len(routines))
        names = [_title(each.rhythm.routine) for each in drawn]
        load = Chart("", "", "Hours a week", series, dates=dates)
        return [Strip(title, "", names, blocks, dates=dates, under=load)]

    def calendar(self) -> Table:
        """Each routine's person-hours in each week, and each crew's under them."""

        def cells(hours: Weekly) -> list[str]:
            return [f"{round(each, 1):g}" if each else "" for each in hours.tolist()]

        rows = []
        for each in self.routines_of(_ALL_CREWS):
            routine, turns = each.rhythm.routine, self.turns[each]
            hours = (routine.duration_hours or 0) * (sum(dict(routine.needs).values()) or 1)
            marks = cells(turns * hours) if hours else ["●" * bool(n) for n in turns]
            rows.append([routine.name, routine.description, *marks])
        for crew in self.needed:
            rows.append([crew, "Routine work (h)", *cells(self.needed[crew])])
            rows.append([crew, "Regular hours", *cells(self.present[crew])])
        weeks = (f"{week.day} {week:%b}" for week in self.weeks)
        return Table("Calendar", ("Routine", "Description", *weeks), rows)


def _title(routine: Routine) -> str:
    return routine.name + f" {routine.description}" * (routine.description not in routine.name)


def _by_period(hours: Weekly) -> list[float]:
    periods: list[float] = hours.reshape(-1, _PERIOD_WEEKS).sum(axis=1).tolist()
    return periods


def _forecast(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    year = _Year(plan)
    progress.check(0.9, "Looking ahead")
    crews = [*[_ALL_CREWS] * (len(year.needed) != 1), *year.needed]
    rows = []
    for crew in crews:
        work, present = year.load(crew)
        busiest = year.weeks[int(work.argmax())]
        figures = map(wording.hours, (work.sum(), present.sum(), work.max()))
        share = f"{work.sum() / max(present.sum(), 1):.0%}"
        rows.append([crew, *figures, f"{busiest.day} {busiest:%b %Y}", share])
    over = [crew for crew, work in year.needed.items() if (work > year.present[crew]).any()]
    total = wording.hours(sum(work.sum() for work in year.needed.values()))
    verdict = f"In some weeks that is more than {wording.listed(over)} can do."
    headers = "Crew", "Routine work", "Regular hours", "Busiest week", "That week", "Share"
    return Finding(
        f"The routines need {total} in the coming year. "
        + (verdict if over else "Every crew has the hours."),
        {
            "periods": year.weeks[::_PERIOD_WEEKS],
            "weeks": year.weeks,
            "crews": [
                {
                    "crew": crew,
                    "hours": _by_period(work),
                    "capacity": _by_period(year.present[crew]),
                    "weekly_hours": work.tolist(),
                    "weekly_capacity": year.present[crew].tolist(),
                }
                for crew, work in year.needed.items()
            ],
            "routines": {each.name: dues for each, dues in year.dues.items()},
        },
        [Table("By crew", headers, rows, partial(year.picture, crews)), year.calendar()],
        notes=["Fill in the routines' Needs and Duration to see the load on each crew."]
        * (not year.needed),
    )


FORECAST = Study(
    "Lays the coming year's routines out by week, over each crew's load and regular hours.",
    _forecast,
    is_instant=True,
)
