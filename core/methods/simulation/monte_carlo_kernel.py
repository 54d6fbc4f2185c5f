"""Plays a schedule once, with the durations and breakdowns that chance has dealt.

Jobs keep their order and never start early. A job that has begun works whenever its people are
there. A breakdown takes the first person who comes free, ahead of jobs that have not begun.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.search.flat_arrays import NEVER, NOBODY, Array, record
from wrenchtime.core.scheduling.search.jit import entry, inner

JOB = record(
    floats="waiting late early due omitted",
    ints="start length span release calendar asset promise needs_from needs_to links_from links_to",
    flags="can_pause",
)
NEED = record(ints="crew people")
LINK = record(ints="other lag calendar", flags="other_end own_end")
ASSET = record(floats="cost", ints="timetable")


class FineSchedule(NamedTuple):
    """The schedule on a fine grid that runs on past End. Jobs are in the order they are taken."""

    steps: int
    jobs: Array
    needs: Array
    links: Array
    assets: Array
    workable: Array
    present: Array
    pool_of: Array
    """[crew]: the row that counts it together with the crews that share its people, or itself."""
    needed: Array
    surcharge_crew: Array
    surcharge_cost: Array
    surcharge_heads: Array


class PlayDraws(NamedTuple):
    lengths: Array
    """[play, job]"""
    first_breakdown: Array
    """[play]: where its breakdowns begin in the arrays below, which are in time order."""
    arrival: Array
    crew: Array
    repair: Array
    waiting_cost: Array


class Scratch(NamedTuple):
    free: Array
    down: Array
    start: Array


@inner
def _has_room(schedule: FineSchedule, free: Array, job: Array, step: int) -> bool:
    has_room = schedule.workable[job.calendar, step]
    for n in range(job.needs_from, job.needs_to):
        has_room &= free[schedule.needs[n].crew, step] >= schedule.needs[n].people
    return bool(has_room)


@inner
def _first_start(schedule: FineSchedule, free: Array, job: Array, ready: int) -> int:
    """A job that may not pause waits for a whole stretch, unless it can go as planned."""
    stretch, run, is_held_up = 1 if job.can_pause else job.length, 0, ready > job.start
    for step in range(ready, free.shape[1] if job.length else 0):
        if _has_room(schedule, free, job, step):
            run += 1
            if not is_held_up or run >= stretch:
                return int(step + 1 - run if is_held_up else ready)
        else:
            run, is_held_up = 0, is_held_up or schedule.workable[job.calendar, step]
    return int(free.shape[1] if job.length else ready)


@inner
def _moved(schedule: FineSchedule, calendar: int, time: int, count: int) -> int:
    """The first moment that is so many workable steps later, or sooner."""
    workable, time = schedule.workable[calendar], min(time, schedule.workable.shape[1])
    while count > 0 and time < len(workable):
        count, time = count - workable[time], time + 1
    while time > 0 and (count < 0 or not workable[time - 1]):
        count, time = count + workable[time - 1], time - 1
    return time


@inner
def _allowed_by(schedule: FineSchedule, link: Array, job: Array, time: int) -> int:
    """The first start that a link allows, if the job then takes as long as planned."""
    if link.calendar == NOBODY:
        time += link.lag
    else:
        time = _moved(schedule, link.calendar, time, link.lag)
    return _moved(schedule, job.calendar, time, -job.length) if link.own_end else time


@inner
def _work(schedule: FineSchedule, free: Array, job: Array, start: int, length: int) -> int:
    step = start
    while length and step < free.shape[1]:
        if _has_room(schedule, free, job, step):
            length -= 1
            for n in range(job.needs_from, job.needs_to):
                free[schedule.needs[n].crew, step] -= schedule.needs[n].people
        step += 1
    return step + length


@inner
def _repair(schedule: FineSchedule, free: Array, draws: PlayDraws, number: int) -> float:
    """Mend one breakdown, and give the cost of its wait."""
    crew, left, began = draws.crew[number], max(1, draws.repair[number]), NEVER
    for step in range(draws.arrival[number], free.shape[1]):
        pool = schedule.pool_of[crew]
        if free[crew, step] > 0 and free[pool, step] > 0:
            free[crew, step] -= draws.repair[number] > 0
            free[pool, step] -= draws.repair[number] > 0 and pool != crew
            began, left = min(began, step), left - 1
            if not left:
                break
    waited = 0
    for step in range(draws.arrival[number], min(began, schedule.steps)):
        waited += schedule.present[crew, step] > 0
    return float(draws.waiting_cost[number] * waited)


@inner
def _cost_of(schedule: FineSchedule, down: Array, job: Array, start: int, end: int) -> float:
    if start >= schedule.steps + (job.length == 0):
        return float(job.omitted)
    cost = job.waiting * max(0, start - job.release)
    cost += max(job.late * (end - job.due), job.early * (job.due - end))
    for step in range(start, min(end, schedule.steps) if job.asset >= 0 else 0):
        asset = schedule.assets[job.asset]
        cost += asset.cost * (schedule.needed[asset.timetable, step] and not down[job.asset, step])
        down[job.asset, step] = True
    return float(cost)


@entry
def play_all(
    schedule: FineSchedule, draws: PlayDraws, scratch: Scratch, costs: Array, ends: Array
) -> None:
    """Fills costs[play] and ends[play, job]."""
    free, starts = scratch.free, scratch.start
    for play in range(len(costs)):
        for crew in range(len(free)):
            for step in range(free.shape[1]):
                free[crew, step] = schedule.present[crew, step]
        for asset in range(len(scratch.down)):
            for step in range(schedule.steps):
                scratch.down[asset, step] = False
        cost, breakdown, last = 0.0, draws.first_breakdown[play], draws.first_breakdown[play + 1]
        for index in range(len(schedule.jobs)):
            job, ready = schedule.jobs[index], np.int64(schedule.jobs[index].start)
            for n in range(job.links_from, job.links_to):
                link = schedule.links[n]
                time = ends[play, link.other] if link.other_end else starts[link.other]
                ready = max(ready, np.int64(_allowed_by(schedule, link, job, time)))
            start = _first_start(schedule, free, job, int(ready))
            while breakdown < last and draws.arrival[breakdown] <= start:
                cost += _repair(schedule, free, draws, breakdown)
                breakdown, start = breakdown + 1, _first_start(schedule, free, job, int(ready))
            starts[index], ends[play, index] = (
                start,
                _work(schedule, free, job, start, draws.lengths[play, index]),
            )
            cost += _cost_of(schedule, scratch.down, job, start, ends[play, index])
        for number in range(breakdown, last):
            cost += _repair(schedule, free, draws, number)
        for level in range(len(schedule.surcharge_crew)):
            paid = 0
            for step in range(schedule.steps):
                paid += max(
                    0,
                    schedule.surcharge_heads[level, step]
                    - free[schedule.surcharge_crew[level], step],
                )
            cost += paid * schedule.surcharge_cost[level]
        costs[play] = cost
