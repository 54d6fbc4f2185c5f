"""A new plan: no jobs yet, but a week, a day shift and the usual priorities to start from."""

from dataclasses import replace
from datetime import timedelta

from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.horizon import next_monday
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Settings
from wrenchtime.core.plan.routine_records import CostHolds
from wrenchtime.core.plan.timetable_week import PRESETS

DAY_SHIFT = replace(PRESETS["Days"], name="Days")


def new_plan() -> Plan:
    start = next_monday()
    return Plan(
        Settings(
            start=start,
            end=start + timedelta(weeks=1),
            format=2,
            whole_days=True,
            cost_holds=CostHolds.PARTS,
        ),
        timetables=(DAY_SHIFT,),
        priorities=BUILT_IN_PRIORITIES,
    )
