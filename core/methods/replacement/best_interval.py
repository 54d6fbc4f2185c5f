"""One routine's best interval and window, priced with its own set-ups."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wrenchtime.core.methods.replacement.age_windows import Window
from wrenchtime.core.methods.replacement.routine_terms import Terms

_NEAR_BEST = 1.02


@dataclass(frozen=True)
class Advice:
    """Rates are per hour of the routine's own: running hours, where its asset has them."""

    terms: Terms
    longest: float
    each: float
    interval: float | None
    """None is: run to failure."""
    rate: float
    window: Window | None

    @classmethod
    def on(cls, terms: Terms, longest: float) -> "Advice":
        each = float(terms.cost_within(0)) + terms.setups
        (interval, rate), window = terms.curve.best(each, longest), None
        if terms.window_costs:
            window = terms.window_costs.best(terms.planned.total + terms.setups, longest, interval)
            # With no wear-out, a window is only a slower way of arriving at "never".
            window = window if window.cost_per_hour < 0.999 * rate else None
        return cls(terms, longest, each, interval, rate, window)

    @cached_property
    def near_best(self) -> tuple[float, float] | None:
        """The unbroken range of intervals that cost within 2% of the best."""
        if self.interval is None:
            return None
        ends = []
        for bound in (self.interval / 30, min(self.longest, 30 * self.interval)):
            inside = self.interval
            for _ in range(2):
                places = np.geomspace(inside, bound, 64)
                beyond = np.flatnonzero(
                    self.terms.curve.rate(places[1:], self.each) > _NEAR_BEST * self.rate
                )
                inside, bound = places[beyond[0] : beyond[0] + 2] if len(beyond) else (bound, bound)
            ends.append(float(inside))
        return ends[0], ends[1]
