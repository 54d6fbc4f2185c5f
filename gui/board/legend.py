"""The key to the chart's colours and marks, and to the histograms'."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from wrenchtime.gui import theme
from wrenchtime.gui.board.backdrop import LEFT_MIDDLE
from wrenchtime.gui.board.fills import FILLS, Fill
from wrenchtime.gui.board.gantt import Gantt


class Legend(QWidget):
    def __init__(self, gantt: Gantt) -> None:
        super().__init__()
        self._gantt = gantt
        self.setFixedHeight(self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, x = theme.current(), 2.0
        keys = (
            *FILLS[self._gantt.colouring],
            Fill("Pinned", "●", colours.window, colours.text),
            Fill("Late", "◥", colours.window, colours.error),
            Fill("Breaks a rule", "▨", colours.window, colours.error),
            Fill("Regular", "", colours.series[0], colours.paper),
            Fill("Overtime", "╱", colours.series[1], colours.paper),
            Fill("Overload", "╳", colours.error, colours.paper),
        )
        with QPainter(self) as painter:
            painter.setFont(self._gantt.small_font)
            for key in keys:
                width = painter.fontMetrics().horizontalAdvance(key.title)
                x += 14 * (key.title in ("Pinned", "Regular"))
                if x + 18 + width > self.width():
                    break
                swatch = QRectF(x, 2, 14, self.height() - 4)
                painter.fillRect(swatch, QColor(key.colour))
                painter.setPen(QColor(key.ink))
                painter.drawText(swatch, Qt.AlignmentFlag.AlignCenter, key.sign)
                painter.setPen(QColor(colours.faint))
                painter.drawText(
                    QRectF(x + 18, 0, width + 4, self.height()), LEFT_MIDDLE, key.title
                )
                x += width + 28
