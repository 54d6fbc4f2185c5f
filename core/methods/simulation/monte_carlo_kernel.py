"""Plays a schedule once, with the durations and breakdowns that chance has dealt.

Jobs keep their order and never start early. A job that has begun works whenever its people are
there. A breakdown takes the first person who comes free, ahead of jobs that have not begun.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.search.arrays import NEVER, Array, record
from wrenchtime.core.scheduling.search.jit import entry, inner

JOB = record(
    floats="waiting late early due omitted",
    ints="start length span release calendar asset promise needs_from needs_to ties_from ties_to",
    flags="can_pause",
)
TIE = record(ints="other lag", flags="other_end own_end")
ASSET = record(floats="cost", ints="timetable")


class Course(NamedTuple):
    """The schedule on a fine grid that runs on past End. Jobs are in the order they are taken."""

    steps: int
    jobs: Array
    needs: Array
    ties: Array
    assets: Array
    workable: Array
    present: Array
    needed: Array
    surcharge_crew: Array
    surcharge_cost: Array
    surcharge_heads: Array


class Luck(NamedTuple):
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
def _has_room(course: Course, free: Array, job: Array, step: int) -> bool:
    has_room = course.workable[job.calendar, step]
    for n in range(job.needs_from, job.needs_to):
        has_room &= free[course.needs[n].crew, step] >= course.needs[n].people
    return bool(has_room)


@inner
def _first_start(course: Course, free: Array, job: Array, ready: int) -> int:
    """A job that may not pause waits for a whole stretch, unless it can go as planned."""
    stretch, run, is_held_up = 1 if job.can_pause else job.length, 0, ready > job.start
    for step in range(ready, free.shape[1] if job.length else 0):
        if _has_room(course, free, job, step):
            run += 1
            if not is_held_up or run >= stretch:
                return int(step + 1 - run if is_held_up else ready)
        else:
            run, is_held_up = 0, is_held_up or course.workable[job.calendar, step]
    return int(free.shape[1] if job.length else ready)


@inner
def _work(course: Course, free: Array, job: Array, start: int, length: int) -> int:
    step = start
    while length and step < free.shape[1]:
        if _has_room(course, free, job, step):
            length -= 1
            for n in range(job.needs_from, job.needs_to):
                free[course.needs[n].crew, step] -= course.needs[n].people
        step += 1
    return step + length


@inner
def _repair(course: Course, free: Array, luck: Luck, number: int) -> float:
    """Mend one breakdown, and give the cost of its wait."""
    crew, left, began = luck.crew[number], max(1, luck.repair[number]), NEVER
    for step in range(luck.arrival[number], free.shape[1]):
        if free[crew, step] > 0:
            free[crew, step] -= luck.repair[number] > 0
            began, left = min(began, step), left - 1
            if not left:
                break
    waited = 0
    for step in range(luck.arrival[number], min(began, course.steps)):
        waited += course.present[crew, step] > 0
    return float(luck.waiting_cost[number] * waited)


@inner
def _cost_of(course: Course, down: Array, job: Array, start: int, end: int) -> float:
    if start >= course.steps + (job.length == 0):
        return float(job.omitted)
    cost = job.waiting * max(0, start - job.release)
    cost += max(job.late * (end - job.due), job.early * (job.due - end))
    for step in range(start, min(end, course.steps) if job.asset >= 0 else 0):
        asset = course.assets[job.asset]
        cost += asset.cost * (course.needed[asset.timetable, step] and not down[job.asset, step])
        down[job.asset, step] = True
    return float(cost)


@entry
def play_all(course: Course, luck: Luck, scratch: Scratch, costs: Array, ends: Array) -> None:
    """Fills costs[play] and ends[play, job]."""
    free, starts = scratch.free, scratch.start
    for play in range(len(costs)):
        for crew in range(len(free)):
            for step in range(free.shape[1]):
                free[crew, step] = course.present[crew, step]
        for asset in range(len(scratch.down)):
            for step in range(course.steps):
                scratch.down[asset, step] = False
        cost, breakdown, last = 0.0, luck.first_breakdown[play], luck.first_breakdown[play + 1]
        for index in range(len(course.jobs)):
            job, ready = course.jobs[index], np.int64(course.jobs[index].start)
            for n in range(job.ties_from, job.ties_to):
                tie = course.ties[n]
                time = ends[play, tie.other] if tie.other_end else starts[tie.other]
                ready = max(ready, time + tie.lag - job.span * tie.own_end)
            start = _first_start(course, free, job, int(ready))
            while breakdown < last and luck.arrival[breakdown] <= start:
                cost += _repair(course, free, luck, breakdown)
                breakdown, start = breakdown + 1, _first_start(course, free, job, int(ready))
            starts[index], ends[play, index] = (
                start,
                _work(course, free, job, start, luck.lengths[play, index]),
            )
            cost += _cost_of(course, scratch.down, job, start, ends[play, index])
        for number in range(breakdown, last):
            cost += _repair(course, free, luck, number)
        for level in range(len(course.surcharge_crew)):
            paid = 0
            for step in range(course.steps):
                paid += max(
                    0,
                    course.surcharge_heads[level, step] - free[course.surcharge_crew[level], step],
                )
            cost += paid * course.surcharge_cost[level]
        costs[play] = cost
