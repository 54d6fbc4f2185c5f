"""What could be done on an asset during a stop that nobody planned."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice
from typing import NamedTuple

from wrenchtime.core.methods.routines.turn_calendar import outlooks_of
from wrenchtime.core.methods.routines.turn_jobs import job_maker
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, JobType, Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.exact.time_indexed_milp import ExactModel
from wrenchtime.core.scheduling.goal import Goal, starts_of
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import charges, cost_of_placing
from wrenchtime.core.scheduling.scheduler import schedule

_OTHER_PLACES, _EXACT_SECONDS = 4, 20
_LOOK_AHEAD_WEEKS, _LOOK_AHEAD_MOVES = 8, 3000


def routines_as_jobs(plan: Plan, asset: str, until: datetime) -> list[Job]:
    """Those whose window is open by then, and that have no job yet, as Release would make them."""
    taken = set(plan.job_named)
    has_routines = any(routine.asset == asset for routine in plan.routines)
    return [
        job_maker(outlook, taken)(turn)
        for outlook in (outlooks_of(plan, until) if has_routines else ())
        for turn in outlook.turns[:1]
        if outlook.rhythm.routine.asset == asset and turn.release < until and not turn.has
    ]


def priced_for_later(plan: Plan, jobs: list[Job], since: datetime) -> list[Job]:
    """Each with a Deferral cost of what it would cost after the stop, if it were well scheduled.

    That is little where the asset's timetable has a gap, or where the jobs can share a set-up.
    """
    if not jobs:
        return []
    week = timedelta(weeks=1)
    last = max(since, *(job.due or since for job in jobs))
    end = min(last + week, since + _LOOK_AHEAD_WEEKS * week)
    # One that is due further off has as good a choice of moments in its own last weeks.
    ahead = [j.changed(due=None, deadline=None) if j.due and j.due > end else j for j in jobs]
    ahead = [j.changed(due=max(j.due, since)) if j.due else j for j in ahead]  # Lateness is apart.
    alone = Plan(
        plan.settings.changed(start=since, end=end, now=None, objective=Objective.COST),
        jobs=tuple(job.changed(routine="") for job in ahead),
        crews=plan.crews,
        people=plan.people,
        timetables=plan.timetables,
        assets=plan.assets,
        setups=plan.setups,
        priorities=plan.priorities,
    ).with_settings(purpose=None)
    found = schedule(alone, iterations=_LOOK_AHEAD_MOVES)
    empty = Occupancy(found.model)
    apart = {}
    for task in found.model.tasks:
        costs = cost_of_placing(empty, task, task.openings())
        apart[task.name] = float(costs.min()) if len(costs) else task.deferral_cost
    share = found.total / (sum(apart.values()) or 1)
    return [job.changed(deferral_cost=apart[job.name] * share) for job in jobs]


def _starts_in_stop(occupancy: Occupancy, task: Task, first: int, last: int) -> list[int]:
    """A job waits for its chain of set-ups, which go up one after another from the stop's start."""
    plan, horizon = occupancy.model.plan, occupancy.model.horizon
    ready = first + horizon.steps_up(
        sum(setup.duration_hours for setup in plan.setup_chain(task.job.setup))
    )
    openings = task.openings().between(ready, last, 0, last)
    openings = openings.where(occupancy.keeps_limits(task, openings))
    return [] if task.is_barred else openings.starts.tolist()


def _cheapest_first(occupancy: Occupancy, task: Task, without: Iterable[Task] = ()) -> list[int]:
    with occupancy.trying((each, LEFT_OUT) for each in (task, *without)):
        openings = occupancy.fitting(task)
        costs = cost_of_placing(occupancy, task, openings)
    return [int(start) for start in openings.starts[costs.argsort(kind="stable")]]


def _wholly_in_or_out(current: Occupancy, in_stop: dict[Task, list[int]], last: int) -> None:
    """A plain Schedule may by chance have a job overlap the stop, or begin before its set-ups."""
    for task, starts in in_stop.items():
        if 0 <= (start := current.starts[task.index]) < last and start not in starts:
            proper = [s for s in _cheapest_first(current, task) if s >= last or s in starts]
            current.move(task, proper[0] if proper else start)


