"""The cadences that one routine could take, each priced under every draw of its life."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.methods.optimisation.cadences import Cadence
from wrenchtime.core.methods.optimisation.round_intervals import round_intervals, round_windows
from wrenchtime.core.methods.optimisation.steps import (
    LEAST_SAVING,
    reach,
    sure_gains,
)
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.plan.routine_records import RENEWING

SLACK = 1 + 1e-6
# Done this many times as often as it need be, a routine is no longer the same routine.
_MOST_TIMES_ITS_LIMIT = 4


class Options(NamedTuple):
    every: Values
    windows: Values
    rates: Values
    """[draw, option], per calendar hour."""

    def costs(self, now: Cadence, rates_now: Values) -> Values:
        """What each adds to today's cost at a cautious estimate, with the bother of changing."""
        is_same = np.isclose(self.every, now.every, 1e-6, 0)
        is_same &= np.isclose(self.windows, now.window or 0, 1e-6, 0)
        bother = LEAST_SAVING * rates_now.mean() * ~is_same
        costs: Values = bother - sure_gains(rates_now, self.rates)
        return costs

    def cadence(self, place: int, today: Cadence, package: str) -> Cadence:
        every, window = float(self.every[place]), float(self.windows[place])
        kept = today.at(every)._replace(package=package)
        return kept if math.isclose(window, kept.window or 0) else kept._replace(window=window)


class Candidate:
    def __init__(self, terms: Terms) -> None:
        self.terms, self.today = terms, Cadence.today(terms)
        self._shortest, self._longest = reach(terms)

    @cached_property
    def _worth_trying(self) -> tuple[float, float]:
        terms = self.terms
        if not terms.is_priced:
            return terms.limit / _MOST_TIMES_ITS_LIMIT, terms.limit
        usual = min(self.today.every, terms.life.mean, terms.limit)
        if terms.curve.policy in RENEWING and self._longest == math.inf:
            # Beyond this it is running to failure in all but name.
            return usual / 500, float(terms.life.age_by_which(0.95))
        return usual / 500, max(
            3 * terms.curve.longest, 0 if terms.limit == math.inf else terms.limit
        )

    def _within_reach(self, intervals: Values, *own: float) -> Values:
        low, high = self._worth_trying
        intervals = np.union1d(intervals[(low <= intervals) & (intervals <= high * SLACK)], own)
        return intervals[
            (self._shortest <= intervals * SLACK) & (intervals <= self._longest * SLACK)
        ]

    def _priced(self, every: Values, windows: Values, setups: float) -> Options:
        return Options(every, windows, self.terms.rates(every, setups, windows))

    def _windows_kept(self, every: Values) -> Values:
        return np.where(every < math.inf, np.minimum(self.today.window or 0, every), 0)

    @cached_property
    def alone(self) -> Options:
        """With its own set-ups and, where production matters, the best window for each interval."""
        terms = self.terms
        own = self.today.every, terms.longest
        every = self._within_reach(round_intervals(terms, to_share=False), *own)
        windows = self._windows_kept(every)
        if terms.window_costs and self._shortest < self._longest:
            closes = every[every < math.inf]
            widths = round_windows(terms, closes)
            each = terms.planned.total + terms.setups
            rates = terms.window_costs.rate(
                closes[:, None] - widths, closes[:, None] + 0 * widths, each
            )
            best = widths[np.arange(len(closes)), rates.argmin(axis=1)]
            every, windows = np.append(every, closes), np.append(windows, best)
        return self._priced(every, windows, terms.setups)

    def intervals_to_share(self, limits: list[float]) -> Values:
        """`limits` are those of its neighbours, which people plainly use too."""
        own = [x for x in (self.today.every, self.terms.limit) if x < math.inf]
        intervals = np.union1d(round_intervals(self.terms, to_share=True), limits)
        return self._within_reach(intervals, *own)

    def sharing(self, every: Values) -> Options:
        return self._priced(every, self._windows_kept(every), 0)
