"""A month of a timetable, as on a wall calendar."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from wrenchtime.core.plan.calendars import DAY_MINUTES, clock_text
from wrenchtime.core.plan.dates import DAY_NAMES
from wrenchtime.core.plan.timetable_month import TimetableDay
from wrenchtime.gui import theme

_TOP = 20
_CENTRED = Qt.AlignmentFlag.AlignCenter


class MonthGrid(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.days: list[TimetableDay] = []
        self.setMinimumSize(480, _TOP + 6 * (2 * self.fontMetrics().height() + 6))

    def show_days(self, days: list[TimetableDay]) -> None:
        self.days = days
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.days:
            return
        blanks = self.days[0].day.weekday()
        weeks = (blanks + len(self.days) + 6) // 7
        across, down = (self.width() - 1) / 7, (self.height() - _TOP - 1) / weeks
        with QPainter(self) as painter:
            painter.setPen(QColor(theme.current().faint))
            for weekday, name in enumerate(DAY_NAMES):
                painter.drawText(QRectF(weekday * across, 0, across, _TOP), _CENTRED, name)
            for place, day in enumerate(self.days, blanks):
                week, weekday = divmod(place, 7)
                box = QRectF(weekday * across, _TOP + week * down, across, down)
                self._paint_day(painter, box, day)

    def _paint_day(self, painter: QPainter, box: QRectF, day: TimetableDay) -> None:
        colours, line = theme.current(), self.fontMetrics().height()
        painter.fillRect(box, QColor(colours.warning_wash if day.holiday else colours.paper))
        painter.setPen(QColor(colours.line))
        painter.drawRect(box)
        heading = QRectF(box.left() + 4, box.top() + 1, box.width() - 8, line)
        painter.setPen(QColor(colours.text))
        self._write(painter, heading, f"{day.day.day}  {day.holiday}", Qt.AlignmentFlag.AlignLeft)
        if day.shifts:
            block = heading.translated(0, line + 1)
            block.setBottom(min(box.bottom() - 2, block.bottom() + 6))
            is_night = day.shifts[-1][1] > DAY_MINUTES
            painter.fillRect(block, QColor(colours.text if is_night else colours.accent))
            painter.setPen(QColor(colours.paper if is_night else colours.on_accent))
            hours = (f"{clock_text(start)} – {clock_text(end)}" for start, end in day.shifts)
            self._write(painter, block, ", ".join(hours), _CENTRED)

    def _write(self, painter: QPainter, box: QRectF, text: str, where: Qt.AlignmentFlag) -> None:
        fitted = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        painter.drawText(box, where, fitted)
