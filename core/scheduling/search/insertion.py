"""Putting one job in the schedule: where it fits, what it costs there, and the bookkeeping."""

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData, Solution
from wrenchtime.core.scheduling.search.flat_arrays import NEVER, NOBODY, Array
from wrenchtime.core.scheduling.search.jit import from_zero, inner
from wrenchtime.core.scheduling.search.seat_filling import book_seats, fill_seats, seats_cost


@from_zero
def end_from(data: ProblemData, job: Array, start: int) -> int:
    """Where the job ends from this start; past NEVER if its calendar cannot hold it."""
    if job.length == 0:
        return start
    last = min(data.rank[job.calendar, start] + job.length, data.workable.shape[1]) - 1
    end: int = data.workable[job.calendar, last] + 1
    return end


@inner
def work_end(data: ProblemData, job: Array, start: int, end: int) -> int:
    """Where the work itself ends. A buffer holds its crews and links a little longer."""
    if job.buffer == 0:
        return end
    return int(
        data.workable[job.calendar, data.rank[job.calendar, start] + job.length - job.buffer - 1]
        + 1
    )


@from_zero
def ranks_worked(data: ProblemData, job: Array, start: int) -> range:
    """The ranks of the steps that it works, up to End."""
    first = data.rank[job.calendar, start]
    return range(first, min(first + job.length, data.rank[job.calendar, data.steps]))


@inner
def finds_people(data: ProblemData, solution: Solution, job: Array, start: int) -> bool:
    """Whether a job that is lifted out can be staffed here. If so, `who` says how."""
    if job.seats_to == job.seats_from:
        return True
    ranks = ranks_worked(data, job, start)
    steps = data.workable[job.calendar, ranks.start : ranks.stop]
    return fill_seats(data.people, solution.seated, job, steps)


@inner
def stop_span(solution: Solution, job: Array, start: int, end: int) -> tuple[int, int]:
    """When it stops its asset. Putting up and taking down do so together, and all between."""
    if job.partner == NOBODY:
        return start, end
    if solution.start[job.partner] == LEFT_OUT:
        return 0, 0
    return min(start, solution.start[job.partner]), max(end, solution.end[job.partner])


@inner
def _kept_until(data: ProblemData, setup: Array, end: int) -> int:
    until: int = (
        end + setup.stays_up if setup.kept_row == NOBODY else data.kept_until[setup.kept_row, end]
    )
    return until


