"""The crews' regular hours in the coming year."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan

WEEKS = 52
Weekly = NDArray[np.float64]


def regular_hours_by_week(plan: Plan, crews: Iterable[str]) -> dict[str, Weekly]:
    calendars = Calendars(plan, replace(horizon_of(plan), step_minutes=15), WEEKS * 168 * 4)
    hours = {}
    for crew in crews:
        regular = [s.heads for s in calendars.shifts(crew) if not s.row.extra_cost]
        hours[crew] = sum(regular, np.zeros(calendars.steps)).reshape(WEEKS, -1).sum(axis=1) / 4
    return hours
