"""How each past week went."""

from dataclasses import dataclass
from datetime import datetime

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.value_kinds import Moment, Number

_COUNT, _FIGURE = Number(whole=True), Number()


# fmt: off
@dataclass(frozen=True)
class PastWeek(Record):
    start: datetime | None = column("Start", Moment(), "When it began.", required=True)
    end: datetime | None = column("End", Moment(), "When the plan moved on from it.", required=True)
    promised: int = column("Promised", _COUNT, "The jobs that its baseline promised by End.", 0)
    kept: int = column("Done as promised", _COUNT, "Those of them that were done by End.", 0)
    pms_due: int = column("PMs due", _COUNT, "Preventive jobs due in it, or overdue before.", 0)
    pms_on_time: int = column("PMs on time", _COUNT, "Those of them that were done by Due.", 0)
    break_ins: int = column("Break-ins", _COUNT, "Emergency jobs that ended in it.", 0)
    open_jobs: int = column("Open jobs", _COUNT, "The backlog at its end.", 0)
    ready_work: float = column("Ready work", _FIGURE, "That backlog's person-hours, if ready.", 0)
    waiting_work: float = column("Waiting work", _FIGURE, "And if Waiting.", 0)
    crew_weeks: float | None = column(
        "Crew-weeks", _FIGURE, "The ready work over what all crews' regular hours hold in a week.")
# fmt: on
