"""When a routine comes round, as plants write it: 3M, weekdays, first Monday of Jan, Jul."""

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
_FREQUENCIES: dict[str, Literal[1, 2, 3]] = {"month": 1, "week": 2, "day": 3}
_LAST_YEAR = 2300
_A_MONDAY = date(2024, 1, 1)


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
        years, days = 4 * self.count, self.days_from(_A_MONDAY, _A_MONDAY)
        turns = sum(1 for _ in takewhile(lambda day: day.year < _A_MONDAY.year + years, days))
        return years * 12 * MONTH_HOURS / max(turns, 1)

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
        span = self.count * _HOURS[self.unit]
        begins = self._intervals_on(anchor, int((first - anchor).days * 24 // span) - 1)
        places, is_clamped = self.places, not self.weekdays and self.places in ((29,), (30,))
        weekdays = [rrule.weekday(day, n) for day in self.weekdays for n in places or (None,)]
        rule = rrule.rrule(
            _FREQUENCIES[self.unit],
            dtstart=datetime.combine(begins, time()),
            until=datetime(_LAST_YEAR, 1, 1),
            interval=self.count,
            wkst=0,
            byweekday=weekdays or None,
            # The 30th of February is its last day.
            bymonthday=range(28, places[0] + 1) if is_clamped else None if weekdays else places,
            bysetpos=-1 if is_clamped else None,
            bymonth=self.months or None,
        )
        return (moment.date() for moment in rule if moment.date() >= first)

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
