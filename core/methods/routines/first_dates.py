"""First dates for routines that have none, so that a new list does not all fall due at once."""

from collections.abc import Collection
from datetime import timedelta

from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.routine_clocks import RoutineClock
from wrenchtime.core.plan.routine_records import Routine

_STRIDE_WEEKS = 7  # It shares no factor with 4, 13, 26 or 52, so every week gets its share.
_WORKDAYS, _LONGEST_WEEKS = 5, 52


def with_first_dates_spread(plan: Plan, undated: Collection[str]) -> Plan:
    """Each gets a weekday within its first interval, and within a year.

    An asset's routines get the same weeks, so that its long services can take in its short ones.
    """
    today, places = known_now(plan).date(), dict[str, int]()

    def dated(routine: Routine) -> Routine:
        weeks = int(min(RoutineClock(plan, routine).interval, 168 * _LONGEST_WEEKS) // 168)
        if not weeks:
            return routine
        place = places.setdefault(routine.package or routine.asset or routine.name, len(places))
        days = 7 * (place * _STRIDE_WEEKS % weeks) + (place % _WORKDAYS - today.weekday()) % 7
        return routine.changed(first_due=today + timedelta(days=days))

    return plan.with_records(
        ROUTINES, (dated(r) if r.name in undated else r for r in plan.routines)
    )
