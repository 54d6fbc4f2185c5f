"""What a schedule costs, part by part, and what one more job would add."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.assumed_costs import has_assumed_costs
from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.occupancy import Occupancy, running_total
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Openings, Task
from wrenchtime.core.scheduling.model.supply import Costs

PARTS = ("waiting", "late", "early", "deferral", "downtime", "setups", "extra")
PART_TITLES = dict(
    zip(
        PARTS,
        ("Waiting", "Late", "Early", "Deferred", "Downtime", "Set-ups", "Overtime"),
        strict=True,
    )
)


class Charge(NamedTuple):
    part: str
    owner: str
    """The job, asset, set-up or crew that it arises from."""
    amount: float


def cost_of_leaving_out(task: Task, steps: int) -> float:
    late = 0.0 if task.due is None else task.late_cost * max(0, steps - task.due)
    return task.deferral_cost + task.waiting_cost * max(0, steps - task.release) + late


def own_charges(occupancy: Occupancy, task: Task) -> Iterator[Charge]:
    if not occupancy.is_placed(task):
        yield Charge("deferral", task.name, cost_of_leaving_out(task, occupancy.model.steps))
        return
    waited = max(0, occupancy.starts[task.index] - task.release)
    yield Charge("waiting", task.name, task.waiting_cost * waited)
    if task.due is not None:
        lateness = occupancy.ends[task.index] - task.due
        if lateness > 0:
            yield Charge("late", task.name, task.late_cost * lateness)
        else:
            yield Charge("early", task.name, task.early_cost * -lateness)


def own_cost(task: Task, start: int, steps: int) -> float:
    """What a job costs at a start, or left out, apart from what it shares with others."""
    if start == LEFT_OUT:
        return cost_of_leaving_out(task, steps)
    lateness = 0 if task.due is None else task.end(start) - task.due
    waiting = task.waiting_cost * max(0, start - task.release)
    spilt = max(0, task.length - int(task.calendar.rank[steps] - task.calendar.rank[start]))
    return (
        waiting
        + max(task.late_cost * lateness, -task.early_cost * lateness)
        + task.spill_cost * spilt
    )


def stretch_begins(holding: Counts) -> Mask:
    is_up = holding > 0
    begins: Mask = is_up & ~np.concatenate(([False], is_up[:-1]))
    return begins


def times_put_up(occupancy: Occupancy, setup: int) -> int:
    model = occupancy.model
    if not model.has_setup_work:
        return int(stretch_begins(occupancy.holding[setup]).sum())
    past = sum((work.setup, work.way) == (setup, Way.UP) for work in model.past_setup_work)
    return past + sum(not stretch.is_standing for stretch in occupancy.stretches.of[setup])


def charges(occupancy: Occupancy, tasks: Iterable[Task]) -> Iterator[Charge]:
    """These jobs' own costs, and the whole cost of each crew, asset and set-up that they use."""
    model = occupancy.model
    crews: set[int] = set()
    assets: set[int] = set()
    setups = {*model.standing, *(work.setup for work in model.past_setup_work)}
    for task in tasks:
        yield from own_charges(occupancy, task)
        crews.update(crew for crew, _ in task.needs)
        setups.update(task.setups)
        if task.stops and task.asset is not None:
            assets.add(task.asset)
    for timing in filter(None, (model.setups[setup].timing for setup in setups)):
        crews.update(crew for work in timing.work.values() for crew, _ in work.needs)
        assets.update(() if timing.isolates is None else [timing.isolates])
    for pool in model.pools:  # Staffing one job can change who is on others.
        crews.update(() if crews.isdisjoint(pool.crews) else pool.crews)
    for index in sorted(assets):
        asset = model.assets[index]
        lost_steps = np.count_nonzero(occupancy.stopping[index][asset.needed])
        yield Charge(
            "downtime", model.plan.asset_title(asset.name), asset.downtime_cost * int(lost_steps)
        )
    for index in sorted(setups):
        setup = model.setups[index]
        yield Charge("setups", setup.name, setup.cost * times_put_up(occupancy, index))
    for index in sorted(crews):
        per_hour = float(occupancy.extra_per_hour(index).sum())
        yield Charge("extra", model.crews[index].name, per_hour * model.horizon.step_hours)


