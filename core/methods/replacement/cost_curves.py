"""Cost per hour against interval, under each policy."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.distributions import Ages, Life, Values
from wrenchtime.core.methods.replacement.renewals import Defects, Renewals, SkippedReplacements
from wrenchtime.core.plan.routine_records import Family, Policy

YEAR_HOURS = 8766
# A planned renewal must save at least this share of the cost of letting the part fail.
_WORTHWHILE = 0.001
# Fibonacci numbers make the evenest lattices. Policies that need a table for each draw get fewer.
_DRAWS = {Policy.BLOCK: 21, Policy.MODIFIED_BLOCK: 21, Policy.DELAY_TIME: 13}
_USUAL_DRAWS = 55


def per_year(rate: Ages) -> Ages:
    return rate * YEAR_HOURS


def lowest(
    cost: Callable[[Values], Values], low: float, high: float, points: int = 160, looks: int = 5
) -> tuple[float, float]:
    """Where a cost is least between two positive bounds, and what it is, by ever closer scans."""
    for _ in range(looks):
        places = np.geomspace(low, high, points)
        costs = cost(places)
        best = int(costs.argmin())
        low, high, points = places[max(best - 1, 0)], places[min(best + 1, points - 1)], 33
    return float(places[best]), float(costs[best])


@lru_cache(maxsize=2000)
def _renewals(family: Family, shape: float) -> Renewals:
    return Renewals(Life(family, shape, 1))


@lru_cache(maxsize=2000)
def _skipped(family: Family, shape: float) -> SkippedReplacements:
    return SkippedReplacements(Life(family, shape, 1))


class Tally(NamedTuple):
    """What happens between two renewals, on average. Each is [draw, interval], or broadcasts so."""

    planned: Ages
    failures: Ages
    other_cost: Ages
    hours: Ages

    def rates(self, each: Ages, failure_cost: float) -> Ages:
        return (each * self.planned + failure_cost * self.failures + self.other_cost) / self.hours


@dataclass(frozen=True)
class Curve:
    """`each` is what one planned execution costs; everything else follows from the life.

    With a belief, a rate is the mean over the lives that the data allow. A typed life is one draw.
    """

    policy: Policy
    life: Life
    failure_cost: float
    undetected_cost: float = 0
    delay: float = 0
    defect_cost: float = 0
    belief: Belief | None = None

    @cached_property
    def _draws(self) -> Life:
        if self.belief:
            # Clustered or pooled failures look like a falling rate, and would credit a longer
            # interval with preventing them. So at best a part is taken not to wear.
            return self.belief.draws(_DRAWS.get(self.policy, _USUAL_DRAWS), least_shape=1)
        return Life(
            self.life.family, *np.array([self.life.shape, self.life.scale], float)[:, None, None]
        )

    @cached_property
    def _lives(self) -> list[Life]:
        pairs = np.hstack([self._draws.shape, self._draws.scale]).tolist()
        return [Life(self.life.family, shape, scale) for shape, scale in pairs]

    @cached_property
    def _defects(self) -> list[Defects]:
        return [Defects(life, self.delay) for life in self._lives]

    def youngest_replaced(self, interval: float, each: float) -> float:
        """Under Modified block."""
        table = _skipped(self.life.family, self.life.shape)
        return interval * float(table.best(interval / self.life.scale, each, self.failure_cost)[0])

    def cycle_length(self, intervals: Ages) -> Ages:
        return self.life.capped_moment(intervals) if self.policy == Policy.AGE else intervals

    def tally(self, intervals: Values, each: float) -> Tally:
        lives = self._draws
        if self.policy == Policy.AGE:
            failed = lives.failed_by(intervals)
            return Tally(1 - failed, failed, 0, lives.capped_moment(intervals))
        if self.policy == Policy.MINIMAL_REPAIR:
            return Tally(1, np.minimum(lives.cumulative_hazard(intervals), 1e100), 0, intervals)
        if self.policy == Policy.INSPECTION:
            unnoticed = intervals - lives.capped_moment(intervals)
            return Tally(1, lives.failed_by(intervals), self.undetected_cost * unnoticed, intervals)
        if self.policy == Policy.DELAY_TIME:
            failures, found = np.stack([table.by(intervals) for table in self._defects], axis=1)
            return Tally(1, failures, self.defect_cost * found, intervals)
        scaled = [((life.family, life.shape), intervals / life.scale) for life in self._lives]
        failures = np.array([_renewals(*kind).by(ages) for kind, ages in scaled])
        if self.policy == Policy.BLOCK:
            return Tally(1, failures, 0, intervals)
        _, skipped, added = np.stack(
            [_skipped(*kind).best(ages, each, self.failure_cost) for kind, ages in scaled], axis=1
        )
        return Tally(1 - skipped, np.maximum(failures + added, 0), 0, intervals)

    def rate(self, intervals: Ages, each: float) -> Ages:
        rates = self.tally(np.ravel(intervals), each).rates(each, self.failure_cost)
        return rates.mean(axis=0).reshape(np.shape(intervals))[()]

    @cached_property
    def longest(self) -> float:
        """No interval beyond this is worth looking at."""
        if self.policy == Policy.MINIMAL_REPAIR:
            return (
                1e4 * self.life.mean
                if self._hazard_keeps_rising
                else float(self.life.age_by_which(0.9999))
            )
        return float(self.life.age_by_which(1 - 1e-6)) + 15 * self.delay

    @property
    def _hazard_keeps_rising(self) -> bool:
        return bool(self.life.family in ("Weibull", "Gamma") and self.life.shape > 1)

    @cached_property
    def if_never_done(self) -> Tally:
        nothing = np.zeros_like(self._draws.scale)
        if self.policy == Policy.INSPECTION:
            return Tally(0, nothing, self.undetected_cost, 1)
        if self.policy == Policy.MINIMAL_REPAIR:  # It has no one long-run rate, so take a far age.
            failures = self.tally(np.array([self.longest]), 0).failures.mean()
            return Tally(0, nothing + failures, 0, self.longest)
        return Tally(0, nothing + 1, 0, self._draws.moment(1) + self.delay)

    def rate_if_never_done(self) -> float:
        return float(self.if_never_done.rates(0, self.failure_cost).mean())

    def best(self, each: float, limit: float = math.inf) -> tuple[float | None, float]:
        """The best interval and its cost per hour. None means: run to failure."""
        high = min(limit, self.longest)
        low = min(high, self.life.mean, self.life.scale * max(1, self.life.shape)) * 1e-5
        interval, rate = lowest(
            lambda x: self.rate(x, each), low, high, *((60, 3) if self.belief else ())
        )
        if limit < math.inf:
            at_limit = float(self.rate(limit, each))
            is_pointless = limit > self.longest and rate > at_limit * (1 - _WORTHWHILE)
            return (
                (limit, at_limit)
                if at_limit <= rate * (1 + 1e-9) or is_pointless
                else (interval, rate)
            )
        never = self.rate_if_never_done()
        if rate >= never * (1 - _WORTHWHILE) or interval >= 0.999 * high:
            return None, never
        return interval, rate
