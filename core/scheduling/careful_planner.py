"""A harder baseline than the priority rule: a planner who prices each job, but never goes back."""

from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.priority_rule import in_priority_order, place_first
from wrenchtime.core.scheduling.rules.prices import (
    cheapest_start,
    cost_of_leaving_out,
    cost_of_placing,
)


def by_careful_planner(model: Model) -> Occupancy:
    """In priority order, each job at its cheapest start, which joins stops and set-ups if it can.

    A job that others wait for starts as early as it can, and one that is dearer to do than to
    defer is left out. On invented plants each of these two habits makes the baseline cheaper.
    """
    occupancy = Occupancy(model, model.pinned_starts)
    for task in in_priority_order(model):
        cannot_wait = bool(task.leads) or task.rushed or task.in_progress
        if not cannot_wait and not occupancy.is_placed(task):
            _place_cheaply(occupancy, task)
        if (cannot_wait or task.must_be_placed) and not occupancy.is_placed(task):
            place_first(occupancy, task)
    return occupancy


def _place_cheaply(occupancy: Occupancy, task: Task) -> None:
    openings = occupancy.fitting(task)
    deferring = cost_of_leaving_out(task, occupancy.model.steps)
    is_worth_doing = (cost_of_placing(occupancy, task, openings) <= deferring).any()
    if is_worth_doing or task.must_be_placed:
        start = cheapest_start(occupancy, task, openings)
        if start is not None:
            occupancy.settle(task, start)
