"""A project's network as a plan of its own."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.plan_purposes import dated
from wrenchtime.core.importing.projects import project_horizon
from wrenchtime.core.importing.projects.project_crews import CrewLoad, crew_loads
from wrenchtime.core.importing.projects.project_jobs import JobMaker
from wrenchtime.core.importing.projects.project_network import ProjectNetwork
from wrenchtime.core.importing.projects.project_timetables import periods_of, timetable_names
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.projects.work_calendars import WorkCalendar
from wrenchtime.core.importing.starting_values import WEEK
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Objective, Period, Purpose, Status
from wrenchtime.core.plan.template import new_plan

_EXCEPTIONS_BEFORE, _EXCEPTIONS_AFTER = timedelta(days=366), timedelta(days=3 * 366)


@dataclass
class ProjectPlan:
    network: ProjectNetwork
    """With all that there was to remark on."""
    plan: Plan
    """Its crews are as the file gives them."""
    loads: list[CrewLoad]


def plan_of(read: ProjectNetwork, choices: Choices) -> ProjectPlan:
    network = replace(read, remarks={what: [*names] for what, names in read.remarks.items()})
    purpose, (start, now) = choices.purpose or Purpose.SHUTDOWN, _start_and_now(network, choices)
    calendars = timetable_names(each.calendar for each in network.activities)
    actuals = (each.actual_end or each.actual_start for each in network.activities)
    maker = JobMaker(network, calendars, max([now, *filter(None, actuals)]))
    jobs = maker.jobs()
    jobs = jobs if purpose == Purpose.SHUTDOWN else dated(jobs, purpose, now)
    weekly_hours = min(filter(None, (each.weekly_hours for each in calendars)), default=168)
    end = project_horizon.last_moment(jobs, now, weekly_hours)
    loads = crew_loads(maker.crews, network.activities, jobs)
    periods = _periods(network, calendars, start, end)
    if purpose == Purpose.WEEK:
        start, end = now, now + WEEK
    span = end - start
    if purpose == Purpose.SHUTDOWN and not choices.unlimited_crews:
        span = max(span, now - start + _time_for_busiest(loads, weekly_hours))
    step = project_horizon.fitting_step(jobs, periods, now, span)
    start -= timedelta(minutes=start.minute % step)
    plan = replace(
        new_plan(), jobs=tuple(jobs), crews=tuple(x.crew for x in loads), timetables=tuple(periods)
    ).with_settings(
        start=start,
        end=min(end, start + project_horizon.LONGEST),
        now=now if now > start or (network.data_date == now and _has_progress(network)) else None,
        step_minutes=step,
        objective=Objective.FINISH if purpose == Purpose.SHUTDOWN else Objective.COST,
        purpose=purpose,
        lags_follow=network.lags_follow,
        retained_logic=network.retained_logic,
    )
    for resource in network.resources:
        if resource.kind and resource not in maker.crews and resource not in maker.costs:
            network.remark(Omission.IDLE_RESOURCE, resource.name)
    _remark_on_progress(network, plan)
    return ProjectPlan(network, plan, loads)


def _time_for_busiest(loads: list[CrewLoad], weekly_hours: float) -> timedelta:
    """The crews may need far longer than the file allows, and the Step must leave room for it."""
    hours = max((load.work_hours / (load.crew.size or 1) for load in loads), default=0)
    return WEEK * min(hours / weekly_hours, project_horizon.LONGEST / WEEK)


def _has_progress(network: ProjectNetwork) -> bool:
    return any(each.status != Status.READY for each in network.activities)


def _start_and_now(network: ProjectNetwork, choices: Choices) -> tuple[datetime, datetime]:
    opens = project_horizon.planned_start(network)
    if not choices.start:
        return project_horizon.first_moment(network, opens), opens
    return choices.start, max(choices.start, opens) if _has_progress(network) else choices.start


def _periods(
    network: ProjectNetwork, calendars: dict[WorkCalendar, str], start: datetime, end: datetime
) -> list[Period]:
    first, last = (start - _EXCEPTIONS_BEFORE).date(), (end + _EXCEPTIONS_AFTER).date()
    for calendar, name in calendars.items():
        for day, hours in calendar.exceptions.items():
            if not first <= day <= last and hours != calendar.week[day.weekday()]:
                network.remark(Omission.FAR_EXCEPTION, name)
    return [row for each, name in calendars.items() for row in periods_of(each, name, first, last)]


def _remark_on_progress(network: ProjectNetwork, plan: Plan) -> None:
    now = known_now(plan)
    for job in plan.jobs if _has_progress(network) else ():
        last = job.actual_end or job.actual_start
        if last and network.data_date and last > network.data_date:
            network.remark(Caveat.LATE_ACTUAL, job.name)
        listed = job.listed_start if job.status == Status.READY else job.listed_end
        if listed and listed < now and job.is_open_work:
            network.remark(Caveat.OVERDUE, job.name)
