"""The Opportunity study: an asset is down anyway, so what is worth doing on it now?"""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import islice

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.due_dates import rhythms_of
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import unused_id, with_jobs_changed, without_rows
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.kinds import Hours, Reference
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.exact.time_indexed_milp import ExactModel
from wrenchtime.core.scheduling.explanations.reasons import change_in_words
from wrenchtime.core.scheduling.goal import Goal, starts_of
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import change_from, cost_of_placing
from wrenchtime.core.studies.common.now import now_column, step_of_now
from wrenchtime.core.studies.common.study import Block, Finding, Mark, Proposal, Strip, Study, Table

_SECONDS = 20
_OTHER_PLACES = 4


@dataclass(frozen=True)
class OpportunityQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "What is down.", "", required=True
    )
    hours: float | None = column(
        "Down for (h)", Hours(most=8766, above_zero=True), "Clock hours.", required=True
    )
    now: datetime | None = now_column()


def _routines_as_jobs(plan: Plan, asset: str, until: datetime) -> list[Job]:
    """Those whose window is open by then, and that have no job yet.

    Leaving one for later costs the downtime and set-ups that it would then need.
    """
    start, taken, jobs = horizon_of(plan).start, set(plan.job_named), []
    for rhythm in (
        rhythms_of(plan) if any(routine.asset == asset for routine in plan.routines) else ()
    ):
        terms, routine = rhythm.terms, rhythm.terms.routine
        is_open = rhythm.first - rhythm.window < (until - start) / timedelta(hours=1)
        if routine.asset == asset and is_open and not rhythm.covered:
            job = rhythm.job(*next(rhythm.dates()), start, taken)
            sharing = (
                sum(each.package == routine.package for each in plan.routines)
                if routine.package
                else 1
            )
            later = (
                sum(terms.chain.values()) / sharing
                + routine.stops_asset * job.hours_left * terms.asset.downtime_cost
            )
            jobs.append(job.changed(deferral_cost=later, deadline=None))
    return jobs


def _starts_in_stop(occupancy: Occupancy, task: Task, first: int, last: int) -> list[int]:
    """A job waits for its chain of set-ups, which go up one after another from the stop's start."""
    plan, horizon = occupancy.model.plan, occupancy.model.horizon
    ready = first + horizon.steps_up(
        sum(setup.duration_hours for setup in plan.setup_chain(task.job.setup))
    )
    return [] if task.is_barred else task.openings().between(ready, last, 0, last).starts.tolist()


def _choices(current: Occupancy, asset: str, first: int, last: int) -> dict[Task, list[int]]:
    """The asset's jobs may come into the stop, and jobs that hold their crews then may give way."""
    model = current.model
    free = [
        t
        for t in model.tasks
        if t.pin is None and not t.in_progress and not 0 <= current.starts[t.index] < first
    ]
    choices = {
        t: starts
        for t in free
        if t.job.asset == asset
        and not t.produces
        and (starts := _starts_in_stop(current, t, first, last))
    }
    crews = {crew for task in choices for crew, _ in task.needs}
    for task in free:
        if first <= current.starts[task.index] < last and not crews.isdisjoint(dict(task.needs)):
            with current.trying([(task, LEFT_OUT)]):
                later = current.fitting(task)
                later = later.where(later.starts >= first)
                cheapest = later.starts[
                    cost_of_placing(current, task, later).argsort(kind="stable")
                ]
            after = islice((start for start in cheapest.tolist() if start >= last), _OTHER_PLACES)
            choices[task] = [*choices.get(task, []), *after]
    return choices


