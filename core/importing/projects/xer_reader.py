"""Reads a Primavera P6 export."""

from collections import Counter
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.importing.projects.file_fields import MOST_HOURS, MOST_LAG_HOURS
from wrenchtime.core.importing.projects.project_network import (
    ALL_PROJECTS,
    Activity,
    Bound,
    Constraint,
    Predecessor,
    ProjectNetwork,
)
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import STANDARD
from wrenchtime.core.importing.projects.xer_calendars import XerCalendars
from wrenchtime.core.importing.projects.xer_columns import WbsTree, add_codes_and_fields
from wrenchtime.core.importing.projects.xer_progress import (
    link_past_done_work,
    set_aside_future_actuals,
)
from wrenchtime.core.importing.projects.xer_resources import add_resources
from wrenchtime.core.importing.projects.xer_tables import XerRow, XerTables, tables_in
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import LagHours, Status
from wrenchtime.core.plan.spans import WorkingLag

_TYPES = ("", "TT_Task", "TT_Rsrc", "TT_Mile", "TT_FinMile", "TT_LOE", "TT_WBS")
_STATUSES = {
    "TK_NotStart": Status.READY,
    "TK_Active": Status.IN_PROGRESS,
    "TK_Complete": Status.DONE,
}
_PRIORITIES = {"PT_Top": 1, "PT_High": 2, "PT_Low": 4, "PT_Lowest": 5}
_CONSTRAINTS: dict[str, tuple[bool, *tuple[Bound, ...]]] = {
    "CS_MSO": (False, Bound.NOT_BEFORE, Bound.NOT_AFTER),
    "CS_MSOA": (False, Bound.NOT_BEFORE),
    "CS_MSOB": (False, Bound.NOT_AFTER),
    "CS_MANDSTART": (False, Bound.MANDATORY),
    "CS_MEO": (True, Bound.NOT_BEFORE, Bound.NOT_AFTER),
    "CS_MEOA": (True, Bound.NOT_BEFORE),
    "CS_MEOB": (True, Bound.NOT_AFTER),
    "CS_MANDFIN": (True, Bound.MANDATORY),
}
"""Whether each is on the end, and its bounds."""
_OMITTED = {
    "PROJCOST": Omission.EXPENSE,
    "TASKPROC": Omission.STEP,
    "TASKMEMO": Omission.NOTEBOOK,
    "WBSMEMO": Omission.NOTEBOOK,
    "DOCUMENT": Omission.DOCUMENT,
    "RISK": Omission.RISK,
    "RSRCCURVDATA": Omission.CURVE,
    "TRSRCFIN": Omission.PERIOD_ACTUAL,
    "TASKFIN": Omission.PERIOD_ACTUAL,
}


def read_xer(text: str, file: str, project: str | None) -> ProjectNetwork:
    tables = tables_in(text, file)
    if not tables.rows["TASK"]:
        cut = " It has no closing %E, so it may have been cut short." * (not tables.is_whole)
        raise PlanError(
            f"{file} has no activities. In P6, export a project, with File, Export.{cut}"
        )
    return _XerReader(tables).read(project)


