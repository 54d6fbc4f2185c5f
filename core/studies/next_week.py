"""Next week: move the horizon on, and carry open work over."""

from dataclasses import dataclass
from datetime import timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.routines.turn_jobs import limits_without_jobs
from wrenchtime.core.methods.weekly.compliance import Compliance
from wrenchtime.core.methods.weekly.rollover import is_awaiting_schedule, rolled
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Number, YesNo
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table


@dataclass(frozen=True)
class RollQuestion(Record):
    days: int = column("Days", Number(least=1, most=3660, whole=True), "How far to move on.", 7)
    assume_done: bool = column(
        "Count scheduled work as done",
        YesNo(),
        "Otherwise only jobs whose Status is Done are.",
        False,
    )


def _still_standing(plan: Plan) -> list[str]:
    if not plan.setup_work:
        return []
    model = build_model(plan)
    names = wording.listed([model.setups[setup].name for setup in model.standing], 8)
    return [f"The work on set-ups is taken to have gone as booked. Still up: {names or 'none'}."]


def _limits_passed(after: Plan) -> list[str]:
    """No schedule of the new week can keep these, so this is the time to hear of them."""
    start = horizon_of(after).start
    jobs = [j.name for j in after.jobs if not j.is_closed and j.deadline and j.deadline <= start]
    told = {
        "Not done, and past their Deadline when the new week starts": jobs,
        "Not released, and past their limit when the new week starts": limits_without_jobs(
            after, start
        ),
    }
    return [f"{text}: {wording.listed(names, 6)}." for text, names in told.items() if names]


def _roll(plan: Plan, question: RollQuestion, _: Progress) -> Finding:
    after, fates = rolled(plan, question.days, assume_done=question.assume_done)
    carried = [job.name for job in after.jobs if not job.is_closed]
    week = after.past_weeks[-1]
    rows = [[job, plan.job_named[job].description, fate] for job, fate in fates.items()]
    horizon = horizon_of(after)
    start, end = horizon.start, horizon.end
    again = "It has only just moved on, and this leaves those days unscheduled. "
    return Finding(
        again
        * is_awaiting_schedule(plan)
        + f"The plan moves on to {start:%Y-%m-%d} – {end - timedelta(minutes=1):%Y-%m-%d}, with "
        f"{wording.counted(len(carried), 'open job')}.",
        {"start": start, "end": end, "open_jobs": len(carried), "jobs": fates},
        [Table("The work that was scheduled", ("Job", "Description", "What happens"), rows)],
        notes=[
            f"Schedule compliance: {Compliance(week.kept, week.promised)}. "
            f"Preventive compliance: {Compliance(week.pms_on_time, week.pms_due)}.",
            *_limits_passed(after),
            *["No baseline was frozen, so the last schedule counts as the promise."]
            * (not plan.baseline),
            *_still_standing(after),
            "Pins in the past are lifted, and lead times become release dates.",
            "The new week is not scheduled yet: update the backlog, release, and schedule.",
        ],
        proposals=[Proposal("rolled", after)],
    )


ROLL = Study(
    "Moves the horizon on and carries open work over.",
    _roll,
    RollQuestion,
    "Roll on",
    True,
)
