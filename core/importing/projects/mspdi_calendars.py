"""MS Project's calendars: a base, a week of its own, other weeks for a time, and exceptions."""

from collections.abc import Iterator
from datetime import date, timedelta

from wrenchtime.core.importing.projects.file_fields import minute_in, refusal
from wrenchtime.core.importing.projects.mspdi_recurrence import recurrence_of
from wrenchtime.core.importing.projects.work_calendars import (
    MOST_EXCEPTION_DAYS,
    STANDARD,
    DayHours,
    WorkCalendar,
    both,
    combined,
    day_hours,
    either,
)
from wrenchtime.core.importing.projects.xml_records import XmlRecord

_DEEPEST_BASE = 10
_BEFORE, _AFTER = timedelta(days=3 * 366), timedelta(days=15 * 366)


class MspdiCalendars:
    """Each is read when it is first asked for. One that adds nothing to its base is its base."""

    def __init__(self, project: XmlRecord, around: date | None) -> None:
        """A period that runs for decades is only followed for the years `around` that day."""
        self.records = {each.text("UID"): each for each in project.each("Calendars", "Calendar")}
        self._window = (around - _BEFORE, around + _AFTER) if around else (date.min, date.max)
        self._read: dict[str, WorkCalendar] = {}
        self._mixed: dict[tuple[WorkCalendar | None, ...], WorkCalendar] = {}
        self._days = 0

    def get(self, key: str, depth: int = 0) -> WorkCalendar | None:
        if key not in self._read and key in self.records and depth < _DEEPEST_BASE:
            self._read[key] = self._calendar(self.records[key], depth)
        return self._read.get(key)

    def mixed(
        self, task: XmlRecord, own: WorkCalendar | None, theirs: list[WorkCalendar]
    ) -> WorkCalendar:
        """When any of a task's resources works, within its own calendar if it has one."""
        if (own, *theirs) not in self._mixed:
            self._count(task, sum(len(each.exceptions) for each in (own, *theirs) if each))
            made = combined(" or ".join(each.name for each in theirs), theirs, either)
            made = combined(f"{own.name} and {made.name}", [own, made], both) if own else made
            self._mixed[own, *theirs] = made
        return self._mixed[own, *theirs]

    def _calendar(self, record: XmlRecord, depth: int) -> WorkCalendar:
        base = self.get(record.text("BaseCalendarUID"), depth + 1)
        days, exceptions = (
            record.each("WeekDays", "WeekDay"),
            record.each("Exceptions", "Exception"),
        )
        week, own = _week(days, (base or STANDARD).week), dict[date, DayHours]()
        for other in record.each("WorkWeeks", "WorkWeek"):
            hours = _week([*other.each("WeekDays", "WeekDay"), *other.each("WeekDay")], week)
            own |= {day: hours[day.weekday()] for day in self._days_of(other)}
        own = {day: hours for day, hours in own.items() if not (base and day in base.exceptions)}
        # Project 2003's form, which later versions write as well.
        for old in (day for day in days if day.text("DayType") == "0"):
            own |= dict.fromkeys(self._days_of(old), _hours(old))
        # A single day outranks one that comes round.
        for exception in sorted(exceptions, key=lambda each: each.whole("Type", 1) == 1):
            if begins := _period(exception):
                falls_on = recurrence_of(exception, begins[0])
                own |= dict.fromkeys(filter(falls_on, self._days_of(exception)), _hours(exception))
        if base and week == base.week and not own:
            return base
        inherited = base.exceptions if base else {}
        self._count(record, len(inherited))
        name = record.text("Name") or f"Calendar {record.text('UID')}"
        return WorkCalendar(name, week, {**inherited, **own})

    def _days_of(self, record: XmlRecord) -> Iterator[date]:
        if period := _period(record):
            first, last = max(period[0], self._window[0]), min(period[1], self._window[1])
            self._count(record, max(0, (last - first).days))
            yield from (first + timedelta(days=n) for n in range((last - first).days + 1))

    def _count(self, record: XmlRecord, days: int) -> None:
        self._days += days
        if self._days > MOST_EXCEPTION_DAYS:
            message = f"The calendars are over the limit of {MOST_EXCEPTION_DAYS:,} exception days."
            raise refusal(record.file, record.line, message)


def _period(record: XmlRecord) -> tuple[date, date] | None:
    for period in record.each("TimePeriod"):
        if first := period.moment("FromDate"):
            return first.date(), (period.moment("ToDate") or first).date()
    return None


def _week(days: list[XmlRecord], usual: tuple[DayHours, ...]) -> tuple[DayHours, ...]:
    week = list(usual)
    for day in days:
        if 1 <= (number := day.whole("DayType")) <= 7:
            place = (number - 2) % 7  # MS Project counts from Sunday, as 1.
            week[place] = _hours(day, usual[place])
    return tuple(week)


def _hours(day: XmlRecord, usual: DayHours = ()) -> DayHours:
    spans = []
    for span in day.each("WorkingTimes", "WorkingTime"):
        start, end = minute_in(span.text("FromTime")), minute_in(span.text("ToTime"))
        if start is not None and end is not None:
            spans.append((start, end))
        elif span.text("FromTime") or span.text("ToTime"):
            raise span.refuse("FromTime" if start is None else "ToTime", "is not a time of day")
    is_working = day.says("DayWorking", usual=bool(spans))
    return (day_hours(spans) or usual or STANDARD.week[0]) if is_working else ()
