"""The links and constraints under which MS Project, which recalculates, keeps our dates."""

from collections import defaultdict
from datetime import datetime, timedelta

from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.plan.spans import WorkingLag
from wrenchtime.core.reports.ms_project.exported_tasks import (
    ExportedLink,
    ExportedTask,
    HeldBy,
    TaskKind,
)
from wrenchtime.core.reports.ms_project.open_hours import MINUTE
from wrenchtime.core.reports.selection import Selection


class Linker:
    def __init__(self, selection: Selection, tasks: list[ExportedTask], start: datetime) -> None:
        self._selection, self._tasks, self._start = selection, tasks, start
        self._named = {task.job.name: task for task in tasks}
        self.shortened: list[str] = []
        self.doubled: list[str] = []
        """The jobs with a lag that was cut, and with a second link to one job."""

    def link_all(self) -> None:
        plan, of_setups = self._selection.plan, self._links_of_setups()
        for task in self._tasks:
            own = plan.links.get(task.job.name, task.job.after)
            if task.kind != TaskKind.OVERHEAD:
                self._link(task, [*own, *of_setups[task.job.name]])
            if not task.has_begun and task.kind != TaskKind.LEFT_OUT:
                task.constraint = self._constraint(task)
            elif task.waits_to_resume:  # Not every program heeds Resume.
                task.constraint = HeldBy.SCHEDULE, task.end

    def _links_of_setups(self) -> dict[str, list[Link]]:
        setup_work, links = self._selection.columns.setup_work, defaultdict(list)
        for work, jobs in setup_work.serves.items():
            for job in jobs:
                before, after = (
                    (work, job) if setup_work.original[work].way == Way.UP else (job, work)
                )
                links[after.name].append(Link(before.name))
        return links

    def _link(self, task: ExportedTask, links: list[Link]) -> None:
        """MS Project has one link between two tasks. The one with the least slack is kept."""
        with_each: dict[ExportedTask, list[tuple[Link, ExportedLink]]] = defaultdict(list)
        for link in links:
            before = self._named.get(link.job)
            if before and before.kind not in (TaskKind.OVERHEAD, TaskKind.LEFT_OUT):
                minutes = round(link.lag_hours * 60, 1)
                is_elapsed = bool(minutes) and not isinstance(link.lag_hours, WorkingLag)
                with_each[before].append(
                    (link, ExportedLink(before, link.kind, minutes, is_elapsed))
                )
        for pairs in with_each.values():
            (typed, kept), *others = sorted(pairs, key=lambda pair: _slack(task, pair[1]))
            if others:
                self.doubled.append(task.job.name)
                task.notes.append(f"Also after {'; '.join(str(link) for link, _ in others)}.")
            is_fixed = task.has_begun or task.job.pinned_start or task.kind == TaskKind.LEFT_OUT
            if not is_fixed and (slack := _slack(task, kept)) < 0:
                kept = kept._replace(minutes=kept.minutes + slack)
                self.shortened.append(task.job.name)
                task.notes.append(f"The lag of {typed} was shortened to keep this date.")
            task.links.append(kept)

    def _constraint(self, task: ExportedTask) -> tuple[HeldBy, datetime] | None:
        """None where its links alone put it there, so that it moves up if they do."""
        job = task.job
        if job.pinned_start and task.kind == TaskKind.JOB:
            return HeldBy.PIN, task.start
        release = job.release if job.release and self._start < job.release <= task.start else None
        if release and _starts_at_once(task, release):
            return HeldBy.RELEASE, task.start
        is_first = not task.links and _starts_at_once(task, self._start)
        if is_first or any(_drives(link, task) for link in task.links):
            return (HeldBy.RELEASE, release) if release else None
        return HeldBy.SCHEDULE, task.start


def _times(task: ExportedTask, link: ExportedLink) -> tuple[datetime, datetime]:
    theirs = link.before.end if link.kind[0] == "F" else link.before.start
    return theirs, task.end if link.kind[1] == "F" else task.start


def _slack(task: ExportedTask, link: ExportedLink) -> float:
    """In the lag's own minutes. MS Project counts a working lag on the waiting task's calendar."""
    theirs, own = _times(task, link)
    gap = (own - theirs) // MINUTE if link.is_elapsed else task.hours.between(theirs, own)
    return gap - link.minutes


def _starts_at_once(task: ExportedTask, ready: datetime) -> bool:
    if not task.minutes:
        return ready == task.start and task.hours.is_open_from(ready)
    is_next = ready <= task.start and not task.hours.between(ready, task.start)
    return is_next and task.hours.is_open_from(task.start)


def _drives(link: ExportedLink, task: ExportedTask) -> bool:
    """Only the plain cases, on which every program agrees."""
    if link.kind[1] != "S" or link.minutes < 0 or link.before.has_begun:
        return False
    theirs, own = _times(task, link)
    if link.is_elapsed or not link.minutes:
        return _starts_at_once(task, theirs + timedelta(minutes=link.minutes))
    return bool(task.minutes) and not _slack(task, link) and task.hours.is_open_from(own)
