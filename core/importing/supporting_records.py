"""What a plan needs around imported jobs: its settings, crews, shifts, assets and priorities."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import time, timedelta

import numpy as np

from wrenchtime.core.importing import plan_purposes, starting_values
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.closed_rows import LONGEST_SHUTDOWN
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.lag_hours import with_hours_for_lags
from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.horizon import horizon_of, next_monday
from wrenchtime.core.plan.plan import ASSETS, SHEET_NAMED, Plan, spellings_of
from wrenchtime.core.plan.records import Asset, Crew, Job, Objective, Priority, Purpose
from wrenchtime.core.plan.setup_records import Setup
from wrenchtime.core.plan.template import DAY_SHIFT, new_plan
from wrenchtime.core.plan.timetable_week import PRESETS, minutes_of

_BACKLOG_WEEKS = 4
"""A backlog is commonly kept at two to four weeks of its crews' work."""
_DAY = timedelta(days=1)


@dataclass
class Supplies:
    crews: list[Crew] = field(default_factory=list)
    timetables: list[str] = field(default_factory=list)
    setups: list[str] = field(default_factory=list)


def _shifts(backlog: Backlog, choices: Choices, purpose: Purpose) -> str:
    return choices.shifts or plan_purposes.suggested_shifts(backlog, purpose)


def hours_a_week(shifts: str) -> float:
    return float(minutes_of([PRESETS[shifts]]).sum()) / 60


def empty_plan_for(backlog: Backlog, choices: Choices) -> Plan:
    """The settings and priorities for what is being planned."""
    purpose = choices.purpose or Purpose.DATES
    jobs = plan_purposes.jobs_for(backlog, purpose)
    if purpose == Purpose.WEEK:
        start = choices.start or next_monday()
        end = start + starting_values.WEEK
    elif purpose == Purpose.SHUTDOWN:
        start = choices.start or plan_purposes.suggested_start(backlog, purpose)
        end = start + _shutdown_span(jobs, hours_a_week(_shifts(backlog, choices, purpose)))
    else:
        start, end = starting_values.fit_horizon(plan_purposes.dated(jobs, purpose), choices.start)
    plan = replace(new_plan(), timetables=(), priorities=_priorities_for(jobs))
    return plan.with_settings(
        start=start,
        end=end,
        step_minutes=starting_values.fit_step_minutes(Plan(jobs=tuple(jobs)), end - start),
        objective=Objective.FINISH if purpose == Purpose.SHUTDOWN else Objective.COST,
        purpose=choices.purpose,
        # Or a Due of 00:00 would be saved as the day before, and not look like the list's.
        whole_days=not any(
            m and m.time() == time() for job in jobs for m in (job.due, job.deadline)
        ),
    )


