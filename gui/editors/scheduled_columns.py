"""Start and End, which the Jobs table shows from the schedule and does not let be typed in."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.value_kinds import Moment
from wrenchtime.gui.document import Document

NOT_TYPED = "It comes from the schedule. Drag the job on the board, or type a Pinned start."


@dataclass(frozen=True, eq=False, kw_only=True)
class ScheduledColumn(Column):
    moment_of: Callable[[Job], datetime | None]


def _moment(document: Document, at_end: bool, job: Job) -> datetime | None:
    outcome = document.assessment.outcome
    if outcome and (task := outcome.model.task_named.get(job.name)):
        step = outcome.occupancy.time_of(task.index, at_end)
        return outcome.model.horizon.moment(step) if outcome.occupancy.is_placed(task) else None
    booking = document.plan.booking_of.get(job.name)
    return (booking.end if at_end else booking.start) if booking else None


def scheduled_columns(document: Document) -> list[ScheduledColumn]:
    """They stand left of the sheet's own, so that a block from the workbook still lines up."""
    return [
        ScheduledColumn(
            header,
            Moment(),
            NOT_TYPED,
            default=None,
            required=False,
            spellings=(),
            moment_of=partial(_moment, document, at_end),
        )
        for header, at_end in (("Scheduled start", False), ("Scheduled end", True))
    ]
