"""The intervals that people use: days, weeks, months and round meter readings."""

import numpy as np

from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.plan.spans import MONTH_HOURS

# fmt: off
_DAYS = 24.0 * np.array([1, 2, 3, 4, 5, 10])
_WEEKS = 168.0 * np.array([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 16, 18, 20, 24, 26, 30, 36, 39, 48, 52, 65, 78, 91, 104,
    130, 156, 182, 208, 260, 312, 364, 416, 520, 624, 780, 1040, 1300, 1560])
_MONTHS = MONTH_HOURS * np.array([
    1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 18, 21, 24, 30, 36, 42, 48, 60, 72, 84, 96, 120, 144, 180,
    240, 300, 360])
_FIGURES = [10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 80]
_READINGS = np.outer(10.0 ** np.arange(-4, 10), _FIGURES).ravel()
# fmt: on
_WINDOW_SHARES = np.array([0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8])


def round_intervals(terms: Terms, *, to_share: bool) -> Values:
    """In its own hours, and in the manner of its Every. One that shares may take any whole weeks.

    A month is no round number of hours, so only an Every in words is given months.
    """
    pace, cells = terms.pace, terms.cells
    if cells.is_in_words:
        weeks = _WEEKS if to_share else _WEEKS[_WEEKS < 3 * MONTH_HOURS - 200]
        calendar = np.concatenate((_DAYS, weeks, _MONTHS))
    elif cells.usage.meter or (pace != 1 and not to_share):
        return _READINGS
    else:
        calendar = np.concatenate((_DAYS, _WEEKS))
    is_counted = pace != 1 and not cells.is_in_words
    return np.union1d(calendar * pace, _READINGS[is_counted | (24 * pace > _READINGS)])


def round_windows(terms: Terms, intervals: Values) -> Values:
    """[interval, width]: whole days where the calendar counts, or else two figures."""
    widths = np.outer(intervals, _WINDOW_SHARES)
    unit = 10 ** (np.floor(np.log10(widths)) - 1)
    if terms.pace == 1:
        unit = np.where(widths >= 48, 24, unit)
    rounded: Values = np.round(widths / unit) * unit
    return rounded
