"""What each crew does on each day, and its hours booked against its hours present."""

from bisect import bisect_right
from collections import defaultdict
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from wrenchtime.core.plan.calendars import Counts, day_turns_at
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.scheduling.model.details import UNNAMED, Spell
from wrenchtime.core.scheduling.model.occupancy import running_total
from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.views.setup_work_jobs import SetupWorkJobs

NO_CREW = "No crew"
FEW_CREWS = 8
_NOBODY = (Need(NO_CREW, 0),)


class Stint(NamedTuple):
    """One crew's work on one job on one day. Times are steps."""

    start: int
    end: int
    task: Task
    people: int
    hours: float
    is_continued: bool = False
    """It began on an earlier day."""
    goes_on: bool = False
    crew: str = ""
    """The trade in which a person works it."""


class DayLoad(NamedTuple):
    """Person-hours."""

    regular: float
    overtime: float
    overload: float
    present: float

    @property
    def booked(self) -> float:
        return self.regular + self.overtime + self.overload


def days_of(horizon: Horizon) -> list[date]:
    count = (horizon.moment(horizon.steps - 1).date() - horizon.start.date()).days + 1
    return [horizon.start.date() + timedelta(days=n) for n in range(count)]


def day_start_minute(plan: Plan, crew: str) -> int:
    timetables = {row.timetable for row in plan.crew_rows if row.name == crew}
    return day_turns_at(row for row in plan.timetables if row.name in timetables)


def day_loads(
    busy: Counts, regular: Counts, present: Counts, borders: list[int], horizon: Horizon
) -> list[DayLoad]:
    """The hours from each of these steps to the next."""
    at_no_cost, staffed = np.minimum(busy, regular), np.minimum(busy, present)
    layers = at_no_cost, staffed - at_no_cost, busy - staffed, present
    within = np.clip(borders, 0, horizon.steps)
    sums = np.diff([running_total(heads)[within] for heads in layers])
    return [DayLoad(*hours) for hours in (sums.T * horizon.step_hours).tolist()]


def loads_between(outcome: Outcome, crew: int, borders: list[int]) -> list[DayLoad]:
    supply, busy = outcome.crews[crew], outcome.occupancy.busy[crew]
    regular = np.maximum(np.minimum(busy, supply.present) - outcome.occupancy.on_overtime(crew), 0)
    return day_loads(busy, regular, supply.present, borders, outcome.model.horizon)


