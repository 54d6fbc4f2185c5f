"""Giving people whole days of leave, and taking them back, as rows of Absences."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta

import numpy as np

from wrenchtime.core.plan.calendars import open_minutes
from wrenchtime.core.plan.leave_days import DAY, Away, Interval, WorkingDays, is_readable
from wrenchtime.core.plan.plan import ABSENCES, Plan
from wrenchtime.core.plan.records import Absence
from wrenchtime.core.plan.timetable_week import runs

_Edit = Callable[[list[Absence], str, WorkingDays], list[Absence]]


def with_leave(plan: Plan, people: Iterable[str], first: date, last: date) -> Plan:
    """These people are away on these days. Rows of whole days on either side grow and join."""
    return _for_each(plan, people, first, last, _painted)


def without_leave(plan: Plan, people: Iterable[str], first: date, last: date) -> Plan:
    """These people are back on these days, but for any part days."""
    return _for_each(plan, people, first, last, _rubbed_out)


def _for_each(plan: Plan, people: Iterable[str], first: date, last: date, edit: _Edit) -> Plan:
    rows, count = list(plan.absences), (last - first).days + 1
    timetable_of = {name: plan.person_named[name].timetable for name in people}
    working = {name: WorkingDays(plan, name, first, count) for name in set(timetable_of.values())}
    for person, timetable in timetable_of.items():
        rows = edit(rows, person, working[timetable])
    return plan.with_records(ABSENCES, rows)


def _is_theirs(row: Absence, person: str) -> bool:
    return row.person == person and is_readable(row)


def _taken_whole(rows: Iterable[Absence], working: WorkingDays) -> np.ndarray:
    taken = np.zeros(len(working.days), bool)
    for row in rows:
        taken[[place for place, away in working.taken_by(row).items() if away is Away.WHOLE]] = True
    return taken


def _painted(rows: list[Absence], person: str, working: WorkingDays) -> list[Absence]:
    taken = _taken_whole((row for row in rows if _is_theirs(row, person)), working)
    for first, stop in runs(~taken):
        rows = _with_gap_filled(rows, person, working, working.begins(first), working.begins(stop))
    return rows


def _with_gap_filled(
    rows: list[Absence], person: str, working: WorkingDays, start: datetime, end: datetime
) -> list[Absence]:
    times = {n: working.time_away(row) for n, row in enumerate(rows) if _is_theirs(row, person)}
    whole = {n: each for n, each in times.items() if working.is_whole_days(*each)}
    before = [n for n, (_, until) in whole.items() if until == start][:1]
    after = [n for n, (since, _) in whole.items() if since == end][:1]
    joined = before + after
    if not joined:
        return [*rows, working.with_time_away(Absence(person=person), start, end)]
    noted = [n for n in joined if rows[n].extra]
    if len(noted) == 2 and rows[noted[0]].extra != rows[noted[1]].extra:
        joined = before  # One row could not hold the planner's own cells of both.
    kept = (noted or joined)[0]
    start, end = min(start, whole[joined[0]][0]), max(end, whole[joined[-1]][1])
    grown = working.with_time_away(rows[kept], start, end)
    return [
        grown if n == kept else row for n, row in enumerate(rows) if n == kept or n not in joined
    ]


def _rubbed_out(rows: list[Absence], person: str, working: WorkingDays) -> list[Absence]:
    return [
        piece
        for row in rows
        for piece in (_what_is_left(row, working) if _is_theirs(row, person) else [row])
    ]


def _what_is_left(row: Absence, working: WorkingDays) -> list[Absence]:
    taken = runs(_taken_whole([row], working))
    if not taken:
        return [row]
    start, end = working.time_away(row)
    sides = (start, working.begins(taken[0][0])), (working.begins(taken[-1][1]), end)
    pieces = [working.with_time_away(row, *side) for side in sides if _matters(side, working)]
    return [*pieces[:1], *(replace(piece, row=None) for piece in pieces[1:])]


def _matters(side: Interval, working: WorkingDays) -> bool:
    """A scrap between two shifts would be a row that the calendar neither shows nor rubs out."""
    start, end = side
    if start >= end or end - start >= DAY or not working.periods:
        return start < end
    return bool(open_minutes(working.periods, start, (end - start) // timedelta(minutes=1)).any())
