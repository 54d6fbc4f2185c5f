"""A plainer model of set-ups that take time, in which the search chooses which jobs share them.

A set-up is only paid for, as when it takes no time, but at a price that allows for its work.
"""

from dataclasses import replace

import numpy as np

from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Details, Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.setup_timing import ends_from
from wrenchtime.core.scheduling.model.step_model import (
    Model,
    SetupTask,
    SetupUse,
    Task,
)
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out


def _worth_of_an_hour(model: Model) -> list[float]:
    """By crew, about what is lost when one person-step goes to a set-up and not to a job."""
    work = np.zeros(len(model.crews))
    worths: list[list[float]] = [[] for _ in model.crews]
    for task in model.tasks:
        size = task.length * sum(people for _, people in task.needs)
        for crew, people in task.needs:
            work[crew] += people * task.length
            worths[crew].append(max(0, cost_of_leaving_out(task, model.steps)) / size)
    loads = np.minimum(1, work / np.maximum([crew.able.sum() for crew in model.crews], 1))
    least_paid = (min(s.row.extra_cost for s in (*c.shifts, *c.lent)) for c in model.crews)
    return [
        float(np.quantile(worth or [0], 0.25) * load**4) + paid * model.horizon.step_hours
        for worth, load, paid in zip(worths, loads, least_paid, strict=True)
    ]


def _by_cost_alone(model: Model) -> Model:
    """Each set-up costs what its work would, in other jobs' hours and in downtime."""
    worth = _worth_of_an_hour(model)

    def dearer(setup: SetupUse) -> SetupUse:
        assert setup.timing
        works, isolates = setup.timing.work.values(), setup.timing.isolates
        cost = sum(w.length * people * worth[crew] for w in works for crew, people in w.needs)
        if isolates is not None:
            asset = model.assets[isolates]
            cost += asset.downtime_cost * asset.needed.mean() * sum(w.length for w in works)
        return setup._replace(cost=setup.cost + cost)

    last_ends: dict[tuple[int, ...], int] = {}

    def held(task: Task) -> Task:
        timings = [timing for setup in task.setups if (timing := model.setups[setup].timing)]
        if not timings or task.pin is not None or task.rushed:
            return task
        if task.setups not in last_ends:
            ends = np.arange(len(task.calendar.workable), dtype=np.int32)
            for timing in timings:
                down = timing.work[Way.DOWN]
                ends = ends_from(down, ends) if not timing.is_standing else ends
            last_ends[task.setups] = int(ends.searchsorted(down.latest_end, "right")) - 1
        task = replace(task, latest_end=min(task.latest_end, last_ends[task.setups]))
        isolated = [timing.isolates for timing in timings if timing.isolates is not None]
        if isolated and task.asset is None:
            return replace(task, asset=isolated[0], stops=True)
        return task

    tasks, setups = list(map(held, model.tasks)), list(map(dearer, model.setups))
    return replace(model, tasks=tasks, setups=setups, has_setup_work=False, past_setup_work=[])


class GroupingGoal(Goal):
    def __init__(self, goal: Goal, laid_out: Occupancy, in_the_way: list[SetupTask]) -> None:
        """`in_the_way` is work that holds its crews where it is, as tasks after the jobs."""
        model, self._jobs = _by_cost_alone(goal.model), len(goal.model.tasks)
        starts, details = laid_out.schedule
        self._work = details.setup_work if in_the_way else ()
        held = [w for w in (*goal.model.past_setup_work, *in_the_way) if w.start < model.steps]
        pins = [
            replace(Task(**work.as_fields()), index=index, required=True)
            for index, work in enumerate(held, self._jobs)
        ]
        self.become(goal, replace(model, tasks=[*model.tasks, *pins]))
        self.first = Schedule([*starts, *(work.start for work in held)], Details(details.names))

    def in_plan_terms(self, schedule: Schedule) -> Schedule:
        return Schedule(schedule.starts[: self._jobs], Details(schedule.details.names, self._work))
