"""When timetables are open and how many of each crew are present, step by step."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Absence, Crew, Period
from wrenchtime.core.plan.rotas import LONGEST_CYCLE_DAYS

Mask = NDArray[np.bool_]
Counts = NDArray[np.int32]

DAY_MINUTES = 1440
_MOST_WEEKS = LONGEST_CYCLE_DAYS  # In which any one rota comes round to the same weekday.
_YEAR_WEEKS = 52


def minute_of_day(clock: time | None) -> int:
    return clock.hour * 60 + clock.minute if clock else 0


def clock_text(minute: int) -> str:
    """The end of a day is 24:00."""
    hours, minutes = divmod(minute if minute <= DAY_MINUTES else minute - DAY_MINUTES, 60)
    return f"{hours:02}:{minutes:02}"


def day_turns_at(periods: Iterable[Period]) -> int:
    """A night shift belongs to the day on which it begins, so with one the day turns at dawn."""
    shifts = [(minute_of_day(row.start), minute_of_day(row.end)) for row in periods if row.open]
    nights_end = max((end for start, end in shifts if end <= start), default=0)
    return min([nights_end, *(start for start, _ in shifts)])


def open_minutes(periods: Iterable[Period], start: datetime, minutes: int) -> Mask:
    """For each minute from the start, whether a timetable with these rows is open."""
    is_open = np.zeros(minutes, bool)
    for period in periods:
        opens, closes = minute_of_day(period.start), minute_of_day(period.end)
        if closes <= opens:
            closes += DAY_MINUTES
        # From the day before, whose night shift may reach into the first day.
        first, last = -1, minutes // DAY_MINUTES + 1
        if period.first_day:
            first = max(first, (period.first_day - start.date()).days)
        if period.last_day:
            last = min(last, (period.last_day - start.date()).days)
        for day in range(first, last + 1):
            if period.applies_on(start.date() + timedelta(days=day)):
                midnight = day * DAY_MINUTES - minute_of_day(start.time())
                is_open[max(0, midnight + opens) : max(0, midnight + closes)] = period.open
    return is_open


@dataclass(frozen=True)
class Shift:
    """One row of a crew, or one person, and how many are present in each step."""

    row: Crew
    heads: Counts
    person: str = ""


class Calendars:
    """A plan's timetables and crews over a number of steps from Start."""

    def __init__(self, plan: Plan, horizon: Horizon, steps: int) -> None:
        self._plan, self._horizon, self.steps = plan, horizon, steps
        self._open: dict[str, Mask] = {"": np.ones(steps, bool)}
        self._shifts: dict[str, list[Shift]] = {}

    def open(self, timetable: str) -> Mask:
        """The steps that a timetable is open for from end to end. No timetable is always."""
        if timetable not in self._open:
            periods = [period for period in self._plan.timetables if period.name == timetable]
            step = self._horizon.step_minutes
            minutes = open_minutes(periods, self._horizon.start, self.steps * step)
            self._open[timetable] = np.asarray(minutes.reshape(self.steps, step).all(axis=1))
        return self._open[timetable]

    def shifts(self, crew: str) -> list[Shift]:
        """A crew's rows and the people whose own trade it is, cheapest first, less absences."""
        if crew not in self._shifts:
            plan = self._plan
            # A crew's absence takes people off from the end of the list.
            rows = [
                *((row, "") for row in plan.crews),
                *((row, name) for name, row in reversed(plan.row_of_person.items())),
            ]
            rows = [each for each in rows if each[0].name == crew]
            rows = rows or [(row, "") for row in plan.crew_rows if row.name == crew]
            shifts = [
                Shift(row, self.open(row.timetable).astype(np.int32) * (row.size or 0), name)
                for row, name in sorted(rows, key=lambda each: each[0].extra_cost)
            ]
            self._take_absences_off(crew, shifts)
            self._shifts[crew] = shifts
        return self._shifts[crew]

    def lent(self, crew: str) -> list[Shift]:
        """The people of other trades who have this one too."""
        others = (person for person in self._plan.people if crew in person.skills[1:])
        return [s for each in others for s in self.shifts(each.trade) if s.person == each.name]

    def able(self, crew: str) -> Counts:
        """How many with this skill are present. Someone with two trades counts in both."""
        heads: Counts = np.sum([s.heads for s in (*self.shifts(crew), *self.lent(crew))], axis=0)
        return heads

    def _take_absences_off(self, crew: str, shifts: list[Shift]) -> None:
        """Those of named people first, so that a crew's absence is of somebody else."""
        is_known = self._plan.person_named.__contains__
        named = {shift.person: [shift] for shift in shifts if shift.person}
        for absence in sorted(self._plan.absences, key=lambda each: not is_known(each.person)):
            if is_known(absence.person):
                theirs, people = named.get(absence.person, []), 1
            else:
                theirs, people = shifts if absence.crew == crew else [], absence.people
                theirs = [s for s in theirs if absence.timetable in ("", s.row.timetable)]
            if not (theirs and absence.start and absence.end):
                continue
            away = np.zeros(self.steps, np.int32)
            timetables = {shift.row.timetable for shift in theirs}
            start, end = self._in_whole_shifts(absence, timetables)
            first, last = self._horizon.step_down(start), self._horizon.step_up(end)
            away[max(0, first) : max(0, last)] = people
            for shift in theirs:
                taken = np.minimum(shift.heads, away)
                shift.heads[:] -= taken
                away -= taken

    def _in_whole_shifts(self, absence: Absence, timetables: set[str]) -> tuple[datetime, datetime]:
        """Whole days of a person's leave, or of leave from a rota, take the nights they begin."""
        assert absence.start
        assert absence.end
        start, end = absence.start, absence.end
        periods = [row for row in self._plan.timetables if row.name in timetables]
        is_days = self._plan.settings.whole_days and start.time() == end.time() == time()
        is_by_shift = absence.person in self._plan.person_named or any(r.pattern for r in periods)
        dawn = timedelta(minutes=day_turns_at(periods) if is_days and is_by_shift else 0)
        return start + dawn, end + dawn


