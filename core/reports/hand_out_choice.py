"""Which hand-outs are wanted, and for whom."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from wrenchtime.core.reports.paper import Paper, local_paper
from wrenchtime.core.views.job_filter import JobFilter


class HandOut(StrEnum):
    DAY = "day"
    PERSON = "person"
    WEEK = "week"
    LIST = "list"
    STOPS = "stops"
    GANTT = "gantt"
    LEFT_OUT = "left-out"


TITLES = {
    HandOut.DAY: "Day sheets",
    HandOut.PERSON: "Day sheets by person",
    HandOut.WEEK: "Week on one page",
    HandOut.LIST: "Crew lists",
    HandOut.STOPS: "Stops by asset",
    HandOut.GANTT: "Gantt",
    HandOut.LEFT_OUT: "Not scheduled",
}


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

    @property
    def is_narrowed(self) -> bool:
        return (self.crews, self.days, self.people) != (None, None, None) or bool(self.jobs)
