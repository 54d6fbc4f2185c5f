"""Fits emergencies into a week that is under way."""

from collections.abc import Sequence

from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import place_first
from wrenchtime.core.scheduling.rules.prices import own_cost


def fixed_work(outcome: Outcome, emergencies: Sequence[Task]) -> Occupancy:
    """What emergencies cannot push aside: work begun or pinned, and what they themselves follow."""
    needed = {link.before for task in emergencies for link in task.follows}
    starts = [
        start
        if task not in emergencies
        and (task.pin is not None or task.in_progress or task.index in needed)
        else LEFT_OUT
        for task, start in zip(outcome.model.tasks, outcome.starts, strict=True)
    ]
    return Occupancy(outcome.model, starts, outcome.details)


def first_start(occupancy: Occupancy, task: Task) -> int:
    with occupancy.journal.trial():
        place_first(occupancy, task)
        return occupancy.starts[task.index]


def to_interrupt(fixed: Occupancy, task: Task, now: int) -> list[Task]:
    """The least urgent jobs in progress that have to stop for the emergency to start soonest."""
    running = [
        other
        for other in fixed.placed()
        if fixed.starts[other.index] <= now < fixed.ends[other.index]
        and (other.in_progress or fixed.starts[other.index] < now)
        and other.can_pause
        and not other.is_break_in
    ]
    with fixed.trying((other, LEFT_OUT) for other in running):
        soonest = first_start(fixed, task)
    for other in sorted(running, key=lambda other: other.rank):
        with fixed.trying((each, LEFT_OUT) for each in running if each is not other):
            if first_start(fixed, task) == soonest:
                running.remove(other)
    return running


def cost_in_order(fixed: Occupancy, order: Sequence[Task]) -> tuple[float, dict[Task, int]]:
    """What the emergencies cost if each in turn starts as soon as it can, and those starts."""
    starts: dict[Task, int] = {}
    with fixed.journal.trial():
        for _ in range(2):  # The second pass is for those that follow a later one.
            for task in (task for task in order if not fixed.is_placed(task)):
                place_first(fixed, task)
                starts[task] = fixed.starts[task.index]
    return sum(own_cost(task, start, fixed.model.steps) for task, start in starts.items()), starts
