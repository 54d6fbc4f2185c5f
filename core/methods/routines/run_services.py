"""Writes a production run into the plan, with its services as turns of their routine."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.routines.turn_calendar import outlooks_of
from wrenchtime.core.methods.routines.turn_jobs import job_maker
from wrenchtime.core.methods.simulation.production_kernel import SERVICE
from wrenchtime.core.methods.simulation.production_order import Order
from wrenchtime.core.plan.calendars import open_minutes
from wrenchtime.core.plan.edits import unused_id, with_bookings, without_rows
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.records import Booking, Job, JobType, Status
from wrenchtime.core.plan.routine_records import Released
from wrenchtime.core.plan.spans import later

_MOST_MINUTES = 2 * 366 * 1440
_DATES = ("release", "due", "deadline")


class Run(NamedTuple):
    plan: Plan
    services: int
    """Between the jobs. A closing service is not among them."""
    has_closing_service: bool
    replaced: list[str]
    """The released turns that became services, or that the services made needless."""


def _open_turns(plan: Plan, routine: str) -> list[Job]:
    repairs = JobType.CORRECTIVE, JobType.EMERGENCY
    jobs = (job for job in plan.jobs if job.routine == routine and job.type not in repairs)
    return [job for job in jobs if not job.is_closed and not job.is_under_way]


def fixed_turns(plan: Plan, routine: str) -> list[str]:
    """Those that the planner has pinned or holds back, which a run leaves alone."""
    return [
        j.name for j in _open_turns(plan, routine) if j.pinned_start or j.status != Status.READY
    ]


def _free_turns(plan: Plan, routine: str) -> list[Job]:
    """The services of an earlier run come first, so that they stay what they were."""
    fixed = fixed_turns(plan, routine)
    free = (job for job in _open_turns(plan, routine) if job.name not in fixed)
    return sorted(free, key=lambda j: (j.run_order or np.inf, j.due or datetime.max))


def _ends(plan: Plan, order: Order, sequence: list[int]) -> list[datetime]:
    """When each item ends if the run begins now, and goes on whenever the asset is needed."""
    now = known_now(plan)
    hours = np.cumsum([order.service[1] if x == SERVICE else order.hours[x] for x in sequence])
    if periods := [row for row in plan.timetables if row.name == order.terms.asset.timetable]:
        reach = int(min(60 * (20 * hours[-1] + 336), _MOST_MINUTES))
        minutes = open_minutes(periods, now, reach).cumsum().searchsorted(60 * hours - 1e-6) + 1
        hours = np.maximum(hours, minutes / 60)
    return [later(now, round(60 * each) / 60) for each in hours.tolist()]


def _with_services(plan: Plan, order: Order, sequence: list[int], ends: list[datetime]) -> Plan:
    """Each service takes over an open turn while there is one."""
    routine, turns = order.terms.routine, _free_turns(plan, order.terms.name)
    jobs, records = dict(plan.job_named), {row.job: row for row in plan.released}
    services = list[str]()
    for place, (item, end) in enumerate(zip(sequence, ends, strict=True), 1):
        if item != SERVICE:
            jobs[order.jobs[item].name] = order.jobs[item].changed(run_order=place)
            continue
        name = unused_id(f"{routine.name} run {len(services) + 1}", jobs)
        job = (
            turns.pop(0)
            if turns
            else Job(
                name,
                routine.description or routine.name,
                JobType.PREVENTIVE,
                setup=routine.setup,
                duration_hours=routine.duration_hours,
                needs=routine.needs,
                routine=routine.name,
            )
        )
        # Later limits count from the service before, which the scheduler sees to.
        dates = {"release": None, "due": end, "deadline": None if services else job.deadline}
        costs = {"waiting_cost": 0, "late_cost": 0, "early_cost": None}
        jobs[job.name] = job.changed(
            asset=routine.asset, stops_asset=True, keep_out=False, run_order=place, **dates | costs
        )
        # With no dates as released, Release takes the job's own as the planner's choice.
        records[job.name] = records.get(job.name, Released(job.name)).changed(
            **dict.fromkeys(_DATES)
        )
        services.append(job.name)
    return replace(plan, jobs=tuple(jobs.values()), released=tuple(records.values()))


def _without(plan: Plan, jobs: list[Job]) -> Plan:
    names = {job.name for job in jobs}
    return without_rows(plan, JOBS, {p for p, job in enumerate(plan.jobs) if job.name in names})


def _still_due(plan: Plan, order: Order, spare: list[Job], until: datetime) -> list[Job]:
    """The jobs that Release would make by then, if the spare turns were gone."""
    alone = replace(_without(plan, spare), routines=(order.terms.typed.changed(replaces=()),))
    (outlook,) = outlooks_of(alone, until)
    turns = (turn for turn in outlook.due_by(until) if not turn.has)
    return list(map(job_maker(outlook, set(plan.job_named)), turns))


def _as_released(job: Job) -> Released:
    return Released(job.name, job.release, job.due, job.deadline)


def _with_spare_turns(plan: Plan, order: Order, spare: list[Job], end: datetime) -> Plan:
    """The turns left over take the dates that now follow the run, as far as those reach."""
    until = max([end, *(job.due for job in spare if job.due and job.run_order is None)])
    wanted = _still_due(plan, order, spare, until + timedelta(minutes=1))  # 23:59 is midnight.
    # A fixed calendar goes on through the run. Cancelled, those turns are not released later.
    changed = [j.changed(status=Status.CANCELLED) for j in wanted if j.due and j.due <= end]
    records, gone = {row.job: row for row in (*plan.released, *map(_as_released, changed))}, []
    coming = wanted[len(changed) :][: sum(job.run_order is None for job in spare)]
    for job in reversed(spare):
        if job.run_order is None and coming:
            turn = coming.pop()
            changed.append(job.changed(**{name: getattr(turn, name) for name in _DATES}))
            records[job.name] = _as_released(changed[-1])
        elif job.name in records or job.run_order is not None:
            gone.append(job)
        else:  # Another system's work order stays on record. With a date it would count as a skip.
            changed.append(job.changed(status=Status.CANCELLED, due=None))
    jobs = plan.job_named | {job.name: job for job in changed}
    unbooked = (Booking(job.name) for job in changed if job != plan.job_named.get(job.name))
    after = replace(plan, jobs=tuple(jobs.values()), released=tuple(records.values()))
    return _without(with_bookings(after, unbooked), gone)


def with_run(plan: Plan, order: Order, sequence: list[int]) -> Run:
    """`sequence` has the order's jobs and the services in turn.

    If its interval would still run out before the run is over, that turn closes the run.
    """
    services, ends = sequence.count(SERVICE), _ends(plan, order, sequence)
    turns, draft = _free_turns(plan, order.terms.name), _with_services(plan, order, sequence, ends)
    is_timed = not order.terms.typed.keeps_to_calendar
    closes = is_timed and bool(_still_due(draft, order, turns[services:], ends[-1]))
    if closes:
        ends = _ends(plan, order, sequence := [*sequence, SERVICE])
    elif not services:
        return Run(_without(draft, [job for job in turns if job.run_order]), 0, False, [])
    # The scheduler may start the run later. While it is on time, so are its services.
    latest = min(max(job.due or datetime.max for job in order.jobs), horizon_of(plan).end)
    ends = [end + max(latest - ends[-1 - closes], timedelta()) for end in ends]
    after = _with_services(plan, order, sequence, ends)
    after = _with_spare_turns(after, order, turns[services + closes :], ends[-1])
    replaced = [
        job.name
        for job in turns
        for now in [after.job_named.get(job.name)]
        if job.run_order is None and (not now or now.is_closed or now.run_order)
    ]
    return Run(after, services, closes, replaced)