class CrewDays:
    """Days are given by their place in `days`."""

    def __init__(self, outcome: Outcome, tasks: list[Task], setup_work: SetupWorkJobs) -> None:
        self.outcome, self.horizon = outcome, outcome.model.horizon
        self.tasks, self.setup_work = tasks, setup_work
        self.days = days_of(self.horizon)
        self._index = {crew.name: index for index, crew in enumerate(outcome.model.crews)}
        self._borders: dict[str, list[int]] = {}
        self._loads_of: dict[str, list[DayLoad]] = {}

    @classmethod
    def of(cls, outcome: Outcome, *, with_past: bool = False) -> Self:
        setup_work = SetupWorkJobs(outcome, with_past=with_past)
        past = outcome.model.past.values() if with_past else ()
        jobs = *outcome.occupancy.placed(), *outcome.overheads.values()
        return cls(outcome, [*jobs, *past, *setup_work.original], setup_work)

    @cached_property
    def _crews(self) -> list[str]:
        names = (
            sorted(self._index, key=str.casefold) if len(self._index) > FEW_CREWS else self._index
        )
        has_crewless = any(not task.job.needs for task in self.tasks)
        return list(dict.fromkeys([*names, *[NO_CREW] * has_crewless]))

    @property
    def crews(self) -> list[str]:
        """A few in the workbook's order, and many by name, so that one can be found."""
        return self._crews

    def crews_of(self, row: str) -> list[str]:
        return [row]

    def spells_of(self, task: Task) -> list[Spell]:
        return self.outcome.named_work.spells.get(self.setup_work.original.get(task, task), [])

    def people_on(
        self, task: Task, since: int = 0, until: int = 2**30, crew: str = ""
    ) -> list[str]:
        """Those who work on it at some time between these steps, in that trade if one is given."""
        spells = (s for s in self.spells_of(task) if s.start < until and s.end > since)
        own = (s.person for s in spells if not crew or s.crew == self._index.get(crew))
        return [self.outcome.model.people[p].name for p in dict.fromkeys(own) if p != UNNAMED]

    def _day_turns_at(self, row: str) -> int:
        return day_start_minute(self.outcome.model.plan, row)

    def borders(self, crew: str) -> list[int]:
        """The step at which each of a crew's days begins, and then where its last one ends."""
        if crew not in self._borders:
            minute = self._day_turns_at(crew)
            first = datetime.combine(self.days[0], time()) + timedelta(minutes=minute)
            turns = (first + timedelta(days=n + 1) for n in range(len(self.days)))
            self._borders[crew] = [0, *(max(0, self.horizon.step_up(turn)) for turn in turns)]
        return self._borders[crew]

    def day_at(self, crew: str, step: int) -> int:
        return min(bisect_right(self.borders(crew), step), len(self.days)) - 1

    def loads(self, crew: str) -> list[DayLoad]:
        """A day each. Work with no crew has none."""
        if crew not in self._loads_of:
            self._loads_of[crew] = self._loads(crew)
        return self._loads_of[crew]

    def _loads(self, row: str) -> list[DayLoad]:
        if row not in self._index:
            return [DayLoad(0, 0, 0, 0)] * len(self.days)
        return loads_between(self.outcome, self._index[row], self.borders(row))

    def days_on_leave(self, row: str) -> set[int]:
        """Only a person has any."""
        return set()

    @cached_property
    def stints(self) -> dict[tuple[str, int], list[Stint]]:
        """By crew and day, in order of time. Every scheduled job has at least one."""
        found, span = defaultdict(list), self.outcome.occupancy.span
        for task in sorted(self.tasks, key=lambda task: (span(task)[0], task.row_index)):
            for crew, people in task.job.needs or _NOBODY:
                for day, stint in self._stints_of(task, crew, people):
                    found[crew, day].append(stint)
        return {key: sorted(each, key=lambda stint: stint.start) for key, each in found.items()}

    def hours_of(self, task: Task) -> float:
        """As typed or, for work that was done, as long as it took."""
        is_past = isinstance(task, PastTask)
        return task.length * self.horizon.step_hours if is_past else task.job.hours_left

    def _stints_of(self, task: Task, crew: str, people: int) -> list[tuple[int, Stint]]:
        (start, end), whole = self.outcome.occupancy.span(task), self.hours_of(task)
        first, borders = self.day_at(crew, start), self.borders(crew)
        if end <= borders[first + 1] or not task.length:
            return [(first, Stint(start, end, task, people, whole))]
        steps, stints = task.worked(start), []
        days = range(first, self.day_at(crew, end - 1) + 1)
        cuts = steps.searchsorted(borders[first : days.stop + 1]).tolist()
        for day, since, until in zip(days, cuts, cuts[1:], strict=False):
            if until > since:
                # The last day takes off what rounding up to a step put on.
                hours = min(until * self.horizon.step_hours, whole)
                hours -= since * self.horizon.step_hours
                times = int(steps[since]), int(steps[until - 1]) + 1
                is_split = since > 0, until < len(steps)
                stints.append((day, Stint(*times, task, people, hours, *is_split)))
        # A job may be booked in closed time, with all of its work after the last day.
        return stints or [(first, Stint(start, start, task, people, 0, goes_on=True))]

    def clock(self, step: int, day: int, *, is_end: bool = False) -> str:
        """07:00, or Tue 02:00 in the small hours of Monday's night shift."""
        moment = self.horizon.moment(step)
        if is_end and moment == datetime.combine(self.days[day] + timedelta(days=1), time()):
            return "24:00"
        return f"{moment:%H:%M}" if moment.date() == self.days[day] else f"{moment:%a %H:%M}"
