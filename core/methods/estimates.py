"""A simulated figure, always with its 95% confidence interval."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Z_95 = 1.959964
Values = NDArray[np.float64]


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def shown(self, words: Callable[[float], str]) -> str:
        half = max(self.high - self.value, self.value - self.low)
        return words(self.value) + f" ± {words(half)}" * bool(half)

    def as_data(self) -> dict[str, float]:
        return self._asdict()


def percent(share: float) -> str:
    return f"{share:.1%}"


def mean_of(draws: ArrayLike) -> Estimate:
    """From independent draws, by Student's t."""
    values = np.asarray(draws, float)
    half = float(special.stdtrit(len(values) - 1, 0.975) * values.std(ddof=1)) / math.sqrt(
        len(values)
    )
    return Estimate(mean := float(values.mean()), mean - half, mean + half)


def share_of(count: float, plays: int) -> Estimate:
    """Wilson's interval, which stays honest near 0 and 1."""
    centre = (count + Z_95**2 / 2) / (plays + Z_95**2)
    half = Z_95 * math.sqrt(count * (plays - count) / plays + Z_95**2 / 4) / (plays + Z_95**2)
    return Estimate(count / plays, max(0.0, centre - half), min(1.0, centre + half))


def percentile_of(draws: Values, share: float) -> Estimate:
    """The interval is between the draws whose ranks the percentile could have."""
    half = Z_95 * math.sqrt(share * (1 - share) / len(draws))
    return Estimate(
        *np.quantile(
            draws, np.clip([share, share - half, share + half], 0, 1), method="inverted_cdf"
        ).tolist()
    )


def gamma_draws(
    rng: np.random.Generator, means: ArrayLike, sds: ArrayLike, size: tuple[int, ...] | None = None
) -> Values:
    """Positive times with these means and SDs. An SD of 0 gives the mean itself."""
    mean, sd = np.asarray(means, float), np.asarray(sds, float)
    varies = (sd > 1e-9 * mean) & (mean > 1e-9 * sd)  # Beyond that the shape would overflow.
    shape = np.where(varies, mean / np.where(varies, sd, 1), 1) ** 2
    return np.where(varies, rng.standard_gamma(shape, size) * mean / shape, mean)
