"""A timetable day by day, with its rotas, holidays and exceptions worked out."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from wrenchtime.core.plan.calendars import DAY_MINUTES, open_minutes
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.timetable_week import cut_into_shifts, runs


class TimetableDay(NamedTuple):
    day: date
    shifts: list[tuple[int, int]]
    """Those that begin on it, in minutes from its midnight. A night ends past 1,440."""
    holiday: str

    @property
    def hours(self) -> float:
        return sum(end - start for start, end in self.shifts) / 60


def timetable_days(plan: Plan, name: str, first: date, count: int) -> list[TimetableDay]:
    rows = [row for row in plan.timetables if row.name == name]
    places = [row.public_holidays for row in rows if row.public_holidays]
    # Two days more at each end show whether a run is a night shift or part of something longer.
    origin = first - timedelta(days=2)
    is_open = open_minutes(rows, datetime.combine(origin, time()), (count + 4) * DAY_MINUTES)
    days = [
        TimetableDay(day, [], next(filter(None, (place.holiday_on(day) for place in places)), ""))
        for day in (origin + timedelta(days=n) for n in range(count + 4))
    ]
    for start, end in cut_into_shifts(runs(is_open)):
        day, opens = divmod(start, DAY_MINUTES)
        days[day].shifts.append((opens, opens + end - start))
    return days[2:-2]
