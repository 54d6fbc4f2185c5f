"""The days on which one of MS Project's calendar exceptions falls."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, timedelta

from wrenchtime.core.importing.projects.xml_records import XmlRecord

_YEARLY, _YEARLY_BY_POSITION, _MONTHLY, _MONTHLY_BY_POSITION, _WEEKLY = range(2, 7)
_LAST = 4
_WEEKDAYS_OF_ITEM = {0: range(7), 1: range(5), 2: range(5, 7)}


def recurrence_of(exception: XmlRecord, first: date) -> Callable[[date], bool]:
    """Whether it falls on a day within its period, which begins on `first`."""
    kind, period = exception.whole("Type", 1), max(1, exception.whole("Period", 1))
    month, number = exception.whole("Month") + 1, exception.whole("MonthDay", first.day)
    item, position = exception.whole("MonthItem"), exception.whole("MonthPosition")
    weekdays, mask = _WEEKDAYS_OF_ITEM.get(item, [(item - 4) % 7]), exception.whole("DaysOfWeek")
    sunday = first - timedelta(days=(first.weekday() + 1) % 7)

    def is_in_month(day: date) -> bool:
        if kind in (_YEARLY, _YEARLY_BY_POSITION):
            return day.month == month
        return (12 * (day.year - first.year) + day.month - first.month) % period == 0

    def falls_on(day: date) -> bool:
        if kind == _WEEKLY:
            return (
                bool(mask >> (day.weekday() + 1) % 7 & 1) and (day - sunday).days // 7 % period == 0
            )
        if not _YEARLY <= kind <= _MONTHLY_BY_POSITION:
            return (day - first).days % period == 0
        if not is_in_month(day) or (
            kind not in (_YEARLY, _MONTHLY) and day.weekday() not in weekdays
        ):
            return False
        opens_on, length = monthrange(day.year, day.month)
        if kind in (_YEARLY, _MONTHLY):
            return day.day == min(number, length)
        such = [n + 1 for n in range(length) if (opens_on + n) % 7 in weekdays]
        return day.day == such[position if 0 <= position < _LAST else -1]

    return falls_on
