"""P6's resources and roles, and their assignments to activities."""

from collections import defaultdict
from datetime import datetime

from wrenchtime.core.importing.projects.file_fields import MOST_HOURS
from wrenchtime.core.importing.projects.project_network import Activity, ProjectNetwork, Resource
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import WorkCalendar
from wrenchtime.core.importing.projects.xer_calendars import XerCalendars
from wrenchtime.core.importing.projects.xer_tables import XerRow, XerTables
from wrenchtime.core.plan.records import CrewKind, Status

_KINDS = {"RT_Equip": CrewKind.EQUIPMENT, "RT_Mat": None}
_MOST_OF_JOB = 0.9


def add_resources(
    tables: XerTables,
    activities: dict[str, Activity],
    calendars: XerCalendars,
    network: ProjectNetwork,
) -> None:
    records, tasks = tables.by("RSRC", "rsrc_id"), tables.by("TASK", "task_id")
    resources = _resources(tables, network)
    roles = {
        key: Resource(row.text("role_name") or f"Role {key}", CrewKind.PEOPLE)
        for key, row in tables.by("ROLES", "role_id").items()
    }
    shares, unheeded = defaultdict(list), dict[str, None]()
    for row in tables.rows["TASKRSRC"]:
        if not (activity := activities.get(row.text("task_id"))):
            continue
        task, record = tasks[row.text("task_id")], records.get(key := row.text("rsrc_id"))
        whose = resources.get(key) or roles.get(row.text("role_id"))
        units = _units(row, activity) if whose and whose.kind else 0
        network.assign(activity, whose, units, row.number("remain_qty") if units > 0 else None)
        if units <= 0:
            continue
        hours, own = (row.number("remain_qty") or 0) / units, record and record.text("clndr_id")
        if own and task.text("task_type") == "TT_Rsrc" and (calendar := calendars.get(own)):
            shares[activity].append((calendar, hours))
            continue
        if own and own != task.text("clndr_id"):
            unheeded[key] = None
        if 0 < hours < _MOST_OF_JOB * _hours_left(activity) and not activity.is_overhead:
            network.remark(Caveat.PART_OF_JOB, activity.name)
    for activity, theirs in shares.items():
        _follow_slowest(activity, theirs, network)
    for key in unheeded:
        network.remark(Omission.RESOURCE_CALENDAR, resources[key].name)
    network.resources = list(resources.values())


def _follow_slowest(
    activity: Activity, shares: list[tuple[WorkCalendar, float]], network: ProjectNetwork
) -> None:
    """A resource-dependent activity ends when each has done its hours, on its own calendar."""
    activity.calendar, hours = max(shares, key=lambda s: (s[1] or 1) / (s[0].weekly_hours or 1))
    if len({calendar for calendar, _ in shares}) > 1:
        network.remark(Caveat.MIXED_CALENDARS, activity.name)
    if 0 < hours <= MOST_HOURS and activity.status == Status.READY:
        activity.hours = round(hours, 6)
    elif 0 < hours <= MOST_HOURS and activity.status == Status.IN_PROGRESS:
        activity.remaining_hours = round(hours, 6)


def _resources(tables: XerTables, network: ProjectNetwork) -> dict[str, Resource]:
    rates, resources = defaultdict(list), {}
    for row in tables.rows["RSRCRATE"]:
        rates[row.text("rsrc_id")].append(row)
    for key, row in tables.by("RSRC", "rsrc_id").items():
        name = row.text("rsrc_name") or row.text("rsrc_short_name") or f"Resource {key}"
        kind = _KINDS.get(row.text("rsrc_type"), CrewKind.PEOPLE)
        resources[key] = Resource(
            name, kind, _available(rates[key], name, network) if kind else None
        )
    return resources


def _available(rates: list[XerRow], name: str, network: ProjectNetwork) -> float | None:
    """Max units/time as it stands at the data date."""
    now = max(network.data_date or datetime.min, network.start or datetime.min)
    dated = sorted(rates, key=lambda row: row.text("start_date"))
    begun = [row for row in dated if row.text("start_date") <= f"{now:%Y-%m-%d %H:%M:%S}"]
    sizes = [row.number("max_qty_per_hr") for row in dated[max(0, len(begun) - 1) :]]
    if len(set(sizes)) > 1:
        network.remark(Omission.CHANGING_SIZE, name)
    if any(row.number("cost_per_qty") for row in rates):
        network.remark(Omission.RATE, name)
    return sizes[0] if sizes else None


def _hours_left(activity: Activity) -> float:
    return activity.hours if activity.remaining_hours is None else activity.remaining_hours


def _units(row: XerRow, activity: Activity) -> float:
    """None are needed of a resource that has done its share of a job that goes on."""
    is_done, hours = activity.status == Status.DONE, _hours_left(activity)
    work = None if is_done else row.number("remain_qty")
    work = row.number("target_qty") if work is None else work
    rate = (not is_done and row.number("remain_qty_per_hr")) or row.number("target_qty_per_hr")
    if work == 0 or not rate:
        return (work or 0) / hours if hours else 0
    return rate
