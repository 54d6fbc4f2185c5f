"""A project's calendars as Timetables."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta

from wrenchtime.core.importing.projects.plan_names import UniqueNames
from wrenchtime.core.importing.projects.work_calendars import ALL_DAY, DayHours, WorkCalendar
from wrenchtime.core.plan.records import Period

_DAY = timedelta(days=1)


def timetable_names(calendars: Iterable[WorkCalendar | None]) -> dict[WorkCalendar, str]:
    names = UniqueNames()
    return {each: names.name(each.name)[0] for each in dict.fromkeys(calendars) if each}


def periods_of(calendar: WorkCalendar, name: str, first: date, last: date) -> list[Period]:
    """Its week, and then its exceptions between those days, with like days in one row."""
    weekdays = defaultdict(set)
    for weekday, hours in enumerate(calendar.week):
        for span in hours:
            weekdays[span].add(weekday)
    rows = [Period(name, frozenset(days), *_clock(span)) for span, days in sorted(weekdays.items())]
    for since, until, hours in _runs(calendar, first, last):
        if hours != ALL_DAY:
            rows.append(Period(name, first_day=since, last_day=until, open=False))
        for start, end in map(_clock, hours):
            rows.append(Period(name, start=start, end=end, first_day=since, last_day=until))
    return rows or [Period(name, open=False)]


def _clock(span: tuple[int, int]) -> tuple[time | None, time | None]:
    start, end = (time(minute // 60 % 24, minute % 60) for minute in span)
    return (None, None) if (span,) == ALL_DAY else (start, end)


def _runs(calendar: WorkCalendar, first: date, last: date) -> Iterator[tuple[date, date, DayHours]]:
    """Days in a row that have the same unusual hours. A weekend does not break a closure."""
    run = None
    for day, hours in sorted(calendar.exceptions.items()):
        if hours == calendar.week[day.weekday()] or not first <= day <= last:
            continue
        if run and run[2] == hours and _has_throughout(calendar, run[1], day, hours):
            run = run[0], day, hours
            continue
        if run:
            yield run
        run = day, day, hours
    if run:
        yield run


def _has_throughout(calendar: WorkCalendar, since: date, until: date, hours: DayHours) -> bool:
    return all(calendar.on(since + n * _DAY) == hours for n in range(1, (until - since).days))
