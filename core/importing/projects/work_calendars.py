"""A project file's calendar: the hours of a week, and the days that differ."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache, reduce

from wrenchtime.core.plan.calendars import DAY_MINUTES

DayHours = tuple[tuple[int, int], ...]
"""From and to, in minutes from midnight, in order and apart."""
ALL_DAY: DayHours = ((0, DAY_MINUTES),)
MOST_EXCEPTION_DAYS = 1_000_000
"""In all of a file's calendars."""
_MOST_DAYS_COUNTED = 3660


def day_hours(spans: Iterable[tuple[int, int]]) -> DayHours:
    """An end at or before its start is the next midnight: neither program works past that."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted((a, b if b > a else DAY_MINUTES) for a, b in spans if a < DAY_MINUTES):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)


@lru_cache(maxsize=1024)
def either(one: DayHours, other: DayHours) -> DayHours:
    return day_hours((*one, *other))


@lru_cache(maxsize=1024)
def both(one: DayHours, other: DayHours) -> DayHours:
    shared = ((max(a, c), min(b, d)) for a, b in one for c, d in other)
    return tuple((start, end) for start, end in shared if start < end)


@dataclass(frozen=True, eq=False)
class WorkCalendar:
    name: str
    week: tuple[DayHours, ...]
    """From Monday."""
    exceptions: Mapping[date, DayHours] = field(default_factory=dict)

    def on(self, day: date) -> DayHours:
        return self.exceptions.get(day, self.week[day.weekday()])

    @property
    def is_ever_open(self) -> bool:
        return any(self.week) or any(self.exceptions.values())

    @property
    def weekly_hours(self) -> float:
        return sum(closes - opens for day in self.week for opens, closes in day) / 60

    def opens_at(self, moment: datetime) -> bool:
        """Whether a working day begins then."""
        hours = self.on(moment.date())
        return bool(hours) and hours[0][0] == moment.hour * 60 + moment.minute

    def has_hours_of(self, other: "WorkCalendar") -> bool:
        days = (*self.exceptions, *other.exceptions)
        return self.week == other.week and all(self.on(day) == other.on(day) for day in days)

    def _days_to_count(self, hours: float) -> int:
        """None for hours that would take over ten years. Those go by the clock."""
        return _MOST_DAYS_COUNTED * (
            0 < hours <= (self.weekly_hours or 168) * _MOST_DAYS_COUNTED / 7
        )

    def start_to_end_at(self, end: datetime, hours: float) -> datetime:
        """The last moment from which so many working hours come before `end`."""
        left, limit = hours * 60, end.hour * 60 + end.minute
        for back in range(self._days_to_count(hours)):
            day = end.date() - timedelta(days=back)
            for opens, closes in reversed(self.on(day)):
                until = closes if back else min(closes, limit)
                if until - opens >= left - 1e-6:
                    return datetime.combine(day, time()) + timedelta(minutes=round(until - left))
                left -= max(0, until - opens)
        return end - timedelta(hours=hours)

    def end_from(self, start: datetime, hours: float) -> datetime:
        """The first moment that is so many working hours after `start`."""
        if hours <= 0:
            return self.start_to_end_at(start, -hours)
        left, limit = hours * 60, start.hour * 60 + start.minute
        for ahead in range(self._days_to_count(hours)):
            day = start.date() + timedelta(days=ahead)
            for opens, closes in self.on(day):
                since = opens if ahead else max(opens, limit)
                if closes - since >= left - 1e-6:
                    return datetime.combine(day, time()) + timedelta(minutes=round(since + left))
                left -= max(0, closes - since)
        return start + timedelta(hours=hours)


ROUND_THE_CLOCK = WorkCalendar("Round the clock", (ALL_DAY,) * 7)
STANDARD = WorkCalendar("Standard", (((8 * 60, 12 * 60), (13 * 60, 17 * 60)),) * 5 + ((), ()))
"""What both programs go by where a calendar gives no hours."""


def combined(
    name: str, calendars: Sequence[WorkCalendar], how: Callable[[DayHours, DayHours], DayHours]
) -> WorkCalendar:
    """Open when `either` or `both` of them are. It is one of them, if that has the same hours."""
    week = tuple(reduce(how, days) for days in zip(*(c.week for c in calendars), strict=True))
    days = {day for calendar in calendars for day in calendar.exceptions}
    made = WorkCalendar(name, week, {d: reduce(how, (c.on(d) for c in calendars)) for d in days})
    return next(filter(made.has_hours_of, calendars), made)
