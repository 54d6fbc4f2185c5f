"""Cheap lower bounds, for plans too large for the exact method."""

from collections.abc import Iterator, Sequence

import numpy as np

from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out, own_cost
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.flat_arrays import NEVER, Array, rows_of
from wrenchtime.core.scheduling.search.lagrangian import Relaxation, solve_relaxation
from wrenchtime.core.scheduling.search.problem import Problem

# The usual subgradient rule: halve the stride after a few rounds with no better bound.
_PATIENCE = 4
# After 14 halvings the prices hardly move.
_SMALLEST_STRIDE = 1e-4


def least_finish(model: Model) -> int:
    """No schedule of all the jobs ends before this step: by links alone, or by one crew's work."""
    starts, ends = [0] * len(model.tasks), [0] * len(model.tasks)
    work = np.zeros(len(model.crews))
    for task in model.tasks:
        start = task.pin
        if start is None:
            first = [0, 0]
            for link in task.follows:
                moment = link.soonest((ends if link.from_end else starts)[link.before])
                first[link.to_end] = max(first[link.to_end], moment)
            allowed = task.openings().between(first[0], NEVER, first[1], NEVER).starts
            start = int(allowed[0]) if len(allowed) else 0
            for crew, people in task.needs:
                work[crew] += people * task.length
        starts[task.index], ends[task.index] = start, task.end(start)
    supplies = [(crew.able, needed) for crew, needed in zip(model.crews, work, strict=True)]
    for crews in (list(pool.crews) for pool in model.pools):
        supplies.append(
            (np.sum([model.crews[c].present for c in crews], axis=0), work[crews].sum())
        )
    by_work = (
        min(int(np.cumsum(heads).searchsorted(needed)) + 1, model.steps)
        for heads, needed in supplies
        if needed
    )
    return max([*ends, *by_work])


def cost_bounds(problem: Problem, best: Sequence[int], total: float) -> Iterator[float]:
    """Rising bounds on the cost of any schedule that leaves out no more required jobs.

    This is a Lagrangian relaxation. Crew time gets a price in place of its limit, links are
    dropped, and set-ups and downtime are split evenly among all the jobs that could share them.
    Any prices give a true bound; they are raised where crews are overbooked.
    """
    model = problem.goal.priced
    data = problem.data._replace(jobs=_plain_jobs(model, problem.data, best, total))
    pins = Occupancy(model, model.pinned_starts)
    free = np.maximum(rows_of(list(map(pins.free, range(len(model.crews)))), model.steps), 0)
    relaxation = _relaxation(model, data)
    pinned = sum(own_cost(t, t.pin, model.steps) for t in model.tasks if t.pin is not None)
    highest, stride, setbacks = 0.0, 1.0, 0
    direction = np.zeros(free.shape)
    while stride > _SMALLEST_STRIDE:
        relaxation.demand.fill(0)
        supply, profit = _supply(model, relaxation.price, free)
        bound = pinned + solve_relaxation(data, relaxation) - profit
        setbacks = 0 if bound > highest else setbacks + 1
        highest = max(highest, bound)
        yield min(highest, total)
        if setbacks == _PATIENCE:
            stride, setbacks = stride / 2, 0
        direction = 0.7 * direction + 0.3 * (relaxation.demand - supply)
        direction[(relaxation.price == 0) & (direction < 0)] = 0
        if not direction.any() or highest >= total:
            return
        rise = 0.2 * stride * (total - bound) / (direction**2).sum()
        np.maximum(relaxation.price + rise * direction, 0, out=relaxation.price)


def _plain_jobs(model: Model, data: ProblemData, best: Sequence[int], total: float) -> Array:
    """The jobs without what only steers the search: anchors, buffers and haste."""
    jobs = data.jobs.copy()
    jobs["length"] -= jobs["buffer"]
    jobs["buffer"], jobs["move_cost"], jobs["rush_by"] = 0, 0, NEVER
    jobs["omitted"] = [cost_of_leaving_out(task, model.steps) for task in model.tasks]
    required = [task.index for task in model.tasks if task.must_be_placed]
    if all(best[index] != LEFT_OUT for index in required):
        jobs["omitted"][required] += total
    return jobs


def _relaxation(model: Model, data: ProblemData) -> Relaxation:
    jobs = data.jobs
    users = data.setups["mates_to"] - data.setups["mates_from"]
    shares = np.append(0, np.cumsum((data.setups["cost"] / np.maximum(users, 1))[data.chain]))
    stopped, downtime = jobs["asset"][jobs["stops"]], np.zeros(len(jobs))
    downtime[jobs["stops"]] = data.assets["cost"][stopped] / np.bincount(stopped)[stopped]
    price, demand = np.zeros((2, len(model.crews), model.steps))
    needed_before = np.pad(np.cumsum(data.needed, axis=1), ((0, 0), (1, 0)))
    setups = shares[jobs["chain_to"]] - shares[jobs["chain_from"]]
    return Relaxation(price, demand, setups, downtime, needed_before)


def _supply(model: Model, price: Array, free: Array) -> tuple[Array, float]:
    """Those who work at these prices, and what they earn above their extra cost."""
    supply, extra = free.copy(), 0.0
    for index, crew in enumerate(model.crews):
        rate = 0.0
        for rise, heads in crew.surcharges:
            rate += rise * model.horizon.step_hours
            worthwhile = np.where(price[index] < rate, np.maximum(free[index] - heads, 0), NEVER)
            supply[index] = np.minimum(supply[index], worthwhile)
        busy = crew.present - free[index] + supply[index]
        extra += float(crew.extra_per_hour(busy).sum()) * model.horizon.step_hours
    return supply, float((price * supply).sum()) - extra