@from_zero
def book(
    data: ProblemData, solution: Solution, job: Array, start: int, end: int, sign: int
) -> None:
    """Add (+1) or take away (−1) all that the job uses."""
    # Named here, since the compiler would read a field again after every write to an array.
    calendar, asset, producing_row = job.calendar, job.asset, job.producing_row
    for n in range(job.needs_from, job.needs_to):
        if not data.needs[n].has_seats:
            crew, people = data.needs[n].crew, sign * data.needs[n].people
            for rank in ranks_worked(data, job, start):
                solution.free[crew, data.workable[calendar, rank]] -= people
    if job.seats_to > job.seats_from:
        ranks = ranks_worked(data, job, start)
        steps = data.workable[job.calendar, ranks.start : ranks.stop]
        book_seats(data.people, solution.seated, solution.free, job, steps, sign)
    for n in range(job.loads_from, job.loads_to):
        row, people = data.loads[n].row, sign * data.loads[n].people
        for rank in ranks_worked(data, job, start):
            solution.room[row, data.workable[job.calendar, rank] // data.week_steps] -= people
    end = work_end(data, job, start, end)
    if asset >= 0:
        first, last = stop_span(solution, job, start, end)
        for step in range(first, min(last, data.steps) if job.stops else 0):
            solution.stopping[asset, step] += sign
        for step in range(first, min(last, data.steps) if job.produces else 0):
            solution.producing[producing_row, step] += sign
    for n in range(job.chain_from, job.chain_to):
        setup = data.chain[n]
        solution.users[setup] += sign
        for step in range(start, min(_kept_until(data, data.setups[setup], end), data.steps)):
            solution.holding[setup, step] += sign


@inner
def own_cost(data: ProblemData, job: Array, start: int, end: int) -> float:
    cost = job.waiting * max(0, start - job.release)
    lateness = work_end(data, job, start, end) - job.due
    cost += max(job.late * lateness, -job.early * lateness)
    if not job.anchor_from <= start <= job.anchor_to:
        cost += job.move_cost
    if end > data.steps:
        cost += job.spill * (data.rank[job.calendar, end] - data.rank[job.calendar, data.steps])
    if end > job.rush_by:
        cost += data.strain_cost * (end - job.rush_by)
    return float(cost)


@from_zero
def _hours_price(data: ProblemData, job: Array, start: int, end: int) -> float:
    cost = 0.0
    for n in range(job.needs_from, job.needs_to if len(data.prices_to) else 0):
        crew, price = data.needs[n].crew, 0.0
        if end - start == job.length:
            price = data.prices_to[crew, min(end, data.steps)] - data.prices_to[crew, start]
        else:
            for rank in ranks_worked(data, job, start):
                step = data.workable[job.calendar, rank]
                price += data.prices_to[crew, step + 1] - data.prices_to[crew, step]
        cost += price * data.needs[n].people
    return cost


@from_zero
def _extra_cost(data: ProblemData, solution: Solution, job: Array, start: int) -> float:
    cost = 0.0
    for n in range(job.needs_from, job.needs_to):
        crew, people = data.needs[n].crew, data.needs[n].people
        for level in range(data.crews[crew].surcharges_from, data.crews[crew].surcharges_to):
            paid = 0
            for rank in ranks_worked(data, job, start):
                step = data.workable[job.calendar, rank]
                cheaper = solution.free[crew, step] - data.surcharge_heads[level, step]
                paid += min(people, max(0, people - cheaper))
            cost += paid * data.surcharge_cost[level]
    return cost


@inner
def _people_cost(data: ProblemData, solution: Solution, job: Array, start: int) -> float:
    if not job.may_pay:
        return 0.0
    return seats_cost(data.people, solution.seated, job, len(ranks_worked(data, job, start)))


@inner
def _loading_cost(data: ProblemData, solution: Solution, job: Array, start: int, end: int) -> float:
    beyond, end = 0, min(end, data.steps)
    for week in range(start // data.week_steps, (end - 1) // data.week_steps + 1):
        first, last = max(start, week * data.week_steps), min(end, (week + 1) * data.week_steps)
        worked = data.rank[job.calendar, last] - data.rank[job.calendar, first]
        for n in range(job.loads_from, job.loads_to):
            load = data.loads[n]
            beyond += max(0, worked * load.people - max(0, solution.room[load.row, week]))
    return float(beyond * data.strain_cost)


@from_zero
def _downtime_cost(
    data: ProblemData, solution: Solution, job: Array, start: int, end: int
) -> float:
    asset, lost = data.assets[job.asset], 0
    start, end = stop_span(solution, job, start, end)
    for step in range(start, min(end, data.steps)):
        lost += data.needed[asset.timetable, step] * (solution.stopping[job.asset, step] == 0)
    cost: float = lost * asset.cost
    return cost


@from_zero
def _setup_cost(data: ProblemData, solution: Solution, job: Array, start: int, end: int) -> float:
    """Each set-up gains one stretch, and loses those that the job joins."""
    cost = 0.0
    for n in range(job.chain_from, job.chain_to):
        setup, first = data.chain[n], max(start - 1, 0)
        last = min(_kept_until(data, data.setups[setup], end), data.steps - 1)
        joined = int(first <= last and solution.holding[setup, first] > 0)
        for step in range(first, last):
            joined += (solution.holding[setup, step] <= 0) & (solution.holding[setup, step + 1] > 0)
        cost += data.setups[setup].cost * (1 - joined)
        if data.setups[setup].is_one_stretch and solution.users[setup]:
            cost += data.strain_cost * (1 - joined)
    return cost


@inner
def shared_cost(data: ProblemData, solution: Solution, job: Array, start: int, end: int) -> float:
    """What a job that is lifted out would add to the costs that jobs share."""
    done = work_end(data, job, start, end)
    cost = _extra_cost(data, solution, job, start) + _setup_cost(data, solution, job, start, done)
    if job.stops:
        cost += _downtime_cost(data, solution, job, start, done)
    if job.loads_to > job.loads_from:
        cost += _loading_cost(data, solution, job, start, end)
    return cost


@inner
def put(data: ProblemData, solution: Solution, index: int, start: int) -> None:
    job = data.jobs[index]
    end = end_from(data, job, start)
    solution.start[index], solution.end[index] = start, end
    book(data, solution, job, start, end, 1)


@inner
def take(data: ProblemData, solution: Solution, index: int) -> None:
    book(data, solution, data.jobs[index], solution.start[index], solution.end[index], -1)
    solution.start[index] = solution.end[index] = LEFT_OUT


@inner
def rise_from_placing(data: ProblemData, solution: Solution, index: int, start: int) -> float:
    """The change in the total if a job that is lifted out were put at this start."""
    job = data.jobs[index]
    end = end_from(data, job, start)
    placed = own_cost(data, job, start, end) + shared_cost(data, solution, job, start, end)
    placed += _hours_price(data, job, start, end)
    rise: float = placed + _people_cost(data, solution, job, start) - job.omitted
    return rise


@inner
def link_bound(data: ProblemData, solution: Solution, link: Array, follows: bool) -> int:
    """The first time that a link allows a job that follows, or the last for one that leads."""
    time = solution.end[link.other] if link.other_end else solution.start[link.other]
    lag = link.lag if follows else -link.lag
    if link.calendar == NOBODY:
        return int(time + lag)
    last = data.rank.shape[1] - 1
    rank = data.rank[link.calendar, min(time, last)] + lag - follows
    return int((data.workable[link.calendar, min(rank, last)] if rank >= 0 else -1) + follows)


@inner
def allowed_by_links(
    data: ProblemData, solution: Solution, job: Array
) -> tuple[int, int, int, int]:
    """The first and last start, and first and last end, given its dates and the placed jobs."""
    first_start, last_start, first_end, last_end = job.earliest, job.latest_start, 0, job.latest_end
    for n in range(job.follows_from, job.leads_to):
        link = data.links[n]
        if solution.start[link.other] == LEFT_OUT:
            continue
        time = link_bound(data, solution, link, n < job.leads_from)
        if n < job.leads_from and link.own_end:
            first_end = max(first_end, time)
        elif n < job.leads_from:
            first_start = max(first_start, time)
        elif link.own_end:
            last_end = min(last_end, time)
        else:
            last_start = min(last_start, time)
    return first_start, last_start, first_end, last_end


@from_zero
def crews_have_room(data: ProblemData, solution: Solution, job: Array, step: int) -> bool:
    if step < data.steps:
        for n in range(job.needs_from, job.needs_to):
            if solution.free[data.needs[n].crew, step] < data.needs[n].people:
                return False
    return True


@inner
def asset_is_free(data: ProblemData, solution: Solution, job: Array, start: int, end: int) -> bool:
    if job.producing_row:
        start, end = stop_span(solution, job, start, end)
        for step in range(start, min(end, data.steps)):
            if solution.producing[job.producing_row, step] or (
                job.produces and solution.stopping[job.asset, step]
            ):
                return False
    return True


@from_zero
def next_fit(
    data: ProblemData,
    solution: Solution,
    job: Array,
    window: tuple[int, int, int, int],
    clear_to: int,
    with_people: bool,
) -> tuple[int, int]:
    """The first start and end in the window at which the job fits, or NEVER.

    The caller vouches that the crews have room in its workable steps before `clear_to`.
    Unless `with_people`, it is left to the caller to find them.
    """
    first_start, last_start, first_end, last_end = window
    if first_start > last_start:
        return NEVER, NEVER
    rank = data.rank[job.calendar, first_start]
    checked = data.rank[job.calendar, max(first_start, clear_to)]
    while rank + job.length <= data.workable.shape[1]:
        start, last = data.workable[job.calendar, rank], rank + job.length - 1
        end = data.workable[job.calendar, last] + 1 if job.length else start
        if start > last_start or end > last_end:
            break
        is_broken = end - start > job.length and not job.can_pause
        if is_broken or end < first_end or end > solution.border[start]:
            rank += 1
            continue
        # Look from the back: one full step rules out every start up to it.
        full, known = last, max(rank, checked)
        while full >= known and crews_have_room(
            data, solution, job, data.workable[job.calendar, full]
        ):
            full -= 1
        checked = last + 1
        is_free = full < known and asset_is_free(data, solution, job, start, end)
        if is_free and (not with_people or finds_people(data, solution, job, start)):
            return start, end
        rank = full + 1 if full >= known else rank + 1
    return NEVER, NEVER


@inner
def cheapest_start(
    data: ProblemData,
    solution: Solution,
    job: Array,
    window: tuple[int, int, int, int],
    to_beat: float,
) -> tuple[int, float]:
    """The cheapest start in the window that costs less than `to_beat`, or LEFT_OUT."""
    first_start, last_start, first_end, last_end = window
    best, end = LEFT_OUT, 0
    while True:
        start, end = next_fit(
            data, solution, job, (first_start, last_start, first_end, last_end), end, False
        )
        if start == NEVER:
            break
        cost = own_cost(data, job, start, end)
        if cost < to_beat:
            cost += _hours_price(data, job, start, end)
            cost += shared_cost(data, solution, job, start, end) if cost < to_beat else 0.0
            if cost < to_beat and finds_people(data, solution, job, start):
                cost += _people_cost(data, solution, job, start)
                if cost < to_beat:
                    best, to_beat = start, cost
        elif start >= job.anchor_from and (job.early == 0 or end >= job.due + job.buffer):
            break  # Its own cost only rises from here.
        first_start = start + 1
    return best, to_beat
