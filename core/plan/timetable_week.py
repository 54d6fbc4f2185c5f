"""A timetable's ordinary week as minutes that can be painted, and back as rows."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, time

import numpy as np

from wrenchtime.core.plan.calendars import DAY_MINUTES, Mask, day_turns_at, open_minutes
from wrenchtime.core.plan.plan import TIMETABLES, Plan
from wrenchtime.core.plan.records import Period

WEEK_MINUTES = 7 * DAY_MINUTES
_A_MONDAY = datetime(2024, 1, 1)
_WEEKDAYS = frozenset(range(5))
PRESETS = {
    "Days": Period("", _WEEKDAYS, time(7), time(15)),
    "Two shifts": Period("", _WEEKDAYS, time(6), time(22)),
    "Continuous": Period(""),
}


def is_dated(period: Period) -> bool:
    is_by_rule = period.pattern or period.public_holidays
    return bool(period.first_day or period.last_day or is_by_rule or period.bad)


def minutes_of(periods: Iterable[Period]) -> Mask:
    return open_minutes(periods, _A_MONDAY, WEEK_MINUTES)


def ordinary_week(plan: Plan, name: str) -> Mask:
    """Whether the timetable is open in each minute from Monday, leaving its dated rows aside."""
    return minutes_of(row for row in plan.timetables if row.name == name and not is_dated(row))


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The start and end of each unbroken run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _shifts(week: Mask) -> Iterator[tuple[int, int]]:
    spans = runs(week)
    if len(spans) > 1 and week[0] and week[-1]:
        spans = [*spans[1:-1], (spans[-1][0], WEEK_MINUTES + spans[0][1])]
    return cut_into_shifts(spans)


def cut_into_shifts(spans: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Runs of at most a day. A night shift stays whole, and anything longer is cut at midnight."""
    for start, end in spans:
        is_long = end - start > DAY_MINUTES
        while start < end:
            cut = min(end, (start // DAY_MINUTES + 1) * DAY_MINUTES) if is_long else end
            yield start, cut
            start = cut


def with_ordinary_week(plan: Plan, name: str, week: Mask) -> Plan:
    """Replace the timetable's undated rows. Its dated ones follow them, and so still override."""
    old = [row for row in plan.timetables if row.name == name and not is_dated(row)]
    # A row with the planner's own cells beside it stays as it is for as long as its hours do.
    kept = [row for row in old if row.extra and row.open and not (minutes_of([row]) & ~week).any()]
    days: dict[tuple[time, time], set[int]] = defaultdict(set)
    for start, end in _shifts(week & ~minutes_of(kept)):
        opens, closes = (time(*divmod(minute % DAY_MINUTES, 60)) for minute in (start, end))
        days[opens, closes].add(start // DAY_MINUTES % 7)
    spare = [row for row in old if row not in kept]
    for (opens, closes), each in days.items():
        alike = max(
            spare, key=lambda row: (row.start == opens, len(row.days & each)), default=Period(name)
        )
        spare = [row for row in spare if row is not alike]
        kept.append(alike.changed(days=frozenset(each), start=opens, end=closes, open=True))
    rows = sorted(kept, key=lambda row: row.row or math.inf) or [Period(name, open=False)]
    every = plan.timetables
    first = next((position for position, row in enumerate(every) if row.name == name), len(every))
    rest = [row for row in every[first:] if row.name != name or is_dated(row)]
    return plan.with_records(TIMETABLES, [*every[:first], *rows, *rest])


def with_holiday(plan: Plan, names: Iterable[str], holiday: Period) -> Plan:
    """Close these timetables on its days. The night before is worked to its end."""

    def closed(name: str) -> Period:
        minute = day_turns_at(row for row in plan.timetables if row.name == name)
        dawn = time(*divmod(minute, 60)) if minute else None
        return holiday.changed(name=name, start=dawn, end=dawn, open=False)

    rows = list(map(closed, names))
    return plan.with_records(TIMETABLES, (*(r for r in plan.timetables if r not in rows), *rows))
