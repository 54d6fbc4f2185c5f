"""The stretch of time being planned, cut into steps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property

from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job

MOST_STEPS = 100_000
MOST_ROUNDING = 0.25
_ROUNDING = 1e-9
_LONGEST_WITHOUT_YEARS = timedelta(days=300)


@dataclass(frozen=True)
class Horizon:
    start: datetime
    end: datetime
    step_minutes: int

    @cached_property
    def steps(self) -> int:
        return self.step_down(self.end)

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    def position(self, moment: datetime) -> float:
        """Steps from Start, not rounded."""
        return (moment - self.start).total_seconds() / (60 * self.step_minutes)

    def step_up(self, moment: datetime) -> int:
        return math.ceil(self.position(moment) - _ROUNDING)

    def step_down(self, moment: datetime) -> int:
        return math.floor(self.position(moment) + _ROUNDING)

    def step_nearest(self, moment: datetime) -> int:
        return round(self.position(moment))

    def steps_up(self, hours: float) -> int:
        return math.ceil(hours / self.step_hours - _ROUNDING)

    def steps_down(self, hours: float) -> int:
        return math.floor(hours / self.step_hours + _ROUNDING)

    def text(self, moment: datetime) -> str:
        """As in a sentence, and with its year where the horizon is long enough to need that."""
        if max(self.end, moment) - min(self.start, moment) <= _LONGEST_WITHOUT_YEARS:
            return short_moment(moment)
        return f"{short_day(moment)} {moment:%Y %H:%M}"

    def moment(self, step: float) -> datetime:
        return self.start + timedelta(minutes=float(step) * self.step_minutes)


def next_monday() -> datetime:
    today = date.today()
    return datetime.combine(today + timedelta(days=7 - today.weekday()), time())


def fitting_step_minutes(plan: Plan) -> int:
    """The coarsest of 60, 30 and 15 minutes that fits every duration."""
    jobs = (job for job in plan.jobs if job.is_open_work)
    minutes = {round(job.hours_left * 60, 4) for job in jobs}
    return next((step for step in (60, 30) if all(each % step == 0 for each in minutes)), 15)


def rounding_adds(jobs: Iterable[Job], step_minutes: int) -> float:
    """The share by which rounding each up to a step lengthens these jobs."""
    minutes = [job.hours_left * 60 for job in jobs]
    rounded = sum(math.ceil(each / step_minutes - _ROUNDING) * step_minutes for each in minutes)
    return rounded / sum(minutes) - 1 if any(minutes) else 0


def horizon_of(plan: Plan) -> Horizon:
    settings = plan.settings
    start = settings.start or next_monday()
    end = settings.end or start + timedelta(weeks=1)
    return Horizon(start, end, settings.step_minutes or fitting_step_minutes(plan))


def with_horizon_written(plan: Plan) -> Plan:
    """The plan with a blank Start, End or Step filled in, so that they no longer drift."""
    horizon, settings = horizon_of(plan), plan.settings
    blanks = {
        name: getattr(horizon, name)
        for name in ("start", "end", "step_minutes")
        if getattr(settings, name) is None and name not in settings.bad
    }
    return plan.with_settings(**blanks) if blanks else plan
