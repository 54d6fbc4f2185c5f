"""What has become of each routine's turns so far."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import ends_of_done_jobs, known_now, last_done
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.routine_clocks import replacers_of
from wrenchtime.core.plan.routine_records import Released

_MINUTE = timedelta(minutes=1)


class OpenTurn(NamedTuple):
    job: Job
    released: Released | None
    """None for a job that Release did not make, or whose dates it can no longer tell."""
    due: datetime
    """The date that it stands for."""
    expected: datetime | None
    """Set if its time is not Release's to choose: when it is likely to be done."""
    is_unreported: bool

    @property
    def may_lapse(self) -> bool:
        job = self.job
        return not self.expected and job.status == Status.READY and not job.pinned_start


@dataclass
class History:
    last_done: datetime | None = None
    last_begun: datetime = datetime.min
    """Within that turn. A midnight would not tell which day is meant."""
    done_day: date | None = None
    done_through: datetime = datetime.min
    """The latest date for which a turn was done."""
    skipped: list[datetime] = field(default_factory=list)
    open: list[OpenTurn] = field(default_factory=list)


def _as_released(job: Job) -> Released | None:
    """A plan that kept no record still has each turn's date in its id."""
    if job.due and job.name.startswith(f"{job.routine} {job.due:%Y-%m-%d}"):
        return Released(job.name, job.release, job.due, job.deadline)
    return None


def histories_of(plan: Plan) -> dict[str, History]:
    histories, now = defaultdict[str, History](History), known_now(plan)
    records, start = {row.job: row for row in plan.released}, horizon_of(plan).start
    ends, replacers = ends_of_done_jobs(plan), replacers_of(plan)
    began = {
        (job.routine, ends[job.name]): job.actual_start
        for job in plan.jobs
        if job.routine and job.name in ends
    }
    for name, moment in last_done(plan).items():
        starts = [
            began[by, moment] for by in (name, *replacers.get(name, ())) if (by, moment) in began
        ]
        # A job ends at the midnight after its day, and a typed date stands for the one before.
        within = moment - _MINUTE if starts else moment + _MINUTE
        begun = min([within, *(start + _MINUTE for start in starts if start)])
        histories[name] = History(moment, begun, within.date())
    for job in plan.jobs:
        # A repair that names a routine renews its part, but is none of its turns.
        if not job.routine or job.type in (JobType.CORRECTIVE, JobType.EMERGENCY):
            continue
        history, released = histories[job.routine], records.get(job.name) or _as_released(job)
        due = (released.due if released else None) or job.due
        if job.status == Status.DONE:
            history.done_through = max(history.done_through, due or datetime.min)
        elif job.status == Status.CANCELLED:
            history.skipped += [due] if due else []
        else:
            booking = plan.booking_of.get(job.name)
            booked = booking.start if booking else None
            is_unreported = job.status == Status.READY and bool(booked and start <= booked < now)
            expected = None
            if job.is_under_way:
                expected = now + timedelta(hours=job.hours_left)
            elif booking and is_unreported:
                expected = booking.end or booked
            elif not released or job.due != released.due:
                expected = max(job.due or now, now)
            history.open.append(OpenTurn(job, released, due or now, expected, is_unreported))
    for history in histories.values():
        history.skipped.sort()
        history.open.sort(key=lambda turn: turn.due)
    return histories
