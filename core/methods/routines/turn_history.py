"""What has become of each routine's turns so far."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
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
    """Within that turn, or one under way. A midnight would not tell which day is meant."""
    done_day: date | None = None
    was_a_turn: bool = True
    """Otherwise a repair last did its work, or a routine that replaces it."""
    served: list[datetime] = field(default_factory=list)
    """The dates of the turns that are done or under way, and of done turns that replace them."""
    skipped: list[datetime] = field(default_factory=list)
    open: list[OpenTurn] = field(default_factory=list)
    """Those under way first, and then by date."""

    @property
    def served_through(self) -> datetime:
        return self.served[-1] if self.served else datetime.min


def _as_released(job: Job) -> Released | None:
    """A plan that kept no record still has each turn's date in its id."""
    if job.due and job.name.startswith(f"{job.routine} {job.due:%Y-%m-%d}"):
        return Released(job.name, job.release, job.due, job.deadline)
    return None


def _is_turn(job: Job) -> bool:
    """A repair that names a routine renews its part, but is none of its turns."""
    return job.type not in (JobType.CORRECTIVE, JobType.EMERGENCY)


def _work_done(plan: Plan) -> Iterator[tuple[str, History]]:
    ends, replacers = ends_of_done_jobs(plan), replacers_of(plan)
    ended = {
        (job.routine, ends.get(job.name) or job.due): job
        for job in plan.jobs
        if job.routine and job.status == Status.DONE
    }
    for name, moment in last_done(plan).items():
        keys = ((by, moment) for by in (name, *replacers.get(name, ())))
        jobs = [ended[key] for key in keys if key in ended]
        # A job ends at the midnight after its day, and a typed date stands for the one before.
        within = moment - _MINUTE if jobs else moment + _MINUTE
        begun = min([within, *(job.actual_start + _MINUTE for job in jobs if job.actual_start)])
        was_a_turn = not jobs or any(job.routine == name and _is_turn(job) for job in jobs)
        yield name, History(moment, begun, within.date(), was_a_turn)


def histories_of(plan: Plan) -> dict[str, History]:
    histories, now = defaultdict[str, History](History, _work_done(plan)), known_now(plan)
    records, start = {row.job: row for row in plan.released}, horizon_of(plan).start
    by_days = {routine.name for routine in plan.routines if routine.goes_by_days}
    replaced = defaultdict(list)
    for name, replacers in replacers_of(plan).items():
        for replacer in replacers:
            replaced[replacer].append(name)
    for job in (job for job in plan.jobs if job.routine and _is_turn(job)):
        history, released = histories[job.routine], records.get(job.name) or _as_released(job)
        due = (released.due if released else None) or job.due
        if due and job.routine in by_days and due.time() == time(23, 59):
            due += _MINUTE
        if job.status == Status.DONE:
            for name in (job.routine, *replaced[job.routine]):
                histories[name].served += [due] if due else []
        elif job.status == Status.CANCELLED:
            history.skipped += [due] if due else []
        else:
            booking = plan.booking_of.get(job.name)
            booked = booking.start if booking else None
            is_unreported = job.status == Status.READY and bool(booked and start <= booked < now)
            expected = None
            if job.is_under_way:
                expected = now + timedelta(hours=job.hours_left)
                history.served.append(due or now)
                history.last_begun = max(history.last_begun, (job.actual_start or now) + _MINUTE)
            elif booking and is_unreported:
                expected = booking.end or booked
            elif not released or job.due != released.due:
                expected = max(job.due or now, now)
            history.open.append(OpenTurn(job, released, due or now, expected, is_unreported))
    for history in histories.values():
        history.skipped.sort()
        history.served.sort()
        history.open.sort(key=lambda turn: (not turn.job.is_under_way, turn.due))
    return histories
