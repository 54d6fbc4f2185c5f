"""Reads the XML that MS Project saves, which is known as MSPDI."""

from wrenchtime.core.excel.grids import MOST_ROWS
from wrenchtime.core.importing.projects.file_fields import MOST_LAG_HOURS, refusal
from wrenchtime.core.importing.projects.mspdi_calendars import MspdiCalendars
from wrenchtime.core.importing.projects.mspdi_columns import TaskColumns
from wrenchtime.core.importing.projects.mspdi_outline import OutlineRow, outline_of
from wrenchtime.core.importing.projects.mspdi_resources import add_assignments
from wrenchtime.core.importing.projects.own_export import OWN_FIELDS
from wrenchtime.core.importing.projects.project_network import (
    MOST_LINKS,
    Activity,
    Bound,
    Constraint,
    Predecessor,
    ProjectNetwork,
)
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import (
    ROUND_THE_CLOCK,
    STANDARD,
    WorkCalendar,
)
from wrenchtime.core.importing.projects.xml_records import XmlRecord, root_of
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.spans import WorkingLag

_LINK_KINDS = {0: "FF", 1: "FS", 2: "SF", 3: "SS"}
_ESTIMATED = 32
"""Added to a unit's number where MS Project shows a question mark."""
_ELAPSED_UNITS, _PERCENT_UNITS = (4, 6, 8, 10, 12, 20), (19, 20)
_ASAP, _ALAP = 0, 1
_CONSTRAINTS = {
    2: (Bound.MANDATORY, False),
    3: (Bound.MANDATORY, True),
    4: (Bound.NOT_BEFORE, False),
    5: (Bound.NOT_AFTER, False),
    6: (Bound.NOT_BEFORE, True),
    7: (Bound.NOT_AFTER, True),
}
"""Each one's bound, and whether that is on the end."""
_TENTHS_AN_HOUR = 600


def read_mspdi(text: str, file: str) -> ProjectNetwork:
    project = root_of(text, file)
    records = [task for task in project.each("Tasks", "Task") if not task.says("IsNull")]
    if len(records) > MOST_ROWS:
        message = f"The file is over the limit of {MOST_ROWS:,} tasks."
        raise refusal(file, records[MOST_ROWS].line, message)
    network = _MspdiReader(project, outline_of(records)).read()
    if not network.activities:
        raise PlanError(f"{file} has no active tasks, or is not XML that MS Project saved.")
    return network


