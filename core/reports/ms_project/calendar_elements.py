"""A calendar as MS Project XML."""

from datetime import date, datetime, time

from wrenchtime.core.reports.ms_project.open_hours import DayHours, OpenHours
from wrenchtime.core.reports.ms_project.xml_elements import Xml, elements

_EXCEPTION, _DAILY = 0, 1


def clock(minute: int) -> str:
    """The end of a day is 00:00:00."""
    return f"{minute // 60 % 24:02}:{minute % 60:02}:00"


def _times(hours: DayHours) -> Xml | None:
    pieces = [elements(FromTime=clock(start), ToTime=clock(end)) for start, end in hours]
    return elements(WorkingTime=pieces) if hours else None


def _period(first: date, last: date) -> Xml:
    return elements(
        FromDate=datetime.combine(first, time()), ToDate=datetime.combine(last, time(23, 59))
    )


def base_calendar(uid: int, name: str, hours: OpenHours) -> Xml:
    """Exceptions go in twice, as MS Project writes them: older readers know only the first form."""
    runs, from_sunday = hours.exceptions(), [hours.week[-1], *hours.week[:-1]]
    days = [
        elements(DayType=number, DayWorking=bool(day), WorkingTimes=_times(day))
        for number, day in enumerate(from_sunday, 1)
    ]
    days += [
        elements(
            DayType=_EXCEPTION,
            DayWorking=bool(day),
            TimePeriod=_period(first, last),
            WorkingTimes=_times(day),
        )
        for first, last, day in runs
    ]
    exceptions = [
        elements(
            EnteredByOccurrences=False,
            TimePeriod=_period(first, last),
            Occurrences=(last - first).days + 1,
            Name="Other hours" if day else "Closed",
            Type=_DAILY,
            DayWorking=bool(day),
            WorkingTimes=_times(day),
        )
        for first, last, day in runs
    ]
    return elements(
        UID=uid,
        Name=name,
        IsBaseCalendar=True,
        BaseCalendarUID=-1,
        WeekDays=elements(WeekDay=days),
        Exceptions=elements(Exception=exceptions) if runs else None,
    )


def resource_calendar(uid: int, name: str, base: int) -> Xml:
    return elements(UID=uid, Name=name, IsBaseCalendar=False, BaseCalendarUID=base)
