"""When timetables are open and how many of each crew are present, step by step."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew, Period

Mask = NDArray[np.bool_]
Counts = NDArray[np.int32]

DAY_MINUTES = 1440


def minute_of_day(clock: time | None) -> int:
    return clock.hour * 60 + clock.minute if clock else 0


def open_minutes(periods: Iterable[Period], start: datetime, minutes: int) -> Mask:
    """For each minute from the start, whether a timetable with these rows is open."""
    is_open = np.zeros(minutes, bool)
    for period in periods:
        opens, closes = minute_of_day(period.start), minute_of_day(period.end)
        if closes <= opens:
            closes += DAY_MINUTES
        # From the day before, whose night shift may reach into the first day.
        first, last = -1, minutes // DAY_MINUTES + 1
        if period.first_day:
            first = max(first, (period.first_day - start.date()).days)
        if period.last_day:
            last = min(last, (period.last_day - start.date()).days)
        for day in range(first, last + 1):
            if (start.weekday() + day) % 7 in period.days:
                midnight = day * DAY_MINUTES - minute_of_day(start.time())
                is_open[max(0, midnight + opens) : max(0, midnight + closes)] = period.open
    return is_open


@dataclass(frozen=True)
class Shift:
    """One row of a crew, and how many of it are present in each step."""

    row: Crew
    heads: Counts


class Calendars:
    """A plan's timetables and crews over a number of steps from Start."""

    def __init__(self, plan: Plan, horizon: Horizon, steps: int) -> None:
        self._plan, self._horizon, self.steps = plan, horizon, steps
        self._open: dict[str, Mask] = {"": np.ones(steps, bool)}

    def open(self, timetable: str) -> Mask:
        """The steps that a timetable is open for from end to end. No timetable is always."""
        if timetable not in self._open:
            periods = [period for period in self._plan.timetables if period.name == timetable]
            step = self._horizon.step_minutes
            minutes = open_minutes(periods, self._horizon.start, self.steps * step)
            self._open[timetable] = np.asarray(minutes.reshape(self.steps, step).all(axis=1))
        return self._open[timetable]

    def shifts(self, crew: str) -> list[Shift]:
        """A crew's rows, cheapest first, with absences taken off the cheapest."""
        rows = sorted((r for r in self._plan.crews if r.name == crew), key=lambda r: r.extra_cost)
        shifts = [Shift(r, self.open(r.timetable).astype(np.int32) * (r.size or 0)) for r in rows]
        for absence in self._plan.absences:
            if absence.crew != crew or not absence.start or not absence.end:
                continue
            away = np.zeros(self.steps, np.int32)
            first, last = self._horizon.step_down(absence.start), self._horizon.step_up(absence.end)
            away[max(0, first) : max(0, last)] = absence.people
            for shift in shifts:
                if absence.timetable in ("", shift.row.timetable):
                    taken = np.minimum(shift.heads, away)
                    shift.heads[:] -= taken
                    away -= taken
        return shifts


def weekly_hours(plan: Plan, timetable: str, start: datetime) -> float:
    """How long a timetable is open in an ordinary week: its dated rows are passed over."""
    if not timetable:
        return 168.0
    rows = [p for p in plan.timetables if p.name == timetable and not _is_exception(p, start)]
    return float(open_minutes(rows, start, 7 * DAY_MINUTES).sum()) / 60


def _is_exception(period: Period, start: datetime) -> bool:
    """Whether a row applies to only part of the week from the start."""
    first, last = start.date(), start.date() + timedelta(days=6)
    return (period.first_day or first) > first or (period.last_day or last) < last
