"""How much of each crew's time is booked, from Now to the finish."""

from collections import Counter, defaultdict

from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.scheduling.outcome import Outcome


def booked_shares(outcome: Outcome) -> dict[str, float]:
    """Fullest first. Within the Timetable that most of a crew's work keeps to, if there is one."""
    model, occupancy = outcome.model, outcome.occupancy
    work: dict[int, Counter[str]] = defaultdict(Counter)
    for task in occupancy.placed():
        for index, people in task.needs:
            work[index][task.job.timetable] += people * task.length
    calendars, shares = Calendars(model.plan, model.horizon, model.steps), {}
    for index, crew in enumerate(outcome.crews):
        usual = max(work[index], key=work[index].__getitem__, default="")
        counted = calendars.open(usual).nonzero()[0]
        counted = counted[(model.now <= counted) & (counted < occupancy.finish)]
        if present := crew.present[counted].sum():
            shares[crew.name] = float(occupancy.busy[index][counted].sum() / present)
    return dict(sorted(shares.items(), key=lambda each: -each[1]))
