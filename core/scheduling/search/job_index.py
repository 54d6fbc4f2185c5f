"""Who is where: finds the jobs in a crew at a step, or its left-out jobs, in constant time.

It follows the accepted schedule, so a move that is rejected never touches it.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.flat_arrays import NOBODY, Array
from wrenchtime.core.scheduling.search.insertion import ranks_worked
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.rng import Rng, random_below


class JobIndex(NamedTuple):
    """Unordered lists of jobs in one array: one for each crew and step, and one more per crew."""

    first: Array
    """[crew, step]: where that list begins. Step `data.steps` is the left-out list."""
    size: Array
    jobs: Array
    place: Array
    """[job]: its position in its left-out list."""


def empty_job_index(model: Model, data: ProblemData) -> JobIndex:
    """Every job that is not pinned starts in its crew's left-out list."""
    crews = len(model.crews) + 1  # The last is for jobs that need no crew.
    users = np.bincount(data.needs["crew"], minlength=crews)
    capacity = np.zeros((crews, model.steps + 1), np.int64)
    for index, crew in enumerate(model.crews):
        capacity[index, :-1] = np.minimum(crew.able, users[index])
    capacity[:, -1] = np.bincount(data.jobs["crew"], minlength=crews)
    first = np.cumsum(capacity).reshape(capacity.shape) - capacity
    job_index = JobIndex(
        first,
        np.zeros(capacity.shape, np.int32),
        np.zeros(capacity.sum(), np.int32),
        np.zeros(len(data.jobs), np.int64),
    )
    for crew_index in range(crews):
        members = np.flatnonzero((data.jobs["crew"] == crew_index) & ~data.jobs["pinned"])
        job_index.place[members] = first[crew_index, -1] + np.arange(len(members))
        job_index.jobs[job_index.place[members]] = members
        job_index.size[crew_index, -1] = len(members)
    return job_index


@inner
def add_to_index(data: ProblemData, job_index: JobIndex, index: int, start: int) -> None:
    job = data.jobs[index]
    if start == LEFT_OUT:
        job_index.place[index] = (
            job_index.first[job.crew, data.steps] + job_index.size[job.crew, data.steps]
        )
        job_index.jobs[job_index.place[index]] = index
        job_index.size[job.crew, data.steps] += 1
        return
    for n in range(job.needs_from, job.needs_to):
        crew = data.needs[n].crew
        for rank in ranks_worked(data, job, start):
            step = data.workable[job.calendar, rank]
            job_index.jobs[job_index.first[crew, step] + job_index.size[crew, step]] = index
            job_index.size[crew, step] += 1


@inner
def _pop(job_index: JobIndex, crew: int, step: int) -> int:
    job_index.size[crew, step] -= 1
    last: int = job_index.jobs[job_index.first[crew, step] + job_index.size[crew, step]]
    return last


@inner
def remove_from_index(data: ProblemData, job_index: JobIndex, index: int, start: int) -> None:
    job = data.jobs[index]
    if start == LEFT_OUT:
        last = _pop(job_index, job.crew, data.steps)
        job_index.jobs[job_index.place[index]] = last
        job_index.place[last] = job_index.place[index]
        return
    for n in range(job.needs_from, job.needs_to):
        crew = data.needs[n].crew
        for rank in ranks_worked(data, job, start):
            step = data.workable[job.calendar, rank]
            place = job_index.first[crew, step]
            while job_index.jobs[place] != index:
                place += 1
            job_index.jobs[place] = _pop(job_index, crew, step)


@inner
def random_job(job_index: JobIndex, rng: Rng, crew: int, step: int) -> int:
    if job_index.size[crew, step] == 0:
        return NOBODY
    index: int = job_index.jobs[
        job_index.first[crew, step] + random_below(rng, job_index.size[crew, step])
    ]
    return index
