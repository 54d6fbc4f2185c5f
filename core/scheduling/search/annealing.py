"""The search loop: ruin, recreate, then keep the move or undo it, as in annealing."""

import math
from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import Array, Board, Plant, record
from wrenchtime.core.scheduling.search.insertion import put, rise_from_placing, take
from wrenchtime.core.scheduling.search.jit import entry, inner
from wrenchtime.core.scheduling.search.job_index import Roster, anyone, enrol, strike
from wrenchtime.core.scheduling.search.move_draft import (
    IF_IT_PAYS,
    UNTOUCHED,
    Draft,
    is_free_to_touch,
    push,
)
from wrenchtime.core.scheduling.search.recreate import recreate
from wrenchtime.core.scheduling.search.rng import Dice, below, chance
from wrenchtime.core.scheduling.search.ruin import KINDS, ruin

TOTALS = record(floats="now best", ints="changed")
KIND = record(floats="gain effort")
_OFFERS = 3


class Trail(NamedTuple):
    """A lane's running total, and the best schedule that it has passed through."""

    totals: Array
    best: Array
    changed: Array
    """The jobs that may differ from `best`, so that a new best copies only those."""
    is_changed: Array
    rises: Array
    """The change in the total that each of the last moves proposed."""
    kinds: Array
    """What each kind of ruin has saved, and how many jobs it has touched to do so."""


def new_trail(board: Board) -> Trail:
    jobs = len(board.start)
    return Trail(
        np.zeros(4, TOTALS),
        board.start.copy(),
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
def _add_to_total(board: Board, trail: Trail, rise: float) -> None:
    totals = trail.totals[0]
    totals.now += rise
    if totals.now <= totals.best:
        totals.best = totals.now
        for index in trail.changed[: totals.changed]:
            trail.best[index], trail.is_changed[index] = board.start[index], False
        totals.changed = 0


@inner
def _keep(plant: Plant, board: Board, roster: Roster, draft: Draft, trail: Trail) -> None:
    touched = draft.touched[: draft.tally[0].touched]
    for touch in touched:
        if board.start[touch.job] != touch.start:
            strike(plant, roster, touch.job, touch.start)
    for touch in touched:
        if board.start[touch.job] != touch.start:
            enrol(plant, roster, touch.job, board.start[touch.job])
            _note_change(trail, touch.job)
    _add_to_total(board, trail, draft.tally[0].rise)


@inner
def _undo(plant: Plant, board: Board, draft: Draft) -> None:
    for touch in draft.touched[: draft.tally[0].touched]:
        if board.start[touch.job] != touch.start:
            if board.start[touch.job] != LEFT_OUT:
                take(plant, board, touch.job)
            if touch.start != LEFT_OUT:
                put(plant, board, touch.job, touch.start)


@inner
def _offer_left_out(
    plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice, must_save: float
) -> None:
    """Let a few left-out jobs try for the room that the move has made."""
    touched = draft.tally[0].touched
    for _ in range(_OFFERS):
        crew = plant.jobs[draft.touched[below(dice, touched)].job].crew
        index = anyone(roster, dice, crew, plant.steps)
        if is_free_to_touch(draft, index) and plant.jobs[index].omitted > must_save:
            push(board, draft, index, IF_IT_PAYS, 0)


@entry
def anneal(
    plant: Plant,
    board: Board,
    roster: Roster,
    draft: Draft,
    trail: Trail,
    dice: Dice,
    pace: Pace,
    seeds: Array,
    bell: Array,
) -> None:
    """Try moves that begin from the seed jobs, until enough are done or the bell is rung."""
    tally = draft.tally[0]
    for iteration in range(pace.iterations):
        if bell[0]:
            break
        tally.rise, tally.touched, tally.lifted, tally.waiting, tally.failed = 0.0, 0, 0, 0, False
        tally.reach = pace.reach if chance(dice) < 0.98 else plant.steps
        roll, kind = chance(dice), 0
        while roll > pace.mix[kind]:
            kind += 1
        bearable = -pace.temperature * math.log(1.0 - chance(dice))
        ruin(plant, board, roster, draft, dice, seeds[below(dice, len(seeds))], kind)
        for is_last in (False, True):
            recreate(plant, board, roster, draft, dice)
            if not is_last and not tally.failed:
                _offer_left_out(plant, board, roster, draft, dice, tally.rise - bearable)
        trail.rises[iteration % len(trail.rises)] = 0.0 if tally.failed else tally.rise
        trail.kinds[kind].effort += tally.touched
        if tally.rise <= bearable and not tally.failed:
            trail.kinds[kind].gain += max(0.0, -tally.rise)
            _keep(plant, board, roster, draft, trail)
        else:
            _undo(plant, board, draft)
        for touch in draft.touched[: tally.touched]:
            draft.state[touch.job] = UNTOUCHED


@entry
def adopt(plant: Plant, board: Board, roster: Roster, trail: Trail, starts: Array) -> None:
    """Change the board to another workable schedule, and the total with it."""
    rise = 0.0
    for index in range(len(starts)):
        start = board.start[index]
        if start != starts[index] and start != LEFT_OUT:
            take(plant, board, index)
            rise -= rise_from_placing(plant, board, index, start)
            strike(plant, roster, index, start)
            enrol(plant, roster, index, LEFT_OUT)
            _note_change(trail, index)
    for index in range(len(starts)):
        if board.start[index] != starts[index]:
            rise += rise_from_placing(plant, board, index, starts[index])
            put(plant, board, index, starts[index])
            strike(plant, roster, index, LEFT_OUT)
            enrol(plant, roster, index, starts[index])
            _note_change(trail, index)
    _add_to_total(board, trail, rise)