class _XerReader:
    def __init__(self, tables: XerTables) -> None:
        self.tables, self.network = tables, ProjectNetwork("P6", lags_follow=LagHours.JOB_BEFORE)
        self.calendars = XerCalendars(tables.by("CALENDAR", "clndr_id"), self.network)
        self.projects, self.wbs = tables.by("PROJECT", "proj_id"), WbsTree(tables)
        self.tasks: dict[str, XerRow] = {}
        for row in tables.rows["TASK"]:
            if (first := self.tasks.setdefault(row.text("task_id"), row)) is not row:
                raise row.refuse("task_id", f"is already on line {first.line:,}")
        self.activities: dict[str, Activity] = {}
        self.lag_calendar = ""
        self.usual = STANDARD

    def read(self, wanted: str | None) -> ProjectNetwork:
        network, tables, names = self.network, self.tables, self._choose(wanted)
        self._read_settings(list(names))
        for key, row in self.tasks.items():
            if row.text("proj_id") in names:
                self.activities[key] = self._activity(row)
        if len(names) > 1:
            self._tell_projects_apart(names)
        network.activities = list(self.activities.values())
        add_codes_and_fields(tables, self.activities)
        add_resources(tables, self.activities, self.calendars, network)
        for row in tables.rows["TASKPRED"]:
            self._link(row)
        set_aside_future_actuals(network)
        if network.retained_logic:
            link_past_done_work(network)
        used = {activity.calendar for activity in network.activities}
        called = {calendar.name for calendar in used if calendar}
        for row in tables.rows["CALENDAR"]:
            if row.text("clndr_name") not in called:
                network.remark(Omission.IDLE_CALENDAR, row.text("clndr_name"))
        for table, omission in _OMITTED.items():
            for _ in range(tables.passed_over[table]):
                network.remark(omission)
        if not tables.is_whole:
            network.warnings.append(
                "The file has no closing %E. If it was cut short, links may be missing."
            )
        return network

    def _choose(self, wanted: str | None) -> dict[str, str]:
        """Those to read, as names by key. Unless told, the latest of the largest."""
        sizes, names = Counter(row.text("proj_id") for row in self.tasks.values()), {}
        taken: set[str] = set()
        is_baseline = {k for k, row in self.projects.items() if row.text("orig_proj_id")}
        updated = {key: row.text("last_recalc_date") for key, row in self.projects.items()}
        for key in sorted(sizes, key=lambda k: (sizes[k], updated.get(k, "")), reverse=True):
            row = self.projects.get(key)
            name = (row and row.text("proj_short_name")) or f"Project {key}"
            if key in is_baseline and not is_baseline.issuperset(sizes):
                self.network.remark(Omission.BASELINE_PROJECT, name)
            else:
                names[key] = f"{name} ({key})" if loose(name) in taken else name
                taken.add(loose(name))
        self.network.projects = {name: sizes[key] for key, name in names.items()}
        self.network.is_chosen_by_size = not wanted and len(names) > 1
        wanted = wanted or next(iter(names.values()))
        chosen = {key: name for key, name in names.items() if loose(name) == loose(wanted)}
        if not chosen and loose(wanted) != ALL_PROJECTS:
            has = wording.listed(list(names.values()), 20)
            raise PlanError(f"The file has no project {wanted}. It has {has}.")
        self.network.chosen = next(iter(chosen.values()), ALL_PROJECTS)
        self.network.title = wording.listed(list((chosen or names).values()))
        return chosen or names

    def _read_settings(self, keys: list[str]) -> None:
        network, rows = self.network, [self.projects[key] for key in keys if key in self.projects]
        dates = {row.text("proj_id"): d for row in rows if (d := row.moment("last_recalc_date"))}
        begun = {row.text("proj_id") for row in self.tasks.values() if row.text("act_start_date")}
        network.start = min(filter(None, (r.moment("plan_start_date") for r in rows)), default=None)
        first = min(dates.values(), default=None)
        network.data_date = max((dates[key] for key in begun & dates.keys()), default=first)
        if network.data_date != first:
            network.warnings.append(
                f"The projects' data dates differ. Now is the last, {network.data_date:%Y-%m-%d}."
            )
        own = self.calendars.get(rows[0].text("clndr_id")) if rows else None
        self.usual = own or self.calendars.default() or STANDARD
        if options := self.tables.by("SCHEDOPTIONS", "proj_id").get(keys[0]):
            network.retained_logic = options.text("sched_progress_override") != "Y"
            self.lag_calendar = options.text("sched_calendar_on_relationship_lag")
        if self.lag_calendar == "rcal_Successor":
            network.lags_follow = LagHours.THIS_JOB

    def _tell_projects_apart(self, names: dict[str, str]) -> None:
        """Each keeps its own start and data date, and ids that clash take its name."""
        counts = Counter(activity.name for activity in self.activities.values())
        begins = max(filter(None, (self.network.start, self.network.data_date)), default=None)
        for key, activity in self.activities.items():
            project = self.tasks[key].text("proj_id")
            activity.columns = {"Project": names[project], **activity.columns}
            if counts[activity.name] > 1:
                activity.name = f"{names[project]}/{activity.name}"
            if row := self.projects.get(project):
                dates = map(row.moment, ("plan_start_date", "last_recalc_date"))
                own = max(filter(None, dates), default=None)
                if own and begins and own > begins:
                    activity.constraints.append(Constraint(Bound.NOT_BEFORE, False, own))
                    activity.resumes = max(own, activity.resumes or own)

    def _activity(self, row: XerRow) -> Activity:
        name, kind = row.text("task_code") or row.text("task_id"), row.text("task_type")
        began, ended = row.moment("act_start_date"), row.moment("act_end_date")
        by_dates = Status.DONE if ended else Status.IN_PROGRESS if began else Status.READY
        status = _STATUSES.get(row.text("status_code"), by_dates)
        if kind not in _TYPES or row.text("status_code") not in ("", *_STATUSES):
            self.network.remark(Caveat.UNKNOWN_VALUE, name)
        planned = row.number("target_drtn_hr_cnt", -MOST_HOURS, MOST_HOURS)
        left = row.number("remain_drtn_hr_cnt", -MOST_HOURS, MOST_HOURS)
        hours = (
            left if planned is None or (status == Status.READY and left is not None) else planned
        )
        if kind in ("TT_Mile", "TT_FinMile"):
            hours = left = 0
        elif hours is None or hours < 0:
            self.network.remark(Caveat.NO_DURATION, name)
        calendar = self.calendars.get(row.text("clndr_id"))
        if not calendar and (row.text("clndr_id") or self.usual is STANDARD):
            self.network.remark(Caveat.NO_CALENDAR, name)
        activity = Activity(
            name,
            row.text("task_name"),
            calendar or self.usual,
            max(hours or 0, 0),
            status,
            is_overhead=kind in ("TT_LOE", "TT_WBS"),
            is_start_milestone=kind != "TT_FinMile"
            and not (left if status == Status.IN_PROGRESS else hours),
            priority=_PRIORITIES.get(row.text("priority_type")),
            columns=self.wbs.columns(row.text("wbs_id")),
        )
        if status != Status.READY:
            activity.actual_start = began
        if status == Status.DONE:
            activity.actual_end = ended
        elif status == Status.IN_PROGRESS:
            activity.remaining_hours = left and max(left, 0)
            activity.resumes = row.moment("resume_date")
        activity.start, activity.end = _dates_of(row)
        self._constrain(activity, row)
        return activity

    def _constrain(self, activity: Activity, row: XerRow) -> None:
        if activity.status == Status.DONE or activity.is_overhead:
            return
        for suffix in ("", "2"):
            kind = row.text(f"cstr_type{suffix}")
            if kind == "CS_ALAP":
                self.network.remark(Caveat.ALAP, activity.name)
            elif kind in _CONSTRAINTS and (moment := row.moment(f"cstr_date{suffix}")):
                is_on_end, *bounds = _CONSTRAINTS[kind]
                activity.constraints += [Constraint(each, is_on_end, moment) for each in bounds]
            elif kind:
                self.network.remark(Caveat.UNKNOWN_VALUE, activity.name)
        if outside := row.moment("external_early_start_date"):
            activity.constraints.append(Constraint(Bound.NOT_BEFORE, False, outside))
            self.network.remark(Caveat.OUTSIDE_LINK, activity.name)
        if row.text("expect_end_date"):
            self.network.remark(Caveat.EXPECTED_FINISH, activity.name)

    def _link(self, row: XerRow) -> None:
        key, before_key = row.text("task_id"), row.text("pred_task_id")
        activity, before = self.activities.get(key), self.activities.get(before_key)
        if not activity:
            if before:
                self.network.remark(Caveat.LOST_LINK, before.name)
            return
        kind = row.text("pred_type").removeprefix("PR_")[:2] or "FS"
        if kind not in ("FS", "SS", "FF", "SF"):
            raise row.refuse("pred_type", "must be PR_FS, PR_SS, PR_FF or PR_SF")
        lag = row.number("lag_hr_cnt", -MOST_LAG_HOURS, MOST_LAG_HOURS) or 0.0
        if not before:
            self._link_from_outside(activity, self.tasks.get(before_key), kind, lag)
            return
        is_on_the_clock = not lag or self.lag_calendar == "rcal_24Hour"
        activity.predecessors.append(
            Predecessor(before, kind, lag if is_on_the_clock else WorkingLag(lag))
        )
        is_by_project = self.lag_calendar.startswith("rcal_Proj")
        if lag and is_by_project and before.calendar is not self.usual:
            self.network.remark(Caveat.LAG_CALENDAR, activity.name)

    def _link_from_outside(
        self, activity: Activity, row: XerRow | None, kind: str, lag: float
    ) -> None:
        if row and (moment := _dates_of(row)[kind[0] == "F"]):
            calendar = self.calendars.get(row.text("clndr_id")) or self.usual
            ready = calendar.end_from(moment, lag)
            activity.constraints.append(Constraint(Bound.NOT_BEFORE, kind[1] == "F", ready))
            self.network.remark(Caveat.OUTSIDE_LINK, activity.name)
        else:
            self.network.remark(Caveat.LOST_LINK, activity.name)


def _dates_of(row: XerRow) -> tuple[datetime | None, datetime | None]:
    """Start and Finish as P6 shows them: actual, or else early, or else planned."""
    start, end = (
        next(
            filter(
                None, (row.moment(f"{kind}_{side}_date") for kind in ("act", "early", "target"))
            ),
            None,
        )
        for side in ("start", "end")
    )
    return start, end
