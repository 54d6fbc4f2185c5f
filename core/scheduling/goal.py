"""What the search is after, and which of two schedules is better."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.records import Booking, Objective
from wrenchtime.core.scheduling.model.details import NO_DETAILS, Details, Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.idle_time import idle_and_delay, with_idle_costs
from wrenchtime.core.scheduling.rules.limit_rule import close_gaps, with_limits_as_links
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out, price


class Score(NamedTuple):
    """Compared field by field; lower is better."""

    faults: int
    """Jobs that lack people or a set-up. Only pins are placed in spite of that."""
    required_left_out: int
    strain: int
    """Steps by which rushed jobs are held back, plus person-steps filled beyond Loading."""
    finish: int
    """Zero unless the objective is `finish`."""
    cost: float
    """The total, or idle and delay, plus the cost of moves off the anchors."""


class Found(NamedTuple):
    """What a method ends with."""

    schedule: Schedule
    bound: float | None = None
    stopped_early: bool = False


class Anchor(NamedTuple):
    """Where the baseline or levelling wants a job to start, and the cost of any other start."""

    first: int
    last: int
    cost: float


def starts_of(model: Model, bookings: Iterable[Booking]) -> list[int]:
    """Each job's booked step. One booked outside the horizon is left out."""
    starts = [LEFT_OUT] * len(model.tasks)
    for booking in bookings:
        task = model.task_named.get(booking.job)
        if task and booking.start:
            start = model.horizon.step_nearest(booking.start)
            starts[task.index] = start if 0 <= start <= task.latest_start else LEFT_OUT
    return starts


def with_buffers(model: Model) -> Model:
    """Each job made longer by its Buffer, unless that would leave it nowhere to go."""

    def padded(task: Task) -> Task:
        buffer = (
            model.horizon.steps_up(task.job.hours_left + (task.job.buffer_hours or 0)) - task.length
        )
        is_tied = (
            task.pin is not None
            or task.rushed
            or task.holds_up_pin
            or any(t.to_end for t in task.follows)
        )
        if buffer <= 0 or is_tied or not task.length:
            return task
        longer = replace(task, length=task.length + buffer, buffer=buffer)
        return longer if len(longer.openings().starts) else task

    has_buffers = any(task.job.buffer_hours for task in model.tasks)
    return replace(model, tasks=list(map(padded, model.tasks))) if has_buffers else model


def _as_begun(model: Model) -> Details:
    """Of the plan's own schedule, only the names on work that began before Now."""
    begun = (task.name for task in model.tasks if task.pin is not None and task.pin < model.now)
    names = model.booked.names
    jobs = (*begun, *(work.name for work in model.past_setup_work))
    return Details({job: names[job] for job in jobs if job in names})


class Goal:
    def __init__(self, model: Model, *, is_plain: bool = False) -> None:
        """A plain goal is the total cost alone, whatever the plan's objective and buffers."""
        self.priced = model
        self.objective = Objective.COST if is_plain else model.plan.settings.objective
        self.wants_finish = self.objective == Objective.FINISH
        model = with_idle_costs(model) if self.objective == Objective.IDLE else model
        self._unlinked = self.model = model if is_plain else with_buffers(model)
        """What the search works on: the jobs with the objective's prices, buffers and limits."""
        if any(limit.jobs for limit in model.limits):
            self.model = with_limits_as_links(self.model, self._rule)

    def on(self, model: Model) -> "Goal":
        """The same aims for a stand-in model of the same jobs, at that model's own prices."""
        (goal := Goal.__new__(Goal)).become(self, model)
        return goal

    def become(self, goal: "Goal", model: Model) -> None:
        self.priced = self._unlinked = self.model = model
        self.wants_finish = goal.wants_finish
        self.objective = Objective.FINISH if goal.wants_finish else Objective.COST
        self.anchors, self.rush_by = goal.anchors, goal.rush_by

    @cached_property
    def _rule(self) -> Occupancy:
        close_gaps(rule := by_priority(self._unlinked, details=_as_begun(self._unlinked)))
        return rule

    @property
    def by_rule(self) -> list[int]:
        return list(self._rule.starts)

    @cached_property
    def rule_schedule(self) -> Schedule:
        return self._rule.schedule

    @cached_property
    def rush_by(self) -> dict[int, int]:
        """The priority rule places rushed jobs first, so its ends are "as early as it can"."""
        rushed = [task for task in self.model.tasks if task.rushed]
        return {
            task.index: self._rule.ends[task.index] for task in rushed if self._rule.is_placed(task)
        }

    @cached_property
    def anchors(self) -> dict[int, Anchor]:
        model, anchors = self.model, {}
        is_idle = self.objective == Objective.IDLE
        costs = [
            cost_of_leaving_out(t, model.steps) if is_idle else t.deferral_cost for t in model.tasks
        ]
        typical, typed = max(median(costs or [0]), 1.0), model.plan.settings.move_cost
        for task, start in zip(model.tasks, starts_of(model, model.plan.baseline), strict=True):
            job, horizon = task.job, model.horizon
            if start != LEFT_OUT:
                anchors[task.index] = Anchor(start, start, typical if typed is None else typed)
            elif (
                job.aim_from
                and job.aim_to
                and horizon.start < job.aim_to > job.aim_from < horizon.end
            ):
                first, last = (
                    max(0, horizon.step_up(job.aim_from)),
                    min(horizon.step_up(job.aim_to), model.steps) - 1,
                )
                # Enough to outweigh the waiting that the aim asks for, and a set-up of its own.
                cost = (
                    typical
                    + (task.waiting_cost + task.early_cost) * model.steps
                    + sum(model.setups[s].cost for s in task.setups)
                )
                anchors[task.index] = Anchor(first, max(first, last), cost)
        return anchors

    @property
    def is_only_the_objective(self) -> bool:
        """Whether only the objective steers the search, so that its optimum is the plan's."""
        is_padded = any(task.buffer for task in self.model.tasks)
        if self.model is not self._unlinked:
            return False
        return not (self.anchors or self.rush_by or is_padded or self.model.allowance is not None)

    def cost_of_move(self, task: Task, start: int) -> float:
        anchor = self.anchors.get(task.index)
        return anchor.cost if anchor and not anchor.first <= start <= anchor.last else 0.0

    def mended(self, bookings: Sequence[Booking]) -> Schedule:
        return by_priority(self.model, starts_of(self.model, bookings), self.model.booked).schedule

    def occupancy(self, starts: Sequence[int], details: Details = NO_DETAILS) -> Occupancy:
        return Occupancy(self.priced, starts, details)

    def score(self, starts: Sequence[int], details: Details = NO_DETAILS) -> Score:
        model, occupancy = self.priced, self.occupancy(starts, details)
        strain = sum(max(0, occupancy.ends[index] - end) for index, end in self.rush_by.items())
        if model.allowance is not None:
            rooms = [occupancy.weekly_room(row) for row in range(len(model.loaded))]
            strain -= int(np.minimum(rooms, 0).sum())
        cost = (
            idle_and_delay(occupancy)
            if self.objective == Objective.IDLE
            else sum(price(occupancy).values())
        )
        left_out = [task for task in model.tasks if starts[task.index] == LEFT_OUT]
        return Score(
            occupancy.count_faults()
            + sum(task.is_essential or task.pin is not None for task in left_out),
            sum(task.must_be_placed for task in left_out),
            strain,
            occupancy.finish if self.wants_finish else 0,
            round(
                cost + sum(self.cost_of_move(model.tasks[i], starts[i]) for i in self.anchors), 6
            ),
        )