def _with_ways_out(
    current: Occupancy, in_stop: dict[Task, list[int]], last: int
) -> dict[Task, list[int]]:
    """The asset's jobs may come into the stop, and jobs that hold their crews then may give way."""
    choices, crews = dict(in_stop), {crew for task in in_stop for crew, _ in task.needs}
    for task in current.placed():
        is_free = task.pin is None and not task.in_progress
        if is_free and current.starts[task.index] < last and not crews.isdisjoint(dict(task.needs)):
            for without in ((), in_stop):  # It may take the place that one of them leaves.
                after = (s for s in _cheapest_first(current, task, without) if s >= last)
                choices[task] = [*choices.get(task, []), *islice(after, _OTHER_PLACES)]
    return choices


class StopWork(NamedTuple):
    before: Outcome
    """Ordinary scheduling, with the stop merely laid over it."""
    after: Outcome
    candidates: list[Task]
    chosen: list[Task]
    saving: float
    is_proven: bool


def _ordinary(plan: Plan, stop: Job, seconds: float, progress: Progress) -> Plan:
    """A plain Schedule, which loses production to the stop but gets no free downtime from it."""
    assert stop.pinned_start
    over = (stop.pinned_start - horizon_of(plan).start) / timedelta(hours=1) + stop.hours_left
    held = {
        job.name: {"lead_hours": max(over, job.lead_hours or 0)}
        for job in plan.jobs
        if (job.type, job.asset) == (JobType.PRODUCTION, stop.asset)
    }
    part = progress.part(0, 0.7, "Scheduling without the stop")
    found = schedule(with_jobs_changed(plan, held), seconds=seconds, progress=part).plan
    progress.check(0.7, "Filling the stop")
    return replace(found, jobs=(*plan.jobs, stop))


def shortfall(outcome: Outcome) -> tuple[int, int]:
    """The rules that it breaks, and the required jobs that it leaves out."""
    return sum(not each.is_excused for each in outcome.breaches), len(outcome.required_left_out)


def _mended(before: Outcome, starts: list[int]) -> Outcome:
    """The exact model only counts heads and knows no limits, so its answer is mended and judged."""
    after = Outcome(before.model, tuple(starts))
    if not before.occupancy.is_counted:
        mended, details = by_priority(before.model, starts, before.details).schedule
        after = Outcome(before.model, tuple(mended), details=details)
    return min(after, before, key=shortfall)


def _saving(before: Outcome, after: Outcome, stop: Task, chosen: list[Task]) -> float:
    """The chosen jobs' free downtime, less what ordinary scheduling does better without it."""

    def price_of_stop(outcome: Outcome, without: list[Task]) -> float:
        def downtime(lifted: list[Task]) -> float:
            with outcome.occupancy.trying((task, LEFT_OUT) for task in lifted):
                found = charges(outcome.occupancy, [stop])
                return sum(charge.amount for charge in found if charge.part == "downtime")

        return downtime(without) - downtime([*without, stop])

    plain = min(each.total - price_of_stop(each, []) for each in (before, after))
    return plain - (after.total - price_of_stop(after, chosen))


def best_stop_work(plan: Plan, stop: Job, seconds: float, progress: Progress) -> StopWork:
    """`stop` is a pinned job that stops the asset from Now. It is not in the plan yet."""
    model = build_model(_ordinary(plan, stop, seconds, progress))
    current = by_priority(model, starts_of(model, model.plan.schedule), model.booked)
    before = Outcome(model, tuple(current.starts), details=current.schedule.details)
    first, last = current.span(stop_task := model.task_named[stop.name])
    in_stop = {
        task: starts
        for task in model.tasks
        if task.job.asset == stop.asset and not task.produces
        if task.pin is None and not task.in_progress
        if (starts := _starts_in_stop(current, task, first, last))
    }
    after, is_proven = before, True
    if in_stop:
        goal = Goal(replace(model, limits=[]), is_plain=True)
        _wholly_in_or_out(current, in_stop, last)
        choices = _with_ways_out(current, in_stop, last)
        starts, solved = ExactModel(goal, current.starts, choices, progress).solve(_EXACT_SECONDS)
        after, is_proven = _mended(before, starts), solved.is_proven
    chosen = [
        task
        for task, starts in in_stop.items()
        if (start := after.starts[task.index]) in starts
        if task.stops or start != before.starts[task.index]
    ]
    saving = _saving(before, after, stop_task, chosen)
    if saving < 0.005:
        after, chosen, saving = before, [], 0.0
    return StopWork(before, after, list(in_stop), chosen, saving, is_proven)
