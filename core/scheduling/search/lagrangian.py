"""Each job's cheapest choice when crew time has a price instead of a limit."""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import Array, Plant
from wrenchtime.core.scheduling.search.insertion import own_cost, ranks_worked
from wrenchtime.core.scheduling.search.jit import entry, inner


class Market(NamedTuple):
    price: Array
    """[crew, step]: for one person."""
    demand: Array
    setup_share: Array
    """[job]: what it pays towards its set-ups if it is done."""
    downtime_share: Array
    """[job]: what it pays for each step that it takes from production."""
    needed_before: Array
    """[timetable, step]"""


@inner
def _hire(plant: Plant, market: Market, job: Array, rank: int) -> float:
    step, cost = plant.workable[job.calendar, min(rank, plant.workable.shape[1] - 1)], 0.0
    for n in range(job.needs_from, job.needs_to if step < plant.steps else 0):
        cost += plant.needs[n].people * market.price[plant.needs[n].crew, step]
    return cost


@inner
def _cheapest(plant: Plant, market: Market, index: int) -> tuple[int, float]:
    job, hire = plant.jobs[index], 0.0
    best, least = LEFT_OUT, job.omitted
    first, ranks = plant.rank[job.calendar, job.earliest], plant.workable.shape[1]
    for rank in range(first, min(first + job.length, ranks)):
        hire += _hire(plant, market, job, rank)
    for rank in range(first, ranks - max(job.length, 1) + 1):
        start = plant.workable[job.calendar, rank]
        end = plant.workable[job.calendar, rank + job.length - 1] + 1 if job.length else start
        if start > job.latest_start or end > job.latest_end:
            break
        cost = own_cost(plant, job, start, end) + market.setup_share[index]
        if cost >= least and (job.early == 0 or end >= job.due):
            break  # Its own cost only rises from here.
        if job.stops:
            needed = market.needed_before[plant.assets[job.asset].timetable]
            cost += market.downtime_share[index] * (needed[min(end, plant.steps)] - needed[start])
        if cost + hire < least and (job.can_pause or end - start == job.length):
            best, least = start, cost + hire
        hire += _hire(plant, market, job, rank + job.length) - _hire(plant, market, job, rank)
    return best, least


@entry
def shop(plant: Plant, market: Market) -> float:
    """What the jobs that are not pinned pay in all. Adds what they hire to `demand`."""
    total = np.float64(0)
    for index in range(len(plant.jobs)):
        job = plant.jobs[index]
        if job.pinned:
            continue
        start, cost = _cheapest(plant, market, index)
        total += cost
        for n in range(job.needs_from, job.needs_to if start != LEFT_OUT else 0):
            need = plant.needs[n]
            for rank in ranks_worked(plant, job, start):
                market.demand[need.crew, plant.workable[job.calendar, rank]] += need.people
    return float(total)
