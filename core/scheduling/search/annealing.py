"""The search loop: ruin, recreate, then keep the move or undo it, as in annealing."""

import math
from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData, Solution
from wrenchtime.core.scheduling.search.flat_arrays import Array, record
from wrenchtime.core.scheduling.search.insertion import put, rise_from_placing, take
from wrenchtime.core.scheduling.search.jit import entry, inner
from wrenchtime.core.scheduling.search.job_index import (
    JobIndex,
    add_to_index,
    random_job,
    remove_from_index,
)
from wrenchtime.core.scheduling.search.move_draft import (
    IF_IT_PAYS,
    UNTOUCHED,
    MoveDraft,
    is_free_to_touch,
    push,
)
from wrenchtime.core.scheduling.search.recreate import recreate
from wrenchtime.core.scheduling.search.rng import Rng, random_below, uniform
from wrenchtime.core.scheduling.search.ruin import KINDS, ruin
from wrenchtime.core.scheduling.search.seat_filling import ALWAYS, copy_seats, seats_differ

TOTALS = record(floats="now best", ints="changed")
KIND = record(floats="gain effort")
# Each offer costs a placing, and a move seldom makes room for more.
_OFFERS = 3
# The usual choice of people can be the wrong one, so some moves put a few of them off.
_SHARE_OF_WHIMS = 0.3
# Without such moves a stretch could not jump, as it would stand all the way from its old place.
_SHARE_TAKING_WORK, _SHARE_FORCING_WORK = 0.2, 0.3


class Trail(NamedTuple):
    """A thread's running total, and the best schedule that it has passed through."""

    totals: Array
    best: Array
    best_who: Array
    changed: Array
    """The jobs that may differ from `best`, so that a new best copies only those."""
    is_changed: Array
    rises: Array
    """The change in the total that each of the last moves proposed."""
    kinds: Array
    """What each kind of ruin has saved, and how many jobs it has touched to do so."""


def new_trail(solution: Solution) -> Trail:
    jobs = len(solution.start)
    return Trail(
        np.zeros(4, TOTALS),
        solution.start.copy(),
        solution.seated.who.copy(),
        np.zeros(jobs, np.int32),
        np.zeros(jobs, np.bool_),
        np.zeros(1024),
        np.zeros(len(KINDS), KIND),
    )


class Pace(NamedTuple):
    iterations: int
    temperature: float
    reach: int
    """How many workable steps from a move's two moments a lifted job looks for a place."""
    mix: Array
    """The cumulative share of each kind of ruin."""


@inner
def _note_change(trail: Trail, index: int) -> None:
    if not trail.is_changed[index]:
        trail.is_changed[index] = True
        trail.changed[trail.totals[0].changed] = index
        trail.totals[0].changed += 1


@inner
def _add_to_total(data: ProblemData, solution: Solution, trail: Trail, rise: float) -> None:
    totals = trail.totals[0]
    totals.now += rise
    if totals.now <= totals.best:
        totals.best = totals.now
        for index in trail.changed[: totals.changed]:
            trail.best[index], trail.is_changed[index] = solution.start[index], False
            copy_seats(data.jobs[index], solution.seated.who, trail.best_who)
        totals.changed = 0


@inner
def _keep(
    data: ProblemData, solution: Solution, job_index: JobIndex, draft: MoveDraft, trail: Trail
) -> None:
    touched = draft.touched[: draft.tally[0].touched]
    for touch in touched:
        if solution.start[touch.job] != touch.start:
            remove_from_index(data, job_index, touch.job, touch.start)
    for touch in touched:
        if solution.start[touch.job] != touch.start:
            add_to_index(data, job_index, touch.job, solution.start[touch.job])
        _note_change(trail, touch.job)
        copy_seats(data.jobs[touch.job], solution.seated.who, solution.seated.kept)
    _add_to_total(data, solution, trail, draft.tally[0].rise)


