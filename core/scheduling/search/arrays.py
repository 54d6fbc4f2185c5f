"""The model and one schedule of it, as the kernels see them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.scheduling.goal import Anchor, Goal
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out
from wrenchtime.core.scheduling.search.flat_arrays import (
    NEVER,
    NOBODY,
    Array,
    extend,
    record,
    records,
    rows_of,
)
from wrenchtime.core.scheduling.search.seat_arrays import People, SeatArrays, Seated

# A pair such as needs_from and needs_to is the job's slice of the array of that name.
JOB = record(
    floats="waiting late early due omitted move_cost spill",
    ints="length buffer calendar earliest latest_start latest_end release asset rush_by crew "
    "producing_row anchor_from anchor_to partner outer other_outer "
    "needs_from needs_to loads_from loads_to chain_from chain_to follows_from leads_from leads_to "
    "seats_from seats_to candidates_from candidates_to who_from who_to",
    flags="can_pause stops produces pinned may_pay has_followers is_essential is_setup_work",
)
NEED = record(ints="crew people", flags="has_seats")
LOAD = record(ints="row people")
LINK = record(ints="other lag calendar", flags="other_end own_end is_optional")
CREW = record(ints="surcharges_from surcharges_to")
ASSET = record(floats="cost", ints="timetable mates_from mates_to")
SETUP = record(floats="cost", ints="stays_up kept_row mates_from mates_to", flags="is_one_stretch")


class ProblemData(NamedTuple):
    """What does not change during a search. All threads share one."""

    steps: int
    week_steps: int
    strain_cost: float
    jobs: Array
    needs: Array
    chain: Array
    links: Array
    mates: Array
    """The jobs on each asset, then those under each set-up."""
    crews: Array
    assets: Array
    setups: Array
    rank: Array
    """[calendar, step]: how many workable steps come before."""
    workable: Array
    """[calendar, rank]: the workable steps, then NEVER."""
    needed: Array
    """[timetable, step]: whether production needs the asset."""
    surcharge_cost: Array
    surcharge_heads: Array
    loads: Array
    kept_until: Array
    """[setup.kept_row, end]: for set-ups that take time, in place of `stays_up`."""
    link_order: Array
    """The jobs, each after those it follows."""
    people: People
    prices_to: Array
    """[crew, step]: the price of one head in all the steps before. Empty unless overbooking."""


class Solution(NamedTuple):
    """One thread's schedule, and what it uses in each step."""

    start: Array
    end: Array
    free: Array
    stopping: Array
    producing: Array
    """[job.producing_row, step]"""
    holding: Array
    users: Array
    """[setup]: how many jobs under it are placed."""
    room: Array
    """[load.row, week]: the person-steps that Loading still allows."""
    border: Array
    """[step]: the first step from here on that is not this thread's to change."""
    seated: Seated


def _producing_rows(model: Model) -> dict[int | None, int]:
    """A row for each asset that a job produces on. All the others share row 0, which stays 0."""
    assets = dict.fromkeys(task.asset for task in model.tasks if task.produces)
    return {asset: row for row, asset in enumerate(assets, 1)}


