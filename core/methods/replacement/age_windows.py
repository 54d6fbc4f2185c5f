"""The two-stage policy: a window of ages, and the most convenient moment inside it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from wrenchtime.core import wording
from wrenchtime.core.methods.life.distributions import Ages, Life


@dataclass(frozen=True)
class FirstIdle:
    """Production is a queue: the routine interrupts it unless it runs dry inside the window."""

    wait: float
    busy_share: float = 1.0

    def share_paid(self, widths: Ages) -> Ages:
        return self.busy_share * np.exp(-widths / self.wait)

    @property
    def rule(self) -> str:
        return (
            "Pick any moment in the window when production has no work, with no liking for "
            "early ones. If none comes, stop production for it."
        )


@dataclass(frozen=True)
class LongestStop:
    """Production runs and stands for exponential times. The window's longest stop is used."""

    between_stops: float
    mean_stop: float
    duration: float

    def share_paid(self, widths: Ages) -> Ages:
        """The part of the routine's duration that sticks out of that stop, on average."""
        stops, lengths = (
            np.maximum(widths / self.between_stops, 1e-12),
            self.duration / self.mean_stop,
        )
        if lengths < 1e-6:
            return np.exp(-stops)
        covered = min(lengths, 500)
        return (
            special.exp1(stops * math.exp(-covered)) - special.exp1(stops) + lengths - covered
        ) / lengths

    @property
    def rule(self) -> str:
        return (
            "Use the longest production stop in the window. Of stops longer than "
            f"{wording.hours(self.duration)}, any will do."
        )


Production = FirstIdle | LongestStop


class Window(NamedTuple):
    opens: float
    closes: float
    cost_per_hour: float


@dataclass(frozen=True)
class WindowCosts:
    life: Life
    failure_cost: float
    each: float
    interruption_cost: float
    production: Production

    def rate(self, opens: Ages, closes: Ages) -> Ages:
        """Cost per hour when the routine is done at a moment that is uniform over the window."""
        life = self.life

        def area_under_service(ages: Ages) -> Ages:
            return ages * life.capped_moment(ages) - life.capped_moment(ages, 2) / 2

        planned = self.each + self.interruption_cost * self.production.share_paid(
            np.abs(closes - opens)
        )
        surviving = life.capped_moment(closes) - life.capped_moment(opens)
        cost = self.failure_cost * (closes - opens) - (self.failure_cost - planned) * surviving
        return cost / (area_under_service(closes) - area_under_service(opens))

    def best(self, limit: float) -> Window:
        """A scan of both ends, then closer looks around the best pair."""
        last = min(limit, 2 * float(self.life.age_by_which(0.999)))
        ages = np.concatenate(([0], np.geomspace(min(last, self.life.mean) / 500, last, 70)))
        opens, closes = ages, ages
        for _ in range(7):
            with np.errstate(divide="ignore", invalid="ignore"):
                rates = self.rate(opens[:, None], closes[None, :])
            rates[closes[None, :] <= opens[:, None] * (1 + 1e-5)] = np.inf
            first, second = np.unravel_index(rates.argmin(), rates.shape)
            window = Window(float(opens[first]), float(closes[second]), float(rates[first, second]))
            opens, closes = (
                np.linspace(grid[max(place - 2, 0)], grid[min(place + 2, len(grid) - 1)], 17)
                for grid, place in ((opens, int(first)), (closes, int(second)))
            )
        return window
