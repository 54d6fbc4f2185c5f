"""A routine's row as the models read it, with its cell named where that fails."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wrenchtime.core.methods.replacement.own_hours import RUNNING_FIELDS, OwnHours
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Asset
from wrenchtime.core.plan.routine_records import (
    Routine,
)


@dataclass(frozen=True, eq=False)
class RoutineRow:
    """Ages and intervals are in the routine's own hours, unless a name says calendar."""

    plan: Plan
    index: int
    cells: OwnHours
    asset: Asset

    @property
    def typed(self) -> Routine:
        """Its row as it stands in the plan."""
        return self.cells.typed

    @cached_property
    def routine(self) -> Routine:
        """Its row in its own hours, with the shorter of Every and Repeat as Every."""
        return self.cells.routine

    @property
    def name(self) -> str:
        return self.routine.name

    @property
    def pace(self) -> float:
        """Its own hours in one calendar hour."""
        return self.cells.usage.pace

    @property
    def has_fixed_dates(self) -> bool:
        """Whether the calendar sets its days or its season, which no interval could replace."""
        repeat = self.typed.repeat
        is_named = repeat and (repeat.names_its_days or repeat.months)
        return bool(is_named) or self.typed.keeps_to_calendar

    @property
    def limit(self) -> float:
        routine = self.routine
        if routine.limit_hours or routine.policy:
            return routine.limit_hours or math.inf
        return float(self.needed("every_hours", "for a routine with no Repeat, Limit or Policy"))

    @property
    def longest(self) -> float:
        """Its limit, or a Repeat beside its meter, which stays and would come first."""
        backstop = self.cells.repeat_hours if self.cells.usage.meter else None
        return min(self.limit, backstop or math.inf)

    def shown(self, amount: float | None) -> str:
        return "" if amount is None else self.cells.shown(amount)

    def refuse(self, field: str, why: str) -> PlanError:
        return PlanError([problem_at(self.plan, ROUTINES, self.index, field, why)])

    def needed(self, field: str, purpose: str) -> Any:
        if (value := getattr(self.routine, field)) is None:
            raise self.refuse(field, f"must be filled in {purpose}")
        return value

    def require_hours(self, purpose: str) -> None:
        if unit := self.cells.unit:
            raise self.refuse("asset", f"has a meter that counts {unit}, and {purpose} needs hours")

    def require_meter(self) -> None:
        """For each of its cells that counts on one."""
        if problems := [
            problem_at(self.plan, ROUTINES, self.index, field, why)
            for field in RUNNING_FIELDS
            if (why := self.cells.usage.fault(getattr(self.typed, field), self.typed.asset))
        ]:
            raise PlanError(problems)

    def with_interval(self, hours: float, **more: Any) -> Routine:
        """The routine at a new interval. A limit that was only implied is written down first."""
        routine = self.routine
        every = min(float(f"{hours:.7g}"), self.limit)
        limit = None if self.limit == math.inf else self.limit
        window = routine.window_hours and min(routine.window_hours, every)
        return routine.changed(
            **self.cells.repeat_at(every) | {"limit_hours": limit, "window_hours": window} | more
        )
