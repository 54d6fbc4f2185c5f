"""The gap to leave after a job of uncertain length, as a newsvendor problem."""

import math
from dataclasses import replace
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.breakdown_queue import erlang_loss
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Crew
from wrenchtime.core.scheduling.goal import with_buffers
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.outcome import Outcome

_NORMAL = NormalDist()
_FAR, _MOST_GANGS, _MOST_SPREAD = 40, 30, 10


def expected_delay(gap: float) -> float:
    """Of the next job, after a gap. Both are in SDs of a normal duration."""
    gap = min(gap, _FAR)
    return _NORMAL.pdf(gap) - gap * (1 - _NORMAL.cdf(gap))


class Handover(NamedTuple):
    task: Task
    sd: float
    delay_cost: float
    idle_cost: float

    def delay(self, gap_hours: float) -> float:
        return self.sd * expected_delay(gap_hours / self.sd)

    def cost(self, gap_hours: float) -> float:
        delay = self.delay(gap_hours)
        return self.delay_cost * delay + self.idle_cost * (delay + gap_hours)

    @property
    def best_gap(self) -> float:
        """Negative where idling is the dearer: the next job had best be called early."""
        share = self.delay_cost / (self.delay_cost + self.idle_cost)
        return self.sd * _NORMAL.inv_cdf(min(max(share, 1e-6), 1 - 1e-6))

    def slack(self, step_hours: float) -> float:
        """The gap that it has anyway, since its duration is rounded up to steps."""
        return max(0.0, self.task.length * step_hours - self.task.job.hours_left)

    def gap_in_steps(self, step_hours: float) -> float:
        """The best gap that the schedule's steps can hold."""
        slack = self.slack(step_hours)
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


def _uncertain(outcome: Outcome) -> list[Task]:
    plan = outcome.model.plan
    tasks = outcome.occupancy.placed() if plan.schedule else outcome.model.tasks
    tasks = [task for task in tasks if task.job.duration_sd_hours and task.length]
    why = f"must be at most {_MOST_SPREAD} times Duration (h) for a gap to be worked out"
    if wild := [
        problem_at(plan, JOBS, task.row_index, "duration_sd_hours", why)
        for task in tasks
        if (task.job.duration_sd_hours or 0) > _MOST_SPREAD * (task.job.duration_hours or math.inf)
    ]:
        raise PlanError(wild)
    return tasks


def handovers_of(
    outcome: Outcome, delay_cost: float | None, idle_cost: float | None
) -> list[Handover]:
    """One for each uncertain job. A cost that is not given comes from the plan."""
    model = outcome.model
    stakes = [_hourly_stake(model, task) for task in model.tasks]
    in_crew = [
        [t.index for t in model.tasks if crew in dict(t.needs)] for crew in range(len(model.crews))
    ]
    typical = [fmean([stakes[index] for index in members] or [0]) for members in in_crew]
    handovers, unpaid = [], set()
    for task in _uncertain(outcome):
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
        else:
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


def buffers_kept(model: Model, handovers: list[Handover]) -> dict[str, float]:
    """The gaps that are worth a step, and that the scheduler would really keep."""
    hours, tasks = model.horizon.step_hours, list(model.tasks)
    gaps = {each.task.name: each.gap_in_steps(hours) for each in handovers}
    for task in (each.task for each in handovers):
        tasks[task.index] = replace(task, job=task.job.changed(buffer_hours=gaps[task.name]))
    padded = with_buffers(replace(model, tasks=tasks)).tasks
    return {task.name: gaps[task.name] for task in padded if task.buffer and task.name in gaps}


def spare_name(crew: str) -> str:
    return f"{crew} (spare)"


def spare_people(model: Model, handovers: list[Handover]) -> tuple[float, list[Crew]]:
    """The cost of no gaps and, in each crew, as many spare gangs as pay but at least one.

    An overrun then delays the next job only if it finds every spare gang busy. The gangs are
    rows of a crew of their own, which no job needs, so that no schedule books them.
    """
    hours, calendars = model.horizon.step_hours, Calendars(model.plan, model.horizon, model.steps)
    total, rows = sum(each.cost(each.slack(hours)) for each in handovers), list[Crew]()
    for index, crew in enumerate(model.crews):
        own = [each for each in handovers if each.task.needs and each.task.needs[0][0] == index]
        shifts = [shift for shift in crew.shifts if not shift.row.extra_cost and shift.heads.any()]
        timetables = dict.fromkeys(shift.row.timetable for shift in shifts or crew.shifts)
        duty = np.array([calendars.open(name) for name in timetables])
        if not own or not duty.any():
            continue
        gang = max(each.task.needs[0][1] for each in own)
        rate = round(fmean(e.idle_cost / sum(n for _, n in e.task.needs) for e in own), 2)
        overruns = [each.delay(each.slack(hours)) for each in own]
        delays = sum(each.delay_cost * x for each, x in zip(own, overruns, strict=True))
        load, wages = sum(overruns) / (duty.any(axis=0).sum() * hours), rate * duty.sum() * hours
        change, gangs = min(
            (n * gang * wages - delays * (1 - erlang_loss(n, load)), n)
            for n in range(1, _MOST_GANGS)
        )
        total += float(change)
        size = min(gangs * gang, MOST_PEOPLE)
        rows += [Crew(spare_name(crew.name), t, size, rate, kind=crew.kind) for t in timetables]
    return total, rows
