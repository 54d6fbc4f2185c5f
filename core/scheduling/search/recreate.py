"""The recreate half of a move: put the waiting jobs back, keeping every rule."""

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import NEVER, Array, Board, Plant
from wrenchtime.core.scheduling.search.insertion import (
    allowed_by_links,
    cheapest_start,
    end_from,
    next_fit,
    put,
    ranks_worked,
    rise_from_placing,
    take,
    time_of,
)
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.job_index import NOBODY, Roster
from wrenchtime.core.scheduling.search.move_draft import (
    ANYWAY,
    BY_FORCE,
    EARLIEST,
    IF_IT_PAYS,
    NOT_AT_ALL,
    SETTLED,
    UNTOUCHED,
    WAITING,
    Draft,
    is_free_to_touch,
    push,
    swap_turns,
)
from wrenchtime.core.scheduling.search.rng import Dice, below
from wrenchtime.core.scheduling.search.ruin import MOST_MATES_SEEN

_TIE = 1e-9  # Doing a job wins a tie with leaving it out.


@inner
def _lift_waiting(plant: Plant, board: Board, draft: Draft) -> None:
    """Take off the board every job that has been pushed since last time."""
    tally = draft.tally[0]
    for turn in range(tally.lifted, tally.waiting):
        index = draft.waiting[turn].job
        start = board.start[index]
        if start != LEFT_OUT:
            take(plant, board, index)
            tally.rise -= rise_from_placing(plant, board, index, start)
    tally.lifted = tally.waiting


@inner
def _missing_predecessor(plant: Plant, board: Board, job: Array) -> int:
    for n in range(job.follows_from, job.leads_from):
        if board.start[plant.ties[n].other] == LEFT_OUT:
            return int(plant.ties[n].other)
    return NOBODY


@inner
def _first_own_start(plant: Plant, job: Array, step: int) -> int:
    """The first start from this step that the job's calendar and dates allow, or NEVER."""
    step = max(step, job.earliest)
    while step <= job.latest_start:
        start = plant.workable[job.calendar, plant.rank[job.calendar, step]]
        if start > job.latest_start:
            break
        end = end_from(plant, job, start)
        if end > job.latest_end:
            break
        if job.can_pause or end - start == job.length:
            return int(start)
        step = start + 1
    return NEVER


@inner
def _in_the_way(
    plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice, job: Array, start: int
) -> int:
    """A job that this move may still lift and that keeps this one from the start, or NOBODY."""
    end = end_from(plant, job, start)
    for n in range(job.follows_from, job.leads_to):
        tie = plant.ties[n]
        if is_free_to_touch(draft, tie.other) and board.start[tie.other] != LEFT_OUT:
            gap = (end if tie.own_end else start) - time_of(board, tie.other, tie.other_end)
            if (gap if n < job.leads_from else -gap) < tie.lag:
                return int(tie.other)
    for n in range(job.needs_from, job.needs_to):
        crew = plant.needs[n].crew
        for rank in ranks_worked(plant, job, start):
            step = plant.workable[job.calendar, rank]
            if board.free[crew, step] < plant.needs[n].people:
                size = roster.size[crew, step]
                offset = below(dice, size)
                for seat in range(size):
                    other = roster.jobs[roster.first[crew, step] + (offset + seat) % size]
                    if is_free_to_touch(draft, other):
                        return int(other)
                return NOBODY
    if job.asset >= 0 and (job.produces or board.producing[job.producing_row, start]):
        asset = plant.assets[job.asset]
        for n in range(asset.mates_from, min(asset.mates_to, asset.mates_from + MOST_MATES_SEEN)):
            mate = plant.mates[n]
            overlaps = board.start[mate] < end and board.end[mate] > start
            if overlaps and is_free_to_touch(draft, mate):
                return int(mate)
    return NOBODY


