"""Utilisation: how much of the people and the equipment a schedule uses."""

import numpy as np

from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess, require_schedule
from wrenchtime.core.scheduling.rules.idle_time import idle_and_delay, utilisation
from wrenchtime.core.studies.common.schedule_tables import percent_used
from wrenchtime.core.studies.common.study import (
    Chart,
    Dates,
    Finding,
    NoQuestion,
    Series,
    Study,
    Table,
)


def _utilisation(plan: Plan, _: NoQuestion, __: Progress) -> Finding:
    outcome = assess(plan)
    horizon, uses = (
        outcome.model.horizon,
        {k: u for k, u in utilisation(outcome.occupancy).items() if u.available.any()},
    )
    if not uses:
        raise PlanError("There are no crews yet, so there is nothing to use.")
    require_schedule(outcome, "measure")
    firsts = np.arange(0, horizon.steps, horizon.steps_up(1))
    hourly = {}
    for kind, use in uses.items():
        used, available = np.add.reduceat(use, firsts, axis=1)
        hourly[kind] = np.divide(
            used, available, out=np.full(len(firsts), np.nan), where=available > 0
        )
    hours = firsts * horizon.step_hours
    series = [
        Series(
            kind,
            np.column_stack([hours, [*hours[1:], horizon.steps * horizon.step_hours]]).ravel(),
            100 * np.repeat(shares, 2),
        )
        for kind, shares in hourly.items()
    ]
    rows = [
        [
            short_moment(horizon.moment(int(first))),
            *(percent_used(each[n]) for each in hourly.values()),
        ]
        for n, first in enumerate(firsts)
    ]
    data = {
        kind.lower(): {
            "total": use.share,
            "hourly": [None if np.isnan(x) else x for x in hourly[kind].tolist()],
        }
        for kind, use in uses.items()
    }
    return Finding(
        " ".join(f"{kind}: {percent_used(use.share)} used." for kind, use in uses.items()),
        {**data, "idle_and_delay": idle_and_delay(outcome.occupancy)},
        [Table("By hour", ("From", *uses), [row for row in rows if any(row[1:])])],
        [Chart("Used, of those present", "", "%", series, dates=Dates(horizon.start))],
        ["Overtime shifts count as present."]
        * any(crew.surcharges for crew in outcome.model.crews),
    )


UTILISATION = Study(
    "Shows how much of the people and the equipment the schedule uses, hour by hour.",
    _utilisation,
    is_instant=True,
)
