"""Which hand-outs are wanted, and for whom."""

from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from wrenchtime.core.views.job_filter import JobFilter


class HandOut(StrEnum):
    DAY = "day"
    WEEK = "week"
    LIST = "list"
    STOPS = "stops"
    GANTT = "gantt"
    LEFT_OUT = "left-out"


@dataclass(frozen=True)
class HandOutChoice:
    """Whatever is None is not narrowed."""

    sheets: tuple[HandOut, ...] | None = None
    crews: tuple[str, ...] | None = None
    days: tuple[date, ...] | None = None
    jobs: JobFilter = field(default_factory=JobFilter)
