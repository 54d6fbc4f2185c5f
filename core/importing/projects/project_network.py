"""What a project file says, in terms that are neither P6's nor MS Project's."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import WorkCalendar
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.records import CrewKind, LagHours, Status

MOST_LINKS = 500_000
ALL_PROJECTS = "all"
UNIQUE_ID = "Unique ID"
"""The own column for what MS Project knows a task by, however its rows are renumbered."""


class Bound(Enum):
    NOT_BEFORE = auto()
    NOT_AFTER = auto()
    MANDATORY = auto()
    MANUAL = auto()


class Constraint(NamedTuple):
    bound: Bound
    is_on_end: bool
    moment: datetime


@dataclass(eq=False)
class Resource:
    name: str
    kind: CrewKind | None
    """None for a material or a cost."""
    available: float | None = None
    calendar: WorkCalendar | None = None


class Predecessor(NamedTuple):
    activity: "Activity"
    kind: str
    lag_hours: float
    """A WorkingLag, or hours on the clock."""


@dataclass(eq=False, slots=True)
class Activity:
    name: str
    description: str
    calendar: WorkCalendar | None
    """None for an elapsed duration."""
    hours: float
    status: Status = Status.READY
    remaining_hours: float | None = None
    actual_start: datetime | None = None
    actual_end: datetime | None = None
    resumes: datetime | None = None
    """What is left of it does not go on before this."""
    start: datetime | None = None
    end: datetime | None = None
    """The file's own dates."""
    is_overhead: bool = False
    is_start_milestone: bool = False
    priority: int | None = None
    constraints: list[Constraint] = field(default_factory=list)
    predecessors: list[Predecessor] = field(default_factory=list, repr=False)
    units: dict[Resource, float] = field(default_factory=dict)
    """How many of each it has at once."""
    work: dict[Resource, float] = field(default_factory=dict)
    """The hours that the file gives each for what is left of it."""
    columns: dict[str, Cell] = field(default_factory=dict)


@dataclass
class ProjectNetwork:
    program: str
    title: str = ""
    start: datetime | None = None
    data_date: datetime | None = None
    lags_follow: LagHours = LagHours.THIS_JOB
    retained_logic: bool = True
    activities: list[Activity] = field(default_factory=list)
    resources: list[Resource] = field(default_factory=list)
    summaries: int = 0
    projects: dict[str, int] = field(default_factory=dict)
    """Those to choose from, each with its number of activities."""
    chosen: str = ""
    is_chosen_by_size: bool = False
    remarks: dict[Caveat | Omission, list[str]] = field(default_factory=dict)
    """Each with the names that it is about, which may be blank."""
    warnings: list[str] = field(default_factory=list)
    """Doubts about the file as a whole."""
    is_own_export: bool = False
    guessed_encoding: str | None = None

    def remark(self, what: Caveat | Omission, name: str = "") -> None:
        self.remarks.setdefault(what, []).append(name)

    def assign(
        self, activity: Activity, resource: Resource | None, units: float, work: float | None
    ) -> None:
        if resource and not resource.kind:
            self.remark(Omission.MATERIAL, resource.name)
        elif resource and units > 0:
            activity.units[resource] = activity.units.get(resource, 0) + units
            left = activity.hours if activity.remaining_hours is None else activity.remaining_hours
            work = units * left if work is None else work
            activity.work[resource] = activity.work.get(resource, 0) + work
        else:
            self.remark(Omission.EMPTY_ASSIGNMENT, activity.name)


def wbs_columns(code: str, names: list[str]) -> dict[str, Cell]:
    """The code, and a column for each level from the top, so that the board can group by any."""
    return {"WBS": code, **{f"WBS {level}": name for level, name in enumerate(names[:8], 1)}}
