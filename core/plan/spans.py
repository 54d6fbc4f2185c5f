"""Lengths of time that keep the unit in which they were typed: a month is no number of hours."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, Self

from dateutil.relativedelta import relativedelta

MONTH_HOURS = 730.5
_CENTURY_HOURS = 876_600


class Time(StrEnum):
    """The kinds of hours."""

    WORKING = "working"
    """A day is a shift."""
    CALENDAR = "calendar"
    """A day is 24 hours, and a month is a month."""
    RUNNING = "running"
    """A number counts on the asset's meter, and days or months are the calendar's."""


class Span(float):
    """As a number, it is its mean length in hours, or so much on a meter."""

    text: str
    months: int

    def __new__(cls, amount: float, text: str, months: int = 0) -> Self:
        span = super().__new__(cls, amount)
        span.text, span.months = text, months
        return span

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (float(self), self.text, self.months)


class CalendarSpan(Span):
    """Such as 3 weeks."""


class MeterSpan(Span):
    """Such as 10,000 km."""


class WorkingLag(float):
    """Such as 16wh: so many working hours."""

    def __repr__(self) -> str:
        return f"WorkingLag({float(self)})"


def later(moment: datetime, hours: float, times: float = 1) -> datetime:
    """So many calendar hours on, or back. No further than a century, or a date could overflow."""
    months = int(hours.months * times) if isinstance(hours, Span) else 0
    rest = hours * times - months * MONTH_HOURS
    if abs(hours * times) > _CENTURY_HOURS:
        months, rest = 0, _CENTURY_HOURS if hours * times > 0 else -_CENTURY_HOURS
    moment = min(max(moment, datetime(200, 1, 1)), datetime(9800, 1, 1))
    return (moment + relativedelta(months=months) if months else moment) + timedelta(hours=rest)
