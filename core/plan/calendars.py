"""When timetables are open and how many of each crew are present, step by step."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew, Period
from wrenchtime.core.plan.rotas import LONGEST_CYCLE_DAYS

Mask = NDArray[np.bool_]
Counts = NDArray[np.int32]

DAY_MINUTES = 1440
_MOST_WEEKS = LONGEST_CYCLE_DAYS  # In which any one rota comes round to the same weekday.


def minute_of_day(clock: time | None) -> int:
    return clock.hour * 60 + clock.minute if clock else 0


def clock_text(minute: int) -> str:
    """The end of a day is 24:00."""
    hours, minutes = divmod(minute if minute <= DAY_MINUTES else minute - DAY_MINUTES, 60)
    return f"{hours:02}:{minutes:02}"


def day_turns_at(periods: Iterable[Period]) -> int:
    """A night shift belongs to the day on which it begins, so with one the day turns at dawn."""
    shifts = [(minute_of_day(row.start), minute_of_day(row.end)) for row in periods if row.open]
    nights_end = max((end for start, end in shifts if end <= start), default=0)
    return min([nights_end, *(start for start, _ in shifts)])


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
            if period.applies_on(start.date() + timedelta(days=day)):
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
            theirs = {row.timetable for row in rows if absence.timetable in ("", row.timetable)}
            start, end = self._in_whole_shifts(absence.start, absence.end, theirs)
            first, last = self._horizon.step_down(start), self._horizon.step_up(end)
            away[max(0, first) : max(0, last)] = absence.people
            for shift in shifts:
                if absence.timetable in ("", shift.row.timetable):
                    taken = np.minimum(shift.heads, away)
                    shift.heads[:] -= taken
                    away -= taken
        return shifts

    def _in_whole_shifts(
        self, start: datetime, end: datetime, timetables: set[str]
    ) -> tuple[datetime, datetime]:
        """On a rota, whole days of leave take the nights that begin on them."""
        periods = [row for row in self._plan.timetables if row.name in timetables]
        is_days = self._plan.settings.whole_days and start.time() == end.time() == time()
        is_rota = any(row.pattern for row in periods)
        dawn = timedelta(minutes=day_turns_at(periods) if is_days and is_rota else 0)
        return start + dawn, end + dawn


def weekly_hours(plan: Plan, timetable: str, start: datetime) -> float:
    """How long a timetable is open in an ordinary week, or on average over its rota."""
    if not timetable:
        return 168.0
    rows = [p for p in plan.timetables if p.name == timetable and not _is_exception(p, start)]
    weeks = min(math.lcm(7, *(len(p.pattern.days) for p in rows if p.pattern)) // 7, _MOST_WEEKS)
    lasting = [row.changed(last_day=None) for row in rows]
    settled = start + timedelta(weeks=2)  # By then each has begun, and so has its first night.
    return float(open_minutes(lasting, settled, weeks * 7 * DAY_MINUTES).sum()) / 60 / weeks


def _is_exception(period: Period, start: datetime) -> bool:
    """Whether a row is for holidays, or only part of the week. A rota may begin within the week."""
    first, last = start.date(), start.date() + timedelta(days=6)
    is_late = (period.first_day or first) > (last if period.pattern else first)
    return is_late or (period.last_day or last) < last or bool(period.public_holidays)
