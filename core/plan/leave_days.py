"""People's days as leave counts them: which they work, which they are away, and how many are in."""

import math
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import DAY_MINUTES, Calendars, day_turns_at
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Absence, CrewKind
from wrenchtime.core.plan.timetable_month import TimetableDay, timetable_days

Interval = tuple[datetime, datetime]
DAY = timedelta(days=1)
_STEP_MINUTES = 15


class Away(Enum):
    NO = auto()
    PART = auto()
    WHOLE = auto()


class WorkingDays:
    """A run of one timetable's days. Where it has nights, each lasts from dawn to dawn."""

    def __init__(self, plan: Plan, timetable: str, first: date, count: int) -> None:
        self.periods = [row for row in plan.timetables if timetable and row.name == timetable]
        self.dawn = timedelta(minutes=day_turns_at(self.periods))
        self.days = (
            timetable_days(plan, timetable, first, count)
            if timetable
            else [TimetableDay(first + n * DAY, [(0, DAY_MINUTES)], "") for n in range(count)]
        )
        self._midnight = datetime.combine(first, time())
        self._dates_mean_dawn = plan.settings.whole_days
        self._hours = [self._hours_on(place) for place in range(count)]

    def begins(self, place: int) -> datetime:
        return self._midnight + place * DAY + self.dawn

    def _hours_on(self, place: int) -> list[Interval]:
        midnight, minute = self._midnight + place * DAY, timedelta(minutes=1)
        since, until = self.begins(place), self.begins(place + 1)
        shifts = (
            (max(midnight + start * minute, since), min(midnight + end * minute, until))
            for start, end in self.days[place].shifts
        )
        return [(start, end) for start, end in shifts if start < end]

    def time_away(self, absence: Absence) -> Interval:
        """As the scheduler reads a person's row."""
        assert absence.start
        assert absence.end
        is_dates = self._dates_mean_dawn and absence.start.time() == absence.end.time() == time()
        shift = self.dawn * is_dates
        return absence.start + shift, absence.end + shift

    def is_whole_days(self, start: datetime, end: datetime) -> bool:
        return (start - self.dawn).time() == (end - self.dawn).time() == time()

    def with_time_away(self, absence: Absence, start: datetime, end: datetime) -> Absence:
        """The row that the scheduler reads as this time: in dates alone, where those will do."""
        shift = self.dawn * (self._dates_mean_dawn and self.is_whole_days(start, end))
        return absence.changed(start=start - shift, end=end - shift)

    def taken_by(self, absence: Absence) -> dict[int, Away]:
        """By place, the days that it touches. One that loses all its hours is taken whole."""
        (start, end), taken = self.time_away(absence), {}
        first, last = ((moment - self.begins(0)) // DAY for moment in (start, end))
        for place in range(max(first, 0), min(last + 1, len(self.days))):
            hours = self._hours[place]
            whole = hours or [(self.begins(place), self.begins(place + 1))]
            if start <= whole[0][0] and whole[-1][1] <= end:
                taken[place] = Away.WHOLE
            elif any(start < closes and opens < end for opens, closes in hours):
                taken[place] = Away.PART
        return taken


def is_readable(absence: Absence) -> bool:
    return bool(absence.start and absence.end and absence.start < absence.end)


class PersonDay(NamedTuple):
    hours: TimetableDay
    away: Away = Away.NO
    absences: tuple[Absence, ...] = ()

    @property
    def is_night(self) -> bool:
        return bool(self.hours.shifts) and self.hours.shifts[-1][1] > DAY_MINUTES


class Turnout(NamedTuple):
    """Of one trade on one day."""

    due: int
    """By their timetables."""
    present: int
    """For any part of the day."""
    unnamed: int
    """Those of the present who stand in Crews rows."""


class TeamDays:
    def __init__(self, plan: Plan, first: date, count: int) -> None:
        self._plan, self.first, self.count = plan, first, count
        timetables = {row.timetable for row in plan.crew_rows}
        self._working = {name: WorkingDays(plan, name, first, count) for name in timetables}
        self._absences = defaultdict(list)
        for absence in filter(is_readable, plan.absences):
            self._absences[absence.person].append(absence)
        self._days_of: dict[str, list[PersonDay]] = {}
        self._turnouts: dict[str, list[Turnout]] = {}
        midnight = datetime.combine(first, time())
        horizon = Horizon(midnight, midnight + (count + 1) * DAY, _STEP_MINUTES)
        self._calendars = Calendars(plan, horizon, horizon.steps)

    def of(self, person: str) -> list[PersonDay]:
        if person not in self._days_of:
            working = self._working[self._plan.person_named[person].timetable]
            days = self._days_of[person] = [PersonDay(day) for day in working.days]
            for absence in self._absences[person]:
                for place, away in working.taken_by(absence).items():
                    day = days[place]
                    most = day.away if day.away is Away.WHOLE else away
                    days[place] = PersonDay(day.hours, most, (*day.absences, absence))
        return self._days_of[person]

    def turnout(self, trade: str) -> list[Turnout]:
        """Those whose own trade it is, named or not, less every kind of absence."""
        if trade not in self._turnouts:
            figures, steps = np.zeros((3, self.count), int), DAY_MINUTES // _STEP_MINUTES
            for shift in self._calendars.shifts(trade):
                working = self._working[shift.row.timetable]
                works = np.array([bool(day.shifts) for day in working.days])
                dawn = math.ceil(working.dawn / timedelta(minutes=_STEP_MINUTES))
                heads = shift.heads[dawn:][: self.count * steps].reshape(-1, steps).max(axis=1)
                figures += works * np.array(
                    [np.full(self.count, shift.row.size or 0), heads, heads * (not shift.person)]
                )
            self._turnouts[trade] = [Turnout(*day) for day in figures.T.tolist()]
        return self._turnouts[trade]

    def everyone(self) -> list[int]:
        """How many of all trades are in on each day. Equipment is nobody."""
        trades = {row.name for row in self._plan.crew_rows if row.kind == CrewKind.PEOPLE}
        return [sum(self.turnout(t)[place].present for t in trades) for place in range(self.count)]
