"""A stage of the search in which crews may be overbooked, at a price.

In a full week a stop cannot move, since no other day has room for all its jobs, and the search
keeps whichever stops it made first. Here each crew's hours have prices that rise where it is
overbooked (an augmented Lagrangian), so stops move freely and still keep away from busy hours.
"""

from dataclasses import replace

import numpy as np

from wrenchtime.core.plan.calendars import Shift
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.step_model import Model
from wrenchtime.core.scheduling.model.supply import CrewSupply
from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.problem import Problem

_LEAST_JOBS, _LEAST_SHARING = 120, 0.1
_SPARE_HEADS = 8
# Money is in shares of the typical rise in cost that a move proposes, for each person-step of a
# typical job's work. The penalty stays low for long, and the prices fade as it takes over.
# On invented plants, a factor of two in any one of these changed the cost less than the seed does.
_FIRST_PENALTY, _LAST_PENALTY, _PENALTY_LATENESS = 0.02, 2.5, 4
_PRICE_STEP, _SHARE_FOR_FADING = 0.003, 0.2
_MOST_IDLE, _MOST_OVERBOOKED = 2, 3
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.25, 0.015


def pays_to_overbook(model: Model) -> bool:
    """Only where crews are just counted, and enough jobs can share a stop or a set-up."""
    if model.by_name or not model.crews or any(setup.timing for setup in model.setups):
        return False
    if model.allowance is not None:  # Loading leaves room for a stop to move as it is.
        return False
    free = [task for task in model.tasks if task.pin is None]
    sharing = sum(
        bool(task.setups or (task.stops and model.assets[task.asset or 0].downtime_cost))
        for task in free
    )
    return len(free) >= _LEAST_JOBS and sharing >= _LEAST_SHARING * len(free)


def _with_spare_heads(crew: CrewSupply) -> CrewSupply:
    """They are its dearest, so its last surcharge is theirs alone."""
    dearest = max((shift.row for shift in crew.shifts), key=lambda row: row.extra_cost)
    heads = (crew.present > 0).astype(np.int32) * _SPARE_HEADS
    spare = Shift(dearest.changed(extra_cost=2 * dearest.extra_cost + 1), heads)
    return replace(crew, shifts=[*crew.shifts, spare])


class Overbooking:
    def __init__(self, problem: Problem, typical_rise: float) -> None:
        model = problem.model
        crews = list(map(_with_spare_heads, model.crews))
        roomy = Problem.of(
            problem.goal.on(replace(model, crews=crews)), Schedule(model.pinned_starts)
        )
        totals = np.zeros((len(crews), model.steps + 1))
        self.problem = roomy._replace(data=roomy.data._replace(prices_to=totals))
        self._spare = np.array([crew.shifts[-1].heads for crew in crews])
        self._prices = np.zeros(self._spare.shape)
        work = [task.length * sum(people for _, people in task.needs) for task in model.tasks]
        self._typical_rise, self._unit = typical_rise, typical_rise / max(float(np.mean(work)), 1)

    def temperature(self, done: float) -> float:
        share: float = _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** done
        return self._typical_rise * share

    def reprice(self, free: Array, moves: int, done: float) -> None:
        """`free` counts the spare heads too. The more moves were made, the further prices go."""
        data = self.problem.data
        overbooked = np.clip(self._spare - free, -_MOST_IDLE, _MOST_OVERBOOKED)
        stride = _PRICE_STEP * self._unit * moves / len(data.jobs)
        self._prices = np.maximum(self._prices + stride * overbooked, 0)
        faded = self._prices * min(1, (1 - done) / _SHARE_FOR_FADING)
        np.cumsum(faded, axis=1, out=data.prices_to[:, 1:])
        penalty = _FIRST_PENALTY * (_LAST_PENALTY / _FIRST_PENALTY) ** done**_PENALTY_LATENESS
        data.surcharge_cost[data.crews["surcharges_to"] - 1] = penalty * self._unit
