"""Puts a project into a plan: a new one, or last week's, keeping the planner's edits."""

import json
import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import TypeVar

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.plan_merge import JobUpdater, Merge, cells_of
from wrenchtime.core.importing.projects import project_memory
from wrenchtime.core.importing.projects.project_plan import ProjectPlan
from wrenchtime.core.importing.projects.renumbering import new_ids, renumbered
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.horizon import MOST_STEPS, horizon_of
from wrenchtime.core.plan.list_records import Imported
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew, Job, Period, Purpose, Status

_Row = TypeVar("_Row", Crew, Period)
_TO_JSON = json.JSONEncoder(ensure_ascii=False)
_BLANK = Imported()


class ProjectMerger(JobUpdater):
    def __init__(self, project: ProjectPlan, choices: Choices, into: Plan | None) -> None:
        self.project, self.choices = project, choices
        self.renames = new_ids(into, project.plan.jobs) if into else {}
        empty = replace(project.plan, jobs=(), crews=(), timetables=())
        super().__init__(renumbered(into, self.renames) if into else empty, is_update=bool(into))
        self.notes: list[str] = []
        """What became of the plan's crews, timetables and settings."""

    def merge(self, gone: Status | None) -> Merge:
        theirs, network = self.project.plan, self.project.network
        plan = self._with_jobs(gone)
        plan = self._with_crews(self._with_timetables(plan))
        if self.result.is_update:
            plan = self._moved_on(plan, theirs)
        facts = {"program": network.program} | (
            {"project": network.chosen} if network.chosen else {}
        )
        self.result.plan = project_memory.remembering(plan, project_memory.FILE, facts)
        return self.result

    def _with_jobs(self, gone: Status | None) -> Plan:
        plan, result, listed = self.plan, self.result, self.project.plan.job_named
        jobs: list[Job] = []
        for job in plan.jobs:
            if job.name in listed:
                job = self.updated(job, listed[job.name])
            elif job.name in self.before and not job.is_closed:
                result.gone.append(job.name)
                job = job.changed(status=gone) if gone else job
            jobs.append(job)
        result.listed = list(listed)
        result.new = [name for name in listed if name not in plan.job_named]
        rows = {row.job: row for row in plan.imported if row.job in plan.job_named}
        for name, job in listed.items():
            text = _TO_JSON.encode(cells_of(job))[:32_000]
            rows[name] = rows.get(name, _BLANK).changed(job=name, cells=text)
        jobs += [listed[name] for name in result.new]
        return replace(plan, jobs=tuple(jobs), imported=tuple(rows.values()))

    def updated(self, job: Job, listed: Job) -> Job:
        """A pin follows the file too, if the file set it."""
        pinned = self.before.get(job.name, {}).get("Pinned start")
        if (
            pinned
            and pinned == as_text(job.pinned_start)
            and job.pinned_start != listed.pinned_start
        ):
            change = f"Pinned start: {pinned} → {as_text(listed.pinned_start) or 'blank'}"
            self.result.changed.setdefault(job.name, []).append(change)
            job = job.changed(pinned_start=listed.pinned_start)
        return super().updated(job, listed)

    def _with_timetables(self, plan: Plan) -> Plan:
        theirs = self.project.plan.timetables
        rows, marks = self._followed(plan.timetables, theirs, project_memory.TIMETABLE)
        plan = replace(plan, timetables=tuple(row for each in rows.values() for row in each))
        return project_memory.remembering(plan, project_memory.TIMETABLE, marks)

    def _with_crews(self, plan: Plan) -> Plan:
        """A size that the planner gives here counts as an edit, and so outlasts the next file."""
        staffed = {skill for person in plan.people for skill in person.skills}
        loads = [load for load in self.project.loads if load.crew.name not in staffed]
        rows, marks = self._followed(plan.crews, [x.crew for x in loads], project_memory.CREW)
        had = {crew.name for crew in plan.crews}
        for load in loads:
            first, *others = rows[name := load.crew.name]
            if name in self.choices.crew_sizes:
                first = first.changed(size=self.choices.crew_sizes[name], assumed_size=None)
            elif self.choices.unlimited_crews:
                first = first.changed(size=load.unlimited, assumed_size=load.unlimited)
            rows[name] = [first, *others]
            self.result.added.crews += [first] * (name not in had)
        plan = replace(plan, crews=tuple(row for each in rows.values() for row in each))
        return project_memory.remembering(plan, project_memory.CREW, marks)

    def _followed(
        self, ours: Sequence[_Row], theirs: Sequence[_Row], about: str
    ) -> tuple[dict[str, list[_Row]], dict[str, str]]:
        """By name: the file's rows, unless the planner has changed them; and the file's marks."""
        rows, before = _by_name(ours), project_memory.recalled(self.plan, about)
        marks: dict[str, str] = {}
        title = about.split()[-1].title()
        for name, new in _by_name(theirs).items():
            marks[name] = _mark(new)
            if name not in rows:
                rows[name] = new
            elif marks[name] in (mine := _mark(rows[name]), before.get(name)):
                continue
            elif mine == before.get(name):
                own = rows[name][0].extra
                rows[name] = [row.changed(extra=own) for row in new]
                self.notes.append(f"{title} {name} has changed with the file.")
            else:
                self.notes.append(f"{title} {name} stays as you have it. The file's differs.")
        return rows, marks

    def _moved_on(self, plan: Plan, theirs: Plan) -> Plan:
        """To the file's data date and finish. What it says has not begun was not done as booked."""
        own, file = horizon_of(plan), theirs.settings
        if not project_memory.is_from_project_file(self.plan):
            plan = plan.with_settings(
                lags_follow=file.lags_follow, retained_logic=file.retained_logic
            )
        if file.purpose != Purpose.WEEK and file.end and file.end > own.end:
            most = own.start + MOST_STEPS * timedelta(minutes=own.step_minutes)
            plan = plan.with_settings(end=min(file.end, most))
        if not file.now or file.now <= (plan.settings.now or own.start):
            return plan
        self.notes.append(f"Now has moved to {file.now:%Y-%m-%d %H:%M}.")
        waiting = {job.name for job in theirs.jobs if job.status == Status.READY}
        missed = {
            b.job for b in plan.schedule if b.job in waiting and b.start and b.start < file.now
        }
        return replace(
            plan.with_settings(now=file.now),
            schedule=tuple(row for row in plan.schedule if row.job not in missed),
            assignments=tuple(row for row in plan.assignments if row.job not in missed),
        )


def _by_name(rows: Sequence[_Row]) -> dict[str, list[_Row]]:
    named = defaultdict(list)
    for row in rows:
        named[row.name].append(row)
    return dict(named)


def _mark(rows: Sequence[Crew | Period]) -> str:
    """Short, and different if any cell is."""
    cells = "|".join(row.text(column) for row in rows for column in row.columns())
    return f"crc {zlib.crc32(cells.encode()):08x}"
