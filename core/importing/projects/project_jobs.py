"""A project's activities as Jobs."""

import math
from datetime import datetime
from typing import Any

from wrenchtime.core.importing.kept_columns import kept_header
from wrenchtime.core.importing.projects.plan_names import UniqueNames, tidy
from wrenchtime.core.importing.projects.project_network import (
    UNIQUE_ID,
    Activity,
    Bound,
    Predecessor,
    ProjectNetwork,
    Resource,
)
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import ROUND_THE_CLOCK, WorkCalendar
from wrenchtime.core.plan.graphs import loops
from wrenchtime.core.plan.needs_and_links import Link, Need
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Job, Status
from wrenchtime.core.plan.spans import WorkingLag

_MOST_AT_ONCE, _MOST_COLUMNS = 1000, 100
_SLIVER = 0.02
"""Units worked out from hours are seldom quite whole."""
_MINUTE_HOURS = 1 / 60
_BLANK = Job()


class JobMaker:
    def __init__(
        self, network: ProjectNetwork, timetables: dict[WorkCalendar, str], now: datetime
    ) -> None:
        """Nothing that has not begun can start before `now`."""
        self._network, self._timetables, self._now = network, timetables, now
        self._crew_names, ids = UniqueNames(), UniqueNames()
        self.crews: dict[Resource, str] = {}
        """The resources that the jobs need, with their names in the plan."""
        self._ids: dict[Activity, str] = {}
        for activity in network.activities:
            self._ids[activity], is_numbered = ids.name(activity.name)
            if is_numbered:
                network.remark(Caveat.REPEATED_ID, activity.name)
        self._headers = self._own_headers()
        given = (each for activity in network.activities for each in activity.units.items())
        self.costs = dict.fromkeys(resource for resource, units in given if units > _MOST_AT_ONCE)
        """Money is often loaded as a resource, at a unit for each dollar."""
        for resource in self.costs:
            network.remark(Caveat.HUGE_UNITS, resource.name)

    def jobs(self) -> list[Job]:
        return self._without_loops([self._job(each) for each in self._network.activities])

    def _own_headers(self) -> dict[str, str]:
        filled = (
            header
            for activity in self._network.activities
            for header, cell in activity.columns.items()
            if cell not in (None, "")
        )
        wanted = sorted(dict.fromkeys(filled), key=lambda header: not _is_of_outline(header))
        for header in wanted[_MOST_COLUMNS:]:
            self._network.remark(Omission.COLUMN, header)
        names = UniqueNames()
        return {h: names.name(kept_header(tidy(h), JOBS))[0] for h in wanted[:_MOST_COLUMNS]}

    def _job(self, activity: Activity) -> Job:
        links = (self._link(activity, each) for each in activity.predecessors)
        began, ended = activity.actual_start, activity.actual_end
        return _BLANK.changed(
            name=self._ids[activity],
            description=tidy(activity.description),
            duration_hours=activity.hours,
            needs=self._needs(activity),
            timetable=self._timetables[activity.calendar] if activity.calendar else "",
            after=tuple(dict.fromkeys(links)),
            priority=activity.priority,
            status=activity.status,
            actual_start=min(began, ended) if began and ended else began,
            actual_end=ended,
            remaining_hours=activity.remaining_hours,
            listed_start=activity.start,
            listed_end=activity.end,
            is_overhead=activity.is_overhead,
            is_start_milestone=activity.is_start_milestone and not activity.is_overhead,
            extra={
                self._headers[header]: tidy(cell) if isinstance(cell, str) else cell
                for header, cell in activity.columns.items()
                if cell not in (None, "") and header in self._headers
            },
            **self._limits(activity),
        )

    def _link(self, activity: Activity, predecessor: Predecessor) -> Link:
        """In working time, Friday's end is as late as Monday's start. By the clock it is not."""
        before, kind, lag = predecessor
        lag = lag if abs(lag) > _MINUTE_HOURS / 2 else 0.0
        is_in_working_time = not lag and kind == "SF" and activity.hours and activity.calendar
        return Link(self._ids[before], kind, WorkingLag(0) if is_in_working_time else lag)

    def _needs(self, activity: Activity) -> tuple[Need, ...]:
        needs = []
        for resource, units in activity.units.items():
            if resource in self.costs:
                continue
            people = max(1, math.ceil(units - _SLIVER))
            if people - units > _SLIVER and activity.status != Status.DONE:
                self._network.remark(Caveat.PART_TIME, activity.name)
            if resource not in self.crews:
                self.crews[resource] = self._crew_names.name(resource.name)[0]
            needs.append(Need(self.crews[resource], people))
        return tuple(needs)

    def _limits(self, activity: Activity) -> dict[str, Any]:
        """A latest date is Due, not Deadline: neither program drops work that would miss it."""
        calendar, hours = activity.calendar or ROUND_THE_CLOCK, activity.hours
        is_ready, limits = activity.status == Status.READY, dict[str, Any]()
        releases, dues = [activity.resumes] if activity.resumes else [], []
        for bound, is_on_end, moment in activity.constraints:
            if bound == Bound.NOT_AFTER or (
                bound == Bound.MANDATORY and is_on_end and not is_ready
            ):
                if is_on_end or is_ready:
                    dues.append(moment if is_on_end else calendar.end_from(moment, hours))
            elif is_ready:
                start = calendar.start_to_end_at(moment, hours) if is_on_end else moment
                if bound == Bound.NOT_BEFORE or (bound == Bound.MANUAL and start < self._now):
                    releases.append(start)
                else:
                    start = max(start, self._now)
                    limits["pinned_start"] = _when_open(calendar, start) if hours else start
                    what = Caveat.MANUAL if bound == Bound.MANUAL else Caveat.MANDATORY
                    self._network.remark(what, activity.name)
        release = None if limits else max(releases, default=None)
        if release and (is_ready or release > self._now):
            limits["release"] = release
        return limits | {"due": min(dues, default=None)}

    def _without_loops(self, jobs: list[Job]) -> list[Job]:
        """Within a loop, only the links that run down the file's own order of dates stay."""
        held = {job.name: job for job in jobs if job.is_open_work}
        for names in loops({name: [link.job for link in job.after] for name, job in held.items()}):
            ordered = sorted(names, key=lambda name: held[name].listed_start or datetime.max)
            places = {name: place for place, name in enumerate(ordered)}
            for name, place in places.items():
                kept = []
                for link in held[name].after:
                    if places.get(link.job, -1) < place:
                        kept.append(link)
                    else:
                        self._network.remark(Caveat.LOOP, f"{link.job} → {name}")
                held[name] = held[name].changed(after=tuple(kept))
        return [held.get(job.name, job) for job in jobs]


def _is_of_outline(header: str) -> bool:
    return header in ("Project", UNIQUE_ID) or header.startswith("WBS")


def _when_open(calendar: WorkCalendar, moment: datetime) -> datetime:
    return calendar.start_to_end_at(calendar.end_from(moment, _MINUTE_HOURS), _MINUTE_HOURS)
