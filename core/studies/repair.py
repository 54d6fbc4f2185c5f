"""Repair around pins: mends the schedule with as few moves as pay."""

from dataclasses import dataclass

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import (
    moves_as_data,
    moves_between,
    moves_in_words,
    new_hands_in_words,
    repair,
)
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.question_columns import seconds_column
from wrenchtime.core.studies.common.schedule_tables import moves_table
from wrenchtime.core.studies.common.study import Finding, Proposal, Study


@dataclass(frozen=True)
class RepairQuestion(Record):
    seconds: float = seconds_column(3)


def _repair(plan: Plan, question: RepairQuestion, progress: Progress) -> Finding:
    before, after = assess(plan), repair(plan, question.seconds, progress)
    moves = moves_between(plan, plan.schedule, after.plan.schedule)
    change = wording.signed_money(after.total - before.total)
    return Finding(
        f"{moves_in_words(moves)}. Change in {after.model.total_noun}: {change}.",
        {**moves_as_data(moves), "total": round(after.total, 2)},
        [moves_table(plan, moves)],
        notes=[
            *(f"Still flagged: {breach.job} {breach.text}." for breach in after.breaches),
            *new_hands_in_words(plan, after.plan),
        ],
        proposals=[Proposal("repaired", after.plan)],
    )


REPAIR = Study(
    "Mends the schedule around its pins, and moves a job only where that pays.",
    _repair,
    RepairQuestion,
    "Accept",
    prices_jobs=True,
)
