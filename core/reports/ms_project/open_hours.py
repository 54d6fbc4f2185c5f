"""The plan's working hours as MS Project can hold them: day by day, in at most five pieces."""

from bisect import bisect_right
from collections import Counter
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate

import numpy as np

from wrenchtime.core.plan.calendars import DAY_MINUTES, Calendars, Mask
from wrenchtime.core.plan.horizon import Horizon, horizon_of
from wrenchtime.core.plan.plan import TIMETABLES, Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.model.staffed_hours import StaffedHours

DayHours = tuple[tuple[int, int], ...]
"""From and to, in minutes from midnight."""
MINUTE = timedelta(minutes=1)
_DAY = timedelta(days=1)
_MOST_PIECES = 5
_LOOK_BACK, _LOOK_AHEAD = timedelta(weeks=156), timedelta(weeks=26)


class OpenHours:
    def __init__(self, name: str, first: date, days: list[DayHours]) -> None:
        self.name, self.first = name, first
        self.days = list(map(_in_few_pieces, days))
        self.is_simplified = self.days != days

    @cached_property
    def week(self) -> list[DayHours]:
        """Each weekday's commonest hours, from Monday. MS Project needs some to be open."""
        weekdays = [self.days[(n - self.first.weekday()) % 7 :: 7] for n in range(7)]
        usual = [Counter(days).most_common(1)[0][0] for days in weekdays]
        if any(usual):
            return usual
        return [
            (Counter(filter(None, days)).most_common(1) or [((), 0)])[0][0] for days in weekdays
        ]

    def exceptions(self) -> list[tuple[date, date, DayHours]]:
        """The first and last of each run of days that differ from the week in the same way."""
        runs: list[tuple[date, date, DayHours]] = []
        for number, hours in enumerate(self.days):
            day = self.first + number * _DAY
            if runs and runs[-1][1:] == (day - _DAY, hours) and hours != self.week[day.weekday()]:
                runs[-1] = runs[-1][0], day, hours
            elif hours != self.week[day.weekday()]:
                runs.append((day, day, hours))
        return runs

    @cached_property
    def _pieces(self) -> tuple[list[int], list[int], list[int]]:
        """Each one's start and length, and the minutes before it."""
        pieces = [(n * DAY_MINUTES + a, b - a) for n, day in enumerate(self.days) for a, b in day]
        starts, lengths = [start for start, _ in pieces], [length for _, length in pieces]
        return starts, lengths, [0, *accumulate(lengths)]

    def _until(self, moment: datetime) -> int:
        minute = (moment - datetime.combine(self.first, time())) // MINUTE
        starts, lengths, before = self._pieces
        last = bisect_right(starts, minute) - 1
        return before[last] + min(minute - starts[last], lengths[last]) if last >= 0 else 0

    def between(self, since: datetime, until: datetime) -> int:
        """In working minutes; below zero if `until` is the sooner."""
        return self._until(until) - self._until(since)

    def is_open_from(self, moment: datetime) -> bool:
        return self.between(moment, moment + MINUTE) > 0

    def is_open_until(self, moment: datetime) -> bool:
        return self.between(moment - MINUTE, moment) > 0


class RoundTheClock(OpenHours):
    def __init__(self) -> None:
        super().__init__("Round the clock", date.min, [((0, DAY_MINUTES),)] * 7)

    def between(self, since: datetime, until: datetime) -> int:
        return (until - since) // MINUTE


def _in_few_pieces(day: DayHours) -> DayHours:
    """The shortest breaks go first."""
    pieces = list(day)
    while len(pieces) > _MOST_PIECES:
        at = min(range(len(pieces) - 1), key=lambda n: pieces[n + 1][0] - pieces[n][1])
        pieces[at : at + 2] = [(pieces[at][0], pieces[at + 1][1])]
    return tuple(pieces)


class HoursOfJobs:
    """Jobs that can work in the same steps share one calendar."""

    def __init__(self, plan: Plan, since: datetime, until: datetime) -> None:
        own = horizon_of(plan)
        self._plan, self.always = plan, RoundTheClock()
        self._first = max(min(since, own.start), own.start - _LOOK_BACK).date()
        self._days = (until + _LOOK_AHEAD - datetime.combine(self._first, time())).days + 1
        midnight = datetime.combine(self._first, time())
        start = own.moment(own.step_down(midnight))  # On the schedule's own grid.
        self._horizon = Horizon(start, midnight + (self._days + 1) * _DAY, own.step_minutes)
        self._skipped = (midnight - start) // MINUTE
        calendars = Calendars(plan, self._horizon, self._horizon.steps)
        self._staffed = StaffedHours(plan, calendars)
        self._names = {calendars.open(name).tobytes(): name for name in plan.ids(TIMETABLES)[::-1]}
        self._with_steps: dict[bytes, OpenHours] = {}
        self._of_job: dict[object, OpenHours] = {}

    def of(self, job: Job) -> OpenHours:
        """Hours in which nothing could ever be done are no calendar to MS Project."""
        key, names = (job.timetable, job.needs, job.assigned), self._plan.names
        if key not in self._of_job:
            # The cells of a job that is done are not checked.
            known = job.changed(
                needs=tuple(need for need in job.needs if need.crew in names["Crews"]),
                timetable=job.timetable * (job.timetable in names["Timetables"]),
            )
            steps = self._staffed.workable(known)
            if (pattern := steps.tobytes()) not in self._with_steps:
                parts = (known.timetable, *map(str, known.needs), *known.assigned)
                name = self._names.get(pattern) or " + ".join(filter(None, parts))
                hours = OpenHours(name, self._first, self._by_day(steps))
                self._with_steps[pattern] = (
                    self.always if steps.all() or not any(hours.days) else hours
                )
            self._of_job[key] = self._with_steps[pattern]
        return self._of_job[key]

    def _by_day(self, steps: Mask) -> list[DayHours]:
        minutes = np.repeat(steps, self._horizon.step_minutes)[self._skipped :]
        days = minutes[: self._days * DAY_MINUTES].reshape(self._days, DAY_MINUTES)
        edges: list[list[int]] = [[] for _ in days]
        for day, minute in np.argwhere(np.diff(days, prepend=False, append=False)).tolist():
            edges[day].append(minute)
        return [tuple(zip(each[::2], each[1::2], strict=True)) for each in edges]
