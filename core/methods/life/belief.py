"""What a part's lives allow its true life to be: one life to show, and many to plan with."""

import math
from enum import StrEnum
from functools import cached_property

import numpy as np
from scipy import special

from wrenchtime.core.methods.life.distributions import Life, Values
from wrenchtime.core.methods.life.maximum_likelihood import FEW_FAILURES, Fit, Sample
from wrenchtime.core.plan.routine_records import Family

# 2% apart, so that tables made for one shape serve many parts.
_SHAPES = 2 ** (np.arange(-70, 211) / 35)
# Before any data, nine shapes in ten are taken to lie between 0.7 and 4.8.
_USUAL_SHAPE, _SPREAD_OF_LOG_SHAPE = 1.8, 0.6
# Gamma prior on the hazard up to the oldest age seen: a third of a failure in a tenth of a life.
_PRIOR_FAILURES, _PRIOR_LIVES = 1 / 3, 0.1
_CLEARLY_LIKELIER = 2.0
# About as tight and as wide as those Weibulls.
_OTHER_SHAPES = {Family.GAMMA: (0.05, 2500), Family.LOGNORMAL: (0.02, 2.5)}
_GOLDEN = (math.sqrt(5) - 1) / 2


class Evidence(StrEnum):
    THIN = "Thin"
    FAIR = "Fair"
    GOOD = "Good"
    """Enough to tell one kind of life from another."""


class Belief:
    """A Weibull's posterior under a weak prior, unless another kind is asked for or clearly fits.

    Those other kinds take their doubt from the curvature of the likelihood.
    """

    def __init__(self, sample: Sample, family: Family | None = None) -> None:
        self.sample, self.failures = sample, len(sample.failures)
        self._oldest = float(sample.ages.max())
        self.family = family if family and self._can_be(family) else self._likeliest_family()

    def _can_be(self, family: Family) -> bool:
        if family in (Family.WEIBULL, Family.EXPONENTIAL):
            return True
        if self.is_thin or not self.sample.can_show_shape:
            return False
        low, high = _OTHER_SHAPES[family]
        return bool(low <= self.sample.fit(family).life.shape <= high)

    def _likeliest_family(self) -> Family:
        sample = self.sample
        if self.evidence != Evidence.GOOD or not sample.can_show_shape:
            return Family.WEIBULL
        if not sample.shows_wear_out:  # Only a Weibull can be held to a rate that never falls.
            return Family.WEIBULL
        weibull = sample.fit(Family.WEIBULL).log_likelihood
        # A rival's full fit is slow, so it must first win on a guess.
        rivals = [
            sample.fit(family)
            for family in (Family.GAMMA, Family.LOGNORMAL)
            if sample.log_likelihood(sample.first_guess(family)) > weibull + _CLEARLY_LIKELIER / 2
        ]
        clear = [
            fit
            for fit in rivals
            if fit.log_likelihood > weibull + _CLEARLY_LIKELIER and self._can_be(fit.life.family)
        ]
        return (
            max(clear, key=lambda fit: fit.log_likelihood).life.family if clear else Family.WEIBULL
        )

    @cached_property
    def _posterior(self) -> tuple[Values, Values, Values]:
        """Each shape, the chance of one up to it, and the ages' exposure in oldest lives."""
        shapes = np.ones(1) if self.family == Family.EXPONENTIAL else _SHAPES
        ages, counts = np.unique(self.sample.ages / self._oldest, return_counts=True)
        exposure = _PRIOR_LIVES + np.exp(np.outer(shapes, np.log(ages))) @ counts
        logs = (
            self.failures * np.log(shapes)
            + shapes * np.log(self.sample.failures / self._oldest).sum()
            - (self.failures + _PRIOR_FAILURES) * np.log(exposure)
            - np.log(shapes / _USUAL_SHAPE) ** 2 / (2 * _SPREAD_OF_LOG_SHAPE**2)
        )
        chances = np.cumsum(np.exp(logs - logs.max()))
        return shapes, chances / chances[-1], exposure

    def _at(
        self, shape_ranks: Values, scale_ranks: Values, least_shape: float = 0
    ) -> tuple[Values, Values]:
        """The shapes at these quantiles and, given each shape, the scale at its own."""
        if self.family in (Family.GAMMA, Family.LOGNORMAL):
            fit = self.sample.fit(self.family)
            (variance, together), (_, of_scale) = fit.covariance
            slope = together / variance
            shift = math.sqrt(abs(variance)) * special.ndtri(shape_ranks)
            rest = math.sqrt(abs(of_scale - slope * together)) * special.ndtri(scale_ranks)
            return fit.life.shape * np.exp(shift), fit.life.scale * np.exp(slope * shift + rest)
        shapes, chances, exposure = self._posterior
        places = np.maximum(chances.searchsorted(shape_ranks), shapes.searchsorted(least_shape))
        hazard = special.gammainccinv(self.failures + _PRIOR_FAILURES, scale_ranks)
        longer = np.minimum(np.log(exposure[places] / hazard) / shapes[places], 30)
        return shapes[places], self._oldest * np.exp(longer)

    def draws(self, count: int, least_shape: float = 0) -> Life:
        """So many equally likely lives, on a lattice: even, and the same every time."""
        places = np.arange(count)
        by_scale = (places * round(count * _GOLDEN) + count // 2) % count
        shapes, scales = self._at((places + 0.5) / count, (by_scale + 0.5) / count, least_shape)
        return Life(self.family, shapes[:, None], scales[:, None])

    def shape_range(self, share: float) -> tuple[float, float]:
        low, high = self._at(0.5 + np.array([-share, share]) / 2, np.full(2, 0.5))[0].tolist()
        return low, high

    @cached_property
    def fit(self) -> Fit | None:
        """The likeliest life, unless the data are too few to bear it out."""
        if self.failures < (1 if self.family == Family.EXPONENTIAL else 2):
            return None
        fit, (low, high) = self.sample.fit(self.family), self.shape_range(0.8)
        is_off_the_grid = not _SHAPES[0] <= fit.life.shape <= _SHAPES[-1]
        is_sound = self.failures >= FEW_FAILURES and not is_off_the_grid
        return fit if is_sound or low <= fit.life.shape <= high else None

    @cached_property
    def life(self) -> Life:
        if self.fit:
            return self.fit.life
        shape, scale = self._at(np.array([0.5]), np.array([0.5]))
        return Life(self.family, shape.item(), scale.item())

    @cached_property
    def age_seen(self) -> float:
        """The age that three parts have reached, or all of them if there are fewer."""
        return float(np.sort(self.sample.ages)[-3:][0])

    @property
    def has_seen_the_end(self) -> bool:
        """Whether enough parts have been left to fail to tell what always doing so would cost."""
        if self.failures < FEW_FAILURES:
            return False
        return bool(self.sample.plotting_positions()[1][-1] >= 0.75)

    @property
    def evidence(self) -> Evidence:
        if self.failures < 5:
            return Evidence.THIN
        return Evidence.FAIR if self.failures < 20 else Evidence.GOOD

    @property
    def is_thin(self) -> bool:
        return self.evidence == Evidence.THIN
