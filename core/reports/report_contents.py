"""What every report says, whatever its form."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule, rule_outcome


class Stint(NamedTuple):
    """One crew's work on one job on one day."""

    start: datetime
    end: datetime
    task: Task
    people: int
    hours: float


class DayLoad(NamedTuple):
    day: date
    regular: float
    overtime: float
    present: float


def outcome_to_report(plan: Plan) -> Outcome:
    outcome = require_schedule(assess(plan), "report")
    return replace(outcome, by_rule=rule_outcome(outcome.model))


def title_of(outcome: Outcome) -> str:
    horizon, plant = outcome.model.horizon, outcome.model.plan.settings.plant
    last = horizon.end - timedelta(minutes=1)
    return f"{plant or 'Maintenance'}, {horizon.start:%Y-%m-%d} to {last:%Y-%m-%d}"


def in_time_order(outcome: Outcome) -> Iterator[tuple[Task, datetime, datetime]]:
    occupancy, moment = outcome.occupancy, outcome.model.horizon.moment
    for task in sorted(occupancy.placed(), key=lambda t: (outcome.starts[t.index], t.row_index)):
        yield task, moment(occupancy.starts[task.index]), moment(occupancy.ends[task.index])


def day_lists(outcome: Outcome) -> dict[str, dict[date, list[Stint]]]:
    """For each crew and day, its jobs in order. A job that runs for days is on each."""
    horizon = outcome.model.horizon
    lists: dict[str, dict[date, list[Stint]]] = {
        crew.name: defaultdict(list) for crew in outcome.model.crews
    }
    for task, _, _ in in_time_order(outcome):
        by_day = defaultdict(list)
        for step in task.worked(outcome.starts[task.index]).tolist():
            by_day[horizon.moment(step).date()].append(step)
        for day, steps in by_day.items():
            times = horizon.moment(steps[0]), horizon.moment(steps[-1] + 1)
            for crew, people in task.job.needs or (("No crew", 1),):
                stint = Stint(*times, task, people, len(steps) * horizon.step_hours)
                lists.setdefault(crew, defaultdict(list))[day].append(stint)
    return {
        crew: {day: sorted(days[day], key=lambda stint: stint.start) for day in sorted(days)}
        for crew, days in lists.items()
        if days
    }


def days_of(outcome: Outcome) -> list[date]:
    horizon = outcome.model.horizon
    count = (horizon.moment(horizon.steps - 1).date() - horizon.start.date()).days + 1
    return [horizon.start.date() + timedelta(days=n) for n in range(count)]


def daily_loads(outcome: Outcome) -> dict[str, list[DayLoad]]:
    """Person-hours for each crew and day."""
    horizon, days = outcome.model.horizon, days_of(outcome)
    firsts = [max(0, horizon.step_up(datetime.combine(day, time()))) for day in days]
    loads = {}
    for crew, busy in zip(outcome.model.crews, outcome.occupancy.busy, strict=True):
        regular = np.minimum(busy, crew.regular)
        sums = (
            np.add.reduceat([regular, busy - regular, crew.present], firsts, axis=1)
            * horizon.step_hours
        )
        loads[crew.name] = [
            DayLoad(day, *hours) for day, hours in zip(days, sums.T.tolist(), strict=True)
        ]
    return loads


def not_scheduled(outcome: Outcome) -> Iterator[tuple[str, str, str]]:
    """Each open job that is not in the schedule, with its description and the reason."""
    for job in (*outcome.left_out, *outcome.model.set_aside):
        yield job, outcome.model.plan.job_named[job].description, outcome.reason(job)
