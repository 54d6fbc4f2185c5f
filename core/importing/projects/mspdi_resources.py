"""MS Project's resources, and their assignments to tasks."""

from datetime import datetime

from wrenchtime.core.importing.projects.mspdi_calendars import MspdiCalendars
from wrenchtime.core.importing.projects.project_network import Activity, ProjectNetwork, Resource
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.xml_records import XmlRecord
from wrenchtime.core.plan.records import CrewKind, Status

_NOBODY = ("", "-65535", "-1")
_WORK, _MOST_WORK_HOURS, _MOST_OF_JOB = 1, 1e12, 0.9


def add_assignments(
    project: XmlRecord,
    tasks: dict[str, Activity],
    summaries: dict[str, str],
    calendars: MspdiCalendars,
    network: ProjectNetwork,
) -> None:
    """`summaries` has the ID of each summary task, by UID."""
    records = {each.text("UID"): each for each in project.each("Resources", "Resource")}
    resources = {
        key: _resource(record, network)
        for key, record in records.items()
        if not record.says("IsNull") and (key != "0" or record.text("Name"))
    }
    for record in project.each("Assignments", "Assignment"):
        key, task = record.text("ResourceUID"), record.text("TaskUID")
        if key in _NOBODY or (key == "0" and key not in resources):
            continue
        if task in summaries:
            network.remark(Omission.SUMMARY_ASSIGNMENT, summaries[task])
        elif activity := tasks.get(task):
            resource, units = resources.get(key), 0.0
            if resource and resource.kind:
                resource.calendar = calendars.get(records[key].text("CalendarUID"))
                units = _units(record, activity, network)
            left = record.hours("RemainingWork", _MOST_WORK_HOURS) if units else None
            network.assign(activity, resource, units, left)
    network.resources = list(resources.values())


def _resource(record: XmlRecord, network: ProjectNetwork) -> Resource:
    name = record.text("Name") or f"Resource {record.text('UID')}"
    if record.whole("Type", _WORK) != _WORK or record.says("IsCostResource"):
        return Resource(name, None)
    now = network.data_date or network.start or datetime.min
    periods = record.each("AvailabilityPeriods", "AvailabilityPeriod")
    sizes = [p.number("AvailableUnits") for p in periods if (p.moment("AvailableTo") or now) >= now]
    if len(set(sizes)) > 1:
        network.remark(Omission.CHANGING_SIZE, name)
    if record.number("StandardRate"):
        network.remark(Omission.RATE, name)
    return Resource(name, CrewKind.PEOPLE, sizes[0] if sizes else record.number("MaxUnits"))


def _units(record: XmlRecord, activity: Activity, network: ProjectNetwork) -> float:
    units, work = record.number("Units"), record.hours("Work", _MOST_WORK_HOURS)
    if units is None:
        return work / activity.hours if work and activity.hours else 1
    is_open = activity.status != Status.DONE and activity.calendar
    if is_open and work and work < _MOST_OF_JOB * units * activity.hours:
        network.remark(Caveat.PART_OF_JOB, activity.name)
    return units