@inner
def _cheapest_nearby(plant: Plant, board: Board, draft: Draft, job: Array, to_beat: float) -> int:
    """The cheapest start within reach of the move's two moments, or LEFT_OUT."""
    tally, best = draft.tally[0], LEFT_OUT
    first_start, last_start, first_end, last_end = allowed_by_links(plant, board, job)
    count = plant.rank[job.calendar, plant.steps]
    for moment in (min(tally.here, tally.there), max(tally.here, tally.there)):
        rank = plant.rank[job.calendar, moment]
        low = max(
            first_start, plant.workable[job.calendar, max(0, rank - tally.reach - job.length)]
        )
        high = min(last_start, plant.workable[job.calendar, min(rank + tally.reach, count)])
        start, to_beat = cheapest_start(
            plant, board, job, (low, high, first_end, last_end), to_beat
        )
        if start != LEFT_OUT:
            best = start
        first_start = max(first_start, high + 1)
    return best


@inner
def _choose_start(plant: Plant, board: Board, draft: Draft, job: Array, how: int, at: int) -> int:
    if how == NOT_AT_ALL:
        return LEFT_OUT
    if how in (EARLIEST, BY_FORCE):
        first_start, last_start, first_end, last_end = allowed_by_links(plant, board, job)
        last_start = min(last_start, at) if how == BY_FORCE else last_start
        window = (max(first_start, at), last_start, first_end, last_end)
        start, _ = next_fit(plant, board, job, window, 0)
        if start != NEVER:
            return start
    has_followers = job.leads_to > job.leads_from
    to_beat = np.inf if how == ANYWAY or has_followers else job.omitted * (1 + _TIE) + _TIE
    return _cheapest_nearby(plant, board, draft, job, to_beat)


@inner
def _drop_followers(plant: Plant, board: Board, draft: Draft, job: Array) -> None:
    """What follows a job that is left out must go too, unless it is pinned."""
    for n in range(job.leads_from, job.leads_to):
        other = plant.ties[n].other
        if board.start[other] != LEFT_OUT and not plant.jobs[other].pinned:
            if not draft.movable[other]:
                draft.tally[0].failed = True
            push(board, draft, other, NOT_AT_ALL, 0)


@inner
def recreate(plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice) -> None:
    """Work off the stack. The draft's `rise` ends as the change in the total."""
    tally = draft.tally[0]
    while tally.waiting and not tally.failed:
        _lift_waiting(plant, board, draft)
        turn = draft.waiting[tally.waiting - 1]
        index, job = turn.job, plant.jobs[turn.job]
        before = _missing_predecessor(plant, board, job)
        if draft.state[index] == WAITING and turn.how == BY_FORCE:
            turn.at = _first_own_start(plant, job, turn.at)
            if turn.at == NEVER:
                turn.how = IF_IT_PAYS
                continue
            other = _in_the_way(plant, board, roster, draft, dice, job, turn.at)
            if other != NOBODY:  # It goes back after this job.
                push(board, draft, other, IF_IT_PAYS, 0)
                swap_turns(draft, tally.waiting - 1, tally.waiting - 2)
                tally.lifted = tally.waiting - 2
                continue
        if draft.state[index] == WAITING and turn.how != NOT_AT_ALL and before != NOBODY:
            is_due_back = turn.how == BY_FORCE and draft.state[before] == WAITING
            if is_due_back:  # It will be fitted in ahead, or else take this job out again.
                before = _lost_predecessor(plant, board, draft, job)
            if before != NOBODY and draft.movable[before] and draft.state[before] != SETTLED:
                is_run = turn.how == EARLIEST and draft.state[before] != UNTOUCHED
                push(board, draft, before, EARLIEST if is_run else ANYWAY, turn.at)
                continue
        tally.waiting -= 1
        tally.lifted = tally.waiting
        if draft.state[index] != WAITING:
            continue
        draft.state[index] = SETTLED
        start = LEFT_OUT
        if before == NOBODY:
            start = _choose_start(plant, board, draft, job, turn.how, turn.at)
        if start == LEFT_OUT:
            _drop_followers(plant, board, draft, job)
        else:
            tally.rise += rise_from_placing(plant, board, index, start)
            put(plant, board, index, start)


@inner
def _lost_predecessor(plant: Plant, board: Board, draft: Draft, job: Array) -> int:
    """A predecessor that is off the board and not waiting to go back."""
    for n in range(job.follows_from, job.leads_from):
        other = plant.ties[n].other
        if board.start[other] == LEFT_OUT and draft.state[other] != WAITING:
            return int(other)
    return NOBODY
