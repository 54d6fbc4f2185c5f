"""Each job's cheapest choice when crew time has a price instead of a limit."""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.insertion import own_cost, ranks_worked
from wrenchtime.core.scheduling.search.jit import entry, inner


class Relaxation(NamedTuple):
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
def _crew_cost(data: ProblemData, relaxation: Relaxation, job: Array, rank: int) -> float:
    step, cost = data.workable[job.calendar, min(rank, data.workable.shape[1] - 1)], 0.0
    for n in range(job.needs_from, job.needs_to if step < data.steps else 0):
        cost += data.needs[n].people * relaxation.price[data.needs[n].crew, step]
    return cost


@inner
def _cheapest(data: ProblemData, relaxation: Relaxation, index: int) -> tuple[int, float]:
    job, crew_cost = data.jobs[index], 0.0
    best, least = LEFT_OUT, job.omitted
    first, ranks = data.rank[job.calendar, job.earliest], data.workable.shape[1]
    for rank in range(first, min(first + job.length, ranks)):
        crew_cost += _crew_cost(data, relaxation, job, rank)
    for rank in range(first, ranks - max(job.length, 1) + 1):
        start = data.workable[job.calendar, rank]
        end = data.workable[job.calendar, rank + job.length - 1] + 1 if job.length else start
        if start > job.latest_start or end > job.latest_end:
            break
        cost = own_cost(data, job, start, end) + relaxation.setup_share[index]
        if cost >= least and (job.early == 0 or end >= job.due):
            break  # Its own cost only rises from here.
        if job.stops:
            needed = relaxation.needed_before[data.assets[job.asset].timetable]
            cost += relaxation.downtime_share[index] * (
                needed[min(end, data.steps)] - needed[start]
            )
        if cost + crew_cost < least and (job.can_pause or end - start == job.length):
            best, least = start, cost + crew_cost
        crew_cost += _crew_cost(data, relaxation, job, rank + job.length) - _crew_cost(
            data, relaxation, job, rank
        )
    return best, least


@entry
def solve_relaxation(data: ProblemData, relaxation: Relaxation) -> float:
    """What the jobs that are not pinned pay in all. Adds their crew time to `demand`."""
    total = np.float64(0)
    for index in range(len(data.jobs)):
        job = data.jobs[index]
        if job.pinned:
            continue
        start, cost = _cheapest(data, relaxation, index)
        total += cost
        for n in range(job.needs_from, job.needs_to if start != LEFT_OUT else 0):
            need = data.needs[n]
            for rank in ranks_worked(data, job, start):
                relaxation.demand[need.crew, data.workable[job.calendar, rank]] += need.people
    return float(total)
