"""A schedule laid out in lines: a job on each, under headings that fold."""

from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.records import CrewKind, Job
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.model.supply import Hand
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
        self.person_at: list[str] = []
        """By line, the person whose heading it is or is under."""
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
        self.person_at, person = [], ""
        for line in self.lines:
            self.person_at.append(person := line.person if isinstance(line, Group) else person)
        numbered = reversed(list(enumerate(self.lines)))
        self.line_of = {line.name: n for n, line in numbered if isinstance(line, Task)}

    def spans_for(self, task: Task, person: str) -> list[Span]:
        """That person's part in a job, or with nobody named the whole of it."""
        if not person:
            return [self.span(task)]
        spells, index = self.columns.crew_days.spells_of(task), self.people[person].index
        return [(spell.start, spell.end) for spell in spells if spell.person == index]

    @property
    def people(self) -> dict[str, Hand]:
        return self.columns.person_days.person_of

    def worked(self, group: Group) -> list[Span]:
        """When any of a group's jobs is under way."""
        if group.path not in self._worked:
            merged = self._worked[group.path] = []
            tasks = map(self.task, group.jobs)
            spans = (span for task in tasks for span in self.spans_for(task, group.person))
            for start, end in sorted(spans):
                if merged and start <= merged[-1][1]:
                    merged[-1] = merged[-1][0], max(end, merged[-1][1])
                else:
                    merged.append((start, end))
        return self._worked[group.path]

    def stretches(self, setup: str) -> list[Span]:
        """Each time that a set-up is up: for its jobs, and for any work on it."""
        place = next((n for n, each in enumerate(self.model.setups) if each.name == setup), None)
        if place is not None and self.model.has_setup_work:
            return [stretch.span for stretch in self.occupancy.stretches.of[place]]
        if place is None or place not in self.occupancy.holding:
            return []
        stays_up, steps = self.model.setups[place].stays_up, self.model.steps
        held = runs(self.occupancy.holding[place] > 0)
        return [(start, end if end == steps else end - stays_up) for start, end in held]

    @cached_property
    def closed(self) -> list[Span]:
        """When none of the crews shown is present, and no job would be lost to sight."""
        crews = [
            crew.able > 0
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
