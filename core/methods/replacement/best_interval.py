"""One routine's best interval and window, priced with its own set-ups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wrenchtime.core.methods.replacement.age_windows import Window, WindowCosts
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.methods.replacement.routine_terms import (
    Terms,
    life_columns,
)
from wrenchtime.core.plan.routine_records import Policy, Routine

_NEAR_BEST = 1.02


@dataclass(frozen=True)
class Advice:
    """Rates are per hour of the routine's own: running hours, where its asset has them."""

    terms: Terms
    each: float
    interval: float | None
    """None is: run to failure."""
    rate: float
    window: Window | None
    today: float | None

    @classmethod
    def on(cls, terms: Terms) -> "Advice":
        routine, curve, setups = terms.routine, terms.curve, sum(terms.chain.values())
        each, every = terms.cost_within(0) + setups, routine.every_hours
        interval, rate = curve.best(each, terms.limit)
        today, window = float(curve.rate(every, each)) if every else None, None
        if curve.policy == Policy.AGE and terms.production:
            costs = WindowCosts(
                curve.life,
                curve.failure_cost,
                routine.cost + setups,
                routine.interruption_cost,
                terms.production,
            )
            window = costs.best(terms.limit)
            # With no wear-out, a window is only a slower way of arriving at "never".
            is_real = window.cost_per_hour < rate * (0.999 if interval is None else 1 - 1e-6)
            window = window if is_real else None
            if every and (routine.window_hours or 0) > 1e-5 * every:
                today = float(costs.rate(every - (routine.window_hours or 0), every))
        return cls(terms, each, interval, rate, window, today)

    @property
    def best_rate(self) -> float:
        return self.window.cost_per_hour if self.window else self.rate

    def yearly(self, rate: float) -> float:
        return per_year(rate * self.terms.pace)

    @property
    def saving(self) -> float | None:
        return None if self.today is None else self.yearly(self.today - self.best_rate)

    @cached_property
    def near_best(self) -> tuple[float, float] | None:
        """The unbroken range of intervals that cost within 2% of the best."""
        if self.interval is None:
            return None
        ends = []
        for bound in (self.interval / 30, min(self.terms.limit, 30 * self.interval)):
            inside = self.interval
            for _ in range(2):
                places = np.geomspace(inside, bound, 64)
                beyond = np.flatnonzero(
                    self.terms.curve.rate(places, self.each) > _NEAR_BEST * self.rate
                )
                inside, bound = (
                    (places[beyond[0] - 1], places[beyond[0]]) if len(beyond) else (bound, bound)
                )
            ends.append(float(inside))
        return ends[0], ends[1]

    def applied(self) -> Routine:
        terms = self.terms
        more = {"policy": terms.curve.policy} | (
            {} if terms.has_typed_life else life_columns(terms.life)
        )
        if self.window:
            width = float(f"{self.window.closes - self.window.opens:.7g}")
            routine = terms.with_interval(self.window.closes, **more)
            return routine.changed(window_hours=min(width, routine.every_hours or 0))
        if self.interval is None:
            return terms.routine.changed(window_hours=None, **terms.cells.repeat_at(None) | more)
        return terms.with_interval(self.interval, **more)
