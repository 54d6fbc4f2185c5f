"""When one shift hands over to the next."""

from collections.abc import Collection
from datetime import datetime, time, timedelta
from itertools import pairwise

from wrenchtime.core.plan.calendars import DAY_MINUTES, minute_of_day
from wrenchtime.core.plan.plan import Plan

_ROUND_THE_CLOCK = 6 * 60, 18 * 60
_SHORTEST_MINUTES = 6 * 60
"""An opening sooner than this after another is the end of a break, or a staggered start."""


def change_minutes(plan: Plan, timetables: Collection[str]) -> list[int]:
    """The minutes of the day at which these timetables' shifts begin."""
    rows = {
        (row.name, minute_of_day(row.start), minute_of_day(row.end))
        for row in plan.timetables
        if row.open and row.name in timetables
    }
    # P6 and MS Project write a night shift as two rows, cut at midnight.
    cut = {name for name, start, end in rows if start and not end}
    opens = {start for name, start, end in rows if start or (end and name not in cut)}
    changes: list[int] = []
    for minute in sorted(opens):
        if not changes or minute - changes[-1] >= _SHORTEST_MINUTES:
            changes.append(minute)
    if len(changes) > 1 and changes[0] + DAY_MINUTES - changes[-1] < _SHORTEST_MINUTES:
        del changes[0]
    return changes or list(_ROUND_THE_CLOCK)


def shifts_ahead(
    now: datetime, hours: float, changes: list[int]
) -> list[tuple[datetime, datetime]]:
    """What is left of this shift, and the whole of each that begins within those hours."""
    midnight, until = datetime.combine(now, time()), now + timedelta(hours=hours)
    days = range((until - midnight).days + 2)
    moments = (midnight + timedelta(days=day, minutes=minute) for day in days for minute in changes)
    borders = [now, *(moment for moment in moments if moment > now)]
    return [(since, to) for since, to in pairwise(borders) if since < until]
