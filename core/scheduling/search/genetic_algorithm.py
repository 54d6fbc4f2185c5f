"""The search for the earliest finish: a genetic algorithm over the order of the jobs.

An order becomes a schedule by giving each job in turn its earliest start. Packing that to
the right and then to the left again (forward-backward improvement) often shortens it.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData, Solution
from wrenchtime.core.scheduling.search.flat_arrays import NEVER, Array
from wrenchtime.core.scheduling.search.insertion import (
    allowed_by_links,
    asset_is_free,
    crews_have_room,
    finds_people,
    next_fit,
    put,
    take,
)
from wrenchtime.core.scheduling.search.jit import entry, inner
from wrenchtime.core.scheduling.search.rng import Rng, random_below, uniform
from wrenchtime.core.scheduling.search.seat_filling import ALWAYS, copy_seats

_JUST_AFTER = 1e-5


class Population(NamedTuple):
    starts: Array
    """[member, job]"""
    fitness: Array
    """[member]: lower is better; infinite for a place not yet filled."""
    keys: Array
    """[job]: what the jobs are sorted by."""
    order: Array
    who: Array
    """[member, seat and step]"""


def empty_population(size: int, solution: Solution) -> Population:
    jobs = len(solution.start)
    return Population(
        np.zeros((size, jobs), np.int32),
        np.full(size, np.inf),
        np.zeros(jobs),
        np.arange(jobs, dtype=np.int32),
        np.tile(solution.seated.who, (size, 1)),
    )


@inner
def _sort(population: Population) -> None:
    """Shell sort by key, then by index."""
    order, keys, gap = population.order, population.keys, 1
    while gap < len(order) // 3:
        gap = 3 * gap + 1
    while gap:
        for first in range(gap, len(order)):
            index, place = order[first], first
            while place >= gap:
                other = order[place - gap]
                if keys[other] < keys[index] or (keys[other] == keys[index] and other < index):
                    break
                order[place] = other
                place -= gap
            order[place] = index
        gap //= 3


@inner
def _pack_left(data: ProblemData, solution: Solution, population: Population) -> float:
    """Give each job its earliest start, in the order of the keys. Returns the fitness."""
    keys = population.keys
    for index in data.link_order:
        job = data.jobs[index]
        if job.rush_by != NEVER or (job.is_essential and job.earliest == job.latest_start):
            keys[index] -= NEVER
        for n in range(job.follows_from, job.leads_from):
            keys[index] = max(keys[index], keys[data.links[n].other] + _JUST_AFTER)
        if solution.start[index] != LEFT_OUT and not job.pinned:
            take(data, solution, index)
    _sort(population)
    finish = left_out = strain = 0
    for index in population.order:
        job, is_ready = data.jobs[index], True
        for n in range(job.follows_from, job.leads_from):
            is_ready &= solution.start[data.links[n].other] != LEFT_OUT or data.links[n].is_optional
        if is_ready and not job.pinned:
            start, _ = next_fit(data, solution, job, allowed_by_links(data, solution, job), 0, True)
            if start != NEVER:
                put(data, solution, index, start)
        left_out += (solution.start[index] == LEFT_OUT) * (1 + 99 * job.is_essential)
        strain += max(0, solution.end[index] - job.rush_by)
        finish = max(finish, solution.end[index])
    return (left_out * 1e4 + min(strain, 9999)) * 1e6 + finish


@inner
def _last_fit(data: ProblemData, solution: Solution, job: Array, finish: int) -> int:
    """The last start at which the job fits and ends by the finish, or NEVER."""
    first_start, last_start, first_end, last_end = allowed_by_links(data, solution, job)
    rank = data.rank[job.calendar, min(last_end, finish, job.rush_by)] - job.length
    rank = min(rank, data.rank[job.calendar, last_start + 1] - 1)
    while rank >= data.rank[job.calendar, first_start]:
        start = data.workable[job.calendar, rank]
        end = data.workable[job.calendar, rank + job.length - 1] + 1 if job.length else start
        full = rank
        while full < rank + job.length and crews_have_room(
            data, solution, job, data.workable[job.calendar, full]
        ):
            full += 1
        if full < rank + job.length:
            rank = full - job.length
        elif (
            (job.can_pause or end - start == job.length)
            and asset_is_free(data, solution, job, start, end)
            and finds_people(data, solution, job, start)
        ):
            return int(start) if end >= first_end else NEVER
        else:
            rank -= 1
    return NEVER


@inner
def _pack_right(data: ProblemData, solution: Solution, population: Population, rng: Rng) -> None:
    """Slide each job as late as the finish allows, and leave the new starts as the keys."""
    keys, finish = population.keys, 0
    for index in range(len(keys)):
        finish = max(finish, solution.end[index])
        keys[index] = solution.end[index] + 0.5 * uniform(rng) * (data.jobs[index].length > 0)
    _sort(population)
    for place in range(len(keys) - 1, -1, -1):
        index = population.order[place]
        job, start = data.jobs[index], solution.start[index]
        if start != LEFT_OUT and not job.pinned:
            take(data, solution, index)
            copy_seats(job, solution.seated.who, solution.seated.kept)
            latest = _last_fit(data, solution, job, finish)
            if latest == NEVER:
                copy_seats(job, solution.seated.kept, solution.seated.who)
            put(data, solution, index, start if latest == NEVER else latest)
            copy_seats(job, solution.seated.who, solution.seated.kept)
        placed = solution.start[index] != LEFT_OUT
        keys[index] = (solution.start[index] if placed else finish * uniform(rng)) + 0.5 * uniform(
            rng
        )


@inner
def _parent(population: Population, rng: Rng) -> int:
    one, other = (
        random_below(rng, len(population.fitness)),
        random_below(rng, len(population.fitness)),
    )
    return one if population.fitness[one] <= population.fitness[other] else other


@inner
def _random_keys(data: ProblemData, population: Population, rng: Rng) -> None:
    """Jobs with the longest chain of work behind them first, with noise."""
    keys, noise = population.keys, uniform(rng)
    for index in data.link_order[::-1]:
        job, key = data.jobs[index], 0.0
        for n in range(job.leads_from, job.leads_to):
            key = min(key, keys[data.links[n].other])
        keys[index] = key - job.length * (1 + 2 * noise * (2 * uniform(rng) - 1))
    for index in range(len(keys)):
        keys[index] *= 1 + noise * (uniform(rng) - 0.5)


@inner
def _crossed_keys(data: ProblemData, solution: Solution, population: Population, rng: Rng) -> None:
    """The mother's jobs in one stretch of time, the rest in the father's order around them."""
    keys = population.keys
    parents = _parent(population, rng), random_below(rng, len(population.fitness))
    mother, father = population.starts[parents[0]], population.starts[parents[1]]
    last = 1
    for start in mother:
        last = max(last, start)
    width = last * (0.2 + 0.6 * uniform(rng))
    low = (last + 0.5 * width) * uniform(rng) - 0.75 * width
    for index in range(len(keys)):
        if mother[index] == LEFT_OUT:
            keys[index] = (3 * uniform(rng) - 1) * last
        elif mother[index] < low:
            keys[index] = father[index] - 2 * data.steps
        elif mother[index] > low + width:
            keys[index] = father[index] + 2 * data.steps
        else:
            keys[index] = mother[index]
        keys[index] += 0.5 * uniform(rng)
        parent = parents[0] if low <= mother[index] <= low + width else parents[1]
        copy_seats(data.jobs[index], population.who[parent], solution.seated.kept)
    for _ in range(random_below(rng, 4)):
        keys[random_below(rng, len(keys))] += (uniform(rng) - 0.5) * last * uniform(rng)


@inner
def _admit(solution: Solution, population: Population, fitness: float) -> None:
    """The schedule replaces a member that is much like it, or else the worst, if no better."""
    jobs, worst, nearest, least = len(solution.start), 0, 0, NEVER
    for member in range(len(population.fitness)):
        if population.fitness[member] > population.fitness[worst]:
            worst = member
    if fitness > population.fitness[worst]:
        return
    for member in range(len(population.fitness)):
        distance = 0
        for index in range(jobs):
            distance += abs(population.starts[member, index] - solution.start[index])
        if distance < least and population.fitness[member] < np.inf:
            nearest, least = member, distance
    is_alike = least < 0.012 * jobs * (fitness % 1e6) and population.fitness[worst] < np.inf
    member = nearest if is_alike else worst
    if fitness <= population.fitness[member]:
        population.fitness[member] = fitness
        for index in range(jobs):
            population.starts[member, index] = solution.start[index]
        for n in range(len(solution.seated.who)):
            population.who[member, n] = solution.seated.who[n]


@entry
def evolve(
    data: ProblemData, solution: Solution, population: Population, rng: Rng, children: int
) -> None:
    mood = solution.seated.mood[0]
    for _ in range(children):
        is_founder = population.fitness[-1] == np.inf
        if is_founder:
            _random_keys(data, population, rng)
        else:
            _crossed_keys(data, solution, population, rng)
        if len(data.people.groups):
            mood.whim, mood.shuffles = random_below(rng, 2**30), random_below(rng, ALWAYS // 2)
            mood.keeps = 0 if is_founder else ALWAYS - int(ALWAYS * uniform(rng) ** 2)
        for is_last in (False, True):
            fitness = _pack_left(data, solution, population)
            if is_last or fitness >= 1e6:
                _admit(solution, population, fitness)
            if not is_last:
                mood.keeps = ALWAYS
                _pack_right(data, solution, population, rng)
