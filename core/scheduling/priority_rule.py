"""Today's practice, and the baseline for savings: work down the list by priority number."""

import math
from collections.abc import Iterator, Sequence

from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task


def by_priority(model: Model, kept: Sequence[int] = (), not_before: int = 0) -> Occupancy:
    """Pins, then required jobs, then by Priority and Due: each at its earliest start.

    With `kept`, that schedule is mended instead: each job that still fits keeps its start, and
    the rule places the others and any that are required, from `not_before` on.
    """
    occupancy = Occupancy(model)
    for task in model.tasks:
        if task.pin is not None:
            occupancy.move(task, task.pin)
    ranked = sorted(model.tasks, key=_urgency)
    _place_earliest(occupancy, [task for task in ranked if task.rushed])
    for task in _predecessors_first(model, ranked) if kept else ():
        start = kept[task.index]
        is_open = start != LEFT_OUT and not occupancy.is_placed(task)
        if is_open and start in occupancy.fitting(task).starts:
            occupancy.move(task, start)
    wanted = [t for t in ranked if not kept or t.must_be_placed or kept[t.index] != LEFT_OUT]
    _place_earliest(occupancy, wanted, not_before)
    return occupancy


def _urgency(task: Task) -> tuple[float, ...]:
    due = math.inf if task.due is None else task.due
    return (
        not task.in_progress,
        not task.holds_up_pin,
        not task.required,
        task.rank,
        due,
        task.row_index,
    )


def _place_earliest(occupancy: Occupancy, ranked: list[Task], not_before: int = 0) -> None:
    for task in _predecessors_first(occupancy.model, ranked):
        if not occupancy.is_placed(task):
            starts = occupancy.fitting(task).starts
            if len(starts := starts[starts >= not_before]):
                occupancy.move(task, int(starts[0]))


def _predecessors_first(model: Model, ranked: list[Task]) -> Iterator[Task]:
    given: set[int] = set()
    pending = ranked[::-1]
    while pending:
        task = pending.pop()
        waits_for = [model.tasks[link.before] for link in task.follows if link.before not in given]
        if waits_for:
            pending += [task, *sorted(waits_for, key=_urgency, reverse=True)]
        elif task.index not in given:
            given.add(task.index)
            yield task
