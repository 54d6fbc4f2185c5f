"""A schedule in a planner's units: jobs, hours and dates, with no costs in them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from wrenchtime.core.plan.calendars import DAY_MINUTES, minute_of_day
from wrenchtime.core.plan.records import JobType, Objective
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.rules.prices import times_put_up


@dataclass(frozen=True)
class Measures:
    jobs: int
    work_hours: float
    """Duration × people."""
    finish: datetime | None
    urgent_priority: int | None
    """The most urgent priority in the plan; None if all jobs have the same."""
    urgent_done_by: datetime | None
    urgent_left_out: int
    late: int
    due_but_left_out: int
    listed_but_left_out: int
    """Of the jobs whose Listed start is in the horizon."""
    pms: int
    """Preventive jobs, except those that are only due after End."""
    pms_on_time: int
    stop_hours: float
    """For which assets are stopped while production needs them."""
    setups: int
    overtime_hours: float
    overload_hours: float
    """Booked beyond what a crew's day holds."""

    def as_data(self) -> dict[str, Any]:
        return asdict(self)


def measures_of(occupancy: Occupancy) -> Measures:
    moment = occupancy.model.horizon.moment
    return _measure(occupancy, {t: moment(occupancy.ends[t.index]) for t in occupancy.placed()})


def listed_measures(model: Model) -> Measures | None:
    """The same for the list's own dates; None if it has none for this horizon."""
    occupancy, ends = as_listed(model)
    return _measure(occupancy, ends) if occupancy.placed() else None


def as_listed(model: Model) -> tuple[Occupancy, dict[Task, datetime]]:
    """The jobs at their Listed starts, and their ends. One with none takes its duration."""
    # The list says nothing of who works, or of when set-ups go up.
    horizon, occupancy = model.horizon, Occupancy(model.by_heads_alone())
    wants_all = model.plan.settings.objective == Objective.FINISH
    ends: dict[Task, datetime] = {}
    for task in model.tasks:
        if not (listed := task.job.listed_start):
            continue
        step = horizon.step_up(listed)
        if 0 <= step < model.steps:
            later = task.calendar.steps[task.calendar.rank[step] :]
            step = int(later[0]) if len(later) and later[0] < model.steps else step
            occupancy.move(task, step)
            ends[task] = task.job.listed_end or horizon.moment(occupancy.ends[task.index])
        elif wants_all:
            ends[task] = task.job.listed_end or listed + timedelta(hours=task.job.hours_left)
    return occupancy, ends


def _measure(occupancy: Occupancy, ends: Mapping[Task, datetime]) -> Measures:
    model, step_hours = occupancy.model, occupancy.model.horizon.step_hours
    ranks = {task.rank for task in model.tasks}
    top = min(ranks) if len(ranks) > 1 else None
    urgent = [task for task in model.tasks if task.rank == top]
    late = {task for task, end in ends.items() if task.job.due and end > task.job.due}
    due = {task for task in model.tasks if task.due is not None and task.due <= model.steps}
    first, last = model.horizon.start, model.horizon.end
    listed = (t for t in model.tasks if t.job.listed_start and first <= t.job.listed_start < last)
    pms = [
        task
        for task in model.tasks
        if task.job.type == JobType.PREVENTIVE and (task.due is None or task in due)
    ]
    stopped = sum(
        np.count_nonzero(steps[model.assets[asset].needed])
        for asset, steps in occupancy.stopping.items()
    )
    overtime = sum(int(occupancy.on_overtime(crew).sum()) for crew in range(len(model.crews)))
    taken_down = (model.horizon.moment(work.span[1]) for work in occupancy.setup_work())
    return Measures(
        jobs=len(ends),
        work_hours=round(sum(task.job.work_hours for task in ends), 2),
        finish=max([*ends.values(), *taken_down], default=None),
        urgent_priority=top,
        urgent_done_by=max((ends[task] for task in urgent if task in ends), default=None),
        urgent_left_out=sum(task not in ends for task in urgent),
        late=len(late),
        due_but_left_out=len(due - ends.keys()),
        listed_but_left_out=sum(task not in ends for task in listed),
        pms=len(pms),
        pms_on_time=sum(task in ends and task not in late for task in pms),
        stop_hours=round(int(stopped) * step_hours, 2),
        setups=_setups_made(occupancy),
        overtime_hours=round(overtime * step_hours, 2),
        overload_hours=round(_overload_steps(occupancy) * step_hours, 2),
    )


def _setups_made(occupancy: Occupancy) -> int:
    """Those that cost nothing count too, so this cannot be read off the prices."""
    plan, horizon = occupancy.model.plan, occupancy.model.horizon
    if occupancy.model.has_setup_work:
        return sum(times_put_up(occupancy, setup) for setup in range(len(plan.setups)))
    spans: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for task in occupancy.placed():
        for setup in plan.setup_chain(task.job.setup) if task.length else ():
            kept_until = occupancy.ends[task.index] + horizon.steps_down(setup.stays_up_hours)
            spans[setup.name].append((occupancy.starts[task.index], kept_until))
    made = 0
    for each in spans.values():
        up_until = -1
        for start, end in sorted(each):
            made += start > up_until
            up_until = max(up_until, end)
    return made


def _overload_steps(occupancy: Occupancy) -> int:
    """By the day, since a list often gives a day and no time."""
    model, horizon = occupancy.model, occupancy.model.horizon
    minutes = minute_of_day(horizon.start.time()) + np.arange(model.steps) * horizon.step_minutes
    days = minutes // DAY_MINUTES
    beyond = {
        crews: sum(occupancy.busy[crew] - model.crews[crew].present for crew in crews)
        for crews in _counted_together(model)
    }
    return sum(int(np.maximum(np.bincount(days, each), 0).sum()) for each in beyond.values())


def _counted_together(model: Model) -> list[tuple[int, ...]]:
    pooled = {crew for pool in model.pools for crew in pool.crews}
    apart = ((crew,) for crew in range(len(model.crews)) if crew not in pooled)
    return [*apart, *(pool.crews for pool in model.pools)]
