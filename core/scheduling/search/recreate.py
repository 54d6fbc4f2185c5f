"""The recreate half of a move: put the waiting jobs back, keeping every rule."""

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData, Solution
from wrenchtime.core.scheduling.search.flat_arrays import NEVER, NOBODY, Array
from wrenchtime.core.scheduling.search.insertion import (
    allowed_by_links,
    cheapest_start,
    end_from,
    finds_people,
    link_bound,
    next_fit,
    put,
    ranks_worked,
    rise_from_placing,
    take,
)
from wrenchtime.core.scheduling.search.jit import inner
from wrenchtime.core.scheduling.search.job_index import JobIndex
from wrenchtime.core.scheduling.search.move_draft import (
    ANYWAY,
    BY_FORCE,
    CLOSE_UP,
    EARLIEST,
    IF_IT_PAYS,
    NOT_AT_ALL,
    SETTLED,
    UNTOUCHED,
    WAITING,
    MoveDraft,
    is_free_to_touch,
    push,
    swap_turns,
)
from wrenchtime.core.scheduling.search.rng import Rng, random_below
from wrenchtime.core.scheduling.search.ruin import MOST_MATES_SEEN

_TIE = 1e-9  # Doing a job wins a tie with leaving it out.


@inner
def _lift_waiting(data: ProblemData, solution: Solution, draft: MoveDraft) -> None:
    """Lift out every job that has been pushed since last time."""
    tally = draft.tally[0]
    for turn in range(tally.lifted, tally.waiting):
        index = draft.waiting[turn].job
        start = solution.start[index]
        if start != LEFT_OUT:
            take(data, solution, index)
            tally.rise -= rise_from_placing(data, solution, index, start)
    tally.lifted = tally.waiting


@inner
def _missing_predecessor(data: ProblemData, solution: Solution, job: Array) -> int:
    for n in range(job.follows_from, job.leads_from):
        if solution.start[data.links[n].other] == LEFT_OUT and not data.links[n].is_optional:
            return int(data.links[n].other)
    return NOBODY


@inner
def _first_own_start(data: ProblemData, job: Array, step: int) -> int:
    """The first start from this step that the job's calendar and dates allow, or NEVER."""
    step = max(step, job.earliest)
    while step <= job.latest_start:
        start = data.workable[job.calendar, data.rank[job.calendar, step]]
        if start > job.latest_start:
            break
        end = end_from(data, job, start)
        if end > job.latest_end:
            break
        if job.can_pause or end - start == job.length:
            return int(start)
        step = start + 1
    return NEVER


@inner
def _holding_blocker(
    data: ProblemData, solution: Solution, job_index: JobIndex, draft: MoveDraft, rng: Rng
) -> int:
    """A job that may be lifted and has one of the group that was last found busy, or NOBODY."""
    group, step = solution.seated.mood[0].blocker, solution.seated.mood[0].blocked_at
    if group == NOBODY:
        return NOBODY
    for n in range(data.people.groups[group].skills_from, data.people.groups[group].skills_to):
        crew = data.people.skills[n]
        size = job_index.size[crew, step]
        offset = random_below(rng, size)
        for turn in range(size):
            other = job_index.jobs[job_index.first[crew, step] + (offset + turn) % size]
            if is_free_to_touch(draft, other):
                job = data.jobs[other]
                count = job.seats_to - job.seats_from
                place = (
                    data.rank[job.calendar, step] - data.rank[job.calendar, solution.start[other]]
                )
                for seat in range(count):
                    if solution.seated.who[job.who_from + place * count + seat] == group:
                        return int(other)
    return NOBODY


