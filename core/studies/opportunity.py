"""Opportunity: an asset is down anyway, so what is worth doing on it now?"""

from dataclasses import dataclass, replace
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import moves_as_data, moves_between
from wrenchtime.core.methods.weekly.stop_work import (
    StopWork,
    best_stop_work,
    priced_for_later,
    routines_as_jobs,
    shortfall,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import unused_id, with_jobs_changed, without_rows
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.routine_records import Released
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.reasons import change_in_words
from wrenchtime.core.scheduling.goal import starts_of
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import change_from
from wrenchtime.core.studies.common.now import at_now
from wrenchtime.core.studies.common.question_columns import now_column, seconds_column
from wrenchtime.core.studies.common.schedule_tables import moves_table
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

FEWEST_MOVES = "fewest moves"


@dataclass(frozen=True)
class OpportunityQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "What is down.", "", required=True
    )
    hours: float | None = column(
        "Down for (h)",
        Hours(Time.CALENDAR, most=8766, above_zero=True),
        "How long the stop lasts, in clock hours.",
        required=True,
    )
    now: datetime | None = now_column()
    seconds: float = seconds_column(
        2, "For the ordinary schedule that the saving is measured against."
    )


def _stop_job(plan: Plan, asset: str, hours: float) -> Job:
    """A pinned job, so that its downtime is paid whatever else is done. It may be there already."""
    horizon, began = horizon_of(plan), plan.settings.now or datetime.min
    steps = min(horizon.steps_down(hours), horizon.steps - horizon.step_up(began))
    if not steps:
        step = horizon.step_minutes
        raise PlanError(f"Down for (h) is shorter than the plan's step of {step} minutes.")
    name = f"Stop {asset} {began:%Y-%m-%d}"
    same = (j for j in plan.jobs if j.name.startswith(name) and j.pinned_start == began)
    stop = next((job for job in same if job.is_to_be_scheduled), None) or Job(
        unused_id(name, plan.job_named),
        f"{plan.asset_title(asset)} is down",
        asset=asset,
        stops_asset=True,
        pinned_start=began,
        waiting_cost=0,
        deferral_cost=0,
    )
    over = horizon.moment(horizon.step_up(began) + steps)
    # Its dates hold it in place even if its pin is lifted with the others.
    return stop.changed(duration_hours=steps * horizon.step_hours, release=began, deadline=over)


def _with_the_work(plan: Plan, routines: list[Job], work: StopWork) -> Plan:
    """With the chosen jobs pinned. A routine's job keeps its dates and its limit."""
    moment, starts = work.after.model.horizon.moment, work.after.starts
    pins = {task.name: {"pinned_start": moment(starts[task.index])} for task in work.chosen}
    new = [job for job in routines if job.name in pins]
    records = (Released(job.name, job.release, job.due, job.deadline) for job in new)
    plan = replace(plan, jobs=(*plan.jobs, *new), released=(*plan.released, *records))
    return with_jobs_changed(plan, pins)


def _mended(plan: Plan) -> Outcome:
    model = build_model(plan)
    starts, details = by_priority(model, starts_of(model, plan.schedule), model.booked).schedule
    return Outcome(model, tuple(starts), details=details)


def _proposals(idle: Plan, plan: Plan, work: StopWork) -> list[Proposal]:
    """The plan's own schedule, mended, unless only a new one gives the saving.

    `idle` is the plan with the stop and nothing in it, and `plan` has the chosen work too.
    """
    mended = _mended(plan)
    if not work.chosen:
        return [Proposal("opportunity", mended.plan if plan.schedule else plan)]
    best = work.after.plan
    unused = {place for place, job in enumerate(best.jobs) if job.name not in plan.job_named}
    best = replace(without_rows(best, JOBS, unused), jobs=plan.jobs, released=plan.released)
    anew = assess(best)
    if not plan.schedule:
        return [Proposal("opportunity", anew.plan)]
    later = sum(task.deferral_cost for task in work.chosen if task.name not in idle.job_named)
    promised = max(anew.total, _mended(idle).total + later - work.saving)
    is_complete = shortfall(mended) <= shortfall(anew)
    if is_complete and mended.total < promised + 0.005:
        return [Proposal("opportunity", mended.plan)]
    return [Proposal("opportunity", anew.plan), Proposal(FEWEST_MOVES, mended.plan)]


