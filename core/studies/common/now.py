"""The "now" of the studies that react to events."""

from datetime import datetime
from typing import Any

from wrenchtime.core.plan.columns import column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.kinds import Moment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError


def now_column() -> Any:
    return column(
        "Now", Moment(), "Blank is the clock's time or, outside the horizon, Now in Settings."
    )


def step_of_now(plan: Plan, now: datetime | None) -> int:
    horizon = horizon_of(plan)
    for moment in [now] if now else [datetime.now(), plan.settings.now or horizon.start]:
        if 0 <= (step := horizon.step_up(moment)) < horizon.steps:
            return step
    if now is None:
        return 0
    span = f"{short_moment(horizon.start)} to {short_moment(horizon.end)}"
    raise PlanError(f"Now: {now:%Y-%m-%d %H:%M} is outside the horizon, {span}.")
