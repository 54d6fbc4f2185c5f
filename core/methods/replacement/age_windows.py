"""The two-stage policy: a window of ages, and the most convenient moment inside it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import interpolate, special

from wrenchtime.core import wording
from wrenchtime.core.methods.life.distributions import Ages
from wrenchtime.core.methods.replacement.cost_curves import Curve, Tally

_MOST_MEANS = 1e4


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
    """The routine is done at a moment that is uniform over the window.

    That holds for any policy under which doing it makes the part new: all but Modified block.
    """

    curve: Curve
    interruption_cost: float
    production: Production

    @cached_property
    def _areas(self) -> Ages:
        """For any age, the area up to it under each part of the curve's tally."""
        life = self.curve.life
        ages = np.geomspace(life.mean / _MOST_MEANS, life.mean * _MOST_MEANS, 70)
        # Close together where the life bends the curves.
        bends = life.age_by_which(
            -np.expm1(-np.geomspace(1e-4, 14, 40 if self.curve.belief else 160))
        )
        logs = np.unique(np.log(np.concatenate((ages, bends[bends > ages[0]]))).round(6))
        ages = np.concatenate(([0], np.exp(logs)))
        tally = np.array(np.broadcast_arrays(*self.curve.tally(ages, 0)))
        with np.errstate(over="ignore"):
            return interpolate.PchipInterpolator(ages, tally, axis=-1).antiderivative()

    def is_wide(self, widths: Ages, closes: Ages) -> Ages:
        """Whether a window can be told from the moment at which it closes."""
        return (widths > 1e-5 * closes) & (closes < _MOST_MEANS * self.curve.life.mean)

    def tally(self, opens: Ages, closes: Ages) -> Tally:
        return Tally(*(self._areas(closes) - self._areas(opens)))

    def rate(self, opens: Ages, closes: Ages, each: float) -> Ages:
        """`each` is one execution that interrupts nothing."""
        each += self.interruption_cost * self.production.share_paid(np.abs(closes - opens))
        return self.tally(opens, closes).rates(each, self.curve.failure_cost).mean(axis=0)

    def best(self, each: float, limit: float, alone: float | None) -> Window:
        """A scan of both ends, then closer looks around the best pair.

        `alone` is the best interval with no window, if there is one.
        """
        life = self.curve.life
        last = min(limit, 2 * max(float(life.age_by_which(0.999)), alone or 0))
        ages = np.concatenate(([0], np.geomspace(min(last, alone or life.mean) / 500, last, 50)))
        opens, closes = ages, ages
        for _ in range(7):
            with np.errstate(divide="ignore", invalid="ignore"):
                rates = self.rate(opens[:, None], closes[None, :], each)
            rates[closes[None, :] <= opens[:, None] * (1 + 1e-5)] = np.inf
            first, second = np.unravel_index(rates.argmin(), rates.shape)
            window = Window(float(opens[first]), float(closes[second]), float(rates[first, second]))
            opens, closes = (
                np.linspace(grid[max(place - 2, 0)], grid[min(place + 2, len(grid) - 1)], 17)
                for grid, place in ((opens, int(first)), (closes, int(second)))
            )
        return window
