"""Opportunity: an asset is down anyway, so what is worth doing on it now?"""

from dataclasses import dataclass, replace
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.stop_work import routines_as_jobs, starts_to_choose_from
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import unused_id, with_jobs_changed, without_rows
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.exact.time_indexed_milp import ExactModel
from wrenchtime.core.scheduling.explanations.reasons import change_in_words
from wrenchtime.core.scheduling.goal import Goal, starts_of
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import change_from
from wrenchtime.core.studies.common.now import step_of_now
from wrenchtime.core.studies.common.question_columns import now_column
from wrenchtime.core.studies.common.study import (
    Block,
    Dates,
    Finding,
    Mark,
    Proposal,
    Strip,
    Study,
    Table,
)

_SECONDS = 20


@dataclass(frozen=True)
class OpportunityQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "What is down.", "", required=True
    )
    hours: float | None = column(
        "Down for (h)",
        Hours(Time.CALENDAR, most=8766, above_zero=True),
        "Clock hours.",
        required=True,
    )
    now: datetime | None = now_column()


def _outcomes(current: Occupancy, starts: list[int], first: int) -> tuple[Outcome, Outcome]:
    """Before and after. The exact model only counts heads, so names and set-ups are mended."""
    model, details = current.model, current.schedule.details
    before = Outcome(model, tuple(current.starts), details=details)
    if current.is_counted:
        return before, Outcome(model, tuple(starts))
    mended, details = by_priority(model, starts, details, not_before=first).schedule
    after = Outcome(model, tuple(mended), details=details)
    return before, min(before, after, key=lambda each: (len(each.required_left_out), each.total))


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
    routines = routines_as_jobs(plan, asset, horizon.moment(last))
    model = build_model(replace(plan, jobs=(*plan.jobs, stop, *routines)))
    current = by_priority(model, starts_of(model, plan.schedule), model.booked, not_before=first)
    choices = starts_to_choose_from(current, asset, first, last)
    goal = Goal(model, is_plain=True)
    starts, solved = (
        ExactModel(goal, current.starts, choices, progress).solve(_SECONDS)
        if choices
        else (current.starts, None)
    )
    progress.check(1, "")
    before, after = _outcomes(current, starts, first)
    starts = list(after.starts)
    moved = [task for task in model.tasks if starts[task.index] != current.starts[task.index]]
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
        "",
        [t.job.description or t.name for t in chosen],
        blocks,
        [Mark("Down", 0), Mark("Back up", hours)],
        Dates(began),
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
    "An asset is down anyway. This finds the jobs and routines that are worth doing in the stop.",
    _opportunity,
    OpportunityQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
