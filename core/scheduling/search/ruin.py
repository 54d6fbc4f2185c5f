"""The ruin half of a move: which related jobs to lift, and in what order to put them back."""

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData, Solution
from wrenchtime.core.scheduling.search.flat_arrays import NOBODY, Array
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.job_index import JobIndex, random_job
from wrenchtime.core.scheduling.search.move_draft import (
    ANYWAY,
    BY_FORCE,
    EARLIEST,
    IF_IT_PAYS,
    NOT_AT_ALL,
    MoveDraft,
    is_free_to_touch,
    push,
    swap_turns,
)
from wrenchtime.core.scheduling.search.rng import Rng, random_below, uniform

SHOVE, NEIGHBOURS, STRETCH, REORDER = KINDS = range(4)
# A cap, so that a move under a set-up of thousands of jobs takes no longer than any other.
MOST_MATES_SEEN = 96
# Each may throw out others, and all of those must fit in MOST_TOUCHED.
_MOST_IN_STRETCH = 12
# With the two that a run always has, this stays just under MOST_TOUCHED.
_MOST_IN_RUN = 58
# With two threads, four tries at random all miss a thread's own zones one time in 16.
_TRIES_FOR_OWN_ZONE = 4


@inner
def _some_crew(data: ProblemData, rng: Rng, job: Array) -> int:
    count = job.needs_to - job.needs_from
    crew: int = data.needs[job.needs_from + random_below(rng, count)].crew if count else job.crew
    return crew


@inner
def _some_mates(data: ProblemData, rng: Rng, job: Array) -> tuple[int, int]:
    """The slice of `mates` for one of the job's set-ups, mostly the nearest, or for its asset."""
    depth = job.chain_to - job.chain_from
    if job.asset >= 0 and (depth == 0 or uniform(rng) < 0.3):
        return data.assets[job.asset].mates_from, data.assets[job.asset].mates_to
    if depth == 0:
        return 0, 0
    level = 0 if uniform(rng) < 0.7 else random_below(rng, depth)
    setup = data.setups[data.chain[job.chain_from + level]]
    return setup.mates_from, setup.mates_to


@inner
def _step_near(data: ProblemData, job: Array, step: int, offset: int) -> int:
    """The job's workable step that lies so many workable steps from this one."""
    count = data.rank[job.calendar, data.steps]
    rank = data.rank[job.calendar, min(max(step, 0), data.steps)] + offset
    return int(min(data.workable[job.calendar, max(0, min(rank, count - 1))], data.steps - 1))


@inner
def _target(data: ProblemData, solution: Solution, rng: Rng, index: int, reach: int) -> int:
    """Somewhere worth trying for a job: beside a mate, nearby, at its best date, or anywhere."""
    job, kind = data.jobs[index], uniform(rng)
    if job.move_cost and uniform(rng) < 0.5:
        return _step_near(
            data, job, job.anchor_from + random_below(rng, job.anchor_to - job.anchor_from + 1), 0
        )
    first, last = _some_mates(data, rng, job)
    if kind < 0.35 and last > first:
        mate = data.mates[first + random_below(rng, last - first)]
        if mate != index and solution.start[mate] >= job.earliest:
            step = solution.start[mate] if uniform(rng) < 0.7 else solution.end[mate]
            return _step_near(
                data, job, step, -random_below(rng, 2) * random_below(rng, job.length + 1)
            )
    spread = 1 + int(reach * uniform(rng) ** 2)
    offset = random_below(rng, 2 * spread + 1) - spread
    if kind < 0.65 and solution.start[index] != LEFT_OUT:
        return _step_near(data, job, solution.start[index], offset)
    if kind < 0.8 and job.early > job.waiting:
        return _step_near(data, job, int(min(job.due, job.latest_end)), -abs(offset) - job.length)
    if kind < 0.8:
        return _step_near(data, job, job.earliest, abs(offset) - 1)
    low = data.rank[job.calendar, job.earliest]
    high = data.rank[job.calendar, max(0, min(job.latest_end, data.steps))]
    return _step_near(
        data, job, job.earliest, random_below(rng, max(1, high - low + (job.length == 0)))
    )


@inner
def _shuffle(data: ProblemData, draft: MoveDraft, rng: Rng) -> None:
    """Put the waiting jobs in random order, or roughly the biggest first."""
    by_size = uniform(rng) < 0.5
    for turn in range(1, draft.tally[0].waiting):
        swap_turns(draft, turn, random_below(rng, turn + 1))
    for turn in range(1, draft.tally[0].waiting if by_size else 0):
        for place in range(turn, 0, -1):
            upper, lower = draft.waiting[place].job, draft.waiting[place - 1].job
            if data.jobs[upper].length >= data.jobs[lower].length:
                break
            swap_turns(draft, place, place - 1)


