"""Fits emergencies into a week that is under way."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task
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


class Dispatched(NamedTuple):
    """By emergency, in the order in which they were placed."""

    starts: dict[Task, int]
    waiting: dict[Task, float]
    """Its own costs: waiting, lateness, or being left out."""
    downtime: dict[Task, float]

    @property
    def cost(self) -> float:
        return sum(self.waiting.values()) + sum(self.downtime.values())

    @property
    def queue(self) -> list[Task]:
        placed = (task for task, start in self.starts.items() if start != LEFT_OUT)
        return sorted(placed, key=self.starts.__getitem__)


def stakes_of(model: Model, emergencies: Sequence[Task]) -> list[float]:
    """What a step's wait costs for each. Those that stop one asset share its downtime."""
    sharing = Counter(task.asset for task in emergencies if task.stops)
    soon = slice(model.now, model.now + max(1, sum(task.length for task in emergencies)))

    def downtime(task: Task) -> float:
        if not task.stops or task.asset is None:
            return 0
        asset = model.assets[task.asset]
        return asset.downtime_cost * float(asset.needed[soon].mean()) / sharing[task.asset]

    return [task.waiting_cost + downtime(task) for task in emergencies]


def _downtime(model: Model, starts: dict[Task, int]) -> dict[Task, float]:
    """An asset is down from an emergency's Release until it is mended. Each step counts once."""
    ends = {t: model.steps if start == LEFT_OUT else t.end(start) for t, start in starts.items()}
    costs, unpaid = dict.fromkeys(starts, 0.0), dict[int, Mask]()
    for task in sorted(starts, key=ends.__getitem__):
        if task.stops and task.asset is not None:
            asset = model.assets[task.asset]
            needed = unpaid.setdefault(task.asset, asset.needed.copy())
            down = slice(max(0, task.release), ends[task])
            costs[task] = asset.downtime_cost * int(needed[down].sum())
            needed[down] = False
    return costs


def in_order(fixed: Occupancy, order: Sequence[Task]) -> Dispatched:
    """Each emergency in turn starts as soon as it can."""
    starts: dict[Task, int] = {}
    with fixed.journal.trial():
        for _ in range(2):  # The second pass is for those that follow a later one.
            for task in (task for task in order if not fixed.is_placed(task)):
                place_first(fixed, task)
                starts[task] = fixed.starts[task.index]
    return at_starts(fixed.model, starts)


def at_starts(model: Model, starts: dict[Task, int]) -> Dispatched:
    waiting = {task: own_cost(task, start, model.steps) for task, start in starts.items()}
    return Dispatched(starts, waiting, _downtime(model, starts))
