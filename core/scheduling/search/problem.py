"""A goal made ready for the kernels, and schedules on their way in and out."""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Details, Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Model
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.breaches import breaches
from wrenchtime.core.scheduling.search.arrays import ProblemData, problem_data
from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.seat_arrays import SeatArrays


class Choice(NamedTuple):
    """A schedule as the kernels hold it."""

    starts: Array
    who: Array


def _with_pins_loosened(model: Model, first: Schedule) -> Model:
    """A pin fixes a job's start and not its people, so the kernels get it as a job with one start.

    One that breaks a rule, or might have to, stays as it is.
    """
    pins = [
        task
        for task in model.tasks
        if task.pin is not None
        and task.pin >= model.now
        and not (task.follows or task.job.keep_out)
        if not model.by_name.isdisjoint(dict(task.needs))
    ]
    if not pins:
        return model
    flagged = {breach.job for breach in breaches(Occupancy(model, *first), pins)}
    tasks = list(model.tasks)
    for task in (task for task in pins if task.name not in flagged):
        start = first.starts[task.index]
        tasks[task.index] = replace(
            task, pin=None, earliest=start, latest_start=start, is_essential=True
        )
    return replace(model, tasks=tasks)


class Problem(NamedTuple):
    goal: Goal
    model: Model
    data: ProblemData
    seats: SeatArrays

    @classmethod
    def of(cls, goal: Goal, first: Schedule) -> Self:
        loose = _with_pins_loosened(goal.model, first)
        seats = SeatArrays(loose)
        return cls(goal, loose, problem_data(goal.on(loose), seats), seats)

    def choice(self, schedule: Schedule) -> Choice:
        if not self.model.by_name:
            return Choice(np.array(schedule.starts, np.int32), np.zeros(0, np.int32))
        occupancy = Occupancy(self.goal.model, *schedule)
        if any(task.pin is None for task in occupancy.roster.short_tasks()):
            occupancy = by_priority(self.goal.model, *schedule)
        return Choice(np.array(occupancy.starts, np.int32), self.seats.who_in(occupancy))

    def schedule(self, choice: Choice) -> Schedule:
        starts = choice.starts.tolist()
        return Schedule(starts, Details(self.seats.names_in(starts, choice.who)))
