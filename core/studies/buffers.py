"""Buffers: the gap to leave after each uncertain job."""

from dataclasses import dataclass

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.handover_gaps import cost_with_spare_people, handovers_of
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Number
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
    bars,
)

GAPS = "Best gaps"


@dataclass(frozen=True)
class BufferQuestion(Record):
    delay_cost: float | None = column(
        "Delay cost/h", Number(above_zero=True), "Blank is that of the jobs that come next."
    )
    idle_cost: float | None = column(
        "Idle cost/h", Number(above_zero=True), "Blank is the wages of the job's crew."
    )
    notice_hours: float = column(
        "Notice (h)",
        Hours(Time.CALENDAR),
        "That production needs before a job with no set time.",
        1,
    )


def _buffers(plan: Plan, question: BufferQuestion, progress: Progress) -> Finding:
    outcome = assess(plan := with_horizon_written(plan))
    progress.check(0.5, "Weighing gaps")
    handovers, step_hours = (
        handovers_of(outcome, question.delay_cost, question.idle_cost),
        outcome.model.horizon.step_hours,
    )
    handovers.sort(key=lambda each: each.cost(each.kept_gap(step_hours)) - each.cost(0))
    kept = {each.task.name: each.kept_gap(step_hours) for each in handovers}
    options = {
        "No gaps": sum(each.cost(0) for each in handovers),
        GAPS: sum(each.cost(max(0, each.best_gap)) for each in handovers),
        "Spare people": cost_with_spare_people(outcome.model, handovers),
        "One job at a time": sum(each.idle_cost * question.notice_hours for each in handovers),
    }
    best = min(options, key=lambda name: round(options[name], 6))
    overview = bars(
        "Delay and idling, by way of working",
        "Expected cost",
        list(options),
        {"": list(options.values())},
    )

    def picture(row: int) -> list[Picture]:
        each = handovers[row]
        gaps = np.linspace(-1.5 * each.sd, 3 * each.sd, 80).tolist()
        marks = [Mark(f"Best {wording.hours(each.best_gap)}", each.best_gap)]
        return [
            overview,
            Chart(
                f"After {each.task.name}",
                "Gap (h)",
                "Expected cost",
                [Series("", gaps, list(map(each.cost, gaps)))],
                marks,
            ),
        ]

    rows = [
        [
            h.task.name,
            h.task.job.description,
            wording.hours(h.sd),
            wording.money(h.delay_cost),
            wording.money(h.idle_cost),
            wording.hours(h.best_gap),
            wording.hours(kept[h.task.name]),
            wording.money(h.cost(0) - h.cost(kept[h.task.name])),
        ]
        for h in handovers
    ]
    count = sum(gap > 1e-9 for gap in kept.values())
    notes = [
        f"Apply gives {wording.counted(count, 'job')} a Buffer, in whole steps. Schedule again "
        "to keep them, and Risk shows what they bought."
        if count
        else "No job is worth a Buffer of a whole step."
    ]
    if any(each.best_gap < 0 for each in handovers):
        notes.append("A gap below 0 says that idling is dearer than delay; no gap is then kept.")
    return Finding(
        f"Cheapest is “{best}”: {wording.money(options[best])} in delay and idling, against "
        f"{wording.money(options['No gaps'])} with no gaps."
        if best != "No gaps"
        else "Leave no gaps: idling costs more here than delay does.",
        {
            "recommended": best,
            "options": options,
            "jobs": [
                {
                    "job": h.task.name,
                    "gap": h.best_gap,
                    "cost": h.cost(h.best_gap),
                    "buffer": kept[h.task.name],
                }
                for h in handovers
            ],
        },
        [
            Table(
                "Gaps",
                (
                    "Job",
                    "Description",
                    "SD",
                    "Delay cost/h",
                    "Idle cost/h",
                    "Best gap",
                    "Kept",
                    "Saves",
                ),
                rows,
                picture,
            )
        ],
        notes=notes,
        proposals=[
            Proposal(
                "gaps",
                with_jobs_changed(
                    plan,
                    {name: {"buffer_hours": round(gap, 6) or None} for name, gap in kept.items()},
                ),
            )
        ],
    )


BUFFERS = Study(
    "Weighs delaying the next job against leaving the crew idle. It reads Duration SD and Rate/h.",
    _buffers,
    BufferQuestion,
    "Keep the gaps",
    True,
    prices_jobs=True,
)
