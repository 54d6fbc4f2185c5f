"""A step finer than the jobs and shifts need slows the search, so it begins on a coarse one."""

from collections.abc import Sequence

import numpy as np

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model
from wrenchtime.core.scheduling.priority_rule import by_priority

# The steps that shifts are commonly written in, coarsest first.
_COARSE_MINUTES = (60, 30, 15)


def coarser(model: Model) -> Model | None:
    """The same plan on the coarsest grid that keeps every duration, shift and pin as it is."""
    step = model.horizon.step_minutes
    counts = (model.steps, *(n for task in model.tasks for n in (task.length, task.pin or 0)))
    hours: list[Counts | Mask] = [crew.present for crew in model.crews]
    hours += [c.workable[: model.steps] for c in {task.calendar for task in model.tasks}]
    for minutes in (each for each in _COARSE_MINUTES if each > step and each % step == 0):
        ratio = minutes // step
        if any(count % ratio for count in counts):
            continue
        if all((np.repeat(each[::ratio], ratio) == each).all() for each in hours):
            coarse = build_model(model.plan.with_settings(step_minutes=minutes))
            if [task.name for task in coarse.tasks] == [task.name for task in model.tasks]:
                return coarse
    return None


def rescaled(starts: Sequence[int], source: Model, target: Model) -> list[int]:
    return [s if s == LEFT_OUT else s * target.steps // source.steps for s in starts]


def carried_over(starts: Sequence[int], source: Model, target: Model) -> list[int]:
    """A schedule on the other grid, mended wherever that breaks a rule."""
    return by_priority(target, rescaled(starts, source, target)).starts
