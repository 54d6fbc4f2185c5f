"""A year of a routine at a cadence: its cost part by part, and its crews' hours."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.optimisation.cadences import Cadence, Cadences, shared_setups
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.methods.replacement.whole_costs import repair_hours


class YearsCost(NamedTuple):
    typed: float = 0
    labour: float = 0
    downtime: float = 0
    setups: float = 0
    failures: float = 0


class Year(NamedTuple):
    cost: YearsCost
    failures: float
    planned_hours: dict[str, float]
    """Person-hours, by crew."""
    repair_hours: dict[str, float]


class Years:
    """It remembers each routine's counts, which are the slow part."""

    def __init__(self) -> None:
        self._counts: dict[tuple[Terms, Cadence, bool], list[float]] = {}

    def _year(self, terms: Terms, cadence: Cadence, share: float | None) -> Year:
        routine, window, setups = terms.routine, cadence.window or 0, terms.setups * (share is None)
        if (key := (terms, cadence, share is None)) not in self._counts:
            tally = terms.tally(np.array([cadence.every]), setups, window)
            per_hour = (float(np.mean(each / tally.hours)) for each in tally[:3])
            self._counts[key] = [per_year(terms.pace * each) for each in per_hour]
        planned, failures, other = self._counts[key]
        parts = terms.planned
        interruption = float(terms.cost_within(window)) - parts.total
        cost = YearsCost(
            planned * parts.typed,
            planned * parts.labour,
            planned * (parts.downtime + interruption),
            planned * setups + per_year(share or 0),
            failures * terms.curve.failure_cost + other if terms.is_priced else 0,
        )
        hours = planned * (routine.duration_hours or 0), failures * repair_hours(routine)
        by_crew = ({crew: each * people for crew, people in routine.needs} for each in hours)
        return Year(cost, failures, *by_crew)

    def of(self, cadences: Cadences) -> dict[Terms, Year]:
        shares = shared_setups(cadences)
        return {t: self._year(t, cadence, shares.get(t)) for t, cadence in cadences.items()}


def in_all(years: dict[Terms, Year]) -> Year:
    planned, repairs = Counter[str](), Counter[str]()
    for year in years.values():
        planned.update(year.planned_hours)
        repairs.update(year.repair_hours)
    cost = YearsCost(*map(sum, zip(*(year.cost for year in years.values()), strict=True)))
    return Year(cost, sum(year.failures for year in years.values()), dict(planned), dict(repairs))