def pinned_solution(model: Model, seats: SeatArrays, who: Array) -> Solution:
    """A solution with only the pinned jobs in it. They stay, whatever rules they break."""
    starts = model.pinned_starts
    tasks = [task if task.partner is None else replace(task, stops=False) for task in model.tasks]
    pins = Occupancy(replace(model, tasks=tasks, by_name=frozenset()), starts)
    for task in pins.placed():
        is_first = task.partner is not None and task.index < task.partner
        if is_first and task.asset is not None and starts[task.partner or 0] != LEFT_OUT:
            pins.stopping.add(task.asset, starts[task.index], pins.ends[task.partner or 0], +1)
    seated = seats.with_pins_seated(who)
    free = [
        seats.free(seated, crew) if crew in model.by_name else pins.free(crew)
        for crew in range(len(model.crews))
    ]

    def per_step(counts: Mapping[int, Array], rows: int) -> Array:
        table = np.zeros((rows, model.steps), np.int32)
        for row, values in counts.items():
            table[row] = values
        return table

    rows = _producing_rows(model)
    producing = {rows[asset]: counts for asset, counts in pins.producing.items()}
    rooms = [] if model.allowance is None else list(map(pins.weekly_room, range(len(model.loaded))))
    return Solution(
        start=np.array(pins.starts, np.int32),
        end=np.array(pins.ends, np.int32),
        free=rows_of(free, model.steps),
        stopping=per_step(pins.stopping, len(model.assets)),
        producing=per_step(producing, len(rows) + 1),
        holding=per_step(pins.holding, len(model.setups)),
        users=np.bincount(
            np.array([s for t in pins.placed() for s in t.setups], int), minlength=len(model.setups)
        ),
        room=np.array(rooms, np.int64).reshape(len(rooms), -1 if rooms else 0),
        border=np.full(model.steps + 1, NEVER, np.int32),
        seated=seated,
    )


def dearest_effect(model: Model, task: Task) -> float:
    """No less than this job can change the total by, wherever it goes."""
    cost = abs(cost_of_leaving_out(task, model.steps)) + task.waiting_cost * model.steps
    if task.due is not None:
        cost += (task.late_cost + task.early_cost) * (abs(task.due) + task.latest_end)
    if task.asset is not None:
        cost += model.assets[task.asset].downtime_cost * model.steps
    for crew, people in task.needs:
        rate = max(s.row.extra_cost for s in (*model.crews[crew].shifts, *model.crews[crew].lent))
        cost += rate * people * task.length * model.horizon.step_hours
    return cost + 2 * sum(model.setups[setup].cost for setup in task.setups)


