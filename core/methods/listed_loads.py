"""What the imported list's own dates ask of each crew."""

from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.plan.calendars import DAY_MINUTES, minute_of_day
from wrenchtime.core.scheduling.explanations.measures import as_listed
from wrenchtime.core.scheduling.outcome import Outcome


class Overload(NamedTuple):
    crew: str
    hours: float
    """Person-hours beyond those present."""
    worst: datetime
    wanted: float
    """People, at the worst."""
    present: float
    edges: Values
    """In hours from Start."""
    listed_heads: Values
    own_heads: Values
    present_heads: Values


def listed_overloads(outcome: Outcome) -> list[Overload]:
    """Worst first. By the day if the list gives no times, as the mean over the hours present."""
    model, horizon = outcome.model, outcome.model.horizon
    listed, _ = as_listed(model)
    has_times = any((t.job.listed_start or datetime.min).time() != time() for t in listed.placed())
    minutes = minute_of_day(horizon.start.time()) + np.arange(model.steps) * horizon.step_minutes
    buckets = np.arange(model.steps) if has_times else minutes // DAY_MINUTES
    firsts, found = np.flatnonzero(np.diff(buckets, prepend=-1)), []
    for index, crew in enumerate(model.crews):
        layers = listed.busy[index], outcome.occupancy.busy[index], crew.able, crew.able > 0
        wanted, own, present, steps = (np.bincount(buckets, layer) for layer in layers)
        if (beyond := np.maximum(wanted - present, 0)).any():
            heads = [each / np.maximum(steps, 1) for each in (wanted, own, present)]
            worst = int(beyond.argmax())
            found.append(
                Overload(
                    crew.name,
                    float(beyond.sum()) * horizon.step_hours,
                    horizon.moment(firsts[worst]),
                    round(float(heads[0][worst]), 1),
                    round(float(heads[2][worst]), 1),
                    np.append(firsts, model.steps) * horizon.step_hours,
                    *heads,
                )
            )
    return sorted(found, key=lambda each: -each.hours)
