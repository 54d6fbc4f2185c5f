"""The Buffers study: the gap to leave after each uncertain job."""

import math
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.breakdown_queue import erlang_loss
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.kinds import Hours, Number
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.outcome import Outcome, assess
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

_NORMAL = NormalDist()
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
        "Notice (h)", Hours(), "That production needs before a job with no set time.", 1
    )


def expected_delay(gap: float) -> float:
    """Of the next job, after a gap. Both are in SDs of a normal duration."""
    return _NORMAL.pdf(gap) - gap * (1 - _NORMAL.cdf(gap))


class Handover(NamedTuple):
    task: Task
    sd: float
    delay_cost: float
    idle_cost: float

    def cost(self, gap_hours: float) -> float:
        delay = self.sd * expected_delay(gap_hours / self.sd)
        return self.delay_cost * delay + self.idle_cost * (delay + gap_hours)

    @property
    def best_gap(self) -> float:
        """Negative where idling is the dearer: the next job had best be called early."""
        share = self.delay_cost / (self.delay_cost + self.idle_cost)
        return self.sd * _NORMAL.inv_cdf(min(max(share, 1e-6), 1 - 1e-6))

    def kept_gap(self, step_hours: float) -> float:
        """The best gap that the schedule's steps can hold."""
        slack = self.task.length * step_hours - self.task.job.hours_left
        steps = max(0.0, (self.best_gap - slack) / step_hours)
        return min(
            (slack + n * step_hours for n in (math.floor(steps), math.ceil(steps))), key=self.cost
        )


def _hourly_stake(model: Model, task: Task) -> float:
    downtime = (
        model.assets[task.asset].downtime_cost if task.stops and task.asset is not None else 0
    )
    return (
        task.waiting_cost + task.late_cost * (task.due is not None) + downtime
    ) / model.horizon.step_hours


def _handovers(outcome: Outcome, question: BufferQuestion) -> list[Handover]:
    model, occupancy = outcome.model, outcome.occupancy
    stakes = [_hourly_stake(model, task) for task in model.tasks]
    in_crew = [
        [t.index for t in model.tasks if crew in dict(t.needs)] for crew in range(len(model.crews))
    ]
    typical = [fmean([stakes[index] for index in members] or [0]) for members in in_crew]
    handovers, unpaid = [], set()
    for task in (task for task in model.tasks if task.job.duration_sd_hours and task.length):
        # Which of the crew's jobs comes next changes with every schedule, so their mean stands
        # for it.
        delay = max([0, *(typical[crew] for crew, _ in task.needs)]) + sum(
            stakes[tie.after] for tie in task.leads
        )
        idle = question.idle_cost or sum(
            model.crews[crew].shifts[0].row.rate * people for crew, people in task.needs
        )
        if not idle:
            unpaid.add(task.name)
        elif occupancy.is_placed(task) or not model.plan.schedule:
            handovers.append(
                Handover(task, task.job.duration_sd_hours or 0, question.delay_cost or delay, idle)
            )
    if unpaid:
        raise PlanError(
            f"Idling costs nothing after {wording.listed(sorted(unpaid))}. Give their crews a "
            "Rate/h, or give Idle cost/h."
        )
    if not handovers:
        raise PlanError(
            "No scheduled job has a Duration SD. Fill that in for the jobs that may overrun."
        )
    return handovers


def _with_spare_people(model: Model, handovers: list[Handover]) -> float:
    """No gaps, and in each crew as many spare gangs as pay, but at least one.

    An overrun then delays the next job only if it finds every spare gang busy.
    """
    total = sum(each.idle_cost * each.sd * expected_delay(0) for each in handovers)
    for index in {each.task.needs[0][0] if each.task.needs else -1 for each in handovers}:
        own = [
            each
            for each in handovers
            if (each.task.needs[0][0] if each.task.needs else -1) == index
        ]
        duty = (np.count_nonzero(model.crews[index].regular) if index >= 0 else 0) or model.steps
        duty_hours, overruns = (
            duty * model.horizon.step_hours,
            [each.sd * expected_delay(0) for each in own],
        )
        delays = sum(each.delay_cost * hours for each, hours in zip(own, overruns, strict=True))
        gang = fmean(each.idle_cost for each in own) * duty_hours
        total += min(
            n * gang + delays * erlang_loss(n, sum(overruns) / duty_hours) for n in range(1, 30)
        )
    return total


def _buffers(plan: Plan, question: BufferQuestion, progress: Progress) -> Finding:
    outcome = assess(plan := with_horizon_written(plan))
    progress.check(0.5, "Weighing gaps")
    handovers, step_hours = _handovers(outcome, question), outcome.model.horizon.step_hours
    handovers.sort(key=lambda each: each.cost(each.kept_gap(step_hours)) - each.cost(0))
    kept = {each.task.name: each.kept_gap(step_hours) for each in handovers}
    options = {
        "No gaps": sum(each.cost(0) for each in handovers),
        GAPS: sum(each.cost(max(0, each.best_gap)) for each in handovers),
        "Spare people": _with_spare_people(outcome.model, handovers),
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
    "Buffers",
    "Weighs delaying the next job against leaving the crew idle. It reads Duration SD and Rate/h.",
    _buffers,
    BufferQuestion,
    "Keep the gaps",
    True,
    prices_jobs=True,
)
