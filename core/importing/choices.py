"""The planner's answers about a list, and the way that an import asks for one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Purpose


@dataclass(frozen=True)
class Choices:
    """Whatever is left out is worked out from the file."""

    sheet: str | None = None
    header_row: int | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    """By header. An empty role keeps the column as the planner's own."""
    unused_roles: frozenset[str] = frozenset()
    """What no column of this list means."""
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For status, priority, type and frequency, and for a roster's skill, timetable, mark and
    employment: what each of the list's texts means."""
    day_first: bool | None = None
    decimal_comma: bool | None = None
    default_hours: float | None = None
    unit_hours: float | None = None
    """Of durations that name no unit."""
    links_operations: bool | None = None
    """Whether an order's operations follow each other. They do, except overheads."""
    in_turn: Mapping[str, bool] = field(default_factory=dict, kw_only=True)
    """The same, for single orders."""
    overheads: Mapping[str, bool] = field(default_factory=dict, kw_only=True)
    """By job or order, whether it only lasts as long as the other jobs do."""
    is_history: bool = False
    """Keep the rows that are complete, as Done."""
    encoding: str | None = None
    purpose: Purpose | None = None
    start: datetime | None = None
    shifts: str | None = None
    """The preset timetable that new crews work, and people whose shift is not known."""
    crew_sizes: Mapping[str, int] = field(default_factory=dict)
    routines: bool | None = None
    """Whether it is a list of PMs, each with how often it is done. Otherwise it is of jobs."""
    frequency_unit: str | None = None
    """Of frequencies that name none: days, weeks, months, years, hours, km, miles or cycles."""
    has_groups: bool | None = None
    """Whether a routine with no asset is on the one that is named above it."""
    people: bool | None = None
    """Whether it is a roster: people, with their trades and shifts."""
    replaces_crews: bool = False
    """Whether a roster's people replace the Crews rows that the planner typed, or add to them."""
    project: str | None = None
    """Which project of a P6 file that has several, by its id; or "all"."""
    unlimited_crews: bool = False
    """Whether a project file's crews are made so large that no job waits for people."""

    @property
    def subject(self) -> Subject:
        return (
            Subject.PEOPLE if self.people else Subject.ROUTINES if self.routines else Subject.JOBS
        )


class QuestionError(PlanError):
    """The import cannot go on until the planner sets one of the choices."""

    def __init__(self, choice: str, problem: Problem) -> None:
        super().__init__([problem])
        self.choice = choice
