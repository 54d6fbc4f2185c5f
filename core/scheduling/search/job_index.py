"""Who is where: finds the jobs in a crew at a step, or its left-out jobs, in constant time.

It follows the accepted schedule, so a move that is rejected never touches it.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model
from wrenchtime.core.scheduling.search.arrays import Array, Plant
from wrenchtime.core.scheduling.search.insertion import ranks_worked
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.rng import Dice, below

NOBODY = -1


class Roster(NamedTuple):
    """Unordered lists of jobs in one array: one for each crew and step, and one more per crew."""

    first: Array
    """[crew, step]: where that list begins. Step `plant.steps` is the left-out list."""
    size: Array
    jobs: Array
    place: Array
    """[job]: its position in its left-out list."""


def empty_roster(model: Model, plant: Plant) -> Roster:
    """Every job that is not pinned starts in its crew's left-out list."""
    crews = len(model.crews) + 1  # The last is for jobs that need no crew.
    users = np.bincount(plant.needs["crew"], minlength=crews)
    capacity = np.zeros((crews, model.steps + 1), np.int64)
    for index, crew in enumerate(model.crews):
        capacity[index, :-1] = np.minimum(crew.present, users[index])
    capacity[:, -1] = np.bincount(plant.jobs["crew"], minlength=crews)
    first = np.cumsum(capacity).reshape(capacity.shape) - capacity
    roster = Roster(
        first,
        np.zeros(capacity.shape, np.int32),
        np.zeros(capacity.sum(), np.int32),
        np.zeros(len(plant.jobs), np.int64),
    )
    for crew_index in range(crews):
        members = np.flatnonzero((plant.jobs["crew"] == crew_index) & ~plant.jobs["pinned"])
        roster.place[members] = first[crew_index, -1] + np.arange(len(members))
        roster.jobs[roster.place[members]] = members
        roster.size[crew_index, -1] = len(members)
    return roster


@inner
def enrol(plant: Plant, roster: Roster, index: int, start: int) -> None:
    job = plant.jobs[index]
    if start == LEFT_OUT:
        roster.place[index] = (
            roster.first[job.crew, plant.steps] + roster.size[job.crew, plant.steps]
        )
        roster.jobs[roster.place[index]] = index
        roster.size[job.crew, plant.steps] += 1
        return
    for n in range(job.needs_from, job.needs_to):
        crew = plant.needs[n].crew
        for rank in ranks_worked(plant, job, start):
            step = plant.workable[job.calendar, rank]
            roster.jobs[roster.first[crew, step] + roster.size[crew, step]] = index
            roster.size[crew, step] += 1


@inner
def _pop(roster: Roster, crew: int, step: int) -> int:
    roster.size[crew, step] -= 1
    last: int = roster.jobs[roster.first[crew, step] + roster.size[crew, step]]
    return last


@inner
def strike(plant: Plant, roster: Roster, index: int, start: int) -> None:
    job = plant.jobs[index]
    if start == LEFT_OUT:
        last = _pop(roster, job.crew, plant.steps)
        roster.jobs[roster.place[index]] = last
        roster.place[last] = roster.place[index]
        return
    for n in range(job.needs_from, job.needs_to):
        crew = plant.needs[n].crew
        for rank in ranks_worked(plant, job, start):
            step = plant.workable[job.calendar, rank]
            place = roster.first[crew, step]
            while roster.jobs[place] != index:
                place += 1
            roster.jobs[place] = _pop(roster, crew, step)


@inner
def anyone(roster: Roster, dice: Dice, crew: int, step: int) -> int:
    if roster.size[crew, step] == 0:
        return NOBODY
    index: int = roster.jobs[roster.first[crew, step] + below(dice, roster.size[crew, step])]
    return index