def _strip(work: StopWork, began: datetime, hours: float) -> Strip:
    horizon = work.after.model.horizon
    first = horizon.step_up(began)
    blocks = [
        Block(row, since, until, task.job.setup or "No set-up")
        for row, task in enumerate(work.chosen)
        for since, until in [
            [(step - first) * horizon.step_hours for step in work.after.occupancy.span(task)]
        ]
    ]
    return Strip(
        f"The stop, from {short_moment(began)}",
        "",
        [task.job.description or task.name for task in work.chosen],
        blocks,
        [Mark("Down", 0), Mark("Back up", hours)],
        Dates(began),
    )


def _ranking(work: StopWork) -> tuple[list[list[str]], list[dict[str, object]]]:
    """The chosen jobs by what each adds to the saving, given the others; then those passed over."""
    after, lines = work.after, []
    for task in work.candidates:
        start, changes, was = None, [], work.before.starts[task.index]
        if task in work.chosen:
            start = after.model.horizon.moment(after.starts[task.index])
            changes = change_from(after.occupancy, [(task, was)])
        worth = sum(charge.amount for charge in changes)
        mainly = change_in_words(changes[0]._replace(amount=-changes[0].amount)) if changes else ""
        if start and not changes:
            mainly = "Schedule would put it at this time anyway"
        cells = [short_moment(start), wording.money(worth), mainly] if start else ["no", "", ""]
        data: dict[str, object] = {"job": task.name, "start": start, "worth": round(worth, 2)}
        lines.append((start is None, -worth, [task.name, task.job.description, *cells], data))
    lines.sort(key=lambda line: line[:2])
    return [line[2] for line in lines], [line[3] for line in lines]


def _notes(work: StopWork, began: datetime, proposals: list[Proposal], moved: int) -> list[str]:
    notes = [
        "The saving is against pressing Schedule, which already uses the hours in which "
        "production does not need the asset."
        if work.chosen
        else "A job must fit inside the stop with its set-ups, while its crews are there, and "
        "cost less than at the time that Schedule would give it."
    ]
    if len(proposals) > 1:
        more = assess(proposals[1].plan).total - assess(proposals[0].plan).total
        notes.append(
            f"The rest is scheduled afresh, which changes {wording.counted(moved, 'other job')}. "
            f"“{FEWEST_MOVES}” keeps them where it can, at {wording.signed_money(more)}."
        )
    elif moved:
        notes.append(f"Putting it in the schedule changes {wording.counted(moved, 'other job')}.")
    notes += ["The time ran out before this was proven best."] * (not work.is_proven)
    return [*notes, f"Now is set to {short_moment(began)}, when the stop begins."]


def _opportunity(plan: Plan, question: OpportunityQuestion, progress: Progress) -> Finding:
    asset, hours = question.asset, question.hours or 0
    known = (*(job.asset for job in plan.jobs), *(routine.asset for routine in plan.routines))
    if asset not in {*plan.names["Assets"], *known}:
        raise PlanError(f"Asset: no job, routine or row of Assets is called {asset}.")
    plan = at_now(plan, question.now)
    began, stop = plan.settings.now or datetime.min, _stop_job(plan, asset, hours)
    over = stop.deadline or began
    routines = routines_as_jobs(plan, asset, over)
    others = (job for job in plan.jobs if job.name != stop.name)
    jobs = (*others, *priced_for_later(plan, routines, over))
    work = best_stop_work(replace(plan, jobs=jobs), stop, question.seconds, progress)
    progress.check(1, "")
    idle = replace(plan, jobs=tuple((plan.job_named | {stop.name: stop}).values()))
    proposals = _proposals(idle, _with_the_work(idle, routines, work), work)
    chosen, (rows, ranked) = [task.name for task in work.chosen], _ranking(work)
    moves = moves_between(plan, plan.schedule, proposals[0].plan.schedule)
    moves = [move for move in moves if move.job not in (*chosen, stop.name)]
    gain = "lower the score by" if work.after.jobs_with_assumed_costs else "save"
    headers = "Job", "Description", "In this stop", "Saves", "Main reason"
    return Finding(
        f"Do {wording.counted(len(chosen), 'job')} in this stop, "
        f"and {gain} {wording.money(work.saving)}."
        if chosen
        else f"Nothing on {plan.asset_title(asset)} is worth bringing into this stop.",
        {
            "saving": round(work.saving, 2),
            "chosen": chosen,
            "jobs": ranked,
            "proven": work.is_proven,
            **moves_as_data(moves),
        },
        [Table("What could be done", headers, rows), moves_table(plan, moves, "Other changes")],
        [_strip(work, began, hours)] * bool(chosen),
        _notes(work, began, proposals, len(moves)),
        proposals,
    )


OPPORTUNITY = Study(
    "An asset is down anyway. This finds the jobs and routines that are worth doing in the stop.",
    _opportunity,
    OpportunityQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
