"""How long a routine's intervals last by the calendar, whatever they are counted in."""

from collections import defaultdict
from datetime import datetime

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.plan.spans import CalendarSpan, MeterSpan, later


class RoutineClock:
    def __init__(self, plan: Plan, routine: Routine) -> None:
        self._meter, asset = plan.meters.get(routine.asset), plan.asset_named.get(routine.asset)
        self._pace = ((asset and asset.running_hours) or 168) / 168
        self._routine = routine
        is_fixed = not (routine.policy or routine.keeps_to_calendar)
        self.limit = routine.limit_hours or (routine.every_hours if is_fixed else None)
        """The most from the end of one turn to the end of the next, if there is a limit."""

    @property
    def interval(self) -> float:
        """The shortest of its Every, limit and Repeat, in calendar hours on average."""
        repeat, amounts = self._routine.repeat, (self._routine.every_hours, self.limit)
        by_repeat = repeat.mean_hours if repeat else float("inf")
        return min([*map(self.hours_of, filter(None, amounts)), by_repeat])

    def is_metered(self, amount: float) -> bool:
        return self._meter is not None and not isinstance(amount, CalendarSpan)

    def hours_of(self, amount: float) -> float:
        """In calendar hours, at today's rate of use. Endless on a meter that stands still."""
        if isinstance(amount, CalendarSpan):
            return float(amount)
        rate = self._meter.rate if self._meter else self._pace * (not isinstance(amount, MeterSpan))
        return amount / rate if rate else float("inf")

    def after(self, moment: datetime, amount: float, times: int = 1) -> datetime | None:
        """To the minute. None if its meter will not get there."""
        if self._meter and self.is_metered(amount):
            found = self._meter.after_using(moment, amount * times)
        elif isinstance(amount, MeterSpan):  # Kilometres, and no readings yet.
            found = None
        else:
            found = later(
                moment, amount if isinstance(amount, CalendarSpan) else amount / self._pace, times
            )
        return found and later(found, 1e-6).replace(second=0, microsecond=0)

    def limit_after(self, moment: datetime) -> datetime | None:
        return self.after(moment, self.limit) if self.limit else None


def replacers_of(plan: Plan) -> dict[str, list[str]]:
    """For each routine, those whose turn includes its own, directly or through others."""
    replaced, found = {each.name: each.replaces for each in plan.routines}, defaultdict(list)
    for name, direct in replaced.items():
        pending, seen = list(direct), {name}
        while pending:
            if (other := pending.pop()) not in seen:
                seen.add(other)
                found[other].append(name)
                pending += replaced.get(other, ())
    return found
