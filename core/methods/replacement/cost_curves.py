"""Cost per hour against interval, under each policy."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wrenchtime.core.methods.life.distributions import Ages, Life, Values
from wrenchtime.core.methods.replacement.renewals import Defects, Renewals, SkippedReplacements
from wrenchtime.core.plan.routine_records import Policy

# A planned renewal must save at least this share of the cost of letting the part fail.
_WORTHWHILE = 0.001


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


@dataclass(frozen=True)
class Curve:
    """`each` is what one planned execution costs; everything else follows from the life."""

    policy: Policy
    life: Life
    failure_cost: float
    undetected_cost: float = 0
    delay: float = 0
    defect_cost: float = 0

    @cached_property
    def _renewals(self) -> Renewals:
        return Renewals(self.life)

    @cached_property
    def _defects(self) -> Defects:
        return Defects(self.life, self.delay)

    @cached_property
    def skipped(self) -> SkippedReplacements:
        return SkippedReplacements(self.life)

    def cycle_length(self, intervals: Ages) -> Ages:
        return self.life.capped_moment(intervals) if self.policy == Policy.AGE else intervals

    def rate(self, intervals: Ages, each: float) -> Ages:
        life, failure = self.life, self.failure_cost
        if self.policy == Policy.AGE:
            cost = each + (failure - each) * life.failed_by(intervals)
        elif self.policy == Policy.MINIMAL_REPAIR:
            cost = each + failure * life.cumulative_hazard(intervals)
        elif self.policy == Policy.INSPECTION:
            unnoticed = intervals - life.capped_moment(intervals)
            cost = each + failure * life.failed_by(intervals) + self.undetected_cost * unnoticed
        elif self.policy == Policy.DELAY_TIME:
            failures, found = self._defects.by(intervals)
            cost = each + failure * failures + self.defect_cost * found
        else:
            cost = each + failure * self._renewals.by(intervals)
            if self.policy == Policy.MODIFIED_BLOCK:
                cost = cost - self.skipped.saving(intervals, each, failure)
        return cost / self.cycle_length(intervals)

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
        return self.life.family in ("Weibull", "Gamma") and self.life.shape > 1

    def rate_if_never_done(self) -> float:
        if self.policy == Policy.INSPECTION:
            return self.undetected_cost
        if self.policy == Policy.MINIMAL_REPAIR:  # It has no one long-run rate, so take a far age.
            return (
                self.failure_cost * float(self.life.cumulative_hazard(self.longest)) / self.longest
            )
        return self.failure_cost / (self.life.mean + self.delay)

    def best(self, each: float, limit: float = math.inf) -> tuple[float | None, float]:
        """The best interval and its cost per hour. None means: run to failure."""
        high = min(limit, self.longest)
        interval, rate = lowest(
            lambda x: self.rate(x, each), min(high, self.life.mean) * 1e-5, high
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


YEAR_HOURS = 8766


def per_year(rate: float) -> float:
    return rate * YEAR_HOURS
