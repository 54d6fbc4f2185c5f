"""Which of two schedules is better."""

from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.records import Booking, Objective
from wrenchtime.core.scheduling.model import LEFT_OUT, Model
from wrenchtime.core.scheduling.occupancy import Occupancy
from wrenchtime.core.scheduling.pricing import price


class Score(NamedTuple):
    """Compared field by field; lower is better."""

    required_left_out: int
    strain: int
    """Steps by which rushed jobs are held back, plus person-steps filled beyond Loading."""
    finish: int
    """Zero unless the objective is `finish`."""
    cost: float
    """The total, plus the cost of moves off the baseline."""


def starts_of(model: Model, bookings: Iterable[Booking]) -> list[int]:
    """Each job's booked step. One booked outside the horizon is left out."""
    starts = [LEFT_OUT] * len(model.tasks)
    for booking in bookings:
        task = model.task_named.get(booking.job)
        if task and booking.start:
            start = model.horizon.step_nearest(booking.start)
            starts[task.index] = start if 0 <= start <= task.latest_start else LEFT_OUT
    return starts


class Goal:
    def __init__(self, model: Model, by_rule: Occupancy) -> None:
        self.model = model
        self.wants_finish = model.plan.settings.objective == Objective.FINISH
        self.anchors = starts_of(model, model.plan.baseline)
        typical = median(task.deferral_cost for task in model.tasks) if model.tasks else 0
        move_cost = model.plan.settings.move_cost
        self.move_cost = max(typical, 1.0) if move_cost is None else move_cost
        # The priority rule places rushed jobs first, so its ends are "as early as it can".
        self.rush_by = {
            task.index: by_rule.ends[task.index] for task in by_rule.placed() if task.rushed
        }

    def score(self, occupancy: Occupancy) -> Score:
        model, starts, ends = self.model, occupancy.starts, occupancy.ends
        strain = sum(max(0, ends[index] - end) for index, end in self.rush_by.items())
        if model.allowance is not None:
            rooms = [occupancy.weekly_room(crew) for crew in range(len(model.crews))]
            strain -= int(np.minimum(rooms, 0).sum())
        moved = sum(
            LEFT_OUT != kept != start for kept, start in zip(self.anchors, starts, strict=True)
        )
        return Score(
            sum(task.must_be_placed and starts[task.index] == LEFT_OUT for task in model.tasks),
            strain,
            max([0, *ends]) if self.wants_finish else 0,
            round(sum(price(occupancy).values()) + moved * self.move_cost, 6),
        )
