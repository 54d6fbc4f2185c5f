"""What is wrong with routines and meter readings, where it takes more than one row to see."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from wrenchtime.core.plan.plan import READINGS, ROUTINES, Plan
from wrenchtime.core.plan.problems import Problem, problem_at
from wrenchtime.core.plan.spans import CalendarSpan, MeterSpan


def reading_problems(plan: Plan) -> Iterator[Problem]:
    taken: dict[str, dict[datetime, tuple[int, float]]] = defaultdict(dict)
    for index, row in enumerate(plan.readings):
        if row.asset and row.moment and row.reading is not None:
            first, figure = taken[row.asset].setdefault(row.moment, (index, row.reading))
            if figure != row.reading:
                other = plan.readings[first].row or first + 2
                message = f"differs from the reading on row {other}, at the same moment"
                yield problem_at(plan, READINGS, index, "reading", message)
    for asset, readings in taken.items():
        ordered = [readings[moment] for moment in sorted(readings)]
        for (_, before), (index, figure) in pairwise(ordered):
            if figure < before:
                message = (
                    f"is below the {before:,.10g} before it, so it is taken as a new meter from 0"
                )
                yield problem_at(plan, READINGS, index, "reading", message, is_warning=True)
        if plan.meters[asset].rate is None:
            message = (
                "has only one reading, so its use is not known; add another, or give it "
                "Running h/week in Assets"
            )
            yield problem_at(plan, READINGS, ordered[0][0], "asset", message, is_warning=True)


def window_problems(plan: Plan) -> Iterator[Problem]:
    """Days against hours, which compare only where nothing counts the asset's use."""
    for index, routine in enumerate(plan.routines):
        pair = every, window = routine.every_hours, routine.window_hours
        asset = plan.asset_named.get(routine.asset)
        is_counted = routine.asset in plan.meters or (asset and asset.running_hours)
        is_mixed = isinstance(every, CalendarSpan) != isinstance(window, CalendarSpan)
        if is_counted or not is_mixed or any(isinstance(each, MeterSpan) for each in pair):
            continue
        if every and window and window > every * (1 + 1e-6):
            yield problem_at(plan, ROUTINES, index, "window_hours", "must not be longer than Every")
