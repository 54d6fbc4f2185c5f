"""A task, a summary and an assignment as MS Project XML. The schema fixes the elements' order."""

from collections.abc import Mapping
from datetime import datetime

from wrenchtime.core.reports.ms_project.exported_outline import SheetRow
from wrenchtime.core.reports.ms_project.exported_tasks import (
    ExportedLink,
    ExportedTask,
    HeldBy,
    TaskKind,
)
from wrenchtime.core.reports.ms_project.open_hours import OpenHours
from wrenchtime.core.reports.ms_project.xml_elements import Xml, duration, elements, one_line

FIXED_DURATION, IN_HOURS = 1, 5
_IN_ELAPSED_HOURS = 6
_AS_SOON_AS_POSSIBLE, _MUST_START_ON, _START_NO_EARLIER_THAN, _FINISH_NO_EARLIER_THAN = 0, 2, 4, 6
_LINK_TYPES = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
_PRIORITIES = {1: 900, 2: 700, 3: 500, 4: 300, None: 500}
_LOWEST_PRIORITY, _HIGHEST_PRIORITY = 100, 900
_FIELDS = {
    "Job": ("Text1", 188743731),
    "Constraint from": ("Text2", 188743734),
    "Asset": ("Text3", 188743737),
    "Spans shutdown": ("Flag1", 188743752),
    "Release": ("Date1", 188743945),
}
"""By alias, each custom field's name and id."""


def field_definitions() -> Xml:
    return elements(
        ExtendedAttribute=[
            elements(FieldID=key, FieldName=name, Alias=alias)
            for alias, (name, key) in _FIELDS.items()
        ]
    )


def _fields(task: ExportedTask) -> list[Xml]:
    values: dict[str, str | bool | datetime | None] = {
        "Job": one_line(task.job.name),
        "Constraint from": task.constraint[0] if task.constraint else None,
        "Asset": one_line(task.job.asset),
        "Spans shutdown": task.kind == TaskKind.OVERHEAD,
        "Release": task.job.release,
    }
    return [elements(FieldID=_FIELDS[a][1], Value=value) for a, value in values.items() if value]


def _link(link: ExportedLink, uid: int) -> Xml:
    return elements(
        PredecessorUID=uid,
        Type=_LINK_TYPES[link.kind],
        CrossProject=False,
        LinkLag=round(link.minutes * 10),
        LagFormat=_IN_ELAPSED_HOURS if link.is_elapsed else IN_HOURS,
    )


def _percent_done(task: ExportedTask) -> int:
    """To MS Project, 100 means finished."""
    return 100 if task.is_done else min(round(100 * task.done_minutes / (task.minutes or 1)), 99)


def _priority(rank: int | None) -> int:
    return _PRIORITIES.get(rank) or (_LOWEST_PRIORITY if rank else _HIGHEST_PRIORITY)


def _constraint_type(task: ExportedTask) -> int:
    if not task.constraint:
        return _AS_SOON_AS_POSSIBLE
    if task.constraint[0] == HeldBy.PIN:
        return _MUST_START_ON
    return _FINISH_NO_EARLIER_THAN if task.has_begun else _START_NO_EARLIER_THAN


def _opening(row: SheetRow, name: str) -> Xml:
    return elements(
        UID=row.uid,
        ID=row.id,
        Name=one_line(name),
        Active=any(task.kind != TaskKind.LEFT_OUT for task in row.tasks),
        Manual=False,
        Type=FIXED_DURATION,
        IsNull=False,
        OutlineNumber=".".join(map(str, row.number)),
        OutlineLevel=len(row.number),
    )


def task_element(
    row: SheetRow, task: ExportedTask, calendar: int, uids: Mapping[ExportedTask, int]
) -> Xml:
    job, people = task.job, sum(need.people for need in task.needs)
    name = job.description or job.name
    notes = [name] * (one_line(name) != name) + task.notes
    rest = elements(
        Priority=_priority(job.priority),
        Start=task.start,
        Finish=task.end,
        Duration=duration(task.minutes),
        DurationFormat=IN_HOURS,
        Work=duration(task.minutes * people),
        Stop=task.stop,
        Resume=task.resume,
        EffortDriven=False,
        Estimated=job.has_assumed_duration,
        Milestone=not task.minutes,
        Summary=False,
        PercentComplete=_percent_done(task),
        PercentWorkComplete=_percent_done(task),
        ActualStart=task.start if task.has_begun else None,
        ActualFinish=task.end if task.is_done else None,
        ActualDuration=duration(task.done_minutes),
        ActualWork=duration(task.done_minutes * people),
        RemainingDuration=duration(task.minutes_left),
        RemainingWork=duration(task.minutes_left * people),
        ConstraintType=_constraint_type(task),
        CalendarUID=calendar,
        ConstraintDate=task.constraint[1] if task.constraint else None,
        Deadline=job.deadline or job.due,
        IgnoreResourceCalendar=True,
        Notes="\n".join(notes) or None,
        PredecessorLink=[_link(link, uids[link.before]) for link in task.links],
        ExtendedAttribute=_fields(task),
    )
    return Xml(_opening(row, name) + rest)


def summary_element(row: SheetRow, hours: OpenHours) -> Xml:
    tasks = row.tasks
    start, end = min(task.start for task in tasks), max(task.end for task in tasks)
    rest = elements(
        Start=start,
        Finish=end,
        Duration=duration(hours.between(start, end)),
        DurationFormat=IN_HOURS,
        Milestone=False,
        Summary=True,
    )
    return Xml(_opening(row, row.title) + rest)


def assignment_element(uid: int, task: ExportedTask, task_uid: int, crew: int, people: int) -> Xml:
    return elements(
        UID=uid,
        TaskUID=task_uid,
        ResourceUID=crew,
        PercentWorkComplete=_percent_done(task),
        ActualFinish=task.end if task.is_done else None,
        ActualStart=task.start if task.has_begun else None,
        ActualWork=duration(task.done_minutes * people),
        Finish=task.end,
        RemainingWork=duration(task.minutes_left * people),
        Start=task.start,
        Stop=task.stop,
        Resume=task.resume,
        Units=people,
        Work=duration(task.minutes * people),
    )