def _opportunity(plan: Plan, question: OpportunityQuestion, progress: Progress) -> Finding:
    plan, asset, hours = with_horizon_written(plan), question.asset, question.hours or 0
    if asset not in {
        *plan.names["Assets"],
        *(job.asset for job in plan.jobs),
        *(r.asset for r in plan.routines),
    }:
        raise PlanError(f"Asset: no job, routine or row of Assets is called {asset}.")
    horizon = horizon_of(plan)
    first = step_of_now(plan, question.now)
    last, began = min(first + horizon.steps_down(hours), horizon.steps), horizon.moment(first)
    if last == first:
        raise PlanError(
            f"The stop is shorter than the plan's step of {horizon.step_minutes} minutes."
        )
    # The stop goes in as a pinned job, so that its downtime is paid whatever else is done.
    stop = Job(
        unused_id(f"Stop {asset} {began:%Y-%m-%d}", plan.job_named),
        f"{plan.asset_title(asset)} is down",
        asset=asset,
        duration_hours=(last - first) * horizon.step_hours,
        stops_asset=True,
        pinned_start=began,
        waiting_cost=0,
        deferral_cost=0,
    )
    routines = _routines_as_jobs(plan, asset, horizon.moment(last))
    model = build_model(replace(plan, jobs=(*plan.jobs, stop, *routines)))
    current = by_priority(model, starts_of(model, plan.schedule), not_before=first)
    choices = _choices(current, asset, first, last)
    goal = Goal(model, is_plain=True)
    starts, solved = (
        ExactModel(goal, current.starts, choices, progress).solve(_SECONDS)
        if choices
        else (current.starts, None)
    )
    progress.check(1, "")
    before, after = Outcome(model, tuple(current.starts)), Outcome(model, tuple(starts))
    moved = [task for task in choices if starts[task.index] != current.starts[task.index]]
    chosen = [
        task for task in moved if task.job.asset == asset and first <= starts[task.index] < last
    ]
    applied = with_jobs_changed(
        after.plan, {t.name: {"pinned_start": horizon.moment(starts[t.index])} for t in chosen}
    )
    unused = {job.name for job in routines} - {task.name for task in chosen}
    applied = without_rows(
        applied, JOBS, {p for p, job in enumerate(applied.jobs) if job.name in unused}
    )
    saving = before.total - after.total
    rows, ranked = _ranking(after, before, [t for t in choices if t.job.asset == asset], chosen)
    notes = (
        [] if not solved or solved.is_proven else ["The time ran out before this was proven best."]
    )
    if gave_way := [task.name for task in moved if task not in chosen]:
        notes.append(
            f"To free the crews, these move or drop out: {wording.listed(gave_way, 6)}. The "
            "saving allows for that."
        )
    gain = "lower the score by" if after.jobs_with_assumed_costs else "save"
    if not chosen:
        notes.append(
            f"The stop begins {short_moment(began)}. A job must fit inside it with its set-ups, "
            "while its crews are there, and cost less than where it is now."
        )
    blocks = [
        Block(
            row,
            (starts[t.index] - first) * horizon.step_hours,
            (t.end(starts[t.index]) - first) * horizon.step_hours,
            t.job.setup or "No set-up",
        )
        for row, t in enumerate(chosen)
    ]
    strip = Strip(
        f"The stop, from {short_moment(began)}",
        "Hours",
        [t.job.description or t.name for t in chosen],
        blocks,
        [Mark("Down", 0), Mark("Back up", hours)],
    )
    return Finding(
        f"Do {wording.counted(len(chosen), 'job')} in this stop, "
        f"and {gain} {wording.money(saving)}."
        if chosen
        else f"Nothing on {plan.asset_title(asset)} is worth doing in this stop.",
        {
            "saving": round(saving, 2),
            "chosen": [t.name for t in chosen],
            "jobs": ranked,
            "proven": not solved or solved.is_proven,
        },
        [
            Table(
                "What could be done",
                ("Job", "Description", "In this stop", "Worth", "Mainly"),
                rows,
            )
        ],
        [strip] * bool(chosen),
        notes,
        [Proposal("opportunity", applied)],
    )


def _ranking(
    after: Outcome, before: Outcome, candidates: list[Task], chosen: list[Task]
) -> tuple[list[list[str]], list[dict[str, object]]]:
    """The chosen jobs by what each adds to the saving, given the others; then those passed over."""
    horizon, lines = after.model.horizon, []
    for task in candidates:
        changes = (
            change_from(after.occupancy, [(task, before.starts[task.index])])
            if task in chosen
            else []
        )
        worth = sum(charge.amount for charge in changes)
        start = horizon.moment(after.starts[task.index]) if task in chosen else None
        mainly = change_in_words(changes[0]._replace(amount=-changes[0].amount)) if changes else ""
        cells = [
            task.name,
            task.job.description,
            short_moment(start) if start else "no",
            wording.money(worth) * bool(start),
            mainly,
        ]
        lines.append(
            (
                start is None,
                -worth,
                cells,
                {"job": task.name, "start": start, "worth": round(worth, 2)},
            )
        )
    lines.sort(key=lambda line: line[:2])
    return [line[2] for line in lines], [dict(line[3]) for line in lines]


OPPORTUNITY = Study(
    "Opportunity",
    "An asset is down anyway. This finds the jobs and routines that are worth doing in the stop.",
    _opportunity,
    OpportunityQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
