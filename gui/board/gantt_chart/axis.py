"""The time axis that the chart and the histograms share."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.horizon import Horizon

SHORTEST_VIEW_HOURS = 1
_LONGEST_VIEW_HOURS = 92 * 24
_FOLD_HOURS = 0.5
"""How wide a night or a weekend is when it is folded."""
_FAR = 10**7

# Hours between ticks, with the label of a tick and of the band of days, months or years above it.
_SCALES = (
    *((hours, "%H:%M", "day") for hours in (0.25, 0.5, 1, 2)),
    *((hours, "%H", "day") for hours in (2, 3, 4, 6, 12)),
    (24, "%a %d", "month"),
    (24, "%d", "month"),
    (168, "%d", "month"),
    (168 * 4, "", "month"),
)


class TimeAxis(QObject):
    """A step is time from Start. A place is steps along the axis, on which folds are short."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.horizon = Horizon(datetime(2027, 1, 4), datetime(2027, 1, 11), 60)
        self.left, self.span = 0.0, 168.0
        """The places in view."""
        self.gutter, self.width = 168, 800
        """Pixels: left of the axis, and along it."""
        self.last = 168.0
        """The last step that there is to see: End, or a job that runs past it."""
        self.folds: list[tuple[int, int]] = []
        self._day_places = 24.0
        self._steps = self._places = np.array([-_FAR, _FAR], float)

    def fold(self, closed: list[tuple[int, int]]) -> None:
        """Shorten these spans of steps. The moment at the left edge stays there."""
        first, width = self.first_step, _FOLD_HOURS / self.horizon.step_hours
        self.folds = [(start, end) for start, end in closed if end - start > 2 * width]
        lost = np.cumsum([0, *(end - start - width for start, end in self.folds)])
        self._steps = np.array(
            [-_FAR, *(step for fold in self.folds for step in fold), _FAR], float
        )
        self._places = self._steps - np.repeat(lost, 2)
        self.left = self.place(first)
        starts, day = [start for start, _ in self.folds], 24 / self.horizon.step_hours
        days = np.diff(self.place(starts))[np.diff(starts) == day]
        self._day_places = float(np.median(days)) if len(days) else day

    def place(self, step: Any) -> Any:
        return np.interp(step, self._steps, self._places)

    def step(self, place: float) -> float:
        return round(float(np.interp(place, self._places, self._steps)), 6)

    @property
    def first_step(self) -> float:
        return self.step(self.left)

    @property
    def last_step(self) -> float:
        return self.step(self.left + self.span)

    @property
    def length(self) -> float:
        """Places, with a margin after the last."""
        return float(self.place(self.last)) * 1.02

    @property
    def scale(self) -> float:
        """Pixels for a step that is not folded."""
        return self.width / self.span

    @property
    def pixels_a_day(self) -> float:
        """For an ordinary working day."""
        return self._day_places * self.scale

    def x(self, step: Any) -> Any:
        """Pixels, for a step or an array of them."""
        return self.gutter + (self.place(step) - self.left) * self.scale

    def step_at(self, x: float) -> float:
        return self.step(self.left + (x - self.gutter) / self.scale)

    def show(self, left: float, span: float) -> None:
        per_hour = 1 / self.horizon.step_hours
        longest = max(self.length, _LONGEST_VIEW_HOURS * per_hour)
        self.span = min(max(span, SHORTEST_VIEW_HOURS * per_hour), longest)
        self.left = max(0.0, min(left, self.length - self.span))
        self.changed.emit()

    def show_hours(self, hours: float) -> None:
        """That long from the left edge. A day and more is by the clock, with its folds."""
        steps, first = hours / self.horizon.step_hours, self.first_step
        if hours >= 24:
            first = max(0, min(first, self.last - steps))
            steps = self.place(first + steps) - self.place(first)
        self.show(self.left, max(steps, min(hours, 8) / self.horizon.step_hours))

    def pan(self, pixels: float) -> None:
        self.show(self.left + pixels / self.scale, self.span)

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Keep the moment under x, or in the middle, where it is."""
        share = 0.5 if x is None else max(0.0, x - self.gutter) / self.width
        span = max(self.span / factor, SHORTEST_VIEW_HOURS / self.horizon.step_hours)
        self.show(self.left + share * (self.span - span), span)

    def bring_into_view(self, start: float, end: float) -> None:
        start, end = self.place(start), self.place(end)
        if start < self.left or min(end, start + self.span / 2) > self.left + self.span:
            self.show(start - self.span / 4, self.span)

    def turn_wheel(self, event: QWheelEvent) -> bool:
        """Ctrl zooms, and Shift or a sideways swipe pans. False for a plain turn."""
        turn, keys = event.angleDelta(), event.modifiers()
        if keys & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.25 ** (turn.y() / 120), event.position().x())
        elif keys & Qt.KeyboardModifier.ShiftModifier or abs(turn.x()) > abs(turn.y()):
            self.pan(-(turn.x() or turn.y()))
        else:
            return False
        return True

    def _scale_in_use(self) -> tuple[float, str, str]:
        per_hour, per_day = self.scale / self.horizon.step_hours, self.pixels_a_day
        for hours, pattern, band in _SCALES:
            pixels = hours * (per_hour if hours < 24 else per_day / 24)
            if pixels >= (24 if len(pattern) <= 2 else 50) and (hours >= 24 or per_day >= 60):
                return hours, pattern, band
        return _SCALES[-1]

    def ticks(self) -> list[tuple[float, str]]:
        """Each one's x and label. Those that a fold crowds together are left out."""
        hours, pattern, _ = self._scale_in_use()
        first = self.horizon.moment(self.first_step)
        monday = datetime.combine(first.date() - timedelta(days=first.weekday()), time())
        origin, gap = self.horizon.position(monday), hours / self.horizon.step_hours
        counts = (math.floor((step - origin) / gap) for step in (self.first_step, self.last_step))
        steps = origin + gap * np.arange(next(counts), next(counts) + 2)
        xs, room = self.x(steps), 16 if len(pattern) <= 2 else 36
        is_clear = (np.diff(xs) >= room) & (xs[:-1] >= self.gutter)
        if hours < 24:  # Inside a fold, an hour would seem to be that of the work after it.
            is_clear &= (
                np.diff(self.x([steps[:-1], steps[:-1] + 0.01]), axis=0)[0] > 0.009 * self.scale
            )
        return [
            (float(xs[n]), self.horizon.moment(steps[n]).strftime(pattern))
            for n in np.flatnonzero(is_clear & bool(pattern))
        ]

    def bands(self) -> Iterator[tuple[float, float, str]]:
        """The left, right and title of each day or month in view."""
        by_day, last = self._scale_in_use()[2] == "day", self.last_step
        moment = datetime.combine(self.horizon.moment(self.first_step).date(), time())
        moment = moment if by_day else moment.replace(day=1)
        while (step := self.horizon.position(moment)) < last:
            after = moment + timedelta(days=1 if by_day else 32)
            after = after if by_day else after.replace(day=1)
            title = short_day(moment) if by_day else f"{moment:%b %Y}"
            yield float(self.x(step)), float(self.x(self.horizon.position(after))), title
            moment = after