@inner
def _in_the_way(
    data: ProblemData,
    solution: Solution,
    job_index: JobIndex,
    draft: MoveDraft,
    rng: Rng,
    job: Array,
    start: int,
) -> int:
    """A job that this move may still lift and that keeps this one from the start, or NOBODY."""
    end = end_from(data, job, start)
    for n in range(job.follows_from, job.leads_to):
        link = data.links[n]
        if is_free_to_touch(draft, link.other) and solution.start[link.other] != LEFT_OUT:
            follows = n < job.leads_from
            gap = (end if link.own_end else start) - link_bound(data, solution, link, follows)
            if (gap if follows else -gap) < 0:
                return int(link.other)
    for n in range(job.needs_from, job.needs_to):
        crew = data.needs[n].crew
        for rank in ranks_worked(data, job, start):
            step = data.workable[job.calendar, rank]
            if solution.free[crew, step] < data.needs[n].people and not data.needs[n].has_seats:
                size = job_index.size[crew, step]
                offset = random_below(rng, size)
                for seat in range(size):
                    other = job_index.jobs[job_index.first[crew, step] + (offset + seat) % size]
                    if is_free_to_touch(draft, other):
                        return int(other)
                return NOBODY
    solution.seated.mood[0].seeks_blocker = True
    has_people = finds_people(data, solution, job, start)
    solution.seated.mood[0].seeks_blocker = False
    if not has_people:
        return _holding_blocker(data, solution, job_index, draft, rng)
    is_on_asset = job.asset >= 0 and start < data.steps  # Taking down may take no time, at End.
    if is_on_asset and (job.produces or solution.producing[job.producing_row, start]):
        asset = data.assets[job.asset]
        for n in range(asset.mates_from, min(asset.mates_to, asset.mates_from + MOST_MATES_SEEN)):
            mate = data.mates[n]
            overlaps = solution.start[mate] < end and solution.end[mate] > start
            if overlaps and is_free_to_touch(draft, mate):
                return int(mate)
    return NOBODY


@inner
def _cheapest_nearby(
    data: ProblemData, solution: Solution, draft: MoveDraft, job: Array, to_beat: float
) -> int:
    """The cheapest start within reach of the move's two moments, or LEFT_OUT."""
    tally, best = draft.tally[0], LEFT_OUT
    first_start, last_start, first_end, last_end = allowed_by_links(data, solution, job)
    count = data.rank[job.calendar, data.steps]
    for moment in (min(tally.here, tally.there), max(tally.here, tally.there)):
        rank = data.rank[job.calendar, moment]
        low = max(first_start, data.workable[job.calendar, max(0, rank - tally.reach - job.length)])
        high = min(last_start, data.workable[job.calendar, min(rank + tally.reach, count)])
        start, to_beat = cheapest_start(
            data, solution, job, (low, high, first_end, last_end), to_beat
        )
        if start != LEFT_OUT:
            best = start
        first_start = max(first_start, high + 1)
    return best


@inner
def _choose_start(
    data: ProblemData, solution: Solution, draft: MoveDraft, job: Array, how: int, at: int
) -> int:
    if how == NOT_AT_ALL:
        return LEFT_OUT
    if how in (EARLIEST, BY_FORCE):
        first_start, last_start, first_end, last_end = allowed_by_links(data, solution, job)
        last_start = min(last_start, at) if how == BY_FORCE else last_start
        window = (max(first_start, at), last_start, first_end, last_end)
        start, _ = next_fit(data, solution, job, window, 0, True)
        if start != NEVER:
            return start
    to_beat = np.inf if how == ANYWAY or job.has_followers else job.omitted * (1 + _TIE) + _TIE
    start = _cheapest_nearby(data, solution, draft, job, to_beat)
    # Later starts have been tried since, and each has written its own people.
    return start if start != LEFT_OUT and finds_people(data, solution, job, start) else LEFT_OUT


@inner
def _drop_followers(data: ProblemData, solution: Solution, draft: MoveDraft, job: Array) -> None:
    """What follows a job that is left out must go too, unless it is pinned."""
    for n in range(job.leads_from, job.leads_to):
        other = data.links[n].other
        may_stay = data.jobs[other].pinned or data.links[n].is_optional
        if solution.start[other] != LEFT_OUT and not may_stay:
            if not draft.movable[other]:
                draft.tally[0].failed = True
            push(solution, draft, other, NOT_AT_ALL, 0)


