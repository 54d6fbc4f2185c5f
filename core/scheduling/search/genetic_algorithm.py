"""The search for the earliest finish: a genetic algorithm over the order of the jobs.

An order becomes a schedule by giving each job in turn its earliest start. Packing that to
the right and then to the left again (forward-backward improvement) often shortens it.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import NEVER, Array, Board, Plant
from wrenchtime.core.scheduling.search.insertion import (
    allowed_by_links,
    asset_is_free,
    crews_have_room,
    next_fit,
    put,
    take,
)
from wrenchtime.core.scheduling.search.jit import entry, inner
from wrenchtime.core.scheduling.search.rng import Dice, below, chance


class Population(NamedTuple):
    starts: Array
    """[member, job]"""
    fitness: Array
    """[member]: lower is better; infinite for a place not yet filled."""
    keys: Array
    """[job]: what the jobs are sorted by."""
    order: Array


def empty_population(size: int, jobs: int) -> Population:
    return Population(
        np.zeros((size, jobs), np.int32),
        np.full(size, np.inf),
        np.zeros(jobs),
        np.arange(jobs, dtype=np.int32),
    )


@inner
def _sort(population: Population) -> None:
    """Shell sort by key, then by index, which puts predecessors first."""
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
def _pack_left(plant: Plant, board: Board, population: Population) -> float:
    """Give each job its earliest start, in the order of the keys. Returns the fitness."""
    keys = population.keys
    for index in range(len(keys)):
        job = plant.jobs[index]
        if job.rush_by != NEVER:
            keys[index] -= NEVER
        for n in range(job.follows_from, job.leads_from):
            keys[index] = max(keys[index], keys[plant.ties[n].other])
        if board.start[index] != LEFT_OUT and not job.pinned:
            take(plant, board, index)
    _sort(population)
    finish = left_out = strain = 0
    for index in population.order:
        job, is_ready = plant.jobs[index], True
        for n in range(job.follows_from, job.leads_from):
            is_ready &= board.start[plant.ties[n].other] != LEFT_OUT
        if is_ready and not job.pinned:
            start, _ = next_fit(plant, board, job, allowed_by_links(plant, board, job), 0)
            if start != NEVER:
                put(plant, board, index, start)
        left_out += board.start[index] == LEFT_OUT
        strain += max(0, board.end[index] - job.rush_by)
        finish = max(finish, board.end[index])
    return (left_out * 1e4 + min(strain, 9999)) * 1e6 + finish


@inner
def _last_fit(plant: Plant, board: Board, job: Array, finish: int) -> int:
    """The last start at which the job fits and ends by the finish, or NEVER."""
    first_start, last_start, first_end, last_end = allowed_by_links(plant, board, job)
    rank = plant.rank[job.calendar, min(last_end, finish, job.rush_by)] - job.length
    rank = min(rank, plant.rank[job.calendar, last_start + 1] - 1)
    while rank >= plant.rank[job.calendar, first_start]:
        start = plant.workable[job.calendar, rank]
        end = plant.workable[job.calendar, rank + job.length - 1] + 1 if job.length else start
        full = rank
        while full < rank + job.length and crews_have_room(
            plant, board, job, plant.workable[job.calendar, full]
        ):
            full += 1
        if full < rank + job.length:
            rank = full - job.length
        elif (job.can_pause or end - start == job.length) and asset_is_free(
            plant, board, job, start, end
        ):
            return int(start) if end >= first_end else NEVER
        else:
            rank -= 1
    return NEVER


@inner
def _pack_right(plant: Plant, board: Board, population: Population, dice: Dice) -> None:
    """Slide each job as late as the finish allows, and leave the new starts as the keys."""
    keys, finish = population.keys, 0
    for index in range(len(keys)):
        finish = max(finish, board.end[index])
        keys[index] = board.end[index] + 0.5 * chance(dice) * (plant.jobs[index].length > 0)
    _sort(population)
    for place in range(len(keys) - 1, -1, -1):
        index = population.order[place]
        job, start = plant.jobs[index], board.start[index]
        if start != LEFT_OUT and not job.pinned:
            take(plant, board, index)
            latest = _last_fit(plant, board, job, finish)
            put(plant, board, index, start if latest == NEVER else latest)
        placed = board.start[index] != LEFT_OUT
        keys[index] = (board.start[index] if placed else finish * chance(dice)) + 0.5 * chance(dice)


@inner
def _parent(population: Population, dice: Dice) -> int:
    one, other = below(dice, len(population.fitness)), below(dice, len(population.fitness))
    return one if population.fitness[one] <= population.fitness[other] else other


@inner
def _random_keys(plant: Plant, population: Population, dice: Dice) -> None:
    """Jobs with the longest chain of work behind them first, with noise."""
    keys, noise = population.keys, chance(dice)
    for index in range(len(keys) - 1, -1, -1):
        job, key = plant.jobs[index], 0.0
        for n in range(job.leads_from, job.leads_to):
            key = min(key, keys[plant.ties[n].other])
        keys[index] = key - job.length * (1 + 2 * noise * (2 * chance(dice) - 1))
    for index in range(len(keys)):
        keys[index] *= 1 + noise * (chance(dice) - 0.5)


@inner
def _crossed_keys(plant: Plant, population: Population, dice: Dice) -> None:
    """The mother's jobs in one stretch of time, the rest in the father's order around them."""
    keys = population.keys
    mother = population.starts[_parent(population, dice)]
    father = population.starts[below(dice, len(population.fitness))]
    last = 1
    for start in mother:
        last = max(last, start)
    width = last * (0.2 + 0.6 * chance(dice))
    low = (last + 0.5 * width) * chance(dice) - 0.75 * width
    for index in range(len(keys)):
        if mother[index] == LEFT_OUT:
            keys[index] = (3 * chance(dice) - 1) * last
        elif mother[index] < low:
            keys[index] = father[index] - 2 * plant.steps
        elif mother[index] > low + width:
            keys[index] = father[index] + 2 * plant.steps
        else:
            keys[index] = mother[index]
        keys[index] += 0.5 * chance(dice)
    for _ in range(below(dice, 4)):
        keys[below(dice, len(keys))] += (chance(dice) - 0.5) * last * chance(dice)


@inner
def _admit(board: Board, population: Population, fitness: float) -> None:
    """The schedule replaces a member that is much like it, or else the worst, if no better."""
    jobs, worst, nearest, least = len(board.start), 0, 0, NEVER
    for member in range(len(population.fitness)):
        if population.fitness[member] > population.fitness[worst]:
            worst = member
    if fitness > population.fitness[worst]:
        return
    for member in range(len(population.fitness)):
        distance = 0
        for index in range(jobs):
            distance += abs(population.starts[member, index] - board.start[index])
        if distance < least and population.fitness[member] < np.inf:
            nearest, least = member, distance
    is_alike = least < 0.012 * jobs * (fitness % 1e6) and population.fitness[worst] < np.inf
    member = nearest if is_alike else worst
    if fitness <= population.fitness[member]:
        population.fitness[member] = fitness
        for index in range(jobs):
            population.starts[member, index] = board.start[index]


@entry
def breed(plant: Plant, board: Board, population: Population, dice: Dice, children: int) -> None:
    for _ in range(children):
        if population.fitness[-1] == np.inf:
            _random_keys(plant, population, dice)
        else:
            _crossed_keys(plant, population, dice)
        for is_last in (False, True):
            fitness = _pack_left(plant, board, population)
            if is_last or fitness >= 1e6:
                _admit(board, population, fitness)
            if not is_last:
                _pack_right(plant, board, population, dice)
