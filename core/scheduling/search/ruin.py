"""The ruin half of a move: which related jobs to lift, and in what order to put them back."""

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import Array, Board, Plant
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.job_index import NOBODY, Roster, anyone
from wrenchtime.core.scheduling.search.move_draft import (
    ANYWAY,
    BY_FORCE,
    EARLIEST,
    IF_IT_PAYS,
    NOT_AT_ALL,
    Draft,
    is_free_to_touch,
    push,
    swap_turns,
)
from wrenchtime.core.scheduling.search.rng import Dice, below, chance

SHOVE, NEIGHBOURS, STRETCH, REORDER = KINDS = range(4)
MOST_MATES_SEEN = 96
_MOST_IN_STRETCH = 12
_MOST_IN_RUN = 58
_TRIES_FOR_OWN_ZONE = 4


@inner
def _some_crew(plant: Plant, dice: Dice, job: Array) -> int:
    count = job.needs_to - job.needs_from
    crew: int = plant.needs[job.needs_from + below(dice, count)].crew if count else job.crew
    return crew


@inner
def _some_mates(plant: Plant, dice: Dice, job: Array) -> tuple[int, int]:
    """The slice of `mates` for one of the job's set-ups, mostly the nearest, or for its asset."""
    depth = job.chain_to - job.chain_from
    if job.asset >= 0 and (depth == 0 or chance(dice) < 0.3):
        return plant.assets[job.asset].mates_from, plant.assets[job.asset].mates_to
    if depth == 0:
        return 0, 0
    level = 0 if chance(dice) < 0.7 else below(dice, depth)
    setup = plant.setups[plant.chain[job.chain_from + level]]
    return setup.mates_from, setup.mates_to


@inner
def _step_near(plant: Plant, job: Array, step: int, offset: int) -> int:
    """The job's workable step that lies so many workable steps from this one."""
    count = plant.rank[job.calendar, plant.steps]
    rank = plant.rank[job.calendar, min(max(step, 0), plant.steps)] + offset
    return int(min(plant.workable[job.calendar, max(0, min(rank, count - 1))], plant.steps - 1))


@inner
def _target(plant: Plant, board: Board, dice: Dice, index: int, reach: int) -> int:
    """Somewhere worth trying for a job: beside a mate, nearby, at its best date, or anywhere."""
    job, kind = plant.jobs[index], chance(dice)
    if job.move_cost and chance(dice) < 0.5:
        return _step_near(
            plant, job, job.anchor_from + below(dice, job.anchor_to - job.anchor_from + 1), 0
        )
    first, last = _some_mates(plant, dice, job)
    if kind < 0.35 and last > first:
        mate = plant.mates[first + below(dice, last - first)]
        if mate != index and board.start[mate] >= job.earliest:
            step = board.start[mate] if chance(dice) < 0.7 else board.end[mate]
            return _step_near(plant, job, step, -below(dice, 2) * below(dice, job.length + 1))
    spread = 1 + int(reach * chance(dice) ** 2)
    offset = below(dice, 2 * spread + 1) - spread
    if kind < 0.65 and board.start[index] != LEFT_OUT:
        return _step_near(plant, job, board.start[index], offset)
    if kind < 0.8 and job.early > job.waiting:
        return _step_near(plant, job, int(min(job.due, job.latest_end)), -abs(offset) - job.length)
    if kind < 0.8:
        return _step_near(plant, job, job.earliest, abs(offset) - 1)
    low = plant.rank[job.calendar, job.earliest]
    high = plant.rank[job.calendar, max(0, min(job.latest_end, plant.steps))]
    return _step_near(plant, job, job.earliest, below(dice, max(1, high - low + (job.length == 0))))


@inner
def _shuffle(plant: Plant, draft: Draft, dice: Dice) -> None:
    """Put the waiting jobs in random order, or roughly the biggest first."""
    by_size = chance(dice) < 0.5
    for turn in range(1, draft.tally[0].waiting):
        swap_turns(draft, turn, below(dice, turn + 1))
    for turn in range(1, draft.tally[0].waiting if by_size else 0):
        for place in range(turn, 0, -1):
            upper, lower = draft.waiting[place].job, draft.waiting[place - 1].job
            if plant.jobs[upper].length >= plant.jobs[lower].length:
                break
            swap_turns(draft, place, place - 1)


@inner
def _lift_neighbours(
    plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice, seed: int, count: int
) -> None:
    """Lift jobs that work in the seed's crews around the move's two moments."""
    job, tally = plant.jobs[seed], draft.tally[0]
    crew, spread = _some_crew(plant, dice, job), 1 + below(dice, 2 * job.length + 2)
    for _ in range(count):
        centre = tally.here if chance(dice) < 0.5 else tally.there
        step = _step_near(plant, job, centre, below(dice, job.length + 2 * spread) - spread)
        other = anyone(roster, dice, crew, step)
        if is_free_to_touch(draft, other):
            push(board, draft, other, IF_IT_PAYS, 0)