class _MspdiReader:
    def __init__(self, project: XmlRecord, rows: list[OutlineRow]) -> None:
        self.project, self.rows, self.links = project, rows, 0
        title = project.text("Title") or project.text("Name")
        start, status = project.moment("StartDate"), project.moment("StatusDate")
        self.network = ProjectNetwork("MS Project", title, start, status)
        self.calendars = MspdiCalendars(project, start.date() if start else None)
        self.columns = TaskColumns(project)
        self.network.is_own_export = set(OWN_FIELDS) <= set(self.columns.headers.values())
        self.usual = self.calendars.get(project.text("CalendarUID")) or STANDARD
        if self.usual is STANDARD or not self.usual.is_ever_open:
            self.network.remark(Caveat.NO_HOURS, self.usual.name)
            self.usual = STANDARD
        self.row_of: dict[str, OutlineRow] = {}
        for row in (row for row in rows if row.record.text("UID")):
            if (first := self.row_of.setdefault(row.record.text("UID"), row)) is not row:
                raise row.record.refuse("UID", f"is also the task's on line {first.record.line:,}")

    def read(self) -> ProjectNetwork:
        network, summaries = self.network, {}
        for position, row in enumerate(self.rows, 1):
            if not row.record.says("Active", usual=True):
                network.remark(Omission.INACTIVE, row.name)
            elif row.record.says("ExternalTask"):
                network.remark(Omission.EXTERNAL, row.name)
            elif row.children or _is_empty_summary(row.record):
                summaries[row.record.text("UID")] = row.name
                network.summaries += row.level > 0
            else:
                row.activity = self._activity(row, row.name or str(position))
                network.activities.append(row.activity)
        tasks = {key: row.activity for key, row in self.row_of.items() if row.activity}
        add_assignments(self.project, tasks, summaries, self.calendars, network)
        for row in self.rows:
            if row.activity:
                self._follow_resources(row.record, row.activity)
                if _is_split(row.activity):
                    network.remark(Caveat.SPLIT, row.name)
        self._link_all()
        called = {each.calendar.name for each in network.activities if each.calendar}
        for record in self.calendars.records.values():
            if record.says("IsBaseCalendar") and record.text("Name") not in called:
                network.remark(Omission.IDLE_CALENDAR, record.text("Name"))
        if all(each.status == Status.READY for each in network.activities):
            network.data_date = None  # With no progress, a status date moves nothing.
        if not self.project.says("ScheduleFromStart", usual=True):
            network.warnings.append(
                "The project is scheduled back from its finish. Here it runs from its start."
            )
        return network

    def _activity(self, row: OutlineRow, name: str) -> Activity:
        task, network = row.record, self.network
        hours, left = task.hours("Duration"), task.hours("RemainingDuration")
        if hours is None and not task.says("Milestone"):
            network.remark(Caveat.NO_DURATION, name)
        is_elapsed = task.whole("DurationFormat") % _ESTIMATED in _ELAPSED_UNITS
        activity = Activity(
            name,
            task.text("Name"),
            None if is_elapsed else self._own_calendar(task) or self.usual,
            hours or 0.0,
            start=task.moment("Start"),
            end=task.moment("Finish"),
            priority=_priority(task.whole("Priority", 500)),
            columns=self.columns.of(row),
        )
        began, ended = task.moment("ActualStart"), task.moment("ActualFinish")
        percent = task.number("PercentComplete") or 0
        if ended or percent >= 100:
            activity.status, activity.actual_end = Status.DONE, ended or activity.end
            activity.actual_start = began or activity.start
        elif began or percent > 0:
            activity.status, activity.actual_start = Status.IN_PROGRESS, began or activity.start
            activity.remaining_hours = (
                activity.hours * (1 - percent / 100) if left is None else left
            )
            activity.resumes = task.moment("Resume")
        if activity.start and activity.calendar and not hours:
            # The file has no word for a start milestone, but shows one at the opening of a day.
            activity.is_start_milestone = activity.calendar.opens_at(activity.start)
        if activity.status != Status.DONE:
            self._constrain(activity, row)
        if task.each("Baseline"):
            network.remark(Omission.BASELINE)
        return activity

    def _own_calendar(self, task: XmlRecord) -> WorkCalendar | None:
        calendar = self.calendars.get(task.text("CalendarUID"))
        return calendar if calendar and calendar.is_ever_open else None

    def _constrain(self, activity: Activity, row: OutlineRow) -> None:
        task, network = row.record, self.network
        if task.text("CalendarUID") not in ("", "-1", "0") and not self._own_calendar(task):
            network.remark(Caveat.NO_CALENDAR, activity.name)
        if task.number("LevelingDelay"):
            network.remark(Caveat.DELAYED, activity.name)
        if task.says("Manual") and activity.start and activity.status == Status.READY:
            activity.constraints.append(Constraint(Bound.MANUAL, False, activity.start))
        for each in (row, *row.above()):
            record, kind = each.record, each.record.whole("ConstraintType")
            if deadline := record.moment("Deadline"):
                activity.constraints.append(Constraint(Bound.NOT_AFTER, True, deadline))
            if record.says("Manual"):
                if each is not row and (start := record.moment("Start")):
                    activity.constraints.append(Constraint(Bound.NOT_BEFORE, False, start))
            elif kind == _ALAP and each is row:
                network.remark(Caveat.ALAP, activity.name)
            elif kind in _CONSTRAINTS and (moment := record.moment("ConstraintDate")):
                bound, is_on_end = _CONSTRAINTS[kind]
                is_honoured = each is row and self.project.says("HonorConstraints", usual=True)
                is_soft = bound == Bound.MANDATORY and not is_honoured
                for one in (Bound.NOT_BEFORE, Bound.NOT_AFTER) if is_soft else (bound,):
                    activity.constraints.append(Constraint(one, is_on_end, moment))
            elif kind not in (_ASAP, _ALAP):
                network.remark(Caveat.UNKNOWN_VALUE, activity.name)

    def _follow_resources(self, task: XmlRecord, activity: Activity) -> None:
        own = self._own_calendar(task)
        theirs = list(dict.fromkeys(each.calendar or self.usual for each in activity.units))
        is_ignored = own and task.says("IgnoreResourceCalendar")
        if not (theirs and activity.calendar and activity.hours) or is_ignored:
            return
        mixed = self.calendars.mixed(task, own, theirs)
        if mixed.is_ever_open:
            activity.calendar = mixed
        if len(theirs) > 1 and activity.status != Status.DONE:
            self.network.remark(Caveat.MIXED_CALENDARS, activity.name)

    def _link_all(self) -> None:
        """Links between tasks go first: they tell which of a summary's are first and last."""
        links = [
            (row, self.row_of.get(link.text("PredecessorUID")), link)
            for row in self.rows
            for link in row.record.each("PredecessorLink")
            if row.activity or row.tasks
        ]
        links.sort(key=lambda each: not (each[0].activity and each[1] and each[1].activity))
        for row, before, link in links:
            kind = _LINK_KINDS.get(link.whole("Type", 1))
            if not kind:
                raise link.refuse("Type", "must be 0, 1, 2 or 3")
            if not before or (link.says("CrossProject") and before.tasks and not before.activity):
                self.network.remark(Caveat.LOST_LINK, row.name)
            else:
                self._link(row, before, kind, link)

    def _link(self, row: OutlineRow, before: OutlineRow, kind: str, link: XmlRecord) -> None:
        lag, network = self._lag(link, before.record, row.name), self.network
        tasks = row.first_tasks if kind[1] == "S" else row.closing_task
        if before.record.says("ExternalTask"):
            if moment := before.record.moment("Finish" if kind[0] == "F" else "Start"):
                calendar = self.usual if isinstance(lag, WorkingLag) else ROUND_THE_CLOCK
                ready = Constraint(Bound.NOT_BEFORE, kind[1] == "F", calendar.end_from(moment, lag))
                for task in tasks:
                    task.constraints.append(ready)
            network.remark(Caveat.OUTSIDE_LINK if moment else Caveat.LOST_LINK, row.name)
            return
        others = before.last_tasks if kind[0] == "F" else before.opening_task
        if kind[0] == "S" and len(before.first_tasks) > 1:
            network.remark(Caveat.SUMMARY_START, row.name)
        self.links += len(tasks) * len(others)
        if self.links > MOST_LINKS:
            message = f"The file is over the limit of {MOST_LINKS:,} links."
            raise refusal(link.file, link.line, message)
        counted = self._own_calendar(row.record) or self.usual
        for task in tasks:
            task.predecessors += [Predecessor(other, kind, lag) for other in others]
            if isinstance(lag, WorkingLag) and task.calendar is not counted:
                network.remark(Caveat.LAG_CALENDAR, task.name)

    def _lag(self, link: XmlRecord, before: XmlRecord, name: str) -> float:
        most = MOST_LAG_HOURS * _TENTHS_AN_HOUR
        amount, unit = (
            link.number("LinkLag", -most, most) or 0,
            link.whole("LagFormat") % _ESTIMATED,
        )
        hours = amount / _TENTHS_AN_HOUR
        if amount and unit in _PERCENT_UNITS:
            self.network.remark(Caveat.PERCENT_LAG, name)
            if abs(hours := amount / 100 * (before.hours("Duration") or 0)) > MOST_LAG_HOURS:
                raise link.refuse("LinkLag", f"makes a lag of over {MOST_LAG_HOURS:,.0f} hours")
        return hours if unit in _ELAPSED_UNITS or not hours else WorkingLag(hours)


def _is_split(task: Activity) -> bool:
    if not (task.calendar and task.start and task.end and task.status == Status.READY):
        return False
    return task.calendar.end_from(task.start, task.hours + 1) <= task.end


def _is_empty_summary(task: XmlRecord) -> bool:
    return task.says("Summary") and (task.text("UID") == "0" or not task.text("Duration"))


def _priority(weight: int) -> int | None:
    """MS Project's go from 0 up to 1000, the most urgent. Its usual 500 is left blank."""
    return (
        None
        if weight == 500
        else 1
        if weight >= 800
        else 2
        if weight > 500
        else 4
        if weight > 200
        else 5
    )
