"""A week that is painted open or closed with the mouse."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from wrenchtime.core.plan.calendars import DAY_MINUTES, Mask, clock_text
from wrenchtime.core.plan.dates import DAY_NAMES
from wrenchtime.core.plan.timetable_week import WEEK_MINUTES, runs
from wrenchtime.gui import theme

_LEFT, _TOP = 44, 20


class WeekGrid(QWidget):
    painted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.week: Mask = np.zeros(WEEK_MINUTES, bool)
        self.slot_minutes = 60
        self._stroke: tuple[tuple[int, int], Mask] | None = None
        """Where the stroke began, and the week before it."""
        self.setMinimumSize(480, 190)
        self.setCursor(Qt.CursorShape.CrossCursor)

    def show_week(self, week: Mask) -> None:
        self.week = week
        self.update()

    def rectangle(self, day: int, first_minute: float, last_minute: float) -> QRectF:
        across, down = (self.width() - _LEFT - 1) / DAY_MINUTES, (self.height() - _TOP - 1) / 7
        return QRectF(
            _LEFT + first_minute * across,
            _TOP + day * down,
            (last_minute - first_minute) * across,
            down,
        )

    def _slot_at(self, point: QPointF) -> tuple[int, int]:
        slot = self.rectangle(0, 0, self.slot_minutes)
        day, place = (point.y() - _TOP) // slot.height(), (point.x() - _LEFT) // slot.width()
        minute = np.clip(place * self.slot_minutes, 0, DAY_MINUTES - self.slot_minutes)
        return int(np.clip(day, 0, 6)), int(minute)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._stroke = self._slot_at(event.position()), self.week
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._stroke:
            return
        (day, minute), before = self._stroke
        days, minutes = map(
            sorted, zip((day, minute), self._slot_at(event.position()), strict=True)
        )
        week = before.reshape(7, DAY_MINUTES).copy()
        week[days[0] : days[1] + 1, minutes[0] : minutes[1] + self.slot_minutes] = not week[
            day, minute
        ]
        self.show_week(week.ravel())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._stroke:
            self._stroke = None
            self.painted.emit(self.week)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, centred = theme.current(), Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            for day, name in enumerate(DAY_NAMES):
                line = self.rectangle(day, 0, DAY_MINUTES)
                painter.fillRect(line, QColor(colours.paper))
                painter.setPen(QColor(colours.line))
                painter.drawRects(
                    [self.rectangle(day, 60 * hour, 60 * hour + 60) for hour in range(24)]
                )
                painter.setPen(QColor(colours.text))
                painter.drawText(QRectF(0, line.top(), _LEFT, line.height()), centred, name)
                for start, end in runs(self.week[day * DAY_MINUTES : (day + 1) * DAY_MINUTES]):
                    block = self.rectangle(day, start, end).adjusted(0, 2, 0, -1)
                    painter.fillRect(
                        block, QColor(colours.accent if self.isEnabled() else colours.line)
                    )
                    text = f"{clock_text(start)} – {clock_text(end)}"
                    if block.width() > self.fontMetrics().horizontalAdvance(text):
                        painter.setPen(QColor(colours.on_accent))
                        painter.drawText(block, centred, text)
            painter.setPen(QColor(colours.faint))
            for hour in range(0, 24, 2):
                painter.drawText(
                    QPointF(self.rectangle(0, 60 * hour, 0).left() + 2, _TOP - 5), f"{hour:02}"
                )
