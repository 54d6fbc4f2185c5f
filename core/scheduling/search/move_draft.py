"""A move in the making: the jobs it has touched, and those still waiting to be put back."""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.search.arrays import Solution
from wrenchtime.core.scheduling.search.flat_arrays import Array, record
from wrenchtime.core.scheduling.search.jit import inner

# Kernels cannot allocate, so a move has a fixed size. One that would grow past it fails.
MOST_TOUCHED = 64

# How a waiting job is to be put back.
IF_IT_PAYS = 0  # At its cheapest start, unless leaving it out is cheaper.
ANYWAY = 1  # At its cheapest start, since what comes after may make that pay.
EARLIEST = 2  # At its first fit from a given step.
BY_FORCE = 3  # At a given step, throwing out whatever is in the way.
NOT_AT_ALL = 4
CLOSE_UP = 5  # Work on a set-up: by force, right beside its jobs.

# What the move has done with a job so far.
UNTOUCHED, WAITING, SETTLED = 0, 1, 2

TALLY = record(
    floats="rise",
    ints="touched lifted waiting here there reach",
    flags="failed takes_work forces_work",
)
TOUCH = record(ints="job start")
TURN = record(ints="job how at")


class MoveDraft(NamedTuple):
    tally: Array
    """One record. `here` and `there` are the two moments around which jobs are put back."""
    touched: Array
    """Each job touched, with its start before the move."""
    waiting: Array
    """A stack: the last pushed goes back first."""
    state: Array
    movable: Array


def empty_draft(jobs: int) -> MoveDraft:
    return MoveDraft(
        np.zeros(4, TALLY),  # The spare records keep two threads off one cache line.
        np.zeros(MOST_TOUCHED, TOUCH),
        np.zeros(4 * MOST_TOUCHED, TURN),
        np.zeros(jobs, np.int8),
        np.zeros(jobs, np.bool_),
    )


@inner
def is_free_to_touch(draft: MoveDraft, index: int) -> bool:
    return bool(index >= 0 and draft.movable[index] and draft.state[index] == UNTOUCHED)


@inner
def push(solution: Solution, draft: MoveDraft, index: int, how: int, at: int) -> None:
    """Have the job lifted out, and put back before those pushed earlier."""
    tally = draft.tally[0]
    if tally.touched == MOST_TOUCHED or tally.waiting == len(draft.waiting):
        tally.failed = True
        return
    if draft.state[index] == UNTOUCHED:
        touch = draft.touched[tally.touched]
        touch.job, touch.start = index, solution.start[index]
        tally.touched += 1
    draft.state[index] = WAITING
    turn = draft.waiting[tally.waiting]
    turn.job, turn.how, turn.at = index, how, at
    tally.waiting += 1


@inner
def swap_turns(draft: MoveDraft, one: int, other: int) -> None:
    a, b = draft.waiting[one], draft.waiting[other]
    a.job, b.job = b.job, a.job
    a.how, b.how = b.how, a.how
    a.at, b.at = b.at, a.at