@inner
def _lift_neighbours(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    rng: Rng,
    seed: int,
    count: int,
) -> None:
    """Lift jobs that work in the seed's crews around the move's two moments."""
    job, tally = data.jobs[seed], draft.tally[0]
    crew, spread = _some_crew(data, rng, job), 1 + random_below(rng, 2 * job.length + 2)
    for _ in range(count):
        centre = tally.here if uniform(rng) < 0.5 else tally.there
        step = _step_near(data, job, centre, random_below(rng, job.length + 2 * spread) - spread)
        other = random_job(job_index, rng, crew, step)
        if is_free_to_touch(draft, other):
            push(solution, draft, other, IF_IT_PAYS, 0)


@inner
def _move_stretch(
    data: ProblemData, solution: Solution, draft: MoveDraft, rng: Rng, seed: int
) -> None:
    """Take the seed's mates along: keep their pattern, regroup them, or drop them all."""
    job, tally, style = data.jobs[seed], draft.tally[0], uniform(rng)
    first, last = _some_mates(data, rng, job)
    is_placed = solution.start[seed] != LEFT_OUT
    slack = random_below(rng, 2) * random_below(rng, tally.reach)
    low, high = solution.start[seed] - slack, solution.end[seed] + slack
    offset = random_below(rng, last - first)
    for n in range(min(last - first, MOST_MATES_SEEN)):
        mate = data.mates[first + (offset + n) % (last - first)]
        if mate == seed or not is_free_to_touch(draft, mate) or tally.waiting >= _MOST_IN_STRETCH:
            continue
        start = solution.start[mate]
        if start == LEFT_OUT:
            if data.jobs[mate].earliest <= tally.there and uniform(rng) < 0.5:
                push(solution, draft, mate, IF_IT_PAYS if is_placed else BY_FORCE, tally.there)
        elif is_placed and start <= high and solution.end[mate] >= low:
            low, high = min(low, start), max(high, solution.end[mate])
            if style < 0.35:
                push(solution, draft, mate, BY_FORCE, start + tally.there - tally.here)
            elif style < 0.6:
                push(solution, draft, mate, BY_FORCE, tally.there)
            else:
                push(solution, draft, mate, IF_IT_PAYS if style < 0.95 else NOT_AT_ALL, 0)


@inner
def _reorder(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    rng: Rng,
    seed: int,
) -> None:
    """Lift a run of jobs in one crew, change its order, and close it up again."""
    job, tally = data.jobs[seed], draft.tally[0]
    crew, start, other = _some_crew(data, rng, job), solution.start[seed], seed
    for _ in range(2 + int(_MOST_IN_RUN * uniform(rng) ** 4)):
        if not is_free_to_touch(draft, other):
            break
        push(solution, draft, other, EARLIEST, start)
        step, other = _step_near(data, job, solution.end[other], 0), NOBODY
        for gap in range(job.length + 1):
            other = random_job(job_index, rng, crew, _step_near(data, job, step, gap))
            if other != NOBODY:
                break
    last, style = tally.waiting - 1, random_below(rng, 3)
    for turn in range(tally.waiting // 2):  # The stack is now in the old order.
        swap_turns(draft, turn, last - turn)
    if style == 0:
        swap_turns(draft, 0, last)
    for turn in range(last if style else 0):
        low = turn if style == 1 else last - 1 - turn
        swap_turns(draft, low, low + 1)


@inner
def ruin(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    rng: Rng,
    seed: int,
    kind: int,
) -> None:
    """Draft a move of one kind around the seed job."""
    job, tally = data.jobs[seed], draft.tally[0]
    is_placed = solution.start[seed] != LEFT_OUT
    for _ in range(_TRIES_FOR_OWN_ZONE):
        tally.there = _target(data, solution, rng, seed, tally.reach)
        if solution.border[tally.there] > tally.there:
            break
    if uniform(rng) < 0.5:  # Starting with another job displaces less.
        other = random_job(job_index, rng, job.crew, tally.there)
        tally.there = tally.there if other == NOBODY else solution.start[other]
    tally.here = solution.start[seed] if is_placed else tally.there
    if kind == REORDER and is_placed:
        tally.there = tally.here
        _reorder(data, solution, job_index, draft, rng, seed)
        return
    how = BY_FORCE
    if kind == STRETCH:
        _move_stretch(data, solution, draft, rng, seed)
        how = BY_FORCE if uniform(rng) < 0.85 else NOT_AT_ALL if uniform(rng) < 0.5 else ANYWAY
    elif kind == NEIGHBOURS:
        how = IF_IT_PAYS
    push(solution, draft, seed, how, tally.there)
    top = tally.waiting - 1
    count = (
        2 + random_below(rng, 10)
        if kind == NEIGHBOURS
        else random_below(rng, 2) * random_below(rng, 4)
    )
    _lift_neighbours(data, solution, job_index, draft, rng, seed, count)
    if kind == NEIGHBOURS:
        _shuffle(data, draft, rng)
    else:  # The seed and its mates go back before their neighbours.
        for turn in range(top, -1, -1):
            swap_turns(draft, turn, turn + tally.waiting - 1 - top)
