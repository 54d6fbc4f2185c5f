"""Adds jobs' earnings up to running totals of person-hours, for each crew and for all."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.job_earnings import Earning, Earnings, Piece
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.views.crew_days import NO_CREW

_POINTS = 400
_PLANNED, _CANCELLED, _EARNED, _EARNED_ON_ADDED, _FORECAST = _CURVES = range(5)


class Standing(NamedTuple):
    """Person-hours. The first three are of the work that was planned and not cancelled."""

    total: float = 0
    planned: float = 0
    """By Now."""
    earned: float = 0
    added: float = 0
    earned_on_added: float = 0
    cancelled: float = 0
    not_forecast: float = 0

    @property
    def ahead(self) -> float:
        return round(self.earned - self.planned, 6)

    @property
    def spi(self) -> float | None:
        """Schedule performance index."""
        return self.earned / self.planned if self.planned else None

    def share(self, hours: float) -> float:
        return hours / self.total if self.total else 0


@dataclass(frozen=True)
class Curves:
    standing: Standing
    planned: Values
    cancelled: Values
    earned: Values
    earned_on_added: Values
    forecast: Values
    """From nothing at Now."""
    finish: float | None
    """Of what is forecast, in hours from Start."""


class EarnedHours:
    def __init__(self, earnings: Earnings) -> None:
        self._clock, now = earnings.clock, earnings.now_hours
        pieces = [p for e in earnings.jobs for p in (*e.planned, *e.earned, *e.forecast)]
        ends = [now, *(time for piece in pieces for time in piece[:2])]
        # From a little sooner, so that work with no dates shows as a step up from nothing.
        self.times = np.union1d(np.linspace(min(ends) - 1e-6, max(ends), _POINTS), [now])
        self.now = int(self.times.searchsorted(now))
        """Its place in `times`."""
        self.by_job: dict[str, Standing] = {}
        curves: dict[str, Values] = defaultdict(lambda: np.zeros((len(_CURVES), len(self.times))))
        sums: dict[str, Values] = defaultdict(lambda: np.zeros(len(Standing._fields)))
        finishes: dict[str, list[float]] = defaultdict(list)
        for each in earnings.jobs:
            own, standing = self._of_one_person(each)
            needs = each.job.needs or (Need(NO_CREW, 1),)
            for crew, people in needs:
                curves[crew] += people * own
                sums[crew] += people * standing
                finishes[crew] += [piece.end for piece in each.forecast]
            gang = sum(need.people for need in needs)
            self.by_job[each.job.name] = Standing(*(gang * standing).tolist())

        def together(crews: Sequence[str]) -> Curves:
            standing = sum((sums[crew] for crew in crews), np.zeros(len(Standing._fields)))
            lines = sum((curves[crew] for crew in crews), np.zeros((len(_CURVES), len(self.times))))
            finish = max((end for crew in crews for end in finishes[crew]), default=None)
            planned, cancelled, earned, on_added, forecast = lines
            whole = Standing(*standing.round(6).tolist())
            return Curves(whole, planned, cancelled, earned, on_added, forecast, finish)

        self.by_crew = {crew: together([crew]) for crew in sums if sums[crew].any()}
        self.whole = together(list(sums))

    def _of_one_person(self, each: Earning) -> tuple[Values, Values]:
        """A job's curves and its standing, in hours of its duration."""
        curves, hours = np.zeros((len(_CURVES), len(self.times))), each.job.duration_hours or 0

        def draw(curve: int, pieces: list[Piece]) -> float:
            for start, end, amount in pieces:
                curves[curve] += amount * self._clock.shares(each.job, start, end, self.times)
            return float(curves[curve, self.now])

        if each.is_cancelled:
            draw(_CANCELLED, each.planned)
            return curves, np.array(Standing(cancelled=hours), float)
        draw(_FORECAST, each.forecast)
        if each.planned:
            standing = Standing(hours, draw(_PLANNED, each.planned), draw(_EARNED, each.earned))
        else:
            standing = Standing(added=hours, earned_on_added=draw(_EARNED_ON_ADDED, each.earned))
        stuck = hours - sum(piece.hours for piece in (*each.earned, *each.forecast))
        return curves, np.array(standing._replace(not_forecast=stuck), float)
