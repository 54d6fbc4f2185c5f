"""How many failures to expect in an interval, when each one is followed by a new part."""

import numpy as np
from scipy import interpolate, signal

from wrenchtime.core.methods.life.distributions import Ages, Life, Values

_CELLS, _MEAN_LIVES = 600, 6


def _smooth(ages: Values, values: Values, axis: int = 0) -> Ages:
    with np.errstate(over="ignore"):  # Harmless, where the values are all but zero.
        return interpolate.PchipInterpolator(ages, values, axis)


def _renewal_function(failed_by: Values, failed_by_middles: Values) -> Values:
    """Solves H = F + F∗dH on an even grid, by Xie's midpoint rule, as a recursive filter."""
    feedback = np.diff(failed_by_middles, prepend=0)
    feedback = np.concatenate(([1 - feedback[0]], -feedback[1:]))
    return np.concatenate(([0], signal.lfilter([1], feedback, failed_by[1:])))


class Renewals:
    def __init__(self, life: Life) -> None:
        self._life = life
        ages = np.linspace(0, _MEAN_LIVES * life.mean, _CELLS + 1)
        failed = life.failed_by(ages)
        renewals = _renewal_function(failed, life.failed_by((ages[:-1] + ages[1:]) / 2))
        # First failures are known exactly, so only the later ones are interpolated.
        self._later, self._last = _smooth(ages, renewals - failed), ages[-1]

    def by(self, ages: Ages) -> Ages:
        within = np.minimum(ages, self._last)
        return (
            self._life.failed_by(within) + self._later(within) + (ages - within) / self._life.mean
        )


class Defects:
    """A part turns defective at the end of its life, and fails an exponential delay later."""

    def __init__(self, life: Life, delay: float) -> None:
        self._life, self._cycle = life, life.mean + delay
        # Inspections are often far more frequent than failures, so short times get a grid of
        # their own.
        fine, coarse = min(life.mean, 10 * delay), _MEAN_LIVES * self._cycle
        tables = [self._tabulate(delay, span) for span in (fine, coarse)]
        table = np.hstack([tables[0], tables[1][:, tables[1][0] > fine * 1.01]])
        self._values, self._last = (
            _smooth(table[0], table[1:], axis=1),
            coarse,
        )

    def _tabulate(self, delay: float, span: float) -> Values:
        ages, step = np.linspace(0, span, 2 * _CELLS + 1, retstep=True)
        onset, decay = self._life.failed_by(ages), np.exp(-step / delay)
        lingering = -np.expm1(-step / delay) * delay / step
        defective = signal.lfilter([lingering], [1, -decay], np.diff(onset, prepend=0))
        failed = onset - defective
        failures = _renewal_function(failed[::2], failed[1::2])
        found = defective[2::2] + np.convolve(np.diff(failures), defective[1::2])[:_CELLS]
        return np.stack([ages[::2], failures, np.concatenate(([0], found))])

    def by(self, ages: Ages) -> tuple[Ages, Ages]:
        """The failures expected by each age, and the chance of a defect being there at that age."""
        within = np.minimum(ages, self._last)
        failures, found = self._values(within)
        return failures + (ages - within) / self._cycle, found


class SkippedReplacements:
    """Modified block: a part younger than some share of the interval is left in place.

    The part's age just after each block is a Markov chain, solved here for a table of
    intervals and shares. Differences from plain block replacement are taken on one grid,
    so that the grid's own error cancels.
    """

    _CELLS = 20
    SHARES = np.array([0, 2, 4, 6, 8, 10, 13, 16, 19]) / _CELLS

    def __init__(self, life: Life) -> None:
        cells = self._CELLS
        self.intervals = np.concatenate(([0], np.geomspace(0.08, 3, 19) * life.mean))
        step = self.intervals[1:, None] / cells
        hazard = life.cumulative_hazard(step * np.arange(4 * cells + 1) / 2)
        # Nothing outlives this much hazard, and differences of larger figures are only noise.
        hazard = np.cumsum(np.minimum(np.diff(hazard, prepend=0), 50), axis=1)
        # State 0 is a new part; state i is one aged i − ½ cells. Indices are in half cells.
        ages = np.concatenate(([0], 2 * np.arange(cells) + 1))
        later = hazard[:, ages[:, None] + 2 * np.arange(cells + 1)] - hazard[:, ages, None]
        first_failure = -np.diff(np.exp(-later), axis=2)
        lags = np.arange(cells) - np.arange(cells)[:, None]
        next_failure = np.diff(1 - np.exp(-hazard[:, 1 : 2 * cells : 2]), prepend=0)
        failures_in = first_failure @ np.linalg.inv(
            np.eye(cells) - next_failure[:, lags] * (lags >= 0)
        )
        ends_aged = failures_in[:, :, ::-1] * np.exp(-hazard[:, None, ages[1:]])
        expected = failures_in.sum(axis=2)
        self._skipped = np.zeros((len(self.intervals), len(self.SHARES)))
        self._more_failures = np.zeros_like(self._skipped)
        for place, kept in enumerate(np.rint(self.SHARES[1:] * cells).astype(int), 1):
            # A hair over 1, for a life so regular that the part is young at every block.
            staying = (1 + 1e-9) * np.eye(kept) - ends_aged[:, 1 : kept + 1, :kept].transpose(
                0, 2, 1
            )
            visits = np.linalg.solve(staying, ends_aged[:, 0, :kept, None])[:, :, 0]
            blocks = 1 + visits.sum(axis=1)
            self._skipped[1:, place] = 1 - 1 / blocks
            failures = expected[:, 0] + (visits * expected[:, 1 : kept + 1]).sum(axis=1)
            self._more_failures[1:, place] = failures / blocks - expected[:, 0]
        self._tables = _smooth(self.intervals, np.stack([self._skipped, self._more_failures], 1))

    def best(self, intervals: Ages, each: float, failure_cost: float) -> tuple[Ages, Ages, Ages]:
        """The cheapest share, with the renewals that it skips and the failures that it adds."""
        tables = self._tables(np.minimum(intervals, self.intervals[-1]))
        place = (each * tables[..., 0, :] - failure_cost * tables[..., 1, :]).argmax(axis=-1)
        chosen = np.take_along_axis(tables, np.asarray(place)[..., None, None], axis=-1)
        return self.SHARES[place], chosen[..., 0, 0], chosen[..., 1, 0]
