"""The total shared out among the jobs, so that it can be added up by part, asset, crew or job."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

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
        crew.extra_per_hour(busy) * model.horizon.step_hours / np.maximum(busy, 1)
        for crew, busy in zip(model.crews, occupancy.busy, strict=True)
    ]
    begins = {s: np.flatnonzero(stretch_begins(held)) for s, held in occupancy.holding.items()}
    stretches = defaultdict(list)
    for task in occupancy.placed():
        span = slice(occupancy.starts[task.index], occupancy.ends[task.index])
        for crew, people in task.needs:
            amount = people * float(per_person[crew][occupancy.worked(task)].sum())
            found.append(_share(task, "extra", model.crews[crew].name, amount))
        if task.stops and task.asset is not None:
            asset = model.assets[task.asset]
            lost = float((asset.needed[span] / occupancy.stopping[task.asset][span]).sum())
            found += _by_crew(task, "downtime", lost * asset.downtime_cost)
        for setup in task.setups:
            stretches[setup, begins[setup].searchsorted(span.start, "right")].append(task)
    for (setup, _), tasks in stretches.items():
        found += (
            s for t in tasks for s in _by_crew(t, "setups", model.setups[setup].cost / len(tasks))
        )
    return [share for share in found if share.amount]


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
