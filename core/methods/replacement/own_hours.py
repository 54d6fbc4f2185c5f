"""A routine's cells in its own hours, which are those of its asset's use, and back as typed."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.plan.meters import Meter
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.plan.span_words import meter_unit, whole_span, with_unit
from wrenchtime.core.plan.spans import CalendarSpan, MeterSpan, Span, Time
from wrenchtime.core.plan.value_kinds import Hours

RUNNING_FIELDS = tuple(
    c.field for c in ROUTINES.columns if isinstance(c.kind, Hours) and c.kind.time == Time.RUNNING
)
_FASTEST_HOUR_METER = 1.1  # Over 1, since a reading often has its day but not its time.


def is_near(hours: float | None, other: float | None) -> bool:
    """Equal, but for the seven digits to which advice is written."""
    return hours is not None and other is not None and math.isclose(hours, other, rel_tol=1e-6)


@dataclass(frozen=True, eq=False)
class Usage:
    """How one asset is used."""

    meter: Meter | None
    weekly_hours: float | None

    @classmethod
    def of(cls, plan: Plan, asset: str) -> "Usage":
        row = plan.asset_named.get(asset)
        return cls(plan.meters.get(asset), row.running_hours if row else None)

    @property
    def pace(self) -> float:
        """Own hours in one calendar hour. Never 0: one that stands still is taken as in use."""
        return (self.meter.rate if self.meter else None) or (self.weekly_hours or 168) / 168

    def own(self, amount: float) -> float:
        return float(amount) * (self.pace if isinstance(amount, CalendarSpan) else 1)

    def between(self, start: datetime, end: datetime) -> float:
        if self.meter and self.meter.rate is not None:
            return self.meter.used_by(end) - self.meter.used_by(start)
        return (end - start) / timedelta(hours=1) * self.pace

    def fault(self, amount: float | None, asset: str) -> str | None:
        if not isinstance(amount, MeterSpan) or self.meter:
            return None
        lacks = f"{asset} has no rows in Readings" if asset else "the routine has no Asset"
        return f"counts on a meter, but {lacks}"


@dataclass(frozen=True, eq=False)
class OwnHours:
    typed: Routine
    usage: Usage

    @property
    def repeat_hours(self) -> float | None:
        return self.typed.repeat.mean_hours * self.usage.pace if self.typed.repeat else None

    @cached_property
    def routine(self) -> Routine:
        """With plain numbers only. Its Every is the shorter of Every and Repeat."""
        typed = {field: getattr(self.typed, field) for field in RUNNING_FIELDS}
        own: dict[str, Any] = {f: x and self.usage.own(x) for f, x in typed.items()}
        every = min(filter(None, (own["every_hours"], self.repeat_hours)), default=None)
        window = own["window_hours"] and min(own["window_hours"], every or math.inf)
        return self.typed.changed(**own | {"every_hours": every, "window_hours": window})

    @cached_property
    def unit(self) -> str:
        """Empty for hours. Readings name no unit, so the row or the meter's speed must tell."""
        for field in RUNNING_FIELDS:
            if isinstance(span := getattr(self.typed, field), MeterSpan):
                return meter_unit(span)
        return "units" * (self.usage.pace > _FASTEST_HOUR_METER)

    def shown(self, amount: float) -> str:
        if not self.unit:
            return wording.hours(amount)
        return f"{round(amount, 0 if amount >= 100 else 1):,.10g} {self.unit}"

    @property
    def is_in_words(self) -> bool:
        """Whether its interval was typed in the calendar's words."""
        every = self.typed.every_hours
        return isinstance(every, CalendarSpan) or bool(self.typed.repeat and not every)

    def spoken(self, interval: float) -> str:
        """As people say it: 13 weeks, and not 2,184 h."""
        if interval == math.inf:
            return "on failure"
        is_calendar = self.is_in_words or not self.usage.meter
        span = whole_span(interval / self.usage.pace) if is_calendar else None
        return span.text if span else self.shown(interval)

    def repeat_at(self, every: float | None) -> dict[str, Any]:
        """The cells for a new interval. Beside a meter a Repeat is a backstop, and stays."""
        repeat = self.repeat_hours
        is_longer = repeat and not is_near(every, repeat) and (every or math.inf) > repeat
        return {"every_hours": every} | (
            {"repeat": None} if is_longer and not self.usage.meter else {}
        )

    def as_typed(self, changed: Routine) -> Routine:
        """The changed routine, with each cell that kept its meaning as it was typed."""
        typed, own, cells = self.typed, self.routine, {}
        for field in RUNNING_FIELDS:
            new, old = getattr(changed, field), getattr(own, field)
            # A window that is only nearly the same could end up longer than Every.
            is_kept = new == old if field == "window_hours" else is_near(new, old)
            if is_kept and not isinstance(new, Span):
                cells[field] = getattr(typed, field)
        if "every_hours" not in cells:
            cells["every_hours"] = self._like_every(changed.every_hours)
            if typed.window_hours and self.usage.own(typed.window_hours) != own.window_hours:
                cells.pop("window_hours", None)
        if typed.limit_hours is None and is_near(changed.limit_hours, own.every_hours):
            is_still_implied = not changed.policy and is_near(changed.every_hours, own.every_hours)
            is_worded = typed.repeat or isinstance(typed.every_hours, Span)
            cells["limit_hours"] = None if is_still_implied and is_worded else self._implied_limit()
        return changed.changed(**cells)

    def _implied_limit(self) -> float | None:
        every, repeat = self.typed.every_hours, self.typed.repeat
        if repeat and not (every and self.usage.own(every) == self.routine.every_hours):
            return whole_span(repeat.mean_hours) or self.repeat_hours
        return every

    def _like_every(self, amount: float | None) -> float | None:
        """A new interval in the unit of the old, where it comes to a round figure in that."""
        every = self.typed.every_hours
        if not amount or isinstance(amount, Span):
            return amount
        if isinstance(every, MeterSpan):
            return MeterSpan(amount, str(with_unit(amount, meter_unit(every))))
        if self.is_in_words:
            return whole_span(amount / self.usage.pace) or amount
        return amount
