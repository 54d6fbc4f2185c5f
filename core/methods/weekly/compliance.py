"""The backlog in crew-weeks, and how much of what was promised was done."""

from collections import defaultdict
from datetime import datetime
from typing import NamedTuple

from wrenchtime.core.plan.calendars import weekly_hours
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import ends_of_done_jobs
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import JobType, Status
from wrenchtime.core.plan.week_records import PastWeek


class CrewBacklog(NamedTuple):
    crew: str
    ready_hours: float
    waiting_hours: float
    hours_a_week: float
    """Regular hours, less those that Loading holds free."""

    def weeks(self, hours: float) -> float | None:
        return hours / self.hours_a_week if self.hours_a_week else None


class Compliance(NamedTuple):
    met: int
    of: int

    @property
    def share(self) -> float | None:
        return self.met / self.of if self.of else None

    def __str__(self) -> str:
        return (
            f"{self.met / self.of:.0%} ({self.met:,} of {self.of:,})"
            if self.of
            else "nothing to count"
        )


def plannable_hours_a_week(plan: Plan) -> dict[str, float]:
    start, hours = horizon_of(plan).start, dict.fromkeys(plan.ids(CREWS), 0.0)
    for row in plan.crew_rows:
        if not row.extra_cost:
            hours[row.name] += (
                (row.size or 0)
                * weekly_hours(plan, row.timetable, start)
                * (row.loading_percent or plan.settings.loading_percent)
                / 100
            )
    return hours


def backlog(plan: Plan) -> list[CrewBacklog]:
    hours: dict[tuple[str, bool], float] = defaultdict(float)
    for job in plan.jobs:
        for crew, people in () if job.is_closed else job.needs:
            hours[crew, job.status == Status.WAITING] += people * job.hours_left
    return [
        CrewBacklog(crew, hours[crew, False], hours[crew, True], regular)
        for crew, regular in plannable_hours_a_week(plan).items()
    ]


def schedule_compliance(plan: Plan) -> Compliance:
    """Of the jobs that the baseline promised by End, those done by End."""
    end, ended = horizon_of(plan).end, ends_of_done_jobs(plan)
    counted = {job.name for job in plan.jobs if job.status != Status.CANCELLED}
    promised = [
        row.job for row in plan.baseline if row.job in counted and row.end and row.end <= end
    ]
    return Compliance(sum(job in ended and ended[job] <= end for job in promised), len(promised))


def preventive_compliance(plan: Plan) -> Compliance:
    """Of the preventive jobs due in the horizon, or overdue at its start, those done by Due."""
    horizon, ended = horizon_of(plan), ends_of_done_jobs(plan)
    met = counted = 0
    for job in plan.jobs:
        due = job.due or job.deadline
        if (
            job.type != JobType.PREVENTIVE
            or job.status == Status.CANCELLED
            or not due
            or due > horizon.end
        ):
            continue
        is_history = (
            job.status == Status.DONE and max(due, ended.get(job.name, due)) <= horizon.start
        )
        counted += not is_history
        met += not is_history and job.status == Status.DONE and ended.get(job.name, due) <= due
    return Compliance(met, counted)


def week_as_it_ends(plan: Plan, moved_on_to: datetime) -> PastWeek:
    horizon, ended = horizon_of(plan), ends_of_done_jobs(plan)
    promises, pms = schedule_compliance(plan), preventive_compliance(plan)
    open_jobs = [job for job in plan.jobs if not job.is_closed]
    waiting = sum(job.work_hours for job in open_jobs if job.status == Status.WAITING)
    crews = backlog(plan)
    capacity = sum(crew.hours_a_week for crew in crews)
    emergencies = (job.name for job in plan.jobs if job.type == JobType.EMERGENCY)
    return PastWeek(
        horizon.start,
        moved_on_to,
        promised=promises.of,
        kept=promises.met,
        pms_due=pms.of,
        pms_on_time=pms.met,
        break_ins=sum(
            horizon.start < ended.get(job, horizon.start) <= horizon.end for job in emergencies
        ),
        open_jobs=len(open_jobs),
        ready_work=round(sum(job.work_hours for job in open_jobs) - waiting, 2),
        waiting_work=round(waiting, 2),
        crew_weeks=round(sum(c.ready_hours for c in crews) / capacity, 2) if capacity else None,
    )
