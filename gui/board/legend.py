"""The choice of colours, and the key to them and to the marks."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QComboBox, QWidget

from wrenchtime.gui import theme
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.fills import DONE_FILL, FILLS, SETUP_FILL, Fill
from wrenchtime.gui.board.strokes import LEFT_MIDDLE, font_like
from wrenchtime.gui.widgets import row


class Legend(QWidget):
    def __init__(self, state: BoardState) -> None:
        super().__init__()
        self._state, self.colour_by = state, QComboBox()
        self.setFont(font_like(self.font(), 0.9))
        self.colour_by.addItems(list(FILLS))
        self.colour_by.setToolTip("What the colours show")
        self.colour_by.textActivated.connect(lambda text: state.change(colour=text))
        self.setLayout(row(self.colour_by, None))
        state.changed.connect(self._follow_state)

    def _follow_state(self) -> None:
        self.colour_by.setCurrentText(self._state.colouring)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, x = theme.current(), self.colour_by.width() + 8.0
        outcome = self._state.outcome
        is_under_way = bool(outcome and (outcome.model.now or outcome.model.past))
        progress = (
            DONE_FILL,
            Fill("Under way", "▶", colours.window, colours.text),
            Fill("Overdue to start", "⚠", colours.window, colours.warning),
        )
        has_baseline = bool(outcome and outcome.model.plan.baseline)
        keys = (
            *FILLS[self._state.colouring],
            *[SETUP_FILL] * bool(outcome and outcome.model.has_setup_work),
            *progress * is_under_way,
            Fill("Pinned", "●", colours.window, colours.text),
            Fill("Late", "◥", colours.window, colours.error),
            Fill("Breaks a rule", "▨", colours.window, colours.error),
            *[Fill("Baseline", "▁", colours.window, colours.text)] * has_baseline,
            Fill("Regular", "", colours.series[0], colours.paper),
            Fill("Overtime", "╱", colours.series[1], colours.paper),
            Fill("Overload", "╳", colours.error, colours.paper),
        )
        with QPainter(self) as painter:
            for key in keys:
                width = painter.fontMetrics().horizontalAdvance(key.title)
                x += 8 * (key.title in ("Pinned", "Regular"))
                if x + 18 + width > self.width():
                    break
                swatch = QRectF(x, self.height() / 2 - 7, 14, 14)
                painter.fillRect(swatch, QColor(key.colour))
                painter.setPen(QColor(key.ink))
                painter.drawText(swatch, Qt.AlignmentFlag.AlignCenter, key.sign)
                painter.setPen(QColor(colours.faint))
                painter.drawText(
                    QRectF(x + 18, 0, width + 4, self.height()), LEFT_MIDDLE, key.title
                )
                x += width + 25
