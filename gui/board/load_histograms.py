"""A histogram for each crew, on the chart's time axis."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QScrollBar, QToolTip, QWidget

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.gui import theme
from wrenchtime.gui.board import backdrop
from wrenchtime.gui.board.axis import GUTTER, TimeAxis
from wrenchtime.gui.widgets import having, tooltip

_NARROWEST_COLUMN = 3


class Loads(QWidget):
    picked = Signal(list)

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__()
        self.axis = axis
        self.outcome: Outcome | None = None
        self.scroll_bar = having(QScrollBar(Qt.Orientation.Vertical), singleStep=20)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        axis.changed.connect(self.update)
        self.setMinimumHeight(60)
        self.setAccessibleName("Crew loads")

    def show_outcome(self, outcome: Outcome | None) -> None:
        self.outcome = outcome
        self._fit_scroll_bar()
        self.update()

    @property
    def _crews(self) -> int:
        return len(self.outcome.model.crews) if self.outcome else 0

    @property
    def row_height(self) -> float:
        return max(self.height() / max(self._crews, 1), 2 * self.fontMetrics().height())

    @property
    def _steps_a_column(self) -> int:
        return math.ceil(_NARROWEST_COLUMN / self.axis.scale)

    def _fit_scroll_bar(self) -> None:
        self.scroll_bar.setRange(0, max(0, int(self._crews * self.row_height) - self.height()))
        self.scroll_bar.setPageStep(self.height())

    def _column_at(self, point: QPointF) -> tuple[int, slice] | None:
        crew = int((point.y() + self.scroll_bar.value()) // self.row_height)
        first = int(self.axis.step_at(point.x())) // self._steps_a_column * self._steps_a_column
        is_inside = (
            point.x() >= GUTTER and 0 <= crew < self._crews and first < self.axis.horizon.steps
        )
        return (crew, slice(first, first + self._steps_a_column)) if is_inside else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.outcome and (column := self._column_at(event.position())):
            (crew, steps), occupancy = column, self.outcome.occupancy
            users = (task for task in occupancy.placed() if crew in dict(task.needs))
            worked = ((task, occupancy.worked(task)) for task in users)
            self.picked.emit(
                [t.index for t, w in worked if ((w >= steps.start) & (w < steps.stop)).any()]
            )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = ""
            if self.outcome and (column := self._column_at(QPointF(event.pos()))):
                (index, steps), occupancy = column, self.outcome.occupancy
                crew, step = (
                    self.outcome.model.crews[index],
                    steps.start + occupancy.busy[index, steps].argmax(),
                )
                counts = f"{occupancy.busy[index, step]} at work, {crew.present[step]} present"
                dear = crew.present[step] - crew.regular[step]
                text = tooltip(
                    f"{crew.name}, {when(occupancy, step)}",
                    counts + f" ({dear} at extra cost)" * bool(dear),
                )
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.axis.turn_wheel(event):
            self.scroll_bar.setValue(self.scroll_bar.value() - event.angleDelta().y() // 3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, height = theme.current(), self.row_height
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            if not self.outcome:
                return
            backdrop.draw_grid(painter, self.axis, 0, self.height())
            first = int(self.scroll_bar.value() // height)
            for index in range(first, min(self._crews, first + int(self.height() // height) + 2)):
                box = QRectF(0, index * height - self.scroll_bar.value(), self.width(), height)
                self._histogram(painter, self.outcome, index, box)
                self._caption(painter, self.outcome, index, box)
            backdrop.draw_today(painter, self.axis, 0, self.height())

    def _histogram(self, painter: QPainter, outcome: Outcome, index: int, box: QRectF) -> None:
        crew, busy, colours = (
            outcome.model.crews[index],
            outcome.occupancy.busy[index],
            theme.current(),
        )
        width = self._steps_a_column
        edges = np.arange(
            int(self.axis.left) // width * width, min(math.ceil(self.axis.right), len(busy)), width
        )
        if not len(edges):
            return
        per_head = (box.height() - 5) / max(crew.present.max(), busy.max(), 1)

        def blocks(heads: Counts) -> list[QRectF]:
            """Each column shows its peak, so that no overload is lost. Equal neighbours merge."""
            peaks = np.maximum.reduceat(heads[: edges[-1] + width], edges)
            firsts = np.flatnonzero(np.diff(peaks, prepend=-1))
            xs = self.axis.x(np.append(edges[firsts], min(edges[-1] + width, len(busy)))).tolist()
            heights, bottom = (peaks[firsts] * per_head).tolist(), box.bottom()
            return [
                QRectF(xs[n], bottom - h, xs[n + 1] - xs[n], h) for n, h in enumerate(heights) if h
            ]

        present = blocks(crew.present)
        backdrop.fill_all(painter, present, theme.tint(colours.faint, 0.16))
        layers = (
            (busy * (busy > crew.present), colours.error, Qt.BrushStyle.DiagCrossPattern),
            (
                np.minimum(busy, crew.present) * (busy > crew.regular),
                colours.series[1],
                Qt.BrushStyle.BDiagPattern,
            ),
            (np.minimum(busy, crew.regular), colours.series[0], None),
        )
        for heads, colour, pattern in layers:
            shapes = blocks(heads)
            backdrop.fill_all(painter, shapes, colour)
            if pattern and shapes:
                painter.setBrush(QBrush(QColor(colours.paper), pattern))
                painter.drawRects(shapes)
        painter.setPen(QPen(QColor(colours.text), 1))
        painter.drawLines([QLineF(block.topLeft(), block.topRight()) for block in present])

    def _caption(self, painter: QPainter, outcome: Outcome, index: int, box: QRectF) -> None:
        crew, busy, colours = (
            outcome.model.crews[index],
            outcome.occupancy.busy[index],
            theme.current(),
        )
        painter.fillRect(QRectF(0, box.top(), GUTTER, box.height()), QColor(colours.stripe))
        painter.setPen(QColor(colours.line))
        painter.drawLines(
            [
                QLineF(box.bottomLeft(), box.bottomRight()),
                QLineF(GUTTER, box.top(), GUTTER, box.bottom()),
            ]
        )
        hours = crew.regular.sum() or crew.present.sum()
        load = (
            f"{busy.sum() / hours:.0%} loaded, up to {crew.present.max()}"
            if hours
            else "never present"
        )
        line = self.fontMetrics().height()
        for top, text, colour in ((-line, crew.name, colours.text), (0, load, colours.faint)):
            painter.setPen(QColor(colour))
            backdrop.draw_label(painter, QRectF(8, box.center().y() + top, GUTTER - 12, line), text)