def price(occupancy: Occupancy) -> dict[str, float]:
    parts = dict.fromkeys(PARTS, 0.0)
    for charge in charges(occupancy, occupancy.model.tasks):
        parts[charge.part] += charge.amount
    return parts


def assumed_price(occupancy: Occupancy) -> dict[str, float]:
    """The share of each part that rests on costs that nobody entered."""
    parts = dict.fromkeys(PARTS, 0.0)
    for task in (task for task in occupancy.model.tasks if has_assumed_costs(task.job)):
        job = task.job
        assumed = replace(
            task,
            waiting_cost=task.waiting_cost * (job.waiting_cost is None),
            late_cost=task.late_cost * (job.late_cost is None),
            deferral_cost=task.deferral_cost * (job.deferral_cost is None),
            early_cost=0,
        )
        for charge in own_charges(occupancy, assumed):
            parts[charge.part] += charge.amount
    return parts


def change_from(occupancy: Occupancy, moves: list[tuple[Task, int]]) -> list[Charge]:
    """How these moves would change each charge, the largest change first."""
    moved: dict[int, Task] = {}
    for task, _ in moves:  # One that changes crews bears on the overtime of both.
        before = moved.get(task.index, task)
        is_same = before.needs == task.needs
        moved[task.index] = task if is_same else replace(task, needs=before.needs + task.needs)
    tasks = moved.values()
    change: dict[tuple[str, str], float] = defaultdict(float)
    for part, owner, amount in charges(occupancy, tasks):
        change[part, owner] -= amount
    with occupancy.trying(moves):
        for part, owner, amount in charges(occupancy, tasks):
            change[part, owner] += amount
    changed = [Charge(*key, amount) for key, amount in change.items() if abs(amount) >= 0.005]
    return sorted(changed, key=lambda charge: -abs(charge.amount))


def cost_of_placing(occupancy: Occupancy, task: Task, openings: Openings) -> Costs:
    """What a job that is not placed would cost at each opening, given all the others.

    Where people's names or the work on set-ups come into it, this is only a guide.
    """
    model = occupancy.model
    starts, ends, _ = openings
    cost: Costs = float(task.waiting_cost) * np.maximum(0, starts - task.release)
    if task.due is not None:
        cost += np.maximum(task.late_cost * (ends - task.due), task.early_cost * (task.due - ends))
    if task.stops and task.asset is not None:
        asset = model.assets[task.asset]
        still_up = asset.needed & (occupancy.stopping[task.asset] == 0)
        cost += asset.downtime_cost * occupancy.over_span(openings, still_up)
    for index in task.setups:
        setup, holding = model.setups[index], occupancy.holding[index]
        begun = running_total(stretch_begins(holding))
        until = setup.timing.kept_until[ends] if setup.timing else ends + setup.stays_up
        joined = begun[np.minimum(until + 1, model.steps)] - begun[starts]
        joined += (starts > 0) & (holding[starts - 1] > 0)
        cost += setup.cost * (1 - joined)
    for index, people in task.needs:
        crew, busy = model.crews[index], occupancy.busy[index]
        if crew.surcharges:
            rise = crew.extra_per_hour(busy + people) - crew.extra_per_hour(busy)
            cost += model.horizon.step_hours * occupancy.over_work(task, openings, rise)
    return cost


def cheapest_start(occupancy: Occupancy, task: Task, openings: Openings) -> int | None:
    """Among openings from `fitting`, for a job that is not placed."""
    if not len(openings.starts):
        return None
    costs = cost_of_placing(occupancy, task, openings)
    return occupancy.first_workable(task, openings.starts[costs.argsort(kind="stable")])
