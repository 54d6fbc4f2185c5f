"""When a routine comes round, as plants write it: 3M, weekdays, first Monday of Jan, Jul."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import count, islice, takewhile
from typing import Literal

from dateutil import rrule
from dateutil.relativedelta import relativedelta

from wrenchtime.core.plan.spans import MONTH_HOURS

Unit = Literal["day", "week", "month"]
_HOURS = {"day": 24, "week": 168, "month": MONTH_HOURS}
_LAST_YEAR = 2300


@dataclass(frozen=True)
class Repeat:
    text: str
    unit: Unit
    count: int = 1
    weekdays: tuple[int, ...] = ()
    """Monday is 0."""
    places: tuple[int, ...] = ()
    """Which of those weekdays in a month or, with none, which of its days. The last is -1."""
    months: tuple[int, ...] = ()
    """Its season. January is 1."""
    dates: tuple[tuple[int, int], ...] = ()
    """Each month with its day, where they differ: 1 Apr, 15 Oct."""
    pools_weekdays: bool = False
    """Whether `places` count its weekdays together, as in "first weekday"."""

    def __str__(self) -> str:
        return self.text

    @property
    def names_its_days(self) -> bool:
        """Otherwise it is an interval, and needs a day to count from."""
        return bool(self.weekdays or self.places)

    @cached_property
    def mean_hours(self) -> float:
        """From one turn to the next. For an interval, that is within its season."""
        if not self.names_its_days:
            return self.count * _HOURS[self.unit]
        season = len(self.months) / 12 or 1
        if self.unit == "week":
            return self.count * 168 / len(self.weekdays) / season
        groups = 1 if self.pools_weekdays else len(self.weekdays) or 1
        a_year = len(self.dates) or 12 * season * groups * len(self.places)
        return (self._years or self.count) * 12 * MONTH_HOURS / a_year

    @property
    def _years(self) -> int:
        """For one that names its months and skips years, how many years apart it falls."""
        return self.count // 12 if self.months and self.count % 12 == 0 else 0

    def _intervals_on(self, day: date, intervals: int) -> date:
        units = self.count * intervals
        if self.unit == "month":
            return day + relativedelta(months=units)
        return day + timedelta(days=units * (7 if self.unit == "week" else 1))

    def days_from(self, anchor: date, first: date) -> Iterator[date]:
        """Its days from `first` on, when it keeps to the calendar. `anchor` gives its phase."""
        if self.names_its_days:
            yield from self._named_days(anchor, first)
            return
        passed = int((first - anchor).days * 24 // self.mean_hours) - 1
        # Each is counted from the anchor, so that the 31st is not lost after February.
        days = (self._intervals_on(anchor, n) for n in count(passed))
        for day in takewhile(lambda day: day.year < _LAST_YEAR, days):
            if day >= first and (not self.months or day.month in self.months):
                yield day

    def _named_days(self, anchor: date, first: date) -> Iterator[date]:
        days = (self._weekly_days if self.unit == "week" else self._monthly_days)(anchor, first)
        return (day for day in days if day >= first)

    def _weekly_days(self, anchor: date, first: date) -> Iterator[date]:
        begins = self._intervals_on(anchor, (first - anchor).days // (7 * self.count) - 1)
        rule = rrule.rrule(
            rrule.WEEKLY,
            dtstart=datetime.combine(begins, time()),
            until=datetime(_LAST_YEAR, 1, 1),
            interval=self.count,
            wkst=0,
            byweekday=self.weekdays,
            bymonth=self.months or None,
        )
        return (moment.date() for moment in rule)

    def _monthly_days(self, anchor: date, first: date) -> Iterator[date]:
        for number in range(12 * first.year + first.month - 1, 12 * _LAST_YEAR):
            year, month = number // 12, number % 12 + 1
            years = year - anchor.year
            phase = (
                years % self._years
                if self._years
                else (12 * years + month - anchor.month) % self.count
            )
            if not phase and (not self.months or month in self.months):
                yield from self._days_in(year, month)

    def _days_in(self, year: int, month: int) -> list[date]:
        """The 30th of February is its last day, where rrule would skip the month."""
        days = [date(year, month, n + 1) for n in range(calendar.monthrange(year, month)[1])]
        pools = [self.weekdays] if self.pools_weekdays else [(day,) for day in self.weekdays]
        groups = [[day for day in days if day.weekday() in pool] for pool in pools] or [days]
        places = [day for its_month, day in self.dates if its_month == month] or self.places
        return sorted({g[min(n, len(g)) - 1 if n > 0 else n] for g in groups for n in places})

    def day_after(self, done: date) -> date | None:
        """Its next day, when it counts from the day on which it was last done."""
        if self.names_its_days:
            return next(self.days_from(done, done + timedelta(days=1)), None)
        if done.year >= _LAST_YEAR:
            return None
        day = self._intervals_on(done, 1)
        while self.months and day.month not in self.months:  # It waits for its season.
            day = day.replace(day=1) + relativedelta(months=1)
        return day

    def next_days(self, anchor: date, first: date, most: int = 3) -> list[date]:
        return list(islice(self.days_from(anchor, first), most))
