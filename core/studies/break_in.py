"""Break-in: an emergency goes into a week that is under way."""

from dataclasses import dataclass, replace
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import (
    moves_as_data,
    moves_between,
    moves_in_words,
    new_hands_in_words,
    people_by_job,
    repair,
)
from wrenchtime.core.methods.weekly.emergencies import first_start, fixed_work, to_interrupt
from wrenchtime.core.methods.weekly.reported_work import progress_by
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import unused_id, with_bookings, with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import Need, Needs
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Job, JobType
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Number, Reference, Text, YesNo
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.reasons import why_left_out
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.outcome import assess, require_schedule
from wrenchtime.core.scheduling.rules.prices import PART_TITLES
from wrenchtime.core.studies.common.now import at_now
from wrenchtime.core.studies.common.question_columns import now_column, seconds_column
from wrenchtime.core.studies.common.schedule_tables import moves_table
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, bars


@dataclass(frozen=True)
class BreakInQuestion(Record):
    description: str = column("What", Text(), "What has happened.", "")
    hours: float | None = column(
        "Duration (h)",
        Hours(Time.WORKING, above_zero=True),
        "How long the repair takes.",
        required=True,
    )
    needs: tuple[Need, ...] = column("Needs", Needs(), "Such as Mechanic 2.", ())
    asset: str = column(
        "Asset",
        Reference("Assets", must_exist=False),
        "The asset that is down until it is mended.",
        "",
    )
    now: datetime | None = now_column()
    waiting_cost: float | None = column("Waiting cost/h", Number(), "Blank is as for priority 1.")
    interrupt: bool = column(
        "May interrupt work in progress", YesNo(), "Only jobs that can pause.", False
    )
    seconds: float = seconds_column(2)


def _is_alike(old: Job, new: Job) -> bool:
    fields = "type", "description", "asset", "duration_hours", "needs"
    return not old.is_closed and all(getattr(old, name) == getattr(new, name) for name in fields)


def _already_in(plan: Plan, job: Job) -> Finding:
    return Finding(
        f"{job.description} is in the plan already, as {job.name}. Nothing changes.",
        {"job": job.name, "start": job.pinned_start, "change": 0.0, "interrupted": []}
        | moves_as_data([]),
        notes=["To add a second one, describe it differently in What."],
        proposals=[Proposal("break-in", plan)],
    )


def _break_in(plan: Plan, question: BreakInQuestion, progress: Progress) -> Finding:
    plan = at_now(plan, question.now)
    horizon, now = horizon_of(plan), plan.settings.now or datetime.min
    if (known := assess(plan)).model.tasks:
        require_schedule(known, "break into")
    job = Job(
        unused_id(f"EM {now:%m%d-%H%M}", plan.job_named),
        question.description or "Emergency",
        JobType.EMERGENCY,
        question.asset,
        duration_hours=question.hours,
        needs=question.needs,
        stops_asset=bool(question.asset),
        release=now,
        priority=1,
        waiting_cost=question.waiting_cost,
    )
    twins = [each for each in plan.jobs if _is_alike(each, job)]
    if same := next((each for each in twins if each.release == now and each.pinned_start), None):
        return _already_in(plan, same)
    added = assess(replace(plan, jobs=(*plan.jobs, job)))
    task = added.model.task_named[job.name]
    fixed = fixed_work(added, [task])
    stopped = to_interrupt(fixed, task, horizon.step_up(now)) if question.interrupt else []
    with fixed.trying((other, LEFT_OUT) for other in stopped):
        start = first_start(fixed, task)
    if start == LEFT_OUT and not plan.settings.carry_over:
        found = _break_in(plan.with_settings(carry_over=True), question, progress)
        return replace(found, notes=["It runs past End, so Carry over is set.", *found.notes])
    if start == LEFT_OUT:
        raise PlanError(f"The emergency cannot be fitted in: it {why_left_out(fixed, task)}.")
    # What is left of an interrupted job goes on as soon as it can.
    changes = {
        other.name: progress_by(added, other.job, now) | {"pinned_start": None} for other in stopped
    }
    resumed = (
        Booking(other.name, horizon.moment(other.worked(horizon.step_up(now))[0]))
        for other in stopped
    )
    plan = with_bookings(with_jobs_changed(plan, changes), resumed)
    before = assess(plan)
    after = repair(
        replace(plan, jobs=(*plan.jobs, job.changed(pinned_start=horizon.moment(start)))),
        question.seconds,
        progress,
    )
    progress.check(1, "")
    moves = moves_between(plan, plan.schedule, after.plan.schedule)
    change = {PART_TITLES[part]: cost - before.parts[part] for part, cost in after.parts.items()}
    notes = [f"Interrupted: {wording.listed([other.name for other in stopped])}."] * bool(stopped)
    if twins:
        notes.insert(0, f"{twins[0].name} is just like it, and still open. Is this a second one?")
    if people := people_by_job(after.plan).get(job.name):
        notes.append(f"It goes to {wording.listed(people, 8)}.")
    notes += new_hands_in_words(plan, after.plan)
    if plan.crew_rows and not question.needs:
        notes.append("Needs is blank, so it takes nobody and waits for no shift.")
    notes.append(f"Now is set to {short_moment(now)}: what has begun by then stays where it is.")
    return Finding(
        f"{job.description} starts {short_moment(horizon.moment(start))}. "
        f"{moves_in_words(moves)}; the {after.model.total_noun} changes by "
        f"{wording.signed_money(after.total - before.total)}.",
        {
            "job": job.name,
            "start": horizon.moment(start),
            "change": round(after.total - before.total, 2),
            **moves_as_data(moves),
            "interrupted": [t.name for t in stopped],
        },
        [moves_table(plan, moves)],
        [bars("What it costs", "Change in cost", list(change), {"": list(change.values())})],
        notes,
        [Proposal("break-in", after.plan)],
    )


BREAK_IN = Study(
    "Adds an emergency at the first moment it can start, and moves other jobs out of its way. "
    "Nothing changes until you accept.",
    _break_in,
    BreakInQuestion,
    "Accept",
    prices_jobs=True,
)
