"""Buffers: the gap to leave after each uncertain job."""

import math
from dataclasses import dataclass, replace

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.handover_gaps import (
    Handover,
    buffers_kept,
    handovers_of,
    spare_name,
    spare_people,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Crew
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

NO_GAPS, GAPS, SPARE, ONE_AT_A_TIME = "No gaps", "Best gaps", "Spare people", "One job at a time"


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
        "The warning that production needs, if jobs are handed out one at a time.",
        1,
    )


def _written(
    plan: Plan, handovers: list[Handover], buffers: dict[str, float], spares: list[Crew]
) -> Plan:
    """One way of working takes the place of any other that was applied before."""
    needed = {need.crew for job in plan.jobs for need in job.needs}
    needed |= {need.crew for routine in plan.routines for need in routine.needs}
    old = {spare_name(name) for name in plan.ids(CREWS)} - needed
    crews = [row for row in plan.crews if row.name not in old or row in spares]
    changes = {
        name: {"buffer_hours": math.floor(buffers.get(name, 0) * 1e6 + 1e-4) / 1e6 or None}
        for name in (each.task.name for each in handovers)
    }
    crews += [row for row in spares if row not in crews]
    return with_jobs_changed(replace(plan, crews=tuple(crews)), changes)


def _on_applying(best: str, buffered: int, spares: list[Crew], notice_hours: float) -> str:
    if best == GAPS:
        return (
            f"Apply gives {wording.counted(buffered, 'job')} a Buffer, in whole steps. Schedule "
            "again to leave those gaps, then run Risk to see their effect."
        )
    sizes = dict.fromkeys(f"{row.size:,} as {row.name}" for row in spares)
    more = {
        SPARE: f" In Crews it adds {wording.listed(list(sizes), 6)} on each regular shift, whom "
        "no schedule books.",
        ONE_AT_A_TIME: " Hand each next job out when the one before has ended, with "
        f"{wording.hours(notice_hours)} of notice.",
    }
    return "Apply clears these jobs' Buffers." + more.get(best, "")


def _buffers(plan: Plan, question: BufferQuestion, progress: Progress) -> Finding:
    outcome = assess(plan := with_horizon_written(plan))
    progress.check(0.5, "Weighing gaps")
    handovers = handovers_of(outcome, question.delay_cost, question.idle_cost)
    buffers = buffers_kept(outcome.model, handovers)
    slack = {h.task.name: h.slack(outcome.model.horizon.step_hours) for h in handovers}
    kept, (with_spares, spares) = slack | buffers, spare_people(outcome.model, handovers)

    def saved(each: Handover) -> float:
        return each.cost(slack[each.task.name]) - each.cost(kept[each.task.name])

    handovers.sort(key=saved, reverse=True)
    options = {
        NO_GAPS: sum(each.cost(slack[each.task.name]) for each in handovers),
        GAPS: sum(each.cost(kept[each.task.name]) for each in handovers),
        SPARE: with_spares,
        ONE_AT_A_TIME: sum(each.idle_cost * question.notice_hours for each in handovers),
    }
    ranked = sorted(options, key=lambda name: round(options[name], 6))
    best = ranked[0]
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
            wording.hours(buffers.get(h.task.name, 0)),
            wording.money(saved(h)),
        ]
        for h in handovers
    ]
    notes = [_on_applying(best, len(buffers), spares, question.notice_hours)]
    if any(each.best_gap < 0 for each in handovers):
        notes.append("A gap below 0 says that idling is dearer than delay; no gap is then kept.")
    return Finding(
        f"Cheapest is “{best}”: {wording.money(options[best])} in delay and idling, against "
        f"{wording.money(options[NO_GAPS])} with no gaps."
        if best != NO_GAPS
        else f"Leave no gaps: none is worth a whole step. Expect {wording.money(options[best])} in "
        "delay and idling.",
        {
            "recommended": best,
            "options": options,
            "jobs": [
                {
                    "job": h.task.name,
                    "gap": h.best_gap,
                    "cost": h.cost(h.best_gap),
                    "buffer": buffers.get(h.task.name, 0.0),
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
                    "Buffer",
                    "Saves",
                ),
                rows,
                picture,
            )
        ],
        notes=notes,
        proposals=[
            Proposal(
                "gaps" if name == GAPS else name.lower(),
                _written(
                    plan, handovers, buffers if name == GAPS else {}, spares * (name == SPARE)
                ),
                name,
            )
            for name in ranked
        ],
    )


BUFFERS = Study(
    "Weighs delaying the next job against leaving the crew idle. It reads Duration SD and Rate/h.",
    _buffers,
    BufferQuestion,
    "Apply",
    True,
    prices_jobs=True,
)
