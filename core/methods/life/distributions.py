"""How long a part lives: four families of distribution, with what the cost models need of them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from wrenchtime.core.plan.routine_records import Family

Values = NDArray[np.float64]
Ages = Any
"""One age, or an array of them."""


@dataclass(frozen=True)
class Life:
    """Shape and scale are scipy's: a Lognormal's are the SD of its logarithm, and its median.

    With a column of each it stands for as many lives, and answers with a row for each.
    """

    family: Family
    shape: Ages
    scale: Ages

    @classmethod
    def from_mean_and_sd(cls, family: Family, mean: float, sd: float) -> "Life":
        spread = sd / mean
        if family == Family.WEIBULL:
            target = math.log1p(spread**2)
            shape = optimize.brentq(
                lambda k: math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) - target,
                0.02,
                1e6,
                xtol=1e-13,
            )
        else:
            shape = spread**-2 if family == Family.GAMMA else math.sqrt(math.log1p(spread**2))
        return cls.from_shape_and_mean(family, shape, mean)

    @classmethod
    def from_shape_and_mean(cls, family: Family, shape: float, mean: float) -> "Life":
        return cls(family, shape, mean / cls(family, shape, 1).mean)

    def moment(self, power: int) -> Ages:
        if self.family == Family.GAMMA:
            return self.scale**power * special.poch(self.shape, power)
        if self.family == Family.LOGNORMAL:
            return self.scale**power * np.exp((power * self.shape) ** 2 / 2)
        return self.scale**power * special.gamma(1 + power / self.shape)

    @cached_property
    def mean(self) -> float:
        return float(self.moment(1))

    @property
    def sd(self) -> float:
        return math.sqrt(max(self.moment(2) - self.mean**2, 0))

    def is_spread_beyond(self, times: float) -> bool:
        """Whether its SD is more than so many times its mean."""
        with np.errstate(over="ignore", invalid="ignore"):
            return not self.moment(2) / self.moment(1) ** 2 <= 1 + times**2

    def _standard(self, ages: Ages) -> Ages:
        """The argument of the family's standard function."""
        logs = np.log(np.maximum(ages / self.scale, 1e-300))
        if self.family == Family.LOGNORMAL:
            return logs / self.shape
        return (
            ages / self.scale
            if self.family == Family.GAMMA
            else np.exp(np.minimum(self.shape * logs, 600))
        )

    def failed_by(self, ages: Ages) -> Ages:
        z = self._standard(ages)
        if self.family == Family.GAMMA:
            return special.gammainc(self.shape, z)
        return special.ndtr(z) if self.family == Family.LOGNORMAL else -np.expm1(-z)

    def cumulative_hazard(self, ages: Ages) -> Ages:
        """−log of the chance of surviving: the failures expected if each is only patched up."""
        z = self._standard(ages)
        if self.family == Family.GAMMA:
            surviving = special.gammaincc(self.shape, z)
            tail = z - special.xlogy(self.shape - 1, z) + special.gammaln(self.shape)
            return np.where(surviving > 1e-300, -np.log(np.maximum(surviving, 1e-300)), tail)
        return -special.log_ndtr(-z) if self.family == Family.LOGNORMAL else z

    def log_density(self, ages: Ages) -> Ages:
        z = self._standard(ages)
        if self.family == Family.GAMMA:
            return self.shape * np.log(z) - z - math.lgamma(self.shape) - np.log(ages)
        if self.family == Family.LOGNORMAL:
            return -(z**2) / 2 - np.log(ages * self.shape * math.sqrt(2 * math.pi))
        return np.log(self.shape / ages) + self.shape * np.log(ages / self.scale) - z

    def age_by_which(self, share_failed: Ages) -> Ages:
        if self.family == Family.GAMMA:
            return self.scale * special.gammaincinv(self.shape, share_failed)
        if self.family == Family.LOGNORMAL:
            return self.scale * np.exp(self.shape * special.ndtri(share_failed))
        return self.scale * (-np.log1p(-share_failed)) ** (1 / self.shape)

    def capped_moment(self, ages: Ages, power: int = 1) -> Ages:
        """The mean of min(life, age) to a power. The first is the mean time in service."""
        z = self._standard(ages)
        if self.family == Family.GAMMA:
            share = special.gammainc(self.shape + power, z)
        elif self.family == Family.LOGNORMAL:
            share = special.ndtr(z - power * self.shape)
        else:
            share = special.gammainc(1 + power / self.shape, z)
        return self.moment(power) * share + ages**power * np.exp(-self.cumulative_hazard(ages))

    def described(self, unit: str) -> str:
        shape = "" if self.family == Family.EXPONENTIAL else f"shape {self.shape:.3g}, "
        return f"{self.family}, {shape}scale {float(f'{self.scale:.4g}'):,.10g} {unit or 'h'}"