@inner
def _move_stretch(plant: Plant, board: Board, draft: Draft, dice: Dice, seed: int) -> None:
    """Take the seed's mates along: keep their pattern, regroup them, or drop them all."""
    job, tally, style = plant.jobs[seed], draft.tally[0], chance(dice)
    first, last = _some_mates(plant, dice, job)
    is_placed = board.start[seed] != LEFT_OUT
    slack = below(dice, 2) * below(dice, tally.reach)
    low, high = board.start[seed] - slack, board.end[seed] + slack
    offset = below(dice, last - first)
    for n in range(min(last - first, MOST_MATES_SEEN)):
        mate = plant.mates[first + (offset + n) % (last - first)]
        if mate == seed or not is_free_to_touch(draft, mate) or tally.waiting >= _MOST_IN_STRETCH:
            continue
        start = board.start[mate]
        if start == LEFT_OUT:
            if plant.jobs[mate].earliest <= tally.there and chance(dice) < 0.5:
                push(board, draft, mate, IF_IT_PAYS if is_placed else BY_FORCE, tally.there)
        elif is_placed and start <= high and board.end[mate] >= low:
            low, high = min(low, start), max(high, board.end[mate])
            if style < 0.35:
                push(board, draft, mate, BY_FORCE, start + tally.there - tally.here)
            elif style < 0.6:
                push(board, draft, mate, BY_FORCE, tally.there)
            else:
                push(board, draft, mate, IF_IT_PAYS if style < 0.95 else NOT_AT_ALL, 0)


@inner
def _reorder(
    plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice, seed: int
) -> None:
    """Lift a run of jobs in one crew, change its order, and close it up again."""
    job, tally = plant.jobs[seed], draft.tally[0]
    crew, start, other = _some_crew(plant, dice, job), board.start[seed], seed
    for _ in range(2 + int(_MOST_IN_RUN * chance(dice) ** 4)):
        if not is_free_to_touch(draft, other):
            break
        push(board, draft, other, EARLIEST, start)
        step, other = _step_near(plant, job, board.end[other], 0), NOBODY
        for gap in range(job.length + 1):
            other = anyone(roster, dice, crew, _step_near(plant, job, step, gap))
            if other != NOBODY:
                break
    last, style = tally.waiting - 1, below(dice, 3)
    for turn in range(tally.waiting // 2):  # The stack is now in the old order.
        swap_turns(draft, turn, last - turn)
    if style == 0:
        swap_turns(draft, 0, last)
    for turn in range(last if style else 0):
        low = turn if style == 1 else last - 1 - turn
        swap_turns(draft, low, low + 1)


@inner
def ruin(
    plant: Plant, board: Board, roster: Roster, draft: Draft, dice: Dice, seed: int, kind: int
) -> None:
    """Draft a move of one kind around the seed job."""
    job, tally = plant.jobs[seed], draft.tally[0]
    is_placed = board.start[seed] != LEFT_OUT
    for _ in range(_TRIES_FOR_OWN_ZONE):
        tally.there = _target(plant, board, dice, seed, tally.reach)
        if board.border[tally.there] > tally.there:
            break
    if chance(dice) < 0.5:  # Starting with another job displaces less.
        other = anyone(roster, dice, job.crew, tally.there)
        tally.there = tally.there if other == NOBODY else board.start[other]
    tally.here = board.start[seed] if is_placed else tally.there
    if kind == REORDER and is_placed:
        tally.there = tally.here
        _reorder(plant, board, roster, draft, dice, seed)
        return
    how = BY_FORCE
    if kind == STRETCH:
        _move_stretch(plant, board, draft, dice, seed)
        how = BY_FORCE if chance(dice) < 0.85 else NOT_AT_ALL if chance(dice) < 0.5 else ANYWAY
    elif kind == NEIGHBOURS:
        how = IF_IT_PAYS
    push(board, draft, seed, how, tally.there)
    top = tally.waiting - 1
    count = 2 + below(dice, 10) if kind == NEIGHBOURS else below(dice, 2) * below(dice, 4)
    _lift_neighbours(plant, board, roster, draft, dice, seed, count)
    if kind == NEIGHBOURS:
        _shuffle(plant, draft, dice)
    else:  # The seed and its mates go back before their neighbours.
        for turn in range(top, -1, -1):
            swap_turns(draft, turn, turn + tally.waiting - 1 - top)
