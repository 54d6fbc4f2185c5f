"""P6's resources and roles, and their assignments to activities."""

from collections import defaultdict
from datetime import datetime

from wrenchtime.core.importing.projects.project_network import Activity, ProjectNetwork, Resource
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.xer_tables import XerRow, XerTables
from wrenchtime.core.plan.records import CrewKind, Status

_KINDS = {"RT_Equip": CrewKind.EQUIPMENT, "RT_Mat": None}
_MOST_OF_JOB = 0.9


def add_resources(
    tables: XerTables, activities: dict[str, Activity], network: ProjectNetwork
) -> dict[Resource, str]:
    """Returns the id of each resource's calendar."""
    rates, calendars = defaultdict(list), {}
    for row in tables.rows["RSRCRATE"]:
        rates[row.text("rsrc_id")].append(row)
    resources: dict[str, Resource] = {}
    for key, row in tables.by("RSRC", "rsrc_id").items():
        name = row.text("rsrc_name") or row.text("rsrc_short_name") or f"Resource {key}"
        resource = resources[key] = Resource(
            name, _KINDS.get(row.text("rsrc_type"), CrewKind.PEOPLE)
        )
        calendars[resource] = row.text("clndr_id")
        if resource.kind:
            resource.available = _available(rates[key], name, network)
    roles = {
        key: Resource(row.text("role_name") or f"Role {key}", CrewKind.PEOPLE)
        for key, row in tables.by("ROLES", "role_id").items()
    }
    for row in tables.rows["TASKRSRC"]:
        if activity := activities.get(row.text("task_id")):
            whose = resources.get(row.text("rsrc_id")) or roles.get(row.text("role_id"))
            is_crew = whose and whose.kind
            network.assign(activity, whose, _units(row, activity, network) if is_crew else 0)
    network.resources = list(resources.values())
    return calendars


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


def _units(row: XerRow, activity: Activity, network: ProjectNetwork) -> float:
    is_done, left = activity.status == Status.DONE, activity.remaining_hours
    hours = activity.hours if left is None else left
    work = None if is_done else row.number("remain_qty")
    work = row.number("target_qty") if work is None else work
    rate = (not is_done and row.number("remain_qty_per_hr")) or row.number("target_qty_per_hr")
    if work == 0 or not rate:
        return (work or 0) / hours if hours else 0
    if work and not is_done and not activity.is_overhead and work < _MOST_OF_JOB * rate * hours:
        network.remark(Caveat.PART_OF_JOB, activity.name)
    return rate