@inner
def _undo(data: ProblemData, solution: Solution, draft: MoveDraft) -> None:
    for touch in draft.touched[: draft.tally[0].touched]:
        job, seated = data.jobs[touch.job], solution.seated
        if solution.start[touch.job] != touch.start or seats_differ(job, seated.who, seated.kept):
            if solution.start[touch.job] != LEFT_OUT:
                take(data, solution, touch.job)
            copy_seats(job, seated.kept, seated.who)
            if touch.start != LEFT_OUT:
                put(data, solution, touch.job, touch.start)


@inner
def _offer_left_out(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    rng: Rng,
    must_save: float,
) -> None:
    """Let a few left-out jobs try for the room that the move has made."""
    touched = draft.tally[0].touched
    for _ in range(_OFFERS):
        crew = data.jobs[draft.touched[random_below(rng, touched)].job].crew
        index = random_job(job_index, rng, crew, data.steps)
        if is_free_to_touch(draft, index) and data.jobs[index].omitted > must_save:
            push(solution, draft, index, IF_IT_PAYS, 0)


@entry
def anneal(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    trail: Trail,
    rng: Rng,
    pace: Pace,
    seeds: Array,
    stop_flag: Array,
) -> None:
    """Try moves that begin from the seed jobs, until enough are done or the stop flag is set."""
    tally, mood = draft.tally[0], solution.seated.mood[0]
    for iteration in range(pace.iterations):
        if stop_flag[0]:
            break
        tally.rise, tally.touched, tally.lifted, tally.waiting, tally.failed = 0.0, 0, 0, 0, False
        tally.reach = pace.reach if uniform(rng) < 0.98 else data.steps
        if len(data.people.groups):
            mood.whim = random_below(rng, 2**30)
            mood.shuffles = random_below(rng, ALWAYS // 2) if uniform(rng) < _SHARE_OF_WHIMS else 0
        if len(data.kept_until):
            tally.takes_work, tally.forces_work = (
                uniform(rng) < _SHARE_TAKING_WORK,
                uniform(rng) < _SHARE_FORCING_WORK,
            )
        roll, kind = uniform(rng), 0
        while roll > pace.mix[kind]:
            kind += 1
        bearable = -pace.temperature * math.log(1.0 - uniform(rng))
        ruin(data, solution, job_index, draft, rng, seeds[random_below(rng, len(seeds))], kind)
        for is_last in (False, True):
            recreate(data, solution, job_index, draft, rng)
            if not is_last and not tally.failed:
                _offer_left_out(data, solution, job_index, draft, rng, tally.rise - bearable)
        trail.rises[iteration % len(trail.rises)] = 0.0 if tally.failed else tally.rise
        trail.kinds[kind].effort += tally.touched
        if tally.rise <= bearable and not tally.failed:
            trail.kinds[kind].gain += max(0.0, -tally.rise)
            _keep(data, solution, job_index, draft, trail)
        else:
            _undo(data, solution, draft)
        for touch in draft.touched[: tally.touched]:
            draft.state[touch.job] = UNTOUCHED


@entry
def adopt(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    trail: Trail,
    starts: Array,
    who: Array,
) -> None:
    """Change the solution to another workable schedule, and the total with it."""
    rise = 0.0
    for index in range(len(starts)):
        start = solution.start[index]
        is_same = start == starts[index] and not seats_differ(
            data.jobs[index], solution.seated.who, who
        )
        if start != LEFT_OUT and not is_same and not data.jobs[index].pinned:
            take(data, solution, index)
            rise -= rise_from_placing(data, solution, index, start)
            remove_from_index(data, job_index, index, start)
            add_to_index(data, job_index, index, LEFT_OUT)
            _note_change(trail, index)
    for index in range(len(starts)):
        if solution.start[index] != starts[index] and not data.jobs[index].pinned:
            copy_seats(data.jobs[index], who, solution.seated.who)
            copy_seats(data.jobs[index], who, solution.seated.kept)
            rise += rise_from_placing(data, solution, index, starts[index])
            put(data, solution, index, starts[index])
            remove_from_index(data, job_index, index, LEFT_OUT)
            add_to_index(data, job_index, index, starts[index])
            _note_change(trail, index)
    _add_to_total(data, solution, trail, rise)
