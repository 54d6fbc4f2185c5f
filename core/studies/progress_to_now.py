"""Progress: move Now on, and say at once what became of the work that was booked before it."""

from dataclasses import dataclass
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.reported_work import (
    Unreported,
    caught_up,
    left_behind,
    settled,
    with_now,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.value_kinds import Choice
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.now import step_of_now
from wrenchtime.core.studies.common.question_columns import now_column
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table

_FATES = {Status.DONE: "done, as scheduled", Status.IN_PROGRESS: "under way, as scheduled"}


@dataclass(frozen=True)
class ProgressQuestion(Record):
    now: datetime | None = now_column()
    unreported: Unreported = column(
        "Work booked before Now",
        Choice(Unreported),
        "What became of the jobs that nobody has reported on. leave keeps them where they are.",
        Unreported.LEAVE,
    )


def _progress(plan: Plan, question: ProgressQuestion, _: Progress) -> Finding:
    now = question.now or max(horizon_of(plan).moment(step_of_now(plan, None)), known_now(plan))
    outcome = assess(with_now(plan, now))
    after, names = settled(outcome, question.unreported), outcome.unreported
    if question.unreported == Unreported.DONE:
        names = [*left_behind(outcome), *caught_up(outcome).unreported]
    is_left = question.unreported == Unreported.LEAVE
    other = "stays where it is" if is_left else "back in the backlog"
    fates = {name: _FATES.get(after.job_named[name].status, other) for name in names}
    rows = [
        [
            name,
            task.job.description,
            short_moment(
                outcome.model.horizon.moment(task.pin)
                if task.pin is not None
                else plan.booking_of[name].start or now
            ),
            fate,
        ]
        for name, fate in fates.items()
        for task in [outcome.model.task_named[name]]
    ]
    jobs = wording.counted(len(names), "job was", "jobs were")
    return Finding(
        f"Now is {short_moment(now)}. {jobs} booked before it and not reported.",
        {"now": now, "unreported": names, "jobs": fates},
        [Table("Not reported", ("Job", "Description", "Booked", "What happens"), rows)],
        notes=["Record the exceptions first, on the board or in Jobs. Then Schedule."]
        * bool(names),
        proposals=[Proposal("progress", after)],
    )


PROGRESS = Study(
    "Moves Now on, and takes the work booked before it as done or as not started.",
    _progress,
    ProgressQuestion,
    "Record",
    is_instant=True,
)