def _shutdown_span(jobs: Sequence[Job], weekly_hours: float) -> timedelta:
    """As long as its longest chain, and as nine in ten of its listed starts. It grows later."""
    jobs = [job for job in jobs if not job.is_overhead]
    hours = starting_values.longest_chain_hours(jobs, is_nonstop=weekly_hours == 7 * 24)
    chain = starting_values.WEEK * hours / weekly_hours
    starts = starting_values.main_cluster(
        sorted(job.listed_start for job in jobs if job.listed_start)
    )
    listed = starts[len(starts) * 9 // 10] - starts[0] + _DAY if starts else _DAY
    return math.ceil(min(max(chain, listed), LONGEST_SHUTDOWN) / _DAY) * _DAY


def _priorities_for(jobs: Sequence[Job]) -> tuple[Priority, ...]:
    """A scale other than 1 to 5 is spread over the built-in costs, so that its steps all count."""
    ranks = sorted({job.priority for job in jobs if job.priority is not None})
    built_in = [row.rank for row in BUILT_IN_PRIORITIES]
    if len(ranks) < 2 or set(ranks) <= set(built_in):
        return BUILT_IN_PRIORITIES
    places = np.linspace(0, min(len(ranks), len(built_in)) - 1, len(ranks))

    def spread(name: str) -> list[float]:
        logs = np.log([getattr(row, name) for row in BUILT_IN_PRIORITIES])
        return [float(f"{x:.3g}") for x in np.exp(np.interp(places, range(len(logs)), logs))]

    costs = map(spread, ("waiting_cost", "late_cost", "deferral_cost"))
    return tuple(Priority(*row) for row in zip(ranks, *costs, strict=True))


def _hours_for(plan: Plan, weekly_hours: float) -> Callable[[Job], float]:
    """The working hours in which a crew of the guessed size is to get a job done."""
    horizon = horizon_of(plan)
    hours = weekly_hours * ((horizon.end - horizon.start) / starting_values.WEEK)
    if plan.settings.purpose != Purpose.WEEK:
        return lambda _: hours

    def hours_for(job: Job) -> float:
        is_this_weeks = job.listed_start and horizon.start <= job.listed_start < horizon.end
        is_later = job.release and job.release > horizon.end
        return math.inf if is_later else hours if is_this_weeks else hours * _BACKLOG_WEEKS

    return hours_for


def with_supplies(
    plan: Plan, names: Sequence[str], backlog: Backlog, choices: Choices
) -> tuple[Plan, Supplies]:
    """The plan with whatever these jobs of it name and it lacks, and a list of that."""
    jobs = [plan.job_named[name] for name in names]
    shifts = _shifts(backlog, choices, choices.purpose or plan.settings.purpose or Purpose.DATES)
    hours_for = _hours_for(plan, hours_a_week(shifts))
    guessed = starting_values.guess_crews(jobs, shifts, hours_for, choices.crew_sizes)
    plan, added = supplied_for(plan, jobs, guessed, backlog.assets)
    return with_hours_for_lags(plan, names, backlog.table), added


def supplied_for(
    plan: Plan, jobs: Sequence[Job], guessed: list[Crew], assets: list[Asset]
) -> tuple[Plan, Supplies]:
    """Of the guessed crews and the listed assets, only what the plan lacks goes in."""

    def unknown(sheet: str, names: list[str]) -> list[str]:
        known = set(plan.ids(SHEET_NAMED[sheet]))
        return [name for name in dict.fromkeys(names) if name and name not in known]

    new_crews = set(unknown("Crews", [crew.name for crew in guessed]))
    added = Supplies([crew for crew in guessed if crew.name in new_crews])
    named = [*(crew.timetable for crew in added.crews), *(job.timetable for job in jobs)]
    added.timetables = unknown("Timetables", named)
    added.setups = unknown("Setups", [job.setup for job in jobs])
    periods = (replace(PRESETS.get(name, DAY_SHIFT), name=name) for name in added.timetables)
    supplied = replace(
        plan,
        crews=(*plan.crews, *added.crews),
        timetables=(*plan.timetables, *periods),
        setups=(*plan.setups, *map(Setup, added.setups)),
        assets=_assets(plan, assets, {job.asset for job in jobs if job.stops_asset}),
    )
    return supplied, added


def _assets(plan: Plan, listed: list[Asset], stopped: set[str]) -> tuple[Asset, ...]:
    """A row for each asset that has something to say. What the planner has typed stays."""
    reading = Reading(names={"Assets": spellings_of(plan.ids(ASSETS))})
    told = {reading.known("Assets", asset.name) or asset.name: asset for asset in listed}

    def filled_in(asset: Asset) -> Asset:
        new = told.pop(asset.name, asset)
        blanks = [name for name in ("description", "location") if not getattr(asset, name)]
        changes = {name: getattr(new, name) for name in blanks if getattr(new, name)}
        return asset.changed(**changes) if changes else asset

    old = [filled_in(asset) for asset in plan.assets]
    return (*old, *(a for a in told.values() if a.description or a.location or a.name in stopped))
