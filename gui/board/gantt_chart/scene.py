"""A schedule laid out in lines: a job on each, under headings that fold."""

from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.records import CrewKind, Job
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.job_columns import CREW, START, JobColumns
from wrenchtime.core.views.job_groups import Group, GroupPath, groups_of
from wrenchtime.core.views.saved_views import View

Span = tuple[int, int]


class Scene:
    def __init__(self, columns: JobColumns, jobs: list[Job], view: View) -> None:
        self.columns, self.outcome, self._view = columns, columns.outcome, view
        self.occupancy, self.model = self.outcome.occupancy, self.outcome.model
        past = self.model.past
        self.jobs = sorted(jobs, key=lambda job: self.span(past.get(job.name) or self.task(job))[0])
        if view.sort_by in columns.named and (view.sort_by != START or view.descending):
            self.jobs = columns.named[view.sort_by].sorted(self.jobs, descending=view.descending)
        self.group_by = [header for header in view.group_by if header in columns.named]
        self.groups = groups_of(columns, self.jobs, self.group_by, view.jobs)
        self.lines: list[Group | Task] = []
        self.line_of: dict[str, int] = {}
        """By job, its first line, unless that is folded away."""
        self._worked: dict[GroupPath, list[Span]] = {}

    def task(self, job: Job) -> Task:
        task = self.columns.task_of(job.name)
        assert task
        return task

    def span(self, task: Task) -> Span:
        return self.occupancy.span(task)

    def all_groups(self) -> Iterator[Group]:
        return (each for group in self.groups for each in group.with_those_under())

    def fold(self, folded: Collection[GroupPath]) -> None:
        def lines(groups: list[Group], jobs: list[Job]) -> Iterator[Group | Task]:
            for group in groups:
                yield group
                if group.path not in folded:
                    yield from lines(group.groups, group.jobs)
            if not groups:
                yield from map(self.task, jobs)

        self.lines = list(lines(self.groups, self.jobs))
        numbered = reversed(list(enumerate(self.lines)))
        self.line_of = {line.name: n for n, line in numbered if isinstance(line, Task)}

    def worked(self, group: Group) -> list[Span]:
        """When any of a group's jobs is under way."""
        if group.path not in self._worked:
            merged = self._worked[group.path] = []
            for start, end in sorted(self.span(self.task(job)) for job in group.jobs):
                if merged and start <= merged[-1][1]:
                    merged[-1] = merged[-1][0], max(end, merged[-1][1])
                else:
                    merged.append((start, end))
        return self._worked[group.path]

    def stretches(self, setup: str) -> list[Span]:
        """From the first job's start to the last job's end, for each time the set-up is paid."""
        place = next((n for n, each in enumerate(self.model.setups) if each.name == setup), None)
        if place is None or place not in self.occupancy.holding:
            return []
        stays_up, steps = self.model.setups[place].stays_up, self.model.steps
        held = runs(self.occupancy.holding[place] > 0)
        return [(start, end if end == steps else end - stays_up) for start, end in held]

    @cached_property
    def closed(self) -> list[Span]:
        """When none of the crews shown is present, and no job would be lost to sight."""
        crews = [
            crew.present > 0
            for crew in self.model.crews
            if crew.kind == CrewKind.PEOPLE and self._view.jobs.allows(CREW, crew.name)
        ]
        if not crews:
            return []
        anyone: Mask = np.logical_or.reduce(crews)
        is_open, open_before = anyone.copy(), [0, *np.cumsum(anyone).tolist()]
        for start, end in (self.span(self.task(job)) for job in self.jobs):
            if start < end and open_before[start] == open_before[min(end, len(anyone))]:
                is_open[start:end] = True
        return runs(~is_open)
