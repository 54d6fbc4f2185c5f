"""Level-of-effort work takes its dates from the jobs around it."""

from collections import defaultdict
from dataclasses import replace

from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import OverheadTask

_START, _END = 0, 1


def stretched_overheads(occupancy: Occupancy) -> list[OverheadTask]:
    """Each lasts from the first job to the last or, if it has links, between what they name."""
    model = occupancy.model
    if not model.overheads or not (placed := occupancy.placed()):
        return []
    spans = {task.name: occupancy.span(task) for task in (*model.past.values(), *placed)}
    first = min(start for start, _ in map(occupancy.span, (*placed, *occupancy.setup_work())))
    first = min([first, *(task.span[_START] for task in model.past.values())])
    named = {task.name for task in model.overheads}
    times: dict[tuple[str, int], list[int]] = defaultdict(list)
    for job in model.plan.jobs:
        for link in job.after:
            theirs, own = (int(letter == "F") for letter in link.kind)
            if job.name in named and link.job in spans:
                times[job.name, own].append(spans[link.job][theirs])
            elif link.job in named and job.name in spans and theirs == _END:
                times[link.job, _END].append(spans[job.name][own])
    stretched = []
    for task in model.overheads:
        start, end = min(times[task.name, _START], default=first), occupancy.finish
        if task.job.actual_start:
            start = model.horizon.step_nearest(task.job.actual_start)
        start = min(max(start, 0), end)
        end = max(start, max(times[task.name, _END], default=end))
        steps = task.calendar.steps_between(start, end)
        start, hours = int(steps[0]) if len(steps) else start, len(steps) * model.horizon.step_hours
        job = task.job.changed(duration_hours=hours, remaining_hours=None, assumed_hours=None)
        stretched.append(
            replace(task, job=job, steps=steps, length=len(steps), pin=start, latest_start=start)
        )
    return stretched
