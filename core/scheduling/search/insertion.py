"""Putting one job on the board: where it fits, what it costs there, and the bookkeeping."""

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import NEVER, Array, Board, Plant
from wrenchtime.core.scheduling.search.jit import inner


@inner
def end_from(plant: Plant, job: Array, start: int) -> int:
    """Where the job ends from this start; past NEVER if its calendar cannot hold it."""
    if job.length == 0:
        return start
    last = min(plant.rank[job.calendar, start] + job.length, plant.workable.shape[1]) - 1
    end: int = plant.workable[job.calendar, last] + 1
    return end


@inner
def work_end(plant: Plant, job: Array, start: int, end: int) -> int:
    """Where the work itself ends. A buffer holds its crews and links a little longer."""
    if job.buffer == 0:
        return end
    return int(
        plant.workable[job.calendar, plant.rank[job.calendar, start] + job.length - job.buffer - 1]
        + 1
    )


@inner
def ranks_worked(plant: Plant, job: Array, start: int) -> range:
    """The ranks of the steps that it works, up to End."""
    first = plant.rank[job.calendar, start]
    return range(first, min(first + job.length, plant.rank[job.calendar, plant.steps]))


@inner
def book(plant: Plant, board: Board, job: Array, start: int, end: int, sign: int) -> None:
    """Add (+1) or take away (−1) all that the job uses."""
    for n in range(job.needs_from, job.needs_to):
        crew, people = plant.needs[n].crew, sign * plant.needs[n].people
        for rank in ranks_worked(plant, job, start):
            step = plant.workable[job.calendar, rank]
            board.free[crew, step] -= people
            if job.loads:
                board.room[crew, step // plant.week_steps] -= people
    end = work_end(plant, job, start, end)
    if job.asset >= 0:
        for step in range(start, min(end, plant.steps)):
            board.stopping[job.asset, step] += sign * job.stops
            board.producing[job.producing_row, step] += sign * job.produces
    for n in range(job.chain_from, job.chain_to):
        setup = plant.chain[n]
        for step in range(start, min(end + plant.setups[setup].stays_up, plant.steps)):
            board.holding[setup, step] += sign


@inner
def own_cost(plant: Plant, job: Array, start: int, end: int) -> float:
    cost = job.waiting * max(0, start - job.release)
    lateness = work_end(plant, job, start, end) - job.due
    cost += max(job.late * lateness, -job.early * lateness)
    if not job.anchor_from <= start <= job.anchor_to:
        cost += job.move_cost
    if end > plant.steps:
        cost += job.spill * (plant.rank[job.calendar, end] - plant.rank[job.calendar, plant.steps])
    if end > job.rush_by:
        cost += plant.strain_cost * (end - job.rush_by)
    return float(cost)


@inner
def _extra_cost(plant: Plant, board: Board, job: Array, start: int) -> float:
    cost = 0.0
    for n in range(job.needs_from, job.needs_to):
        crew, people = plant.needs[n].crew, plant.needs[n].people
        for level in range(plant.crews[crew].surcharges_from, plant.crews[crew].surcharges_to):
            paid = 0
            for rank in ranks_worked(plant, job, start):
                step = plant.workable[job.calendar, rank]
                cheaper = board.free[crew, step] - plant.surcharge_heads[level, step]
                paid += min(people, max(0, people - cheaper))
            cost += paid * plant.surcharge_cost[level]
    return cost


@inner
def _loading_cost(plant: Plant, board: Board, job: Array, start: int, end: int) -> float:
    beyond, end = 0, min(end, plant.steps)
    for week in range(start // plant.week_steps, (end - 1) // plant.week_steps + 1):
        first, last = max(start, week * plant.week_steps), min(end, (week + 1) * plant.week_steps)
        worked = plant.rank[job.calendar, last] - plant.rank[job.calendar, first]
        for n in range(job.needs_from, job.needs_to):
            need = plant.needs[n]
            beyond += max(0, worked * need.people - max(0, board.room[need.crew, week]))
    return float(beyond * plant.strain_cost)


@inner
def _downtime_cost(plant: Plant, board: Board, job: Array, start: int, end: int) -> float:
    asset, lost = plant.assets[job.asset], 0
    for step in range(start, min(end, plant.steps)):
        lost += plant.needed[asset.timetable, step] * (board.stopping[job.asset, step] == 0)
    cost: float = lost * asset.cost
    return cost


@inner
def _setup_cost(plant: Plant, board: Board, job: Array, start: int, end: int) -> float:
    """Each set-up gains one stretch, and loses those that the job joins."""
    cost = 0.0
    for n in range(job.chain_from, job.chain_to):
        setup, joined, was_up = plant.chain[n], 0, False
        last = min(end + plant.setups[setup].stays_up, plant.steps - 1)
        for step in range(max(start - 1, 0), last + 1):
            is_up = board.holding[setup, step] > 0
            joined += is_up and not was_up
            was_up = is_up
        cost += plant.setups[setup].cost * (1 - joined)
    return cost


@inner
def shared_cost(plant: Plant, board: Board, job: Array, start: int, end: int) -> float:
    """What a job that is off the board would add to the costs that jobs share."""
    done = work_end(plant, job, start, end)
    cost = _extra_cost(plant, board, job, start) + _setup_cost(plant, board, job, start, done)
    if job.stops:
        cost += _downtime_cost(plant, board, job, start, done)
    if job.loads:
        cost += _loading_cost(plant, board, job, start, end)
    return cost


@inner
def put(plant: Plant, board: Board, index: int, start: int) -> None:
    job = plant.jobs[index]
    end = end_from(plant, job, start)
    board.start[index], board.end[index] = start, end
    book(plant, board, job, start, end, 1)


@inner
def take(plant: Plant, board: Board, index: int) -> None:
    book(plant, board, plant.jobs[index], board.start[index], board.end[index], -1)
    board.start[index] = board.end[index] = LEFT_OUT


@inner
def rise_from_placing(plant: Plant, board: Board, index: int, start: int) -> float:
    """The change in the total if a job that is off the board were put at this start."""
    job = plant.jobs[index]
    end = end_from(plant, job, start)
    placed = own_cost(plant, job, start, end) + shared_cost(plant, board, job, start, end)
    rise: float = placed - job.omitted
    return rise


@inner
def time_of(board: Board, index: int, at_end: bool) -> int:
    time: int = board.end[index] if at_end else board.start[index]
    return time


@inner
def allowed_by_links(plant: Plant, board: Board, job: Array) -> tuple[int, int, int, int]:
    """The first and last start, and first and last end, given its dates and the placed jobs."""
    first_start, last_start, first_end, last_end = job.earliest, job.latest_start, 0, job.latest_end
    for n in range(job.follows_from, job.leads_to):
        tie = plant.ties[n]
        if board.start[tie.other] == LEFT_OUT:
            continue
        time = time_of(board, tie.other, tie.other_end)
        if n < job.leads_from and tie.own_end:
            first_end = max(first_end, time + tie.lag)
        elif n < job.leads_from:
            first_start = max(first_start, time + tie.lag)
        elif tie.own_end:
            last_end = min(last_end, time - tie.lag)
        else:
            last_start = min(last_start, time - tie.lag)
    return first_start, last_start, first_end, last_end


@inner
def crews_have_room(plant: Plant, board: Board, job: Array, step: int) -> bool:
    if step < plant.steps:
        for n in range(job.needs_from, job.needs_to):
            if board.free[plant.needs[n].crew, step] < plant.needs[n].people:
                return False
    return True


@inner
def asset_is_free(plant: Plant, board: Board, job: Array, start: int, end: int) -> bool:
    if job.asset >= 0:
        for step in range(start, min(end, plant.steps)):
            if board.producing[job.producing_row, step] or (
                job.produces and board.stopping[job.asset, step]
            ):
                return False
    return True


@inner
def next_fit(
    plant: Plant, board: Board, job: Array, window: tuple[int, int, int, int], clear_to: int
) -> tuple[int, int]:
    """The first start and end in the window at which the job fits, or NEVER.

    The caller vouches that the crews have room in its workable steps before `clear_to`.
    """
    first_start, last_start, first_end, last_end = window
    if first_start > last_start:
        return NEVER, NEVER
    rank = plant.rank[job.calendar, first_start]
    checked = plant.rank[job.calendar, max(first_start, clear_to)]
    while rank + job.length <= plant.workable.shape[1]:
        start, last = plant.workable[job.calendar, rank], rank + job.length - 1
        end = plant.workable[job.calendar, last] + 1 if job.length else start
        if start > last_start or end > last_end:
            break
        is_broken = end - start > job.length and not job.can_pause
        if is_broken or end < first_end or end > board.border[start]:
            rank += 1
            continue
        # Look from the back: one full step rules out every start up to it.
        full, known = last, max(rank, checked)
        while full >= known and crews_have_room(
            plant, board, job, plant.workable[job.calendar, full]
        ):
            full -= 1
        checked = last + 1
        if full < known and asset_is_free(plant, board, job, start, end):
            return start, end
        rank = full + 1 if full >= known else rank + 1
    return NEVER, NEVER


@inner
def cheapest_start(
    plant: Plant, board: Board, job: Array, window: tuple[int, int, int, int], to_beat: float
) -> tuple[int, float]:
    """The cheapest start in the window that costs less than `to_beat`, or LEFT_OUT."""
    first_start, last_start, first_end, last_end = window
    best, end = LEFT_OUT, 0
    while True:
        start, end = next_fit(
            plant, board, job, (first_start, last_start, first_end, last_end), end
        )
        if start == NEVER:
            break
        cost = own_cost(plant, job, start, end)
        if cost < to_beat:
            cost += shared_cost(plant, board, job, start, end)
            if cost < to_beat:
                best, to_beat = start, cost
        elif start >= job.anchor_from and (job.early == 0 or end >= job.due + job.buffer):
            break  # Its own cost only rises from here.
        first_start = start + 1
    return best, to_beat
