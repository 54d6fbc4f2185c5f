"""A step finer than the jobs and shifts need slows the search, so it begins on a coarse one."""

import numpy as np

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.scheduling.model.details import Details, Schedule
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model
from wrenchtime.core.scheduling.priority_rule import by_priority

# The steps that shifts are commonly written in, coarsest first.
_COARSE_MINUTES = (60, 30, 15)


def coarser(model: Model) -> Model | None:
    """The same plan on the coarsest grid that keeps every duration, shift and pin as it is."""
    step = model.horizon.step_minutes
    works = [work for each in model.setups if each.timing for work in each.timing.work.values()]
    tasks = [*model.tasks, *works, *model.past_setup_work]
    counts = (model.steps, *(n for task in tasks for n in (task.length, task.pin or 0)))
    hours: list[Counts | Mask] = [crew.present for crew in model.crews]
    hours += [hand.heads for hand in model.people]
    hours += [c.workable[: model.steps] for c in {task.calendar for task in tasks}]
    for minutes in (each for each in _COARSE_MINUTES if each > step and each % step == 0):
        ratio = minutes // step
        if any(count % ratio for count in counts):
            continue
        if all((np.repeat(each[::ratio], ratio) == each).all() for each in hours):
            coarse = build_model(model.plan.with_settings(step_minutes=minutes))
            if [task.name for task in coarse.tasks] == [task.name for task in model.tasks]:
                return coarse
    return None


def rescaled(schedule: Schedule, source: Model, target: Model) -> Schedule:
    def step(old: int) -> int:
        return old if old == LEFT_OUT else old * target.steps // source.steps

    starts, (names, setup_work) = schedule
    names = {
        job: [spell._replace(start=step(spell.start), end=step(spell.end)) for spell in spells]
        for job, spells in names.items()
    }
    setup_work = [work._replace(start=step(work.start)) for work in setup_work]
    return Schedule(list(map(step, starts)), Details(names, setup_work))


def carried_over(schedule: Schedule, source: Model, target: Model) -> Schedule:
    """A schedule on the other grid, mended wherever that breaks a rule."""
    return by_priority(target, *rescaled(schedule, source, target)).schedule
