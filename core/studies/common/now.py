"""The "now" of the studies that react to events."""

from datetime import datetime

from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.past_work import last_reported
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError


def step_of_now(plan: Plan, now: datetime | None) -> int:
    horizon = horizon_of(plan)
    for moment in [now] if now else [datetime.now(), plan.settings.now or horizon.start]:
        if 0 <= (step := horizon.step_up(moment)) < horizon.steps:
            # What has been reported has happened, whatever the clock says.
            return min(max(step, horizon.step_up(last_reported(plan) or moment)), horizon.steps - 1)
    if now is None:
        return 0
    span = f"{short_moment(horizon.start)} to {short_moment(horizon.end)}"
    raise PlanError(f"Now: {now:%Y-%m-%d %H:%M} is outside the horizon, {span}.")


def at_now(plan: Plan, now: datetime | None) -> Plan:
    plan = with_horizon_written(plan)
    return plan.with_settings(now=horizon_of(plan).moment(step_of_now(plan, now)))
