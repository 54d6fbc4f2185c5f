"""The time axis that the chart and the histograms share."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent

from wrenchtime.core.plan.horizon import Horizon

GUTTER = 168
"""The width of the row labels, left of the time axis."""
SHORTEST_VIEW_HOURS = 1
_LONGEST_VIEW_HOURS = 92 * 24

# Hours between ticks, with the label of a tick and of the band of days, months or years above it.
_SCALES = (
    *((hours, "%H:%M", "day") for hours in (0.25, 0.5, 1, 2)),
    *((hours, "%H", "day") for hours in (3, 6, 12)),
    (24, "%a %d", "month"),
    (168, "%d", "month"),
    (168 * 4, "", "month"),
)


class TimeAxis(QObject):
    """Positions are steps from Start."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.horizon = Horizon(datetime(2027, 1, 4), datetime(2027, 1, 11), 60)
        self.left, self.span, self.width = 0.0, 168.0, 800
        self.now: datetime | None = None
        """The plan's own Now, if it has one."""
        self.last = 168.0
        """The end of what there is to see: End, or a job that runs past it."""

    @property
    def right(self) -> float:
        return self.left + self.span

    @property
    def scale(self) -> float:
        return self.width / self.span

    def x(self, step: Any) -> Any:
        """Pixels, for a step or an array of them."""
        return GUTTER + (step - self.left) * self.scale

    def step_at(self, x: float) -> float:
        return self.left + (x - GUTTER) / self.scale

    def show(self, left: float, span: float) -> None:
        per_hour = 1 / self.horizon.step_hours
        longest = max(self.last * 1.02, _LONGEST_VIEW_HOURS * per_hour)
        self.span = min(max(span, SHORTEST_VIEW_HOURS * per_hour), longest)
        self.left = max(0.0, min(left, self.last * 1.02 - self.span))
        self.changed.emit()

    def pan(self, pixels: float) -> None:
        self.show(self.left + pixels / self.scale, self.span)

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Keep the moment under x, or in the middle, where it is."""
        share = 0.5 if x is None else max(0.0, x - GUTTER) / self.width
        span = max(self.span / factor, SHORTEST_VIEW_HOURS / self.horizon.step_hours)
        self.show(self.left + share * (self.span - span), span)

    def bring_into_view(self, start: float, end: float) -> None:
        if start < self.left or min(end, start + self.span / 2) > self.right:
            self.show(start - self.span / 3, self.span)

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
        per_hour = self.scale / self.horizon.step_hours
        roomy = (s for s in _SCALES if s[0] * per_hour >= (26 if len(s[1]) <= 2 else 54))
        return next(roomy, _SCALES[-1])

    def ticks(self) -> Iterator[tuple[float, str]]:
        hours, pattern, _ = self._scale_in_use()
        first = self.horizon.moment(self.left)
        monday = datetime.combine(first.date() - timedelta(days=first.weekday()), time())
        gap = timedelta(hours=hours)
        moment = monday + (first - monday) // gap * gap
        while pattern and (step := self.horizon.position(moment)) < self.right:
            yield step, moment.strftime(pattern)
            moment += gap

    def bands(self) -> Iterator[tuple[float, float, str]]:
        """The days or months in view."""
        by_day = self._scale_in_use()[2] == "day"
        moment = datetime.combine(self.horizon.moment(self.left).date(), time())
        moment = moment if by_day else moment.replace(day=1)
        while (step := self.horizon.position(moment)) < self.right:
            after = (
                moment + timedelta(days=1)
                if by_day
                else (moment + timedelta(days=32)).replace(day=1)
            )
            title = f"{moment:%a} {moment.day} {moment:%b}" if by_day else f"{moment:%b %Y}"
            yield step, self.horizon.position(after), title
            moment = after
