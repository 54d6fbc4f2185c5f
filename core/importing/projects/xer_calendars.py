"""P6's calendars, whose hours are nested brackets such as (0||2()((0||0(s|08:00|f|16:00)())))."""

import re
from datetime import date, timedelta

from wrenchtime.core.importing.projects.file_fields import minute_in, refusal
from wrenchtime.core.importing.projects.project_network import ProjectNetwork
from wrenchtime.core.importing.projects.remarks import Caveat
from wrenchtime.core.importing.projects.work_calendars import (
    MOST_EXCEPTION_DAYS,
    STANDARD,
    DayHours,
    WorkCalendar,
    day_hours,
)
from wrenchtime.core.importing.projects.xer_tables import XerRow

_ENTRY = re.compile(r"\|\|([^()|]{0,40})\(([^()]{0,80})\)")
_DAY_ZERO, _LAST_SERIAL = date(1899, 12, 30), 200_000
_DEEPEST_BASE = 10


class XerCalendars:
    """Each is read when it is first asked for, so that a fault in an idle one stops nothing."""

    def __init__(self, rows: dict[str, XerRow], network: ProjectNetwork) -> None:
        self._rows, self._network = rows, network
        self._read: dict[str, WorkCalendar] = {}
        self._days = 0

    def get(self, key: str, depth: int = 0) -> WorkCalendar | None:
        if key not in self._read and key in self._rows and depth < _DEEPEST_BASE:
            self._read[key] = self._calendar(self._rows[key], depth)
        return self._read.get(key)

    def default(self) -> WorkCalendar | None:
        marked = (key for key, row in self._rows.items() if row.text("default_flag") == "Y")
        return self.get(next(marked, ""))

    def _calendar(self, row: XerRow, depth: int) -> WorkCalendar:
        name = row.text("clndr_name") or f"Calendar {row.text('clndr_id')}"
        base, (week, own) = self.get(row.text("base_clndr_id"), depth + 1), _hours_in(row)
        exceptions = {**(base.exceptions if base else {}), **own}
        self._days += len(exceptions)
        if self._days > MOST_EXCEPTION_DAYS:
            message = f"The calendars are over the limit of {MOST_EXCEPTION_DAYS:,} exceptions."
            raise refusal(row.file, row.line, message)
        if not (any(week) or any(own.values())):
            if not base:
                self._network.remark(Caveat.NO_HOURS, name)
            week = (base or STANDARD).week
        return WorkCalendar(name, week, exceptions)


def _hours_in(row: XerRow) -> tuple[tuple[DayHours, ...], dict[date, DayHours]]:
    week: list[list[tuple[int, int]]] = [[] for _ in range(7)]
    exceptions: dict[date, list[tuple[int, int]]] = {}
    spans: list[tuple[int, int]] = []
    part = ""
    for label, inside in _ENTRY.findall(row.text("clndr_data")):
        name, pieces = label.strip(), [piece.strip() for piece in inside.split("|")]
        values = dict(zip(pieces[::2], pieces[1::2], strict=False))
        if not name.isdecimal():
            part, spans = name, []
        elif "s" in values or "f" in values:
            start, end = minute_in(values.get("s", "")), minute_in(values.get("f", ""))
            if start is None or end is None:
                raise refusal(row.file, row.line, "in clndr_data is not two times of day.", inside)
            spans.append((start, end))
        elif part == "DaysOfWeek" and 1 <= int(name) <= 7:
            spans = week[(int(name) - 2) % 7]  # P6 counts from Sunday, as 1.
        elif part == "Exceptions":
            serial = values.get("d", "")
            if not serial.isdecimal() or int(serial) > _LAST_SERIAL:
                raise refusal(row.file, row.line, "in clndr_data is not a day's number.", inside)
            spans = exceptions[_DAY_ZERO + timedelta(days=int(serial))] = []
    return tuple(map(day_hours, week)), {day: day_hours(each) for day, each in exceptions.items()}