@inner
def _brings_inner_forward(
    data: ProblemData, solution: Solution, draft: MoveDraft, work: int
) -> bool:
    """Work on a set-up goes back after all that it serves. True if one of those is now on top."""
    for turn in draft.waiting[: draft.tally[0].waiting]:
        job = data.jobs[turn.job]
        if work in (job.outer, job.other_outer) and draft.state[turn.job] == WAITING:
            push(solution, draft, turn.job, turn.how, turn.at)
            return True
    return False


@inner
def _closest_start(data: ProblemData, solution: Solution, work: Array) -> int:
    """Putting up is the work that has an early cost. It ends as late as its links allow."""
    first_start, last_start, _, last_end = allowed_by_links(data, solution, work)
    if not work.early:
        return first_start
    rank = max(0, data.rank[work.calendar, max(0, last_end)] - work.length)
    return int(min(data.workable[work.calendar, rank], last_start))


@inner
def recreate(
    data: ProblemData, solution: Solution, job_index: JobIndex, draft: MoveDraft, rng: Rng
) -> None:
    """Work off the stack. The draft's `rise` ends as the change in the total."""
    tally = draft.tally[0]
    while tally.waiting and not tally.failed:
        _lift_waiting(data, solution, draft)
        turn = draft.waiting[tally.waiting - 1]
        index, job = turn.job, data.jobs[turn.job]
        before = _missing_predecessor(data, solution, job)
        if job.is_setup_work and draft.state[index] == WAITING:
            if _brings_inner_forward(data, solution, draft, index):
                continue
            if turn.how == CLOSE_UP:
                turn.how, turn.at = BY_FORCE, _closest_start(data, solution, job)
        other = NOBODY
        if job.outer != NOBODY and (job.is_setup_work or tally.takes_work):
            other = job.outer if is_free_to_touch(draft, job.outer) else job.other_outer
            other = other if is_free_to_touch(draft, other) else NOBODY
        if draft.state[index] == WAITING and turn.how == BY_FORCE and other == NOBODY:
            turn.at = _first_own_start(data, job, turn.at)
            if turn.at == NEVER:
                turn.how = IF_IT_PAYS
                continue
            other = _in_the_way(data, solution, job_index, draft, rng, job, turn.at)
        if other != NOBODY:  # It goes back after this job.
            is_forced = tally.forces_work and data.jobs[other].is_setup_work
            push(solution, draft, other, CLOSE_UP if is_forced else IF_IT_PAYS, 0)
            if not tally.failed:
                swap_turns(draft, tally.waiting - 1, tally.waiting - 2)
                tally.lifted = tally.waiting - 2
            continue
        if draft.state[index] == WAITING and turn.how != NOT_AT_ALL and before != NOBODY:
            is_due_back = turn.how == BY_FORCE and draft.state[before] == WAITING
            if is_due_back:  # It will be fitted in ahead, or else take this job out again.
                before = _lost_predecessor(data, solution, draft, job)
            if before != NOBODY and draft.movable[before] and draft.state[before] != SETTLED:
                is_run = turn.how == EARLIEST and draft.state[before] != UNTOUCHED
                push(solution, draft, before, EARLIEST if is_run else ANYWAY, turn.at)
                continue
        tally.waiting -= 1
        tally.lifted = tally.waiting
        if draft.state[index] != WAITING:
            continue
        draft.state[index] = SETTLED
        start = LEFT_OUT
        if before == NOBODY:
            start = _choose_start(data, solution, draft, job, turn.how, turn.at)
        if start == LEFT_OUT:
            _drop_followers(data, solution, draft, job)
        else:
            tally.rise += rise_from_placing(data, solution, index, start)
            put(data, solution, index, start)


@inner
def _lost_predecessor(data: ProblemData, solution: Solution, draft: MoveDraft, job: Array) -> int:
    """A predecessor that is lifted out and not waiting to go back."""
    for n in range(job.follows_from, job.leads_from):
        other = data.links[n].other
        is_lost = solution.start[other] == LEFT_OUT and draft.state[other] != WAITING
        if is_lost and not data.links[n].is_optional:
            return int(other)
    return NOBODY