def problem_data(goal: Goal, seats: SeatArrays) -> ProblemData:
    model = goal.model
    # Strain must outweigh any cost, and a required job any strain. Beyond a few dozen jobs'
    # worth nothing is gained, and sums would lose their cents.
    effects = sorted(
        dearest_effect(model, task) + goal.cost_of_move(task, LEFT_OUT) for task in model.tasks
    )
    strain_cost = sum(effects[-30:]) or 1.0
    can_strain = bool(goal.rush_by) or model.allowance is not None
    most_work = max(task.length * sum(p for _, p in task.needs) for task in model.tasks)
    required_cost = strain_cost * (2 + can_strain * min(model.steps + most_work, 2000))

    calendars = {calendar: row for row, calendar in enumerate(model.calendars)}
    lag_rows = {None: NOBODY} | calendars
    span = len(model.tasks[0].calendar.workable)
    needs: list[tuple[int, int, bool]] = []
    loads: list[tuple[int, int]] = []
    chain: list[int] = []
    links: list[tuple[int, int, int, bool, bool, bool]] = []
    on_asset, under_setup = defaultdict(list), defaultdict(list)
    jobs, producing_rows = [], _producing_rows(model)
    for task in model.tasks:
        job = _job_fields(goal, task, required_cost) | {"calendar": calendars[task.calendar]}
        job["producing_row"] = producing_rows.get(task.asset, 0)
        job |= seats.job_fields[task.index]
        own = ((crew, people, crew in model.by_name) for crew, people in task.needs)
        job["needs_from"], job["needs_to"] = extend(needs, own)
        job["loads_from"], job["loads_to"] = extend(loads, model.loads(task))
        job["chain_from"], job["chain_to"] = extend(chain, task.setups)
        follows = (
            (t.before, t.lag, lag_rows[t.calendar], t.from_end, t.to_end, t.is_optional)
            for t in task.follows
        )
        leads = (
            (t.after, t.lag, lag_rows[t.calendar], t.to_end, t.from_end, t.is_optional)
            for t in task.leads
        )
        job["follows_from"], _ = extend(links, follows)
        job["leads_from"], job["leads_to"] = extend(links, leads)
        jobs.append(job)
        on_asset[task.asset].append(task.index)
        for setup in task.setups:
            under_setup[setup].append(task.index)

    mates: list[int] = []
    needed = {asset.timetable: asset.needed for asset in model.assets}
    timetables = {name: index for index, name in enumerate(needed)}
    assets = [
        (asset.downtime_cost, timetables[asset.timetable], *extend(mates, on_asset[index]))
        for index, asset in enumerate(model.assets)
    ]
    timed = (s.timing for n, s in enumerate(model.setups) if s.timing and under_setup[n])
    kept_rows = {timing: row for row, timing in enumerate(dict.fromkeys(timed))}
    setups = [
        (
            setup.cost,
            setup.stays_up,
            kept_rows.get(setup.timing, NOBODY) if setup.timing else NOBODY,
            *extend(mates, under_setup[index]),
            setup.is_one_stretch,
        )
        for index, setup in enumerate(model.setups)
    ]
    surcharges: list[tuple[float, Array]] = []
    crews = [
        extend(surcharges, () if index in model.by_name else crew.surcharges)
        for index, crew in enumerate(model.crews)
    ]
    order = in_order({task.index: [link.before for link in task.follows] for task in model.tasks})
    padded = [
        np.pad(c.steps, (0, span + 1 - len(c.steps)), constant_values=NEVER) for c in calendars
    ]
    return ProblemData(
        steps=model.steps,
        week_steps=model.week_steps,
        strain_cost=float(strain_cost),
        jobs=records(JOB, jobs),
        needs=np.array(needs, NEED),
        chain=np.array(chain, np.int32),
        links=np.array(links, LINK),
        mates=np.array(mates, np.int32),
        crews=np.array(crews, CREW),
        assets=np.array(assets, ASSET),
        setups=np.array(setups, SETUP),
        rank=rows_of([calendar.rank for calendar in calendars], span + 1),
        workable=rows_of(padded, span + 1),
        needed=rows_of(list(needed.values()), model.steps),
        surcharge_cost=np.array([rise for rise, _ in surcharges], float) * model.horizon.step_hours,
        surcharge_heads=rows_of([heads for _, heads in surcharges], model.steps),
        loads=np.array(loads, LOAD),
        kept_until=rows_of([timing.kept_until for timing in kept_rows], span + 1),
        link_order=np.array(order, np.int32),
        people=seats.people,
        prices_to=np.zeros((0, 0)),
    )


def _job_fields(goal: Goal, task: Task, required_cost: float) -> dict[str, Any]:
    steps, anchor = goal.model.steps, goal.anchors.get(task.index, Anchor(-1, -1, 0.0))
    has_due = task.due is not None
    return {
        "waiting": task.waiting_cost,
        "late": task.late_cost * has_due,
        "early": task.early_cost * has_due,
        "due": task.due or 0.0,
        "omitted": cost_of_leaving_out(task, steps)
        + anchor.cost
        + task.must_be_placed * required_cost * (1 + 3 * task.is_essential),
        "move_cost": anchor.cost,
        "spill": task.spill_cost,
        "buffer": task.buffer,
        "length": min(task.length, NEVER),
        "earliest": min(task.earliest, steps + 1),
        "latest_start": -1 if task.is_barred else task.latest_start,
        "latest_end": task.latest_end,
        "release": task.release,
        "asset": -1 if task.asset is None else task.asset,
        "anchor_from": anchor.first,
        "anchor_to": anchor.last,
        "rush_by": goal.rush_by.get(task.index, NEVER),
        "crew": task.needs[0][0] if task.needs else len(goal.model.crews),
        "can_pause": task.can_pause,
        "stops": task.stops,
        "produces": task.produces,
        "pinned": task.pin is not None,
        "partner": NOBODY if task.partner is None else task.partner,
        "outer": task.outer[0] if task.outer else NOBODY,
        "other_outer": task.outer[-1] if task.outer else NOBODY,
        "is_setup_work": task.row_index == LEFT_OUT,
        "is_essential": task.is_essential,
        "has_followers": any(not link.is_optional for link in task.leads),
    }
