"""Release: each turn that falls due gets a job, and each open job gets its turn's dates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from itertools import takewhile
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.routine_terms import for_each
from wrenchtime.core.methods.routines.rhythms import FromLastDone, OnTheCalendar, Turn
from wrenchtime.core.methods.routines.turn_calendar import Outlook, outlooks_of
from wrenchtime.core.methods.routines.turn_history import OpenTurn
from wrenchtime.core.plan.edits import unused_id, with_bookings, with_jobs_changed
from wrenchtime.core.plan.past_work import with_last_done_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Job, JobType, Status
from wrenchtime.core.plan.routine_records import Released, Routine

_DATES = ("release", "due", "deadline")
_LAST_YEAR_OF_A_DEADLINE = 2120


def _cost_of_shifting(outlook: Outlook, hours: float) -> float:
    """Per hour, for doing it so much earlier (−) or later once, then keeping the rhythm."""
    terms, interval = outlook.terms, outlook.rhythm.interval
    setups = 0 if terms.routine.package else terms.setups
    if interval == math.inf:
        return 0
    if not (terms.routine.policy and terms.is_priced):
        # Early, it wastes life; late, it is given as much to hold it.
        return float(f"{(terms.own_cost + setups) / interval:.3g}")
    shifted = interval + hours
    dearer = terms.calendar_rate(shifted, setups) - terms.calendar_rate(interval, setups)
    each = dearer * terms.curve.cycle_length(shifted * terms.pace) / terms.pace / abs(hours)
    return float(f"{max(0.0, float(each)):.3g}")


def job_maker(outlook: Outlook, taken: set[str]) -> Callable[[Turn], Job]:
    rhythm, routine = outlook.rhythm, outlook.rhythm.routine
    duration = outlook.terms.needed("duration_hours", "to make a job of it")
    reach = min(max(rhythm.window, 0.05 * rhythm.interval), 0.9 * rhythm.interval)
    early, late = (_cost_of_shifting(outlook, hours) for hours in (-reach, reach))
    # With neither a limit nor a cost curve to hold it to its date, its priority does.
    is_held = routine.policy or rhythm.clock.limit

    def job(turn: Turn) -> Job:
        name = unused_id(f"{routine.name} {due_as_written(outlook, turn):%Y-%m-%d}", taken)
        taken.add(name)
        return Job(
            name=name,
            description=_description(outlook, turn),
            type=JobType.PREVENTIVE,
            asset=routine.asset,
            setup=routine.setup,
            duration_hours=duration,
            needs=routine.needs,
            stops_asset=routine.stops_asset,
            waiting_cost=0,
            late_cost=late if is_held else None,
            early_cost=early,
            routine=routine.name,
            **_dates_of(outlook, turn),
        )

    return job


def _description(outlook: Outlook, turn: Turn) -> str:
    routine = outlook.rhythm.routine
    included = f" (includes {wording.listed(turn.takes_in, 6)})" * bool(turn.takes_in)
    return (routine.description or routine.name) + included


def due_as_written(outlook: Outlook, turn: Turn) -> datetime:
    """The end of a day is 23:59, as in an imported list: 00:00 would read as the day after."""
    is_day = outlook.rhythm.routine.goes_by_days and turn.due.time() == time()
    return turn.due - timedelta(minutes=is_day)


def _dates_of(outlook: Outlook, turn: Turn) -> dict[str, Any]:
    deadline = (
        turn.deadline if turn.deadline and turn.deadline.year < _LAST_YEAR_OF_A_DEADLINE else None
    )
    return {"release": turn.release, "due": due_as_written(outlook, turn), "deadline": deadline}


@dataclass
class Release:
    plan: Plan
    outlooks: list[Outlook]
    new: list[Job] = field(default_factory=list)
    redated: list[tuple[Job, datetime]] = field(default_factory=list)
    """Each open job whose Due changed, as it was, with its new Due."""
    lapsed: list[Job] = field(default_factory=list)
    held_up: list[Job] = field(default_factory=list)
    """Waiting jobs behind which a later turn fell due. It counts from when they are done."""


def release(plan: Plan, until: datetime, report: Callable[[float], object]) -> Release:
    plan = with_last_done_written(plan)
    result, taken = Release(plan, outlooks_of(plan, until)), set(plan.job_named)
    outlooks = {each.terms: each for each in result.outlooks}
    changes: dict[str, dict[str, Any]] = {}
    records = {row.job: row for row in plan.released if row.job in plan.job_named}

    def release_one(outlook: Outlook) -> None:
        report(outlook.terms.index / len(outlooks))
        for lapsed in outlook.rhythm.lapsed:
            result.lapsed.append(lapsed.job)
            changes[lapsed.job.name] = {"status": Status.CANCELLED}
        for turn in outlook.turns:
            if (has := turn.has) and has.released and not has.expected:
                changes[has.job.name] = _unedited_dates(has, dates := _dates_of(outlook, turn))
                records[has.job.name] = has.released.changed(**dates)
                result.redated += [(has.job, dates["due"])] * (has.job.due != dates["due"])
        if wanted := _without_jobs(outlook, until, result):
            for job in map(job_maker(outlook, taken), wanted):
                result.new.append(job)
                records[job.name] = Released(job.name, job.release, job.due, job.deadline)

    for_each(outlooks, lambda terms: release_one(outlooks[terms]))
    after = with_jobs_changed(plan, changes)
    after = with_bookings(
        after, (Booking(job) for job in changes if _is_misbooked(plan, after, job))
    )
    result.plan = replace(
        after,
        jobs=(*after.jobs, *result.new),
        released=tuple(records.values()),
        routines=tuple(map(_anchored, result.outlooks)),
    )
    return result


def limits_without_jobs(plan: Plan, until: datetime) -> list[str]:
    """The routines whose limit runs out by then, with no job that could keep it."""
    try:
        outlooks = outlooks_of(plan, until) if plan.routines else []
    except PlanError:  # Release says what is wrong with them.
        return []
    return [
        each.name
        for each in outlooks
        for turns in [_without_jobs(each, until, Release(plan, []))]
        if any(turn.deadline and turn.deadline <= until for turn in turns)
    ]


def _without_jobs(outlook: Outlook, until: datetime, result: Release) -> list[Turn]:
    turns = outlook.due_by(until)
    if isinstance(outlook.rhythm, FromLastDone):
        free = list(takewhile(lambda turn: not turn.is_waiting, turns))
        if any(not turn.has for turn in turns[len(free) :]) and (waiting := turns[len(free)].has):
            result.held_up.append(waiting.job)
        turns = free
    return [turn for turn in turns if not turn.has]


def _unedited_dates(has: OpenTurn, dates: dict[str, Any]) -> dict[str, Any]:
    """A date follows its turn unless the planner has changed it since it was released."""
    return {n: dates[n] for n in _DATES if getattr(has.job, n) == getattr(has.released, n)}


def _is_misbooked(before: Plan, after: Plan, name: str) -> bool:
    """Whether new dates have left its booking outside them."""
    job, booking = after.job_named[name], after.booking_of.get(name)
    if job == before.job_named[name] or not (booking and booking.start) or job.pinned_start:
        return False
    is_early = job.release is not None and booking.start < job.release
    is_late = job.deadline is not None and (booking.end or booking.start) > job.deadline
    return job.is_closed or is_early or is_late


def _anchored(outlook: Outlook) -> Routine:
    """Last done moves on, so a routine that keeps to the calendar needs a day that does not."""
    rhythm, routine = outlook.rhythm, outlook.rhythm.routine
    if isinstance(rhythm, OnTheCalendar) and outlook.turns and not rhythm.needs_no_anchor:
        return routine.changed(first_due=rhythm.anchor)
    return routine
