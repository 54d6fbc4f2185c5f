"""The gap to leave after a job of uncertain length, as a newsvendor problem."""

import math
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.breakdown_queue import erlang_loss
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.outcome import Outcome

_NORMAL = NormalDist()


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


def handovers_of(
    outcome: Outcome, delay_cost: float | None, idle_cost: float | None
) -> list[Handover]:
    """One for each uncertain job. A cost that is not given comes from the plan."""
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
            stakes[link.after] for link in task.leads
        )
        idle = idle_cost or sum(
            model.crews[crew].shifts[0].row.rate * people for crew, people in task.needs
        )
        if not idle:
            unpaid.add(task.name)
        elif occupancy.is_placed(task) or not model.plan.schedule:
            handovers.append(
                Handover(task, task.job.duration_sd_hours or 0, delay_cost or delay, idle)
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


def cost_with_spare_people(model: Model, handovers: list[Handover]) -> float:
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
