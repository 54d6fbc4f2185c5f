"""The total shared out among the jobs, so that it can be added up by part, asset, crew or job."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.rules.prices import PART_TITLES, own_charges, stretch_begins


class Grouping(StrEnum):
    PART = "part"
    ASSET = "asset"
    CREW = "crew"
    JOB = "job"


class Share(NamedTuple):
    part: str
    asset: str
    crew: str
    job: str
    amount: float


def shares(occupancy: Occupancy) -> list[Share]:
    """Downtime and a set-up's stretch are split evenly among their jobs, overtime by people."""
    model = occupancy.model
    found = [
        s
        for task in model.tasks
        for c in own_charges(occupancy, task)
        for s in _by_crew(task, c.part, c.amount)
    ]
    per_person = [
        occupancy.extra_per_hour(crew) * model.horizon.step_hours / np.maximum(busy, 1)
        for crew, busy in enumerate(occupancy.busy)
    ]
    for task in (*occupancy.placed(), *occupancy.setup_work(), *model.past.values()):
        for crew, people in task.needs:
            amount = people * float(per_person[crew][occupancy.worked(task)].sum())
            found.append(_share(task, "extra", model.crews[crew].name, amount))
        if task.stops and task.asset is not None:
            found += _by_crew(
                task, "downtime", _downtime(occupancy, task.asset, *occupancy.span(task))
            )
    found += _of_timed_setups(occupancy) if model.has_setup_work else _of_setups(occupancy)
    return [share for share in found if share.amount]


def _downtime(occupancy: Occupancy, index: int, start: int, end: int) -> float:
    asset = occupancy.model.assets[index]
    lost = float((asset.needed[start:end] / occupancy.stopping[index][start:end]).sum())
    return lost * asset.downtime_cost


def _of_setups(occupancy: Occupancy) -> Iterator[Share]:
    begins = {s: np.flatnonzero(stretch_begins(held)) for s, held in occupancy.holding.items()}
    stretches = defaultdict(list)
    for task in occupancy.placed():
        for setup in task.setups:
            stretch = begins[setup].searchsorted(occupancy.starts[task.index], "right")
            stretches[setup, stretch].append(task)
    for (setup, _), tasks in stretches.items():
        cost = occupancy.model.setups[setup].cost
        yield from (
            share for task in tasks for share in _by_crew(task, "setups", cost / len(tasks))
        )


def _of_timed_setups(occupancy: Occupancy) -> Iterator[Share]:
    """What has no job left to bear it falls on the work itself."""
    model = occupancy.model
    for work in (work for work in model.past_setup_work if work.way == Way.UP):
        yield from _by_crew(work, "setups", model.setups[work.setup].cost)
    for stretch in occupancy.stretches:
        setup = model.setups[stretch.setup]
        assert setup.timing
        costs = {"setups": setup.cost * (not stretch.is_standing)}
        if setup.timing.isolates is not None:
            costs["downtime"] = _downtime(occupancy, setup.timing.isolates, *stretch.span)
        for task in (tasks := stretch.jobs or [setup.timing.work[Way.DOWN]]):
            for part, cost in costs.items():
                yield from _by_crew(task, part, cost / len(tasks))


def _share(task: Task, part: str, crew: str, amount: float) -> Share:
    return Share(PART_TITLES[part], task.job.asset or "No asset", crew, task.name, amount)


def _by_crew(task: Task, part: str, amount: float) -> Iterator[Share]:
    needs = task.job.needs or (("No crew", 1),)
    heads = sum(people for _, people in needs)
    return (_share(task, part, crew, amount * people / heads) for crew, people in needs if amount)


def grouped(found: list[Share], grouping: Grouping) -> dict[str, list[Share]]:
    groups = defaultdict(list)
    for share in found:
        groups[getattr(share, grouping)].append(share)
    return groups


def total_of(found: list[Share]) -> float:
    return sum(share.amount for share in found)
