"""Maximum-likelihood fits to lives, some of which have not ended."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from wrenchtime.core.methods.life.distributions import Life, Values
from wrenchtime.core.plan.routine_records import Family

FEW_FAILURES = 10
_Z_95 = 1.959964
# Twice the gain in log-likelihood that chance alone gives one time in twenty, one-sided.
_EVIDENCE = 2.7055
_FEWEST_TO_TEST = 3  # Two failures fall close together by chance far more often than that.


@dataclass(frozen=True)
class Fit:
    life: Life
    log_likelihood: float
    sample: "Sample"

    @property
    def parameters(self) -> int:
        return 1 if self.life.family == Family.EXPONENTIAL else 2

    @property
    def aic(self) -> float:
        """Akaike's criterion: lower is better, and a second parameter has to earn its place."""
        return 2 * self.parameters - 2 * self.log_likelihood

    def _life_at(self, shift: Values) -> Life:
        life = self.life
        return Life(life.family, life.shape * math.exp(shift[0]), life.scale * math.exp(shift[1]))

    @cached_property
    def covariance(self) -> Values:
        """Of log shape and log scale, from the curvature of the log-likelihood."""
        if self.parameters == 1:
            return np.diag([0, 1 / len(self.sample.failures)])
        steps = np.diag([1e-3, 1e-3 * min(1, self.life.sd / self.life.mean)])

        def curvature(a: Values, b: Values) -> float:
            corners = [
                self.sample.log_likelihood(self._life_at(s)) for s in (a + b, a - b, b - a, -a - b)
            ]
            return float(
                (corners[0] - corners[1] - corners[2] + corners[3]) / (4 * a.sum() * b.sum())
            )

        return np.asarray(
            np.linalg.pinv(-np.array([[curvature(a, b) for b in steps] for a in steps])), float
        )

    def bounds(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """95% bounds on the shape, and on the scale."""
        shape, scale = np.exp(
            np.minimum(_Z_95 * np.sqrt(np.abs(np.diag(self.covariance))), 50)
        ).tolist()
        life = self.life
        return (life.shape / shape, life.shape * shape), (life.scale / scale, life.scale * scale)

    def band(self, shares: Values) -> tuple[Values, Values]:
        """95% bounds on the age by which each share has failed, by the delta method."""
        ages = self.life.age_by_which(shares)
        by_shape = np.log(self._life_at(np.array([1e-4, 0])).age_by_which(shares) / ages) / 1e-4
        slopes = np.stack([by_shape, np.ones(len(shares))])
        spread = np.sqrt(np.abs(np.einsum("in,ij,jn->n", slopes, self.covariance, slopes)))
        factor = np.exp(np.minimum(_Z_95 * spread, 50))
        return ages / factor, ages * factor


class Sample:
    """The lives of one part. A fit needs at least one failure."""

    def __init__(self, ages: ArrayLike, failed: ArrayLike) -> None:
        self.ages, self.failed = np.asarray(ages, float), np.asarray(failed, bool)
        self.failures = self.ages[self.failed]
        self._survivors, self._counts = np.unique(self.ages[~self.failed], return_counts=True)
        self._fits: dict[Family, Fit] = {}

    @property
    def can_show_shape(self) -> bool:
        return len(set(self.failures.tolist())) > 1

    def log_likelihood(self, life: Life) -> float:
        return float(
            life.log_density(self.failures).sum()
            - self._counts @ life.cumulative_hazard(self._survivors)
        )

    def fit(self, family: Family) -> Fit:
        if family not in self._fits:
            if family == Family.EXPONENTIAL:
                life = Life(family, 1.0, float(self.ages.sum()) / len(self.failures))
            else:
                life = self._weibull() if family == Family.WEIBULL else self._by_search(family)
            self._fits[family] = Fit(life, self.log_likelihood(life), self)
        return self._fits[family]

    def _weibull(self) -> Life:
        """For a given shape the best scale is known, which leaves one equation to solve."""
        logs = np.log(self.ages / self.ages.max())

        def slope(shape: float) -> float:
            weights = np.exp(shape * logs)
            return float(1 / shape + logs[self.failed].mean() - weights @ logs / weights.sum())

        shape = 5000.0 if slope(5000) > 0 else optimize.brentq(slope, 1e-3, 5000, xtol=1e-12)
        scale = self.ages.max() * (np.exp(shape * logs).sum() / len(self.failures)) ** (1 / shape)
        return Life(Family.WEIBULL, shape, float(scale))

    def first_guess(self, family: Family) -> Life:
        """The life of that family with the Weibull fit's mean and spread."""
        near = self.fit(Family.WEIBULL).life
        return Life.from_mean_and_sd(family, near.mean, min(near.sd, 3 * near.mean))

    def _by_search(self, family: Family) -> Life:
        start = self.first_guess(family)

        def life_at(logs: Values) -> Life:  # By shape and mean, which hardly depend on each other.
            shape, mean = np.exp(np.clip(logs, -12, 30)) * (start.shape, start.mean)
            return Life.from_shape_and_mean(
                family, min(float(shape), 25 if family == Family.LOGNORMAL else 1e9), float(mean)
            )

        options = {
            "xatol": 1e-7,
            "fatol": 1e-10,
            "initial_simplex": [[0, 0], [0.3, 0], [0, 0.2]],
            "maxiter": 2000,
        }
        best = optimize.minimize(
            lambda logs: -self.log_likelihood(life_at(logs)),
            [0, 0],
            method="Nelder-Mead",
            options=options,
        )
        return life_at(best.x)

    def ranking(self) -> list[Fit]:
        families = list(Family) if self.can_show_shape else [Family.EXPONENTIAL]
        return sorted(map(self.fit, families), key=lambda fit: fit.aic)

    @cached_property
    def shows_wear_out(self) -> bool:
        """Whether a Weibull with a rising failure rate beats a constant one by more than chance."""
        if len(self.failures) < _FEWEST_TO_TEST:
            return False
        weibull, constant = self.fit(Family.WEIBULL), self.fit(Family.EXPONENTIAL)
        return bool(
            weibull.life.shape > 1
            and 2 * (weibull.log_likelihood - constant.log_likelihood) > _EVIDENCE
        )

    def plotting_positions(self) -> tuple[Values, Values]:
        """Each failure's age and median rank, by Johnson's adjustment for the survivors."""
        count, rank, shares = len(self.ages), 0.0, []
        order = np.lexsort((~self.failed, self.ages))
        for place in np.flatnonzero(self.failed[order]):
            rank += (count + 1 - rank) / (count + 1 - place)
            shares.append((rank - 0.3) / (count + 0.4))
        return np.sort(self.failures), np.array(shares)
