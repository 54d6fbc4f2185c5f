"""Which hand-outs are wanted, and for whom."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.paper import Paper, local_paper
from wrenchtime.core.views.job_columns import CREW
from wrenchtime.core.views.job_filter import JobFilter


class HandOut(StrEnum):
    DAY = "day"
    PERSON = "person"
    WEEK = "week"
    LIST = "list"
    STOPS = "stops"
    GANTT = "gantt"
    LEFT_OUT = "left-out"
    AHEAD = "look-ahead"


TITLES = {
    HandOut.DAY: "Day sheets",
    HandOut.PERSON: "Day sheets by person",
    HandOut.WEEK: "Week on one page",
    HandOut.LIST: "Crew lists",
    HandOut.STOPS: "Stops by asset",
    HandOut.GANTT: "Gantt",
    HandOut.LEFT_OUT: "Not scheduled",
    HandOut.AHEAD: "Look-ahead",
}
MOST_HOURS_AHEAD = 336


@dataclass(frozen=True)
class LookAhead:
    hours: int = 24
    by: str = CREW
    """A column of the board. Each of its values has its own pages."""

    def __post_init__(self) -> None:
        if not 1 <= self.hours <= MOST_HOURS_AHEAD:
            raise PlanError(f"A look-ahead covers 1 to {MOST_HOURS_AHEAD} hours.")


@dataclass(frozen=True)
class HandOutChoice:
    """Whatever is None is not narrowed."""

    sheets: tuple[HandOut, ...] | None = None
    """None is the usual ones."""
    crews: tuple[str, ...] | None = None
    days: tuple[date, ...] | None = None
    jobs: JobFilter = field(default_factory=JobFilter)
    paper: Paper = field(default_factory=local_paper)
    people: tuple[str, ...] | None = None
    """Whose day sheets by person."""
    look_ahead: LookAhead | None = None

    @property
    def is_narrowed(self) -> bool:
        parts = self.crews, self.days, self.people, self.look_ahead
        return any(part is not None for part in parts) or bool(self.jobs)