def weekly_hours(plan: Plan, timetable: str, start: datetime) -> float:
    """How long a timetable is open in an ordinary week, or on average over its rota."""
    if not timetable:
        return 168.0
    rows = [p for p in plan.timetables if p.name == timetable and not _is_exception(p, start)]
    weeks = min(math.lcm(7, *(len(p.pattern.days) for p in rows if p.pattern)) // 7, _MOST_WEEKS)
    lasting = [row.changed(last_day=None) for row in rows]
    settled = start + timedelta(weeks=2)  # By then each has begun, and so has its first night.
    return float(open_minutes(lasting, settled, weeks * 7 * DAY_MINUTES).sum()) / 60 / weeks


def usual_minutes(plan: Plan, timetables: Sequence[str], start: datetime) -> Mask:
    """[timetable, minute]: when each is open, holidays aside, until their rotas come round."""
    rows = [
        row.changed(last_day=None)
        for row in plan.timetables
        if row.name in timetables
        and not _is_exception(row, start)
        and (row.open or row.pattern or not row.last_day)
    ]
    weeks = min(math.lcm(7, *(len(p.pattern.days) for p in rows if p.pattern)) // 7, _YEAR_WEEKS)
    settled, minutes = start + timedelta(weeks=2), weeks * 7 * DAY_MINUTES
    masks = [
        open_minutes([row for row in rows if row.name == name], settled, minutes) | (not name)
        for name in timetables
    ]
    return np.array(masks, bool).reshape(len(timetables), minutes)


def _is_exception(period: Period, start: datetime) -> bool:
    """Whether a row is for holidays, or only part of the week. A rota may begin within the week."""
    first, last = start.date(), start.date() + timedelta(days=6)
    is_late = (period.first_day or first) > (last if period.pattern else first)
    return is_late or (period.last_day or last) < last or bool(period.public_holidays)
